check_PROGRAMS += tests/kit/run
TESTS += tests/kit/run
tests_kit_run_SOURCES = tests/kit/conformance.c tests/kit/early_end.c tests/kit/install.c \
	tests/kit/mistakes.c tests/kit/state.c
tests_kit_run_CPPFLAGS = $(TEST_CPPFLAGS) -DRS_CC='"$(CC)"' -DRS_CXX='"$(CXX)"' \
	-DRS_CFLAGS='"$(CFLAGS)"' -DRS_BIN_DIR='"$(bindir)"'
tests_kit_run_CFLAGS = $(TEST_CFLAGS)
tests_kit_run_LDADD = $(TEST_LDADD)
EXTRA_tests_kit_run_DEPENDENCIES = tests/kit/flawed.la tests/kit/unhelpful.la tests/kit/tracker.la

check_LTLIBRARIES += tests/kit/flawed.la tests/kit/unhelpful.la tests/kit/tracker.la
tests_kit_flawed_la_SOURCES = tests/kit/flawed.c
tests_kit_flawed_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_kit_flawed_la_LIBADD = -lm
tests_kit_unhelpful_la_SOURCES = tests/kit/flawed.c
tests_kit_unhelpful_la_CPPFLAGS = $(AM_CPPFLAGS) -DWITHOUT_HELP
tests_kit_unhelpful_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_kit_unhelpful_la_LIBADD = -lm
tests_kit_tracker_la_SOURCES = tests/kit/tracker.c
tests_kit_tracker_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
tests_kit_tracker_la_LIBADD = -lm
