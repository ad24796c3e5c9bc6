pkginclude_HEADERS += phy/relaysim/node.h phy/relaysim/plan.h phy/relaysim/plugin.h
libengine_a_SOURCES += phy/counter.c phy/counter.h phy/phy.h

include phy/coding/Makefile.am
include phy/dsp/Makefile.am
include phy/host/Makefile.am
include phy/medium/Makefile.am
include phy/network/Makefile.am
include phy/readers/Makefile.am
include phy/world/Makefile.am
