libengine_a_SOURCES += phy/world/bellhop.h phy/world/channel_model.c phy/world/environment.c \
	phy/world/geodesy.c phy/world/geodesy.h phy/world/images.c phy/world/images.h phy/world/keys.c \
	phy/world/keys.h phy/world/loss.c phy/world/loss.h phy/world/measured.c phy/world/measured.h \
	phy/world/mover.c phy/world/mover.h phy/world/propagate.c phy/world/refraction.c \
	phy/world/refraction.h phy/world/site.c phy/world/space.h phy/world/ssp.c phy/world/ssp.h \
	phy/world/track.c phy/world/track.h phy/world/trajectory.c phy/world/trajectory.h \
	phy/world/trajectory_random.c phy/world/trajectory_waypoints.c phy/world/water.c \
	phy/world/water.h phy/world/world.h
