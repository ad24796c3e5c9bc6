noinst_LTLIBRARIES += plugins/anc/libanc.la
plugins_anc_libanc_la_SOURCES = plugins/anc/bounds.c plugins/anc/bounds.h plugins/anc/combine.c \
	plugins/anc/config.c plugins/anc/config.h plugins/anc/detect.h plugins/anc/entry.c \
	plugins/anc/entry.h plugins/anc/metrics.c plugins/anc/metrics.h plugins/anc/model.c \
	plugins/anc/model.h plugins/anc/plan.c plugins/anc/plan.h plugins/anc/relay.c \
	plugins/anc/relay.h plugins/anc/schedule.c plugins/anc/schedule.h plugins/anc/terminal.c \
	plugins/anc/terminal.h plugins/anc/theory.c plugins/anc/theory.h plugins/anc/viterbi.c \
	plugins/anc/bcjr.c plugins/anc/bundle.h plugins/anc/doppler.c plugins/anc/noise.c \
	plugins/anc/soft.c plugins/anc/soft.h \
	plugins/common/band.c plugins/common/band.h plugins/common/band_doppler.h \
	plugins/common/samples.c plugins/common/samples.h
plugins_anc_libanc_la_LIBADD = $(GSL_LIBS) -lm

pkglib_LTLIBRARIES += plugins/anc-fd.la plugins/anc-hd.la plugins/anc-ofdm.la plugins/anc-stbc.la

plugins_anc_fd_la_SOURCES = plugins/anc/anc-fd.c
plugins_anc_fd_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_anc_fd_la_LIBADD = plugins/anc/libanc.la

plugins_anc_hd_la_SOURCES = plugins/anc/anc-hd.c
plugins_anc_hd_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_anc_hd_la_LIBADD = plugins/anc/libanc.la

plugins_anc_ofdm_la_SOURCES = plugins/anc/anc-ofdm.c
plugins_anc_ofdm_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_anc_ofdm_la_LIBADD = plugins/anc/libanc.la

plugins_anc_stbc_la_SOURCES = plugins/anc/anc-stbc.c
plugins_anc_stbc_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_anc_stbc_la_LIBADD = plugins/anc/libanc.la
