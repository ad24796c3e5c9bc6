pkglib_LTLIBRARIES += plugins/zp-ofdm.la
plugins_zp_ofdm_la_SOURCES = plugins/zp/chirps.c plugins/zp/doppler.c plugins/zp/equaliser.c \
	plugins/zp/modem.h plugins/zp/plan.c plugins/zp/plan.h plugins/zp/waveform.c \
	plugins/zp/zp-ofdm.c plugins/common/samples.c plugins/common/samples.h
plugins_zp_ofdm_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
plugins_zp_ofdm_la_LIBADD = -lm
