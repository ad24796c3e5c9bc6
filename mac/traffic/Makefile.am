libengine_a_SOURCES += mac/traffic/arrivals.c mac/traffic/arrivals.h mac/traffic/flow_spec.c \
	mac/traffic/histogram.c mac/traffic/histogram.h mac/traffic/ledger.c mac/traffic/ledger.h \
	mac/traffic/queue.c mac/traffic/queue.h mac/traffic/route_header.c mac/traffic/route_header.h \
	mac/traffic/run.h mac/traffic/source.c mac/traffic/source.h mac/traffic/spec.h \
	mac/traffic/traffic_file.c mac/traffic/traffic_file.h
