noinst_LIBRARIES += libscript.a
libscript_a_SOURCES = tools/script/cache.c tools/script/cache.h tools/script/convert.c \
	tools/script/convert.h tools/script/data.c tools/script/data.h tools/script/data_kinds.c \
	tools/script/data_kinds.h tools/script/function.c tools/script/function.h \
	tools/script/interpreter.c tools/script/interpreter.h tools/script/layout.c \
	tools/script/layout.h tools/script/script.c tools/script/script.h tools/script/source.c \
	tools/script/source.h tools/script/watchdog.c tools/script/watchdog.h
relaysim_SOURCES += tools/script/assumptions.c tools/script/assumptions.h tools/script/check.c \
	tools/script/readings.c tools/script/readings.h tools/script/schemes.c tools/script/setup.c \
	tools/script/setup.h tools/script/setup_network.c tools/script/setup_parts.h \
	tools/script/setup_traffic.c

SCRIPT_PRELUDES = tools/script/sandbox.lua.inc tools/script/vocabulary.lua.inc
BUILT_SOURCES += $(SCRIPT_PRELUDES)
CLEANFILES += $(SCRIPT_PRELUDES)
EXTRA_DIST += .luacheckrc $(SCRIPT_PRELUDES:.inc=)
