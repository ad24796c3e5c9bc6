# One non-recursive build. Each folder adds to these lists in its own Makefile.am.
ACLOCAL_AMFLAGS = -I m4

# The installed parts find each other by relative paths, so the tree can be moved or staged.
LIB_FROM_BIN := $(shell realpath -ms --relative-to='$(bindir)' '$(libdir)')
DATA_FROM_BIN := $(shell realpath -ms --relative-to='$(bindir)' '$(pkgdatadir)')
INCLUDE_FROM_LIB := $(shell realpath -ms --relative-to='$(libdir)' '$(includedir)')

WARNING_CFLAGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
PUBLIC_INCLUDES = -I$(srcdir)/core -I$(srcdir)/phy -I$(srcdir)/mac
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir) $(PUBLIC_INCLUDES) $(LIBRARY_CFLAGS) $(LUA_CFLAGS) \
	-DRS_LIB_DIR='"$(libdir)"' -DRS_LIB_FROM_BIN='"$(LIB_FROM_BIN)"' \
	-DRS_DATA_FROM_BIN='"$(DATA_FROM_BIN)"'
AM_CFLAGS = -std=c17 -fPIC -fvisibility=hidden $(MATH_CFLAGS) $(WARNING_CFLAGS) $(WERROR_CFLAGS)

EXTRA_DIST = bootstrap README.md docs scenarios tools/dev .clang-format .clang-tidy
BUILT_SOURCES =
CLEANFILES =
EXTRA_PROGRAMS =
check_PROGRAMS =
check_LTLIBRARIES =
pkginclude_HEADERS =
TESTS =

# core, phy and mac, with their private symbols: what the command and the tests link. It is a plain
# archive of position-independent code, because libtool would double the time that it takes to build.
noinst_LIBRARIES = libengine.a
libengine_a_SOURCES =
libengine_a_LIBADD =
ENGINE_LIBS = $(LIBRARY_LIBS) $(FEC_LIBS) -lm
WHOLE_ENGINE = -Wl,--whole-archive,libengine.a,--no-whole-archive

lib_LTLIBRARIES = librelaysim.la
librelaysim_la_SOURCES =
librelaysim_la_DEPENDENCIES = libengine.a
# As linker flags, or libtool would put the libraries before the archive that needs them.
comma = ,
librelaysim_la_LDFLAGS = -version-info 2:0:1 $(WHOLE_ENGINE) \
	$(patsubst -l%,-Wl$(comma)-l%,$(ENGINE_LIBS))

# A program that loads plugins holds the whole engine and exports its public calls to them.
HOST_LINK_FLAGS = -export-dynamic $(WHOLE_ENGINE)

noinst_LTLIBRARIES =
pkglib_LTLIBRARIES =
PLUGIN_LINK_FLAGS = -module -avoid-version -shared

bin_PROGRAMS = relaysim
relaysim_SOURCES =
relaysim_LDADD = libscript.a libengine.a $(ENGINE_LIBS) $(LUA_LIBS) $(EV_LIBS)
relaysim_LDFLAGS = $(HOST_LINK_FLAGS)

# Turns a text file into an initialiser: static const char text[] = {#include "FILE.inc"};
%.inc: %
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { od -An -v -td1 $< | sed 's/[0-9][0-9]*/&,/g'; echo 0; } > $@

include core/Makefile.am
include phy/Makefile.am
include mac/Makefile.am
include plugins/Makefile.am
include tools/Makefile.am
include tests/Makefile.am
