check_PROGRAMS += tests/world/run
TESTS += tests/world/run
tests_world_run_SOURCES = tests/world/arrivals.c tests/world/budget.c tests/world/mobility.c \
	tests/world/ssp.c tests/world/propagation.c tests/world/refraction.c \
	tests/world/support.c tests/world/support.h tests/world/text.c tests/world/tracks.c \
	tests/world/water.c tests/world/casts.c tests/world/vessels.c
tests_world_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_world_run_CFLAGS = $(TEST_CFLAGS)
tests_world_run_LDADD = $(TEST_LDADD)
