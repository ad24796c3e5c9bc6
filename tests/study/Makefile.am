check_PROGRAMS += tests/study/run
TESTS += tests/study/run
tests_study_run_SOURCES = tests/study/faults.c tests/study/intervals.c tests/study/repeat.c \
	tests/study/replay.c tests/study/resume.c tests/study/rig.c tests/study/rig.h \
	tests/study/rules.c tests/study/command.c
tests_study_run_SOURCES += tests/study/journal.c tests/study/parameters.c
tests_study_run_SOURCES += tests/study/timed.c
tests_study_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_study_run_CFLAGS = $(TEST_CFLAGS)
tests_study_run_LDADD = $(TEST_LDADD)
EXTRA_tests_study_run_DEPENDENCIES = tests/study/faulty.la

check_LTLIBRARIES += tests/study/faulty.la
tests_study_faulty_la_SOURCES = tests/study/faulty.c
tests_study_faulty_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
