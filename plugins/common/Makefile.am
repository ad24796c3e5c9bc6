# Code that plugins of more than one family link.
noinst_LTLIBRARIES += plugins/common/librounds.la
plugins_common_librounds_la_SOURCES = plugins/common/differential.c \
	plugins/common/differential.h plugins/common/rounds.c plugins/common/rounds.h \
	plugins/common/samples.c plugins/common/samples.h
plugins_common_librounds_la_LIBADD = plugins/common/libflat.la

noinst_LTLIBRARIES += plugins/common/libflat.la
plugins_common_libflat_la_SOURCES = plugins/common/flat.c plugins/common/flat.h \
	plugins/common/times.h
plugins_common_libflat_la_LIBADD = -lm
