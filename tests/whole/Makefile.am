check_PROGRAMS += tests/whole/run
TESTS += tests/whole/run
tests_whole_run_SOURCES = tests/whole/limits.c tests/whole/manual.c tests/whole/random_schemes.c \
	tests/whole/released.c tests/whole/simulation.c tests/whole/surprises.c \
	tests/whole/assumptions.c tests/whole/at_sea.c tests/whole/vector_paths.c
tests_whole_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_whole_run_CFLAGS = $(TEST_CFLAGS)
tests_whole_run_LDADD = $(TEST_LDADD)
tests_whole_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_whole_run_DEPENDENCIES = tests/whole/released-1.la

# Built against the headers of its release, and no others.
check_LTLIBRARIES += tests/whole/released-1.la
tests_whole_released_1_la_SOURCES = tests/released/1/released-1.c
tests_whole_released_1_la_CPPFLAGS = -I$(srcdir)/tests/released/1
tests_whole_released_1_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_whole_released_1_la_LIBADD = -lm
EXTRA_DIST += tests/released/1/relaysim tests/released/1/scenario.lua tests/released/1/trace.db.gz \
	tests/released/1/trace.lua tests/released/1/views.txt
