noinst_LIBRARIES += libscript.a
libscript_a_SOURCES = tools/script/cache.c tools/script/cache.h tools/script/convert.c \
	tools/script/convert.h tools/script/data.c tools/script/data.h tools/script/data_kinds.c \
	tools/script/data_kinds.h tools/script/function.c tools/script/function.h \
	tools/script/interpreter.c tools/script/interpreter.h tools/script/layout.c \
	tools/script/layout.h tools/script/script.c tools/script/script.h tools/script/source.c \
	tools/script/source.h tools/script/watchdog.c tools/script/watchdog.h

SCRIPT_PRELUDES = tools/script/sandbox.lua.inc tools/script/vocabulary.lua.inc
BUILT_SOURCES += $(SCRIPT_PRELUDES)
CLEANFILES += $(SCRIPT_PRELUDES)
EXTRA_DIST += .luacheckrc $(SCRIPT_PRELUDES:.inc=)
