check_PROGRAMS += tests/mac/run
TESTS += tests/mac/run
tests_mac_run_SOURCES = tests/mac/access.c tests/mac/accounts.c tests/mac/arq.c \
	tests/mac/chains.c tests/mac/coding.c tests/mac/examples.c tests/mac/framing.c \
	tests/mac/input.c tests/mac/networks.c tests/mac/properties.c tests/mac/rig.c tests/mac/rig.h \
	tests/mac/routing.c tests/mac/sharing.c tests/mac/traffic.c
tests_mac_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_mac_run_CFLAGS = $(TEST_CFLAGS)
tests_mac_run_LDADD = $(TEST_LDADD)
EXTRA_tests_mac_run_DEPENDENCIES = tests/mac/in-turn.la

check_LTLIBRARIES += tests/mac/in-turn.la
tests_mac_in_turn_la_SOURCES = tests/mac/in_turn.c
tests_mac_in_turn_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
