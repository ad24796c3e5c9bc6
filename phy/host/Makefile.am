libengine_a_SOURCES += phy/host/assumptions.c phy/host/coherence.c phy/host/cross_links.c \
	phy/host/delivery.c phy/host/describe.c phy/host/draws.c phy/host/early_end.c phy/host/faults.c \
	phy/host/frame.c phy/host/guards.c phy/host/host.h phy/host/interference.c phy/host/knowledge.c \
	phy/host/metrics.c phy/host/metrics.h phy/host/node.c phy/host/phy.c phy/host/plan_warnings.c \
	phy/host/planning.c phy/host/pool.c phy/host/quality.c phy/host/reception.c \
	phy/host/run_warnings.c phy/host/sounding.c phy/host/state.h phy/host/tracking.c
