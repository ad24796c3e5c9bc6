pkginclude_HEADERS += phy/relaysim/constellation.h phy/relaysim/ofdm.h phy/relaysim/solve.h \
	phy/relaysim/spacetime.h

libengine_a_SOURCES += phy/dsp/constellation.c phy/dsp/demap.c phy/dsp/interpolator.c \
	phy/dsp/interpolator.h phy/dsp/ofdm.c phy/dsp/ofdm.h phy/dsp/phasor.h phy/dsp/solve.c \
	phy/dsp/spacetime.c
