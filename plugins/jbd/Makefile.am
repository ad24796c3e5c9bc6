noinst_LTLIBRARIES += plugins/jbd/libfamily.la
plugins_jbd_libfamily_la_SOURCES = plugins/jbd/family.h plugins/jbd/codeword.c \
	plugins/jbd/codeword.h plugins/jbd/detector.c plugins/jbd/echo.c plugins/jbd/gains.c \
	plugins/jbd/gains.h plugins/jbd/instance.c plugins/jbd/plan.c plugins/jbd/relay.c \
	plugins/jbd/terminal.c plugins/jbd/theory.c plugins/jbd/wire.c \
	plugins/jbd/doppler.c plugins/jbd/soft.c plugins/jbd/soft.h \
	plugins/jbd/track.c plugins/common/band.c plugins/common/band.h plugins/common/band_doppler.h \
	plugins/common/samples.c plugins/common/samples.h
plugins_jbd_libfamily_la_LIBADD = -lm

pkglib_LTLIBRARIES += plugins/jbd.la
plugins_jbd_la_SOURCES = plugins/jbd/jbd.c
plugins_jbd_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_jbd_la_LIBADD = plugins/jbd/libfamily.la

pkglib_LTLIBRARIES += plugins/jbd-dstc.la
plugins_jbd_dstc_la_SOURCES = plugins/jbd/jbd_dstc.c
plugins_jbd_dstc_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_jbd_dstc_la_LIBADD = plugins/jbd/libfamily.la

pkglib_LTLIBRARIES += plugins/relay-select.la
plugins_relay_select_la_SOURCES = plugins/jbd/relay_select.c
plugins_relay_select_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_relay_select_la_LIBADD = plugins/jbd/libfamily.la

pkglib_LTLIBRARIES += plugins/oneway-af.la
plugins_oneway_af_la_SOURCES = plugins/jbd/oneway_af.c
plugins_oneway_af_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_oneway_af_la_LIBADD = plugins/jbd/libfamily.la

pkglib_LTLIBRARIES += plugins/ddst-feedback-ofdm.la
plugins_ddst_feedback_ofdm_la_SOURCES = plugins/jbd/ddst_feedback_ofdm.c
plugins_ddst_feedback_ofdm_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_ddst_feedback_ofdm_la_LIBADD = plugins/jbd/libfamily.la
