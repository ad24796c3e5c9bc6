/* What B hears of interferers and noise while nothing else is sent, at 1000 samples/s. */
#ifndef RS_TESTS_PHY_LISTENING_H
#define RS_TESTS_PHY_LISTENING_H

#include "tests/phy/probe.h"
#include "tests/support/test.h"

enum { LISTENED = 100000 };
extern rs_sample listened[LISTENED];

/* Fills `listened` from one window at time 0, and asserts that a second one, which overlaps it,
 * holds the same. There is no noise unless the script adds some. */
void listen_to(const char *lua, ...) RS_PRINTF(1);

/* The message with which that fails. */
const char *refusal_of(const char *lua);

double listened_power(size_t first, size_t count);

/* The mean of the samples, turned back by this frequency. */
rs_complex listened_tone(double hz, size_t first, size_t count);

#endif
