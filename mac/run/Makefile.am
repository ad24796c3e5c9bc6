libengine_a_SOURCES += mac/run/code_words.c mac/run/code_words.h mac/run/layer.c \
	mac/run/layer.h mac/run/line.c mac/run/line.h mac/run/replication.c mac/run/replication.h \
	mac/run/saturation.c mac/run/saturation.h mac/run/scenario.c mac/run/scenario.h \
	mac/run/simulation.c
