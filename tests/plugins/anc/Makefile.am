check_PROGRAMS += tests/plugins/anc/run
TESTS += tests/plugins/anc/run
tests_plugins_anc_run_SOURCES = tests/plugins/anc/bounds.c tests/plugins/anc/detect.c \
	tests/plugins/anc/links.c tests/plugins/anc/reference.c tests/plugins/anc/refusals.c \
	tests/plugins/anc/schedule.c \
	tests/plugins/anc/soft.c
tests_plugins_anc_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_anc_run_CFLAGS = $(TEST_CFLAGS)
tests_plugins_anc_run_LDADD = plugins/anc/libanc.la $(RATIOS_LDADD)
tests_plugins_anc_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_plugins_anc_run_DEPENDENCIES = tests/plugins/soft/guess.la
EXTRA_DIST += tests/plugins/anc/diamond.lua
