check_PROGRAMS += tests/phy/run
TESTS += tests/phy/run
tests_phy_run_SOURCES = tests/phy/rig.c tests/phy/fading.c tests/phy/knowledge.c \
	tests/phy/medium.c tests/phy/motion.c tests/phy/probe.h tests/phy/rules.c tests/phy/scoring.c \
	tests/phy/airtime.c tests/phy/pilots.c tests/phy/tracking.c \
	tests/phy/impulses.c tests/phy/interferers.c tests/phy/recordings.c tests/phy/listening.h \
	tests/phy/listening.c tests/phy/filters.c
tests_phy_run_CPPFLAGS = $(TEST_CPPFLAGS)
tests_phy_run_CFLAGS = $(TEST_CFLAGS)
tests_phy_run_LDADD = libscript.a $(TEST_LDADD)
tests_phy_run_LDFLAGS = $(HOST_LINK_FLAGS)
EXTRA_tests_phy_run_DEPENDENCIES = tests/phy/probe.la

check_LTLIBRARIES += tests/phy/probe.la
tests_phy_probe_la_SOURCES = tests/phy/probe.c
tests_phy_probe_la_LDFLAGS = $(TEST_PLUGIN_LINK_FLAGS)
