/* With continuous motion, a ray is the taps of a link that share one moving, fractional delay. */
#ifndef RS_PHY_MEDIUM_RAY_H
#define RS_PHY_MEDIUM_RAY_H

#include <math.h>

#include "core/kernels.h"

/* What is sent at sample t is delayed by delay + drift t samples, and turned by phase + shift t
 * cycles. */
typedef struct rs_delay_line {
    double delay, drift, phase, shift;
} rs_delay_line;

/* What a modem's resampler does to a delay line: it takes out a drift and the carrier shift that
 * goes with it, and samples `offset` later. Zeros do nothing. */
typedef struct rs_resampler {
    double drift, shift, offset;
} rs_resampler;

static inline rs_resampler rs_resampler_sum(rs_resampler a, double sign, rs_resampler b)
{
    return (rs_resampler){a.drift + sign * b.drift, a.shift + sign * b.shift,
                          a.offset + sign * b.offset};
}

typedef struct rs_ray {
    size_t first_tap, tap_count;
    rs_delay_line sent;
    /* The same by the time of arrival: what it brings in at sample n is delayed by delay + rate n
     * samples, and turned by phase + phase_step n cycles. */
    double delay, rate, phase, phase_step;
    rs_sample turns[RS_FARROW_TAPS]; /* the rotation over 0, 1, 2, ... samples */
} rs_ray;

/* Puts ray->sent through a resampler, and works out the rest of the ray from it. */
void rs_ray_resample(rs_ray *ray, rs_resampler resampler);

static inline rs_complex rs_turn(double cycles)
{
    return cexp(CMPLX(0, 2 * RS_PI * (cycles - floor(cycles))));
}

/* The whole samples of the delay. */
static inline int64_t rs_ray_delay(const rs_ray *ray, int64_t arrival, float *fraction)
{
    const double delay = ray->delay + ray->rate * (double)arrival, whole = floor(delay);
    *fraction = (float)(delay - whole);
    return (int64_t)whole;
}

static inline rs_sample rs_ray_phasor(const rs_ray *ray, int64_t arrival)
{
    const double cycles = ray->phase + ray->phase_step * (double)arrival;
    float sine, cosine;
    sincosf((float)(2 * RS_PI * (cycles - (double)(int64_t)cycles)), &sine, &cosine);
    return CMPLXF(cosine, sine);
}

/* When the sample that enters the interpolator at `time` reaches its first tap. */
static inline int64_t rs_ray_arrival(const rs_ray *ray, int64_t time)
{
    return (int64_t)floor(((double)time + ray->delay) / (1 - ray->rate));
}

#endif
