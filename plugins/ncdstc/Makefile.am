noinst_LTLIBRARIES += plugins/ncdstc/libncdstc.la
plugins_ncdstc_libncdstc_la_SOURCES = plugins/ncdstc/combining.c plugins/ncdstc/entries.c \
	plugins/ncdstc/entries.h plugins/ncdstc/forwarding.c plugins/ncdstc/frame.c \
	plugins/ncdstc/ncdstc.h plugins/ncdstc/pairs.c plugins/ncdstc/pairs.h plugins/ncdstc/quasi.c \
	plugins/ncdstc/quasi.h
plugins_ncdstc_libncdstc_la_LIBADD = plugins/common/librounds.la -lm

pkglib_LTLIBRARIES += plugins/ncdstc-3phase.la plugins/ncdstc-2phase.la plugins/ddst-oneway.la \
	plugins/ddst-feedback.la
plugins_ncdstc_3phase_la_SOURCES = plugins/ncdstc/three_phase.c
plugins_ncdstc_3phase_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_ncdstc_3phase_la_LIBADD = plugins/ncdstc/libncdstc.la
plugins_ncdstc_2phase_la_SOURCES = plugins/ncdstc/two_phase.c
plugins_ncdstc_2phase_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_ncdstc_2phase_la_LIBADD = plugins/ncdstc/libncdstc.la
plugins_ddst_oneway_la_SOURCES = plugins/ncdstc/oneway.c
plugins_ddst_oneway_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_ddst_oneway_la_LIBADD = plugins/ncdstc/libncdstc.la
plugins_ddst_feedback_la_SOURCES = plugins/ncdstc/feedback.c
plugins_ddst_feedback_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_ddst_feedback_la_LIBADD = plugins/ncdstc/libncdstc.la
