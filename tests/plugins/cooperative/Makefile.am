check_PROGRAMS += tests/plugins/cooperative/run
TESTS += tests/plugins/cooperative/run
tests_plugins_cooperative_run_SOURCES = tests/plugins/cooperative/links.c \
	tests/plugins/cooperative/incremental.c tests/plugins/cooperative/theory.c
tests_plugins_cooperative_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_plugins_cooperative_run_CFLAGS = $(TEST_CFLAGS)
tests_plugins_cooperative_run_LDADD = $(RATIOS_LDADD)
tests_plugins_cooperative_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_plugins_cooperative_run_DEPENDENCIES = tests/plugins/soft/guess.la
