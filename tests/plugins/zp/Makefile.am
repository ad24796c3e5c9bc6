check_PROGRAMS += tests/plugins/zp/run
TESTS += tests/plugins/zp/run
tests_plugins_zp_run_SOURCES = tests/plugins/zp/links.c tests/plugins/zp/sea.c
tests_plugins_zp_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_zp_run_CFLAGS = $(TEST_CFLAGS)
tests_plugins_zp_run_LDADD = $(RATIOS_LDADD)
tests_plugins_zp_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_plugins_zp_run_DEPENDENCIES = tests/plugins/soft/guess.la
