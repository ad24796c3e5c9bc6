check_PROGRAMS += tests/dsp/run
TESTS += tests/dsp/run
tests_dsp_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_dsp_run_CFLAGS = $(TEST_CFLAGS)
tests_dsp_run_LDADD = $(TEST_LDADD)
tests_dsp_run_SOURCES = tests/dsp/constellation.c tests/dsp/demap.c tests/dsp/ofdm.c
tests_dsp_run_SOURCES += tests/dsp/spacetime.c
tests_dsp_run_SOURCES += tests/dsp/solve.c
