pkglib_LTLIBRARIES += plugins/pnc-xor.la
plugins_pnc_xor_la_SOURCES = plugins/pnc/xor.c
plugins_pnc_xor_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_pnc_xor_la_LIBADD = plugins/common/libflat.la
