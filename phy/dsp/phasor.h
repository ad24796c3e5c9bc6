/* Phases in cycles. */
#ifndef RS_PHY_DSP_PHASOR_H
#define RS_PHY_DSP_PHASOR_H

#include <relaysim/api.h>

#include <math.h>

/* exp(j 2 pi cycles), which keeps its precision however many they are. */
static inline rs_complex rs_turn(double cycles)
{
    return cexp(CMPLX(0, 2 * RS_PI * (cycles - floor(cycles))));
}

#endif
