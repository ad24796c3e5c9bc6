relaysim_SOURCES += tools/kit/crash_report.c tools/kit/crash_report.h tools/kit/checks.h \
	tools/kit/conformance.c tools/kit/conformance.h tools/kit/examples.c \
	tools/kit/files.c tools/kit/files.h tools/kit/plugin.c \
	tools/kit/result_checks.c tools/kit/rule_checks.c tools/kit/scaffold.c \
	tools/kit/scaffold.h tools/kit/trial.c tools/kit/trial.h

KIT_TEMPLATES = tools/kit/template/scheme.c.inc tools/kit/template/scheme.mk.inc \
	tools/kit/template/one_way.c.inc tools/kit/template/scenario.lua.inc \
	tools/kit/template/python/scheme.py.inc tools/kit/template/python/one_way.py.inc \
	tools/kit/template/python/scheme.mk.inc
BUILT_SOURCES += $(KIT_TEMPLATES)
CLEANFILES += $(KIT_TEMPLATES) relaysim.pc relaysim-uninstalled.pc
EXTRA_DIST += $(KIT_TEMPLATES:.inc=) tools/kit/relaysim.pc.in

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = relaysim.pc
noinst_DATA = relaysim-uninstalled.pc
FILL_PC = sed -e 's|%VERSION%|$(VERSION)|' -e 's|%MATH_CFLAGS%|$(MATH_CFLAGS)|' $<
relaysim.pc: tools/kit/relaysim.pc.in Makefile
	$(AM_V_GEN)$(FILL_PC) -e 's|%LIBDIR%|$${pcfiledir}/..|' \
		-e 's|%INCLUDES%|-I$${libdir}/$(INCLUDE_FROM_LIB)|' > $@
relaysim-uninstalled.pc: tools/kit/relaysim.pc.in Makefile
	$(AM_V_GEN)$(FILL_PC) -e 's|%LIBDIR%|$(abs_builddir)/.libs|' \
		-e 's|%INCLUDES%|-I$(abs_srcdir)/core -I$(abs_srcdir)/phy -I$(abs_srcdir)/mac|' > $@

dist_man1_MANS = tools/kit/relaysim.1
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = tools/kit/completion/relaysim

# The examples and the manual go in whole, with their subfolders.
install-data-local:
	cd $(srcdir) && find scenarios -type f ! -path 'scenarios/bench/*' ! -name '*.db' | \
		while read -r file; do install -D -m 644 "$$file" "$(DESTDIR)$(pkgdatadir)/$$file" || exit; done
	cd $(srcdir) && find README.md docs -type f | \
		while read -r file; do install -D -m 644 "$$file" "$(DESTDIR)$(docdir)/$$file" || exit; done

uninstall-local:
	cd $(srcdir) && find scenarios -type f | while read -r file; do rm -f "$(DESTDIR)$(pkgdatadir)/$$file"; done
	cd $(srcdir) && find README.md docs -type f | while read -r file; do rm -f "$(DESTDIR)$(docdir)/$$file"; done

# So that the command in a build tree finds the examples.
CLEANFILES += examples
all-local:
	@test -e examples || ln -s '$(abs_srcdir)/scenarios' examples
