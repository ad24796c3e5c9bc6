check_PROGRAMS += tests/plugins/jbd/run
TESTS += tests/plugins/jbd/run
tests_plugins_jbd_run_SOURCES = tests/plugins/jbd/band.c \
	tests/plugins/jbd/links.c tests/plugins/jbd/reference.c \
	tests/plugins/jbd/advice.c tests/plugins/jbd/soft.c
tests_plugins_jbd_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_jbd_run_CFLAGS = $(TEST_CFLAGS)
tests_plugins_jbd_run_LDADD = $(RATIOS_LDADD)
tests_plugins_jbd_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_plugins_jbd_run_DEPENDENCIES = tests/plugins/soft/guess.la
EXTRA_DIST += tests/plugins/jbd/doppler.lua \
	tests/plugins/jbd/band_edge.lua tests/plugins/jbd/uneven.lua
