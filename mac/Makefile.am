pkginclude_HEADERS += mac/relaysim/simulation.h

include mac/access/Makefile.am
include mac/link/Makefile.am
include mac/routing/Makefile.am
include mac/run/Makefile.am
include mac/traffic/Makefile.am
