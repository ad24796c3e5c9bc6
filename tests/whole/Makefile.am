check_PROGRAMS += tests/whole/run
TESTS += tests/whole/run
tests_whole_run_SOURCES = tests/whole/limits.c tests/whole/manual.c tests/whole/random_schemes.c \
	tests/whole/released.c tests/whole/simulation.c tests/whole/surprises.c \
	tests/whole/assumptions.c tests/whole/at_sea.c tests/whole/vector_paths.c
tests_whole_run_CPPFLAGS = $(TEST_CPPFLAGS)
if HAVE_PYTHON
tests_whole_run_CPPFLAGS += -DHAVE_PYTHON
endif
tests_whole_run_CFLAGS = $(TEST_CFLAGS)
tests_whole_run_LDADD = $(TEST_LDADD)
tests_whole_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_whole_run_DEPENDENCIES = tests/whole/released-1.la tests/whole/released-2.la

# Each is built against the headers of its release, and no others.
check_LTLIBRARIES += tests/whole/released-1.la
tests_whole_released_1_la_SOURCES = tests/released/1/released-1.c
tests_whole_released_1_la_CPPFLAGS = -I$(srcdir)/tests/released/1
tests_whole_released_1_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_whole_released_1_la_LIBADD = -lm

check_LTLIBRARIES += tests/whole/released-2.la
tests_whole_released_2_la_SOURCES = tests/released/2/released-2.c
tests_whole_released_2_la_CPPFLAGS = -I$(srcdir)/tests/released/2
tests_whole_released_2_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_whole_released_2_la_LIBADD = -lm

EXTRA_DIST += $(foreach release,1 2,$(addprefix tests/released/$(release)/, \
	relaysim scenario.lua trace.db.gz trace.lua views.txt)) tests/released/2/released-2-py.py
