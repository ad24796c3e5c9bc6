# One Check program for each folder. CK_RUN_CASE=file or RS_TEST=name narrows what it runs.
if HAVE_CHECK
TEST_CPPFLAGS = $(AM_CPPFLAGS) $(CHECK_CFLAGS) -DRS_SOURCE_DIR='"$(abs_srcdir)"' \
	-DRS_BUILD_DIR='"$(abs_builddir)"'
TEST_CFLAGS = -std=c17 -Wall -Wextra $(MATH_CFLAGS)
TEST_LDADD = tests/support/libsupport.a libengine.a $(ENGINE_LIBS) $(LUA_LIBS) $(CHECK_LIBS)
# Optimising the tests would take longer than it saves, and those that run commands gain nothing.
tests/%.o: override CFLAGS := $(CFLAGS:-O3=-O1)
$(foreach folder,analysis kit mac python script study whole world,tests/$(folder)/%.o): \
	override CFLAGS += -O0
# For a program that uses support/ratios.h, which also needs HOST_LINK_FLAGS.
RATIOS_LDADD = tests/support/libsupport.a libscript.a libengine.a $(ENGINE_LIBS) $(LUA_LIBS) \
	$(CHECK_LIBS)
# A plugin that only the tests load; the -rpath makes libtool build a shared object.
TEST_PLUGIN_LINK_FLAGS = $(PLUGIN_LINK_FLAGS) -rpath /nowhere

check_LIBRARIES = tests/support/libsupport.a
tests_support_libsupport_a_SOURCES = tests/support/command.c tests/support/main.c \
	tests/support/query.c tests/support/ratios.c tests/support/ratios.h tests/support/test.h
tests_support_libsupport_a_CPPFLAGS = $(TEST_CPPFLAGS)
tests_support_libsupport_a_CFLAGS = $(TEST_CFLAGS)

# The slowest come first, so that they run beside the others.
include tests/whole/Makefile.am
include tests/study/Makefile.am
include tests/kit/Makefile.am
include tests/python/Makefile.am
include tests/mac/Makefile.am
include tests/plugins/anc/Makefile.am
include tests/plugins/dlcstc/Makefile.am
include tests/plugins/jbd/Makefile.am
include tests/phy/Makefile.am
include tests/plugins/ddst/Makefile.am
include tests/analysis/Makefile.am
include tests/script/Makefile.am
include tests/plugins/cooperative/Makefile.am
include tests/plugins/ncdstc/Makefile.am
include tests/plugins/zp/Makefile.am
include tests/world/Makefile.am
include tests/measured/Makefile.am
include tests/coding/Makefile.am
include tests/plugins/soft/Makefile.am
include tests/core/Makefile.am
include tests/dsp/Makefile.am
include tests/plugins/pnc/Makefile.am
else
check-local:
	@echo "The tests need Check (Debian: check); install it and configure again." >&2; exit 1
endif

EXTRA_DIST += tests/fuzz tests/reference

.PHONY: check-reference
check-reference: all
	cd $(srcdir) && python3 tools/dev/check-reference --relaysim $(abs_builddir)/relaysim
