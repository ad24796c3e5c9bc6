libengine_a_SOURCES += phy/world/bellhop.c phy/world/bellhop.h phy/world/channel_model.c \
	phy/world/course.c phy/world/course.h phy/world/course_random.c \
	phy/world/course_waypoints.c phy/world/environment.c phy/world/geodesy.c \
	phy/world/geodesy.h phy/world/images.c phy/world/images.h phy/world/keys.c phy/world/keys.h \
	phy/world/loss.c phy/world/loss.h phy/world/mover.c phy/world/mover.h phy/world/profile.c \
	phy/world/profile.h phy/world/profile_file.c phy/world/profile_header.c \
	phy/world/profile_casts.c phy/world/profile_env.c phy/world/profile_file.h \
	phy/world/profile_survey.c phy/world/profile_table.h \
	phy/world/profile_table.c phy/world/track_fleet.c phy/world/track_nmea.c \
	phy/world/profile_header.h phy/world/propagate.c phy/world/refraction.c \
	phy/world/refraction.h phy/world/sigmf.c phy/world/sigmf.h phy/world/site.c phy/world/space.h phy/world/track.c \
	phy/world/track.h phy/world/track_bonnmotion.c phy/world/track_file.c \
	phy/world/track_file.h phy/world/track_gpx.c phy/world/track_ns2.c phy/world/track_table.c \
	phy/world/water.c phy/world/water.h phy/world/world.h
libengine_a_SOURCES += phy/world/mat_file.c phy/world/mat_file.h phy/world/measured.c \
	phy/world/measured.h phy/world/measured_file.c

# In a folder of its own, or it would be taken for a scheme.
if HAVE_MATIO
readersdir = $(pkglibdir)/readers
readers_LTLIBRARIES = phy/world/mat.la
phy_world_mat_la_SOURCES = phy/world/mat_module.c
phy_world_mat_la_CPPFLAGS = $(AM_CPPFLAGS) $(MATIO_CFLAGS)
phy_world_mat_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
phy_world_mat_la_LIBADD = $(MATIO_LIBS)
endif
