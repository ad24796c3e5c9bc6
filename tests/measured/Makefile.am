if HAVE_MATIO
check_PROGRAMS += tests/measured/run
TESTS += tests/measured/run
tests_measured_run_SOURCES = tests/measured/formula.c tests/measured/formula.h \
	tests/measured/faults.c tests/measured/links.c tests/measured/tones.c tests/phy/rig.c
tests_measured_run_CPPFLAGS = $(TEST_CPPFLAGS) $(MATIO_CFLAGS)
tests_measured_run_CFLAGS = $(TEST_CFLAGS)
tests_measured_run_LDADD = libscript.a $(TEST_LDADD) $(MATIO_LIBS)
tests_measured_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_measured_run_DEPENDENCIES = tests/phy/probe.la phy/readers/mat.la
endif
