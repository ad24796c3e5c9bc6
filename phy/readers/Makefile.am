libengine_a_SOURCES += phy/readers/bellhop.c phy/readers/mat_file.c phy/readers/mat_file.h \
	phy/readers/measured_file.c phy/readers/readers.h phy/readers/sigmf.c phy/readers/sigmf.h \
	phy/readers/ssp_casts.c phy/readers/ssp_env.c phy/readers/ssp_file.c phy/readers/ssp_file.h \
	phy/readers/ssp_first_pass.c phy/readers/ssp_header.c phy/readers/ssp_header.h \
	phy/readers/ssp_table.c phy/readers/ssp_table.h phy/readers/track_bonnmotion.c \
	phy/readers/track_file.c phy/readers/track_file.h phy/readers/track_fleet.c \
	phy/readers/track_gpx.c phy/readers/track_nmea.c phy/readers/track_ns2.c \
	phy/readers/track_table.c

# In a folder of its own, or it would be taken for a scheme.
if HAVE_MATIO
readersdir = $(pkglibdir)/readers
readers_LTLIBRARIES = phy/readers/mat.la
phy_readers_mat_la_SOURCES = phy/readers/mat_module.c
phy_readers_mat_la_CPPFLAGS = $(AM_CPPFLAGS) $(MATIO_CFLAGS)
phy_readers_mat_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
phy_readers_mat_la_LIBADD = $(MATIO_LIBS)
endif
