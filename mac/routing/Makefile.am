libengine_a_SOURCES += mac/routing/edges.c mac/routing/edges.h mac/routing/forwarder.c \
	mac/routing/forwarder.h mac/routing/router.c mac/routing/router.h mac/routing/routing_spec.c
