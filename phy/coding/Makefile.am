libengine_a_SOURCES += phy/coding/coding.c phy/coding/coding.h
