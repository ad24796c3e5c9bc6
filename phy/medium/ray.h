/* With continuous motion, a ray is the taps of a link that share one moving, fractional delay. */
#ifndef RS_PHY_MEDIUM_RAY_H
#define RS_PHY_MEDIUM_RAY_H

#include <math.h>

#include "phy/dsp/phasor.h"
#include "phy/medium/span.h"
#include "phy/medium/workspace.h"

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
    rs_sample turns[RS_WIDEST_VECTOR + 1]; /* the rotation over 0, 1, 2, ... samples */
} rs_ray;

/* Puts ray->sent through a resampler, and works out the rest of the ray from it. */
void rs_ray_resample(rs_ray *ray, rs_resampler resampler);

enum { RS_RAYS_AT_ONCE = 64 };

/* Adds the input, times gains[r], through the moving delay of each of up to RS_RAYS_AT_ONCE rays.
 */
void rs_rays_add(const rs_ray *rays, const rs_sample *gains, size_t count,
                 const rs_workspace *workspace, const rs_ports *ports);

/* The whole samples of the delay. */
RS_INLINE int64_t rs_ray_delay(const rs_ray *ray, int64_t arrival, float *fraction)
{
    const double delay = ray->delay + ray->rate * (double)arrival, whole = floor(delay);
    *fraction = (float)(delay - whole);
    return (int64_t)whole;
}

/* The input that the interpolator's first tap holds at an arrival. It never goes back. */
RS_INLINE int64_t rs_ray_input(const rs_ray *ray, int64_t arrival)
{
    float fraction;
    return arrival - rs_ray_delay(ray, arrival, &fraction);
}

/* The square of half the turn, by Taylor series within a quarter turn; good to 3e-7. */
RS_INLINE rs_sample rs_ray_phasor(const rs_ray *ray, int64_t arrival)
{
    const double cycles = ray->phase + ray->phase_step * (double)arrival;
    const double x = RS_PI * (cycles - rint(cycles)), xx = x * x, x4 = xx * xx;
    const double sine = x * (1 - xx * (1.0 / 6) + x4 * (1.0 / 120 - xx * (1.0 / 5040)) +
                             x4 * x4 * (1.0 / 362880 - xx * (1.0 / 39916800)));
    const double cosine = 1 - xx / 2 + x4 * (1.0 / 24 - xx * (1.0 / 720)) +
                          x4 * x4 * (1.0 / 40320 - xx * (1.0 / 3628800) + x4 * (1.0 / 479001600));
    return CMPLXF(cosine * cosine - sine * sine, 2 * sine * cosine);
}

/* When the sample that enters the interpolator at `time` reaches its first tap. */
RS_INLINE int64_t rs_ray_arrival(const rs_ray *ray, int64_t time)
{
    return (int64_t)floor(((double)time + ray->delay) / (1 - ray->rate));
}

#endif
