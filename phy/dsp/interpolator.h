/* The fractional-delay filter of continuous motion: a Kaiser-windowed sinc of 14 taps, flat within
 * 0.1 dB for |f| < 0.4 of the sample rate. Being causal, it delays by 6 samples more than asked. */
#ifndef RS_PHY_DSP_INTERPOLATOR_H
#define RS_PHY_DSP_INTERPOLATOR_H

#include "core/kernels.h"

enum { RS_INTERPOLATOR_DELAY = RS_FARROW_TAPS / 2 - 1 };

void rs_interpolator_design(rs_farrow *filter);

RS_INLINE float rs_interpolator_tap(const rs_farrow *filter, int tap, float fraction)
{
    float sum = 0;
    for (int p = RS_FARROW_TERMS; p-- > 0;)
        sum = sum * (fraction - 0.5F) + filter->at[p][tap];
    return sum;
}

#endif
