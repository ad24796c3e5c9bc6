libengine_a_SOURCES += mac/link/arq_receiver.c mac/link/arq_receiver.h mac/link/arq_sender.c \
	mac/link/arq_sender.h mac/link/code_spec.c mac/link/code_spec.h mac/link/copies.c \
	mac/link/copies.h mac/link/direction.c mac/link/direction.h mac/link/exchange.c \
	mac/link/exchange.h mac/link/frame.c mac/link/frame.h mac/link/framer.c mac/link/framer.h \
	mac/link/mac_spec.c mac/link/mac_spec.h mac/link/receive.c mac/link/send.c \
	mac/link/spread_delimiter.c mac/link/spread_delimiter.h
