check_PROGRAMS += tests/coding/run
TESTS += tests/coding/run
tests_coding_run_SOURCES = tests/coding/alist.c tests/coding/channel.c tests/coding/channel.h \
	tests/coding/coder.c tests/coding/conv.c tests/coding/ldpc.c tests/coding/words.c
tests_coding_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_coding_run_CFLAGS = $(TEST_CFLAGS)
tests_coding_run_LDADD = $(TEST_LDADD)
