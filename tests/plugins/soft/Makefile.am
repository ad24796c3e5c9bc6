check_PROGRAMS += tests/plugins/soft/run
TESTS += tests/plugins/soft/run
tests_plugins_soft_run_SOURCES = tests/plugins/soft/direct.c tests/plugins/soft/host.c \
	tests/plugins/soft/relaying.c tests/plugins/soft/warnings.c
tests_plugins_soft_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_soft_run_CFLAGS = $(TEST_CFLAGS)
tests_plugins_soft_run_LDADD = $(RATIOS_LDADD)
tests_plugins_soft_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_plugins_soft_run_DEPENDENCIES = tests/plugins/soft/guess.la

check_LTLIBRARIES += tests/plugins/soft/guess.la
tests_plugins_soft_guess_la_SOURCES = tests/plugins/soft/guess.c
tests_plugins_soft_guess_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
