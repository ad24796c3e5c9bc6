check_PROGRAMS += tests/analysis/run
TESTS += tests/analysis/run
tests_analysis_run_SOURCES = tests/analysis/manual.c tests/analysis/names.c tests/analysis/networks.c \
	tests/analysis/plots.c \
	tests/analysis/queries.c tests/analysis/sql.c tests/analysis/traces.c tests/analysis/traces.h
tests_analysis_run_SOURCES += tests/analysis/fairness.c
tests_analysis_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_analysis_run_CFLAGS = $(TEST_CFLAGS)
tests_analysis_run_LDADD = $(TEST_LDADD)
