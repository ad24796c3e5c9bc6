pkginclude_HEADERS += core/relaysim/api.h core/relaysim/error.h core/relaysim/events.h \
	core/relaysim/param.h core/relaysim/random.h core/relaysim/trace.h core/relaysim/vector.h

libengine_a_SOURCES += core/arena.c core/arena.h core/array.c core/array.h core/clock.c \
	core/clock.h core/error.c core/events.c core/events.h core/home.c core/home.h \
	core/hash.h core/kernels.c core/kernels.h \
	core/bounds.h core/params.c core/params.h core/random.c core/random.h core/simd.h \
	core/ring.c core/ring.h \
	core/suggest.c core/suggest.h core/threefry.h core/units.c core/units.h core/value.c \
	core/value.h core/vector.c core/vector.h core/version.c \
	core/trace/record.c core/trace/record.h core/trace/tables.c core/trace/tables.h \
	core/trace/tables_traffic.c core/trace/tables_traffic.h

if X86
noinst_LIBRARIES += core/libavx2.a core/libavx512.a
libengine_a_LIBADD += $(core_libavx2_a_OBJECTS) $(core_libavx512_a_OBJECTS)
libengine_a_DEPENDENCIES = $(libengine_a_LIBADD)
core_libavx2_a_SOURCES = core/kernels.c
core_libavx2_a_CFLAGS = $(AM_CFLAGS) $(INTERLEAVE_CFLAGS) -DRS_BUILD_AVX2 -mavx2 -mfma -mbmi2
core_libavx512_a_SOURCES = core/kernels.c
core_libavx512_a_CFLAGS = $(AM_CFLAGS) -DRS_BUILD_AVX512 -mavx512f -mavx512bw -mavx512dq \
	-mavx512vl -mfma -mbmi2 -mprefer-vector-width=512
endif

include core/text/Makefile.am
include core/trace/Makefile.am
