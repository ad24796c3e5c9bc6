relaysim_SOURCES += tools/arguments.c tools/arguments.h tools/columns.c tools/columns.h \
	tools/commands.h tools/main.c

# These wait on SQLite, Lua and the engine, so optimising them further only lengthens the build.
tools/analysis/%.o tools/check/%.o tools/kit/%.o tools/script/%.o tools/study/%.o: \
	override CFLAGS := $(CFLAGS:-O3=-O1)

include tools/analysis/Makefile.am
include tools/bench/Makefile.am
include tools/check/Makefile.am
include tools/kit/Makefile.am
include tools/python/Makefile.am
include tools/script/Makefile.am
include tools/study/Makefile.am
