libengine_a_SOURCES += mac/routing/edges.c mac/routing/edges.h mac/routing/forwarder.c \
	mac/routing/forwarder.h mac/routing/outlets.c mac/routing/outlets.h mac/routing/router.c \
	mac/routing/router.h mac/routing/routing_spec.c mac/routing/routing_spec.h
