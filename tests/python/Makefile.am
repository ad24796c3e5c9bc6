check_PROGRAMS += tests/python/run
TESTS += tests/python/run
tests_python_run_SOURCES = tests/python/loader.c
if HAVE_PYTHON
tests_python_run_SOURCES += tests/python/faults.c tests/python/hosts.c tests/python/interface.c \
	tests/python/templates.c
endif
tests_python_run_CPPFLAGS = $(TEST_CPPFLAGS) -DRS_CC='"$(CC)"' -DRS_PYTHON='"$(PYTHON)"' \
	-DRS_BIN_DIR='"$(bindir)"'
tests_python_run_CFLAGS = $(TEST_CFLAGS)
tests_python_run_LDADD = $(TEST_LDADD)
tests_python_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_DIST += tests/python/layouts.py tests/python/schemes
