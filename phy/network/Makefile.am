libengine_a_SOURCES += phy/network/groups.c phy/network/interferer.c phy/network/interferer.h \
	phy/network/link_model.c phy/network/links.c phy/network/loader.c phy/network/loader.h \
	phy/network/memberships.c phy/network/mesh.c phy/network/network.c phy/network/network.h \
	phy/network/playback.c phy/network/playback.h phy/network/resolve.h phy/network/stated_links.c \
	phy/network/warnings.c
