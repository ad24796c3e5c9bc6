relaysim_SOURCES += tools/check/assumptions.c tools/check/assumptions.h tools/check/check.c \
	tools/check/readings.c tools/check/readings.h tools/check/schemes.c tools/check/setup.c \
	tools/check/setup.h tools/check/setup_network.c tools/check/setup_parts.h \
	tools/check/setup_traffic.c
