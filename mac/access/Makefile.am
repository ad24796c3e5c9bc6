libengine_a_SOURCES += mac/access/access.c mac/access/access.h mac/access/domains.c \
	mac/access/domains.h mac/access/pipeline.c mac/access/pipeline.h mac/access/rules.c \
	mac/access/rules.h
