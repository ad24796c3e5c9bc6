relaysim_SOURCES += tools/arguments.c tools/arguments.h tools/columns.c tools/columns.h \
	tools/commands.h tools/main.c

include tools/analysis/Makefile.am
include tools/bench/Makefile.am
include tools/check/Makefile.am
include tools/kit/Makefile.am
include tools/python/Makefile.am
include tools/script/Makefile.am
include tools/study/Makefile.am
