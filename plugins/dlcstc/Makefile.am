noinst_LTLIBRARIES += plugins/dlcstc/libcommon.la
plugins_dlcstc_libcommon_la_SOURCES = plugins/dlcstc/channel.c plugins/dlcstc/channel.h \
	plugins/dlcstc/detector.c plugins/dlcstc/detector.h plugins/dlcstc/echo_code.c \
	plugins/dlcstc/echo_code.h plugins/dlcstc/gains.c plugins/dlcstc/gains.h \
	plugins/dlcstc/instance.c plugins/dlcstc/instance.h plugins/dlcstc/matrix.h \
	plugins/dlcstc/model.c plugins/dlcstc/model.h plugins/dlcstc/relay.c plugins/dlcstc/relay.h \
	plugins/dlcstc/schedule.c plugins/dlcstc/scheme.h plugins/dlcstc/soft.c \
	plugins/dlcstc/soft.h plugins/dlcstc/timeline.c plugins/dlcstc/timeline.h \
	plugins/common/samples.c plugins/common/samples.h
plugins_dlcstc_libcommon_la_LIBADD = plugins/common/libflat.la

pkglib_LTLIBRARIES += plugins/dlcstc-crosstalk.la
plugins_dlcstc_crosstalk_la_SOURCES = plugins/dlcstc/crosstalk.c
plugins_dlcstc_crosstalk_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_dlcstc_crosstalk_la_LIBADD = plugins/dlcstc/libcommon.la

pkglib_LTLIBRARIES += plugins/dlcstc-loop.la
plugins_dlcstc_loop_la_SOURCES = plugins/dlcstc/loop.c
plugins_dlcstc_loop_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_dlcstc_loop_la_LIBADD = plugins/dlcstc/libcommon.la

pkglib_LTLIBRARIES += plugins/dlcstc-hd.la
plugins_dlcstc_hd_la_SOURCES = plugins/dlcstc/half_duplex.c
plugins_dlcstc_hd_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_dlcstc_hd_la_LIBADD = plugins/dlcstc/libcommon.la

pkglib_LTLIBRARIES += plugins/selfcode.la
plugins_selfcode_la_SOURCES = plugins/dlcstc/selfcode.c
plugins_selfcode_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_selfcode_la_LIBADD = plugins/dlcstc/libcommon.la

pkglib_LTLIBRARIES += plugins/toeplitz.la
plugins_toeplitz_la_SOURCES = plugins/dlcstc/toeplitz.c
plugins_toeplitz_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_toeplitz_la_LIBADD = plugins/dlcstc/libcommon.la

pkglib_LTLIBRARIES += plugins/crosstalk-cancel.la
plugins_crosstalk_cancel_la_SOURCES = plugins/dlcstc/cancel.c
plugins_crosstalk_cancel_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_crosstalk_cancel_la_LIBADD = plugins/dlcstc/libcommon.la
