pkginclude_HEADERS += phy/relaysim/coding.h
libengine_a_SOURCES += phy/coding/alist.c phy/coding/bits.c phy/coding/bits.h phy/coding/ccsds.c \
	phy/coding/coder.c phy/coding/conv.c phy/coding/conv.h phy/coding/ldpc.c phy/coding/ldpc.h \
	phy/coding/ldpc_decoder.c phy/coding/ldpc_encoder.c
