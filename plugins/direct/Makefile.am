pkglib_LTLIBRARIES += plugins/direct.la
plugins_direct_la_SOURCES = plugins/direct/direct.c \
	plugins/common/samples.c plugins/common/samples.h
plugins_direct_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_direct_la_LIBADD = plugins/common/libflat.la
