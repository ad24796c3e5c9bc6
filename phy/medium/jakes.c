/* A sum of K sinusoids at the Gauss-Chebyshev frequencies cos(pi (k + 1/2) / K), with Gaussian
 * weights. It is exactly Gaussian, and its autocorrelation is J0(x) to within 2 |J_2K(x)|.
 *
 * A short process takes as few sinusoids as its length needs. A long one is made of independent
 * segments that overlap by half under a sine window, so that any time can be reached at once; the
 * window scales J0 by 0.999 at a lag of one cycle and by 0.97 at five. */
#include "phy/medium/jakes.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

enum {
    SHORT_CYCLES = 24,
    SEGMENT_KNOTS = 64 * RS_KNOTS_PER_CYCLE,
    SEGMENT_SINUSOIDS = 216,
    LONG_BASIS = 0, /* a short basis is kept under its number of sinusoids */
};

typedef struct basis {
    const rs_sample *phasors; /* [sinusoid][knot] */
    size_t sinusoids, knots;
} basis;

static size_t sinusoids_for(double cycles)
{
    const double x = 2 * RS_PI * cycles;
    return (size_t)(x / 2 + 1.5 * cbrt(x)) + 3;
}

static basis basis_of(rs_workspace *workspace, size_t key)
{
    const bool segment = key == LONG_BASIS;
    basis result = {.sinusoids = segment ? SEGMENT_SINUSOIDS : key};
    result.knots = segment ? SEGMENT_KNOTS : (size_t)((double)key / RS_PI * RS_KNOTS_PER_CYCLE) + 8;
    result.phasors = workspace->jakes_bases[key].samples;
    if (result.phasors)
        return result;

    rs_sample *phasors =
        rs_scratch_take(&workspace->jakes_bases[key], result.sinusoids * result.knots);
    double window[SEGMENT_KNOTS];
    for (size_t n = 0; n < result.knots; n++)
        window[n] = segment ? sin(RS_PI * (double)n / SEGMENT_KNOTS) : 1;
    for (size_t k = 0; phasors && k < result.sinusoids; k++) {
        const double frequency = cos(RS_PI * ((double)k + 0.5) / (double)result.sinusoids);
        const rs_complex step = cexp(CMPLX(0, 2 * RS_PI * frequency / RS_KNOTS_PER_CYCLE));
        rs_complex phasor = 1 / sqrt((double)result.sinusoids);
        for (size_t n = 0; n < result.knots; n++, phasor *= step)
            phasors[k * result.knots + n] = (rs_sample)(phasor * window[n]);
    }
    result.phasors = phasors;
    return result;
}

/* Adds the basis's knots first..first + count - 1, under the weights of one segment. */
static bool add_segment(rs_workspace *workspace, const basis *from, rs_gaussians *draws,
                        uint64_t segment, size_t first, size_t count, float deviation,
                        rs_sample *out)
{
    const size_t lanes = workspace->lanes, terms = from->sinusoids;
    rs_sample *weights = rs_scratch_take(&workspace->weights, terms * lanes);
    if (!weights || !from->phasors)
        return false;
    rs_gaussians_read(draws, segment * 256 * lanes, terms * lanes, deviation, weights);

    const rs_sample *rows[SEGMENT_SINUSOIDS];
    for (size_t k = 0; k < terms; k++)
        rows[k] = lanes == 1 ? from->phasors + k * from->knots + first : weights + k * lanes;
    if (lanes == 1) {
        workspace->kernels->add_scaled(out, rows, weights, terms, count);
        return true;
    }
    for (size_t n = 0; n < count; n++) {
        rs_sample phasors[SEGMENT_SINUSOIDS];
        for (size_t k = 0; k < terms; k++)
            phasors[k] = from->phasors[k * from->knots + first + n];
        workspace->kernels->add_scaled(out + n * lanes, rows, phasors, terms, lanes);
    }
    return true;
}

bool rs_jakes_add(rs_workspace *workspace, rs_gaussians *draws, double extent, int64_t first,
                  size_t count, float deviation, rs_sample *out)
{
    assert(first >= -1 && extent >= 0);
    if (extent <= SHORT_CYCLES) {
        const basis whole = basis_of(workspace, sinusoids_for(extent));
        return add_segment(workspace, &whole, draws, 0, (size_t)(first + 1), count, deviation, out);
    }
    enum { HOP = SEGMENT_KNOTS / 2 };
    const basis segments = basis_of(workspace, LONG_BASIS);
    const size_t start = (size_t)(first + 1) + HOP, end = start + count;
    for (size_t segment = start / HOP - 1; segment * HOP < end; segment++) {
        const size_t from = RS_MAX(start, segment * HOP);
        const size_t to = RS_MIN(end, segment * HOP + SEGMENT_KNOTS);
        if (!add_segment(workspace, &segments, draws, segment, from - segment * HOP, to - from,
                         deviation, out + (from - start) * workspace->lanes))
            return false;
    }
    return true;
}
