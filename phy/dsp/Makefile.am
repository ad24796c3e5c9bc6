pkginclude_HEADERS += phy/relaysim/constellation.h phy/relaysim/ofdm.h

pkginclude_HEADERS += phy/relaysim/solve.h
libengine_a_SOURCES += phy/dsp/solve.c
libengine_a_SOURCES += phy/dsp/constellation.c phy/dsp/demap.c \
	phy/dsp/ofdm.c phy/dsp/ofdm.h

pkginclude_HEADERS += phy/relaysim/spacetime.h
libengine_a_SOURCES += phy/dsp/spacetime.c
