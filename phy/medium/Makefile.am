libengine_a_SOURCES += phy/medium/airtime.c phy/medium/airtime.h phy/medium/channel.c \
	phy/medium/channel.h phy/medium/estimator.c phy/medium/estimator.h phy/medium/excerpt.c \
	phy/medium/excerpt.h phy/medium/fading.c phy/medium/fading.h phy/medium/fir.c phy/medium/fir.h \
	phy/medium/inbox.c phy/medium/inbox.h phy/medium/jakes.c phy/medium/jakes.h \
	phy/medium/link_info.c phy/medium/link_state.h phy/medium/paths.c phy/medium/paths.h \
	phy/medium/played_gains.c phy/medium/played_taps.c phy/medium/profile.c phy/medium/profile.h \
	phy/medium/radio.c phy/medium/radio.h phy/medium/ray.c phy/medium/ray.h phy/medium/response.c \
	phy/medium/response.h phy/medium/span.h phy/medium/taps.c phy/medium/waveform.c \
	phy/medium/waveform.h phy/medium/workspace.c phy/medium/workspace.h
