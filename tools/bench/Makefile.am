EXTRA_PROGRAMS += tools/bench/decoders tools/bench/hold tools/bench/study
tools_bench_decoders_SOURCES = tools/bench/decoders.c
tools_bench_decoders_LDADD = libengine.a $(ENGINE_LIBS)
tools_bench_hold_SOURCES = tools/bench/hold.c
tools_bench_hold_LDADD = libengine.a $(ENGINE_LIBS)
tools_bench_study_SOURCES = tools/bench/study.c
tools_bench_study_LDADD = libengine.a $(ENGINE_LIBS)

EXTRA_DIST += tools/bench/bench tools/bench/peers
BENCH_PEERS = tools/bench/itpp_jbd tools/bench/itpp_ldpc tools/bench/ns3_hold \
	tools/bench/ns3_uan_aloha
CLEANFILES += $(EXTRA_PROGRAMS) $(BENCH_PEERS)

# The peers are built as their users would build them.
tools/bench/itpp_%: tools/bench/peers/itpp_%.cc
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(CXX) -O3 -march=native $< -litpp -o $@
tools/bench/ns3_%: tools/bench/peers/ns3_%.cc
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
		$(CXX) -O2 -std=c++17 $< -lns3-uan -lns3-mobility -lns3-network -lns3-core -o $@

.PHONY: bench bench-study
bench: all
	$(srcdir)/tools/dev/install-packages python3 time libitpp-dev libns3-dev
	$(MAKE) $(AM_MAKEFLAGS) $(BENCH_PEERS) $(EXTRA_PROGRAMS)
	$(srcdir)/tools/bench/bench . $(BENCH_FLAGS)

bench-study: all tools/bench/study$(EXEEXT)
	$(srcdir)/tools/bench/bench . --only study
