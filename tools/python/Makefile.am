PYTHON_PACKAGE = tools/python/relaysim/__init__.py tools/python/relaysim/_abi.py \
	tools/python/relaysim/_arrays.py tools/python/relaysim/_faults.py \
	tools/python/relaysim/_loader.py tools/python/relaysim/_start.py \
	tools/python/relaysim/_steps.py tools/python/relaysim/coding.py \
	tools/python/relaysim/constellation.py tools/python/relaysim/node.py \
	tools/python/relaysim/ofdm.py tools/python/relaysim/param.py tools/python/relaysim/plan.py \
	tools/python/relaysim/py.typed tools/python/relaysim/scheme.py \
	tools/python/relaysim/streams.py
EXTRA_DIST += $(PYTHON_PACKAGE) tools/python/embedding-flags

if HAVE_PYTHON
# In a folder of its own, or the bridge would be listed as a scheme.
bridgedir = $(pkglibdir)/python
bridge_LTLIBRARIES = tools/python/bridge.la
tools_python_bridge_la_SOURCES = tools/python/bridge.c
tools_python_bridge_la_CPPFLAGS = $(AM_CPPFLAGS) $(PYTHON_CFLAGS) -DRS_PYTHON='"$(PYTHON)"'
tools_python_bridge_la_LDFLAGS = $(PLUGIN_LINK_FLAGS)
tools_python_bridge_la_LIBADD = $(PYTHON_LIBS)

bridgepackagedir = $(bridgedir)/relaysim
bridgepackage_DATA = $(PYTHON_PACKAGE)

# The package lies beside the bridge in a build tree too.
noinst_SCRIPTS = tools/python/.libs/relaysim
tools/python/.libs/relaysim:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && ln -sfn '$(abs_srcdir)/tools/python/relaysim' $@
endif
