/* Undoes Doppler in two steps, as Li et al. do: resampling removes the drift that the chirps
 * show, and the offset that remains is the one that leaves least energy on the null subcarriers.
 * Motion is steady within a frame, so all blocks share one offset, which also refines the drift.
 */
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

#include "plugins/common/samples.h"
#include "plugins/zp/modem.h"

enum {
    TAPS = 24,        /* of the resampler, */
    PHASES = 256,     /* whose error is below -50 dB within the band */
    GRID = 4,         /* trial offsets to a subcarrier */
    TRIAL_BLOCKS = 3, /* that judge between candidates */
};

#define NEGLIGIBLE_SLIP 0.005 /* samples over a block: it leaks -53 dB between subcarriers */
#define CHIRP_ERROR 0.25      /* samples, rms, in the distance between the chirps */
#define CHIRP_OUTLIER 15.0    /* minus the log-likelihood that they paired the wrong paths */
#define CLEARLY_BETTER 6.0    /* log-likelihood by which a later candidate must beat the first */

typedef struct corrector {
    zp_modem *modem;
    const zp_format *format;
    const zp_recording *heard;
    int runs;                /* blocks times antennas, in `blocks` */
    rs_sample *blocks;       /* [run][period], resampled */
    rs_sample *spectra;      /* [run][bin] */
    rs_sample *phasors, *in; /* [input_length] */
    rs_sample *folded;       /* [subcarriers]: one block, with its padding added */
    float *power;            /* [GRID][bin] */
    float *kernel;           /* [PHASES][TAPS], made when it is first needed */
    bool has_kernel;
} corrector;

/* phasors[n] = exp(-j 2 pi frequency n), by doubling. */
static void make_phasors(double frequency, int count, rs_sample *phasors)
{
    rs_complex step = cexp(-I * 2 * RS_PI * frequency);
    phasors[0] = 1;
    for (int done = 1; done < count; done *= 2, step *= step)
        for (int n = 0; n < done && done + n < count; n++)
            phasors[done + n] = phasors[n] * (rs_sample)step;
}

/* A sinc under the window (1 - x^2)^4. Phase p is for the time (p + 1/2) / PHASES after tap
 * TAPS / 2 - 1. */
static void make_kernel(float *kernel)
{
    for (int p = 0; p < PHASES; p++) {
        const float fraction = ((float)p + 0.5F) / PHASES;
        const float sine = sinf((float)RS_PI * fraction) / (float)RS_PI;
        for (int k = 0; k < TAPS; k++) {
            const float t = (float)k + 1 - TAPS / 2.0F - fraction;
            const float w = 1 - t * t * (4.0F / (TAPS * TAPS));
            kernel[p * TAPS + k] = (float)(1 - 2 * (k & 1)) * sine / t * (w * w) * (w * w);
        }
    }
}

/* out[n] is `in` at the time start + n step + TAPS / 2 - 1. */
RS_VECTOR_LOOP(interpolate,
               (const float *restrict kernel, const float *restrict in, double start, double step,
                int count, rs_sample *restrict out),
               (kernel, in, start, step, count, out))
{
    for (int n = 0; n < count; n++) {
        const size_t place = (size_t)(int64_t)((start + n * step) * PHASES);
        const float *weights = kernel + place % PHASES * TAPS, *x = in + place / PHASES * 2;
        float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im) simdlen(8)
        for (size_t k = 0; k < TAPS; k++) {
            re += weights[k] * x[2 * k];
            im += weights[k] * x[2 * k + 1];
        }
        out[n] = CMPLXF(re, im);
    }
}

static bool matters(const zp_format *f, double drift)
{
    return fabs(drift) * f->subcarriers > NEGLIGIBLE_SLIP;
}

static int input_length(const zp_format *f)
{
    return (int)(zp_period(f) * (1 + f->max_drift)) + TAPS + 2;
}

/* Fills c->blocks with `count` blocks from the frame's middle, free of the timing's Doppler. */
static void resample(corrector *c, const zp_timing *timing, int count)
{
    const zp_format *f = c->format;
    const int period = zp_period(f), length = input_length(f), antennas = c->heard->antennas;
    const bool drifts = matters(f, timing->drift);
    if (drifts && !c->has_kernel)
        make_kernel(c->kernel);
    c->has_kernel |= drifts;
    make_phasors(zp_shift(f, timing->drift), length, c->phasors);
    c->runs = count * antennas;
    for (int run = 0; run < c->runs; run++) {
        const double start =
            zp_arrival(f, timing, zp_block_start(f, (f->blocks - count) / 2 + run / antennas));
        const int first = (int)floor(start) - (TAPS / 2 - 1), skipped = first < 0 ? -first : 0;
        const int end = first + length > c->heard->count ? c->heard->count - first : length;
        const rs_sample *samples =
            c->heard->samples + (ptrdiff_t)(run % antennas) * c->heard->count;
        rs_sample *out = c->blocks + (ptrdiff_t)run * period;
        memset(c->in, 0, (size_t)length * sizeof *c->in);
        if (skipped < end)
            samples_multiply(samples + first + skipped, c->phasors + skipped, 1, NULL,
                             c->in + skipped, (size_t)(end - skipped));
        if (drifts)
            interpolate(c->kernel, (const float *)c->in, start - floor(start), 1 + timing->drift,
                        period, out);
        else
            memcpy(out, c->in + TAPS / 2 - 1, (size_t)period * sizeof *out);
    }
}

/* Fills c->spectra: removes an offset, in subcarriers, and adds each block's padding to its start,
 * which makes the channel's convolution circular. */
static void overlap_add(const corrector *c, double offset)
{
    const int size = c->format->subcarriers, period = zp_period(c->format);
    make_phasors(offset / size, period, c->phasors);
    for (ptrdiff_t run = 0; run < c->runs; run++) {
        for (int n = 0; n < period; n += size)
            samples_multiply(c->blocks + run * period + n, c->phasors + n, 1,
                             n > 0 ? c->folded : NULL, c->folded,
                             (size_t)(period - n < size ? period - n : size));
        rs_dft_forward(c->modem->dft, c->folded, 0, c->spectra + run * size, 0, 1, 1);
    }
}

static double null_energy(const corrector *c, double offset)
{
    overlap_add(c, offset);
    double sum = 0;
    for (ptrdiff_t run = 0; run < c->runs; run++)
        for (int i = 0; i < c->format->nulls; i++)
            sum += rs_abs2f(c->spectra[run * c->format->subcarriers + c->modem->nulls[i]]);
    return sum;
}

/* The same for an offset of step / GRID, from c->power. */
static double null_energy_on_grid(const corrector *c, int step)
{
    const int size = c->format->subcarriers, part = zp_bin(step, GRID);
    double sum = 0;
    for (int i = 0; i < c->format->nulls; i++)
        sum += c->power[part * size + zp_bin(c->modem->nulls[i] + (step - part) / GRID, size)];
    return sum;
}

/* Fills c->power, and returns the energy of the blocks. */
static double measure_grid(const corrector *c, int parts)
{
    const int size = c->format->subcarriers;
    memset(c->power, 0, (size_t)size * GRID * sizeof *c->power);
    for (int part = 0; part < parts; part++) {
        overlap_add(c, (double)part / GRID);
        for (ptrdiff_t run = 0; run < c->runs; run++)
            for (int k = 0; k < size; k++)
                c->power[part * size + k] += rs_abs2f(c->spectra[run * size + k]);
    }
    double energy = 0;
    for (int k = 0; k < size; k++)
        energy += c->power[k];
    return energy;
}

/* The likeliest offset, in subcarriers, of those that the largest speed allows. Its cost is minus
 * the log-likelihood: of noise of unknown power on the nulls, and of the chirps' error. */
static double search_offset(const corrector *c, double drift, double *cost)
{
    const zp_format *f = c->format;
    const double steps = (double)GRID * f->subcarriers, shift = zp_shift(f, drift);
    const double energy = measure_grid(c, f->carrier > 0 ? GRID : 1) + 1e-30;
    const double error = steps * f->carrier * CHIRP_ERROR / zp_block_start(f, f->blocks) + 1;
    const int lowest = (int)floor(steps * (zp_shift(f, f->max_drift) - shift));
    const int highest = (int)ceil(steps * (zp_shift(f, -f->max_drift) - shift));
    int best = 0;
    *cost = HUGE_VAL;
    for (int step = lowest; step <= highest; step++) {
        const double trial =
            (double)c->runs * f->nulls * log(null_energy_on_grid(c, step) / energy + 1e-12) +
            fmin(step / error * step / error / 2, CHIRP_OUTLIER);
        best = trial < *cost ? step : best;
        *cost = fmin(trial, *cost);
    }
    /* Near its minimum the energy is a cosine with the period of one subcarrier. */
    const double below = null_energy_on_grid(c, best - 1), above = null_energy_on_grid(c, best + 1);
    const double curve = below + above - 2 * null_energy_on_grid(c, best);
    return (double)best / GRID + (curve > 0 ? atan2(below - above, curve) / (2 * RS_PI) : 0);
}

/* Newton's method, by differences. One step leaves an error of -60 dB, so it takes a second only
 * if the nulls are so deep that this may show. */
static double refine_offset(const corrector *c, double offset)
{
    double h = 1.0 / 16;
    for (int pass = 0; pass < 2; pass++, h /= 16) {
        const double below = null_energy(c, offset - h), above = null_energy(c, offset + h);
        const double here = null_energy(c, offset), curve = below + above - 2 * here;
        if (curve > 0)
            offset += h * fmax(-2, fmin((below - above) / (2 * curve), 2));
        if (here > curve / 50)
            break;
    }
    return offset;
}

static const zp_timing *best_candidate(corrector *c, const zp_timing *candidates, int count)
{
    const zp_timing *best = candidates;
    double least = HUGE_VAL, cost;
    for (int i = 0; count > 1 && i < count; i++) {
        resample(c, &candidates[i],
                 c->format->blocks < TRIAL_BLOCKS ? c->format->blocks : TRIAL_BLOCKS);
        search_offset(c, candidates[i].drift, &cost);
        cost += i > 0 ? CLEARLY_BETTER : 0;
        best = cost < least ? &candidates[i] : best;
        least = fmin(cost, least);
    }
    return best;
}

rs_sample *zp_undo_doppler(zp_modem *modem, const zp_recording *heard, const zp_timing *candidates,
                           int candidate_count, zp_timing *timing)
{
    assert(candidate_count >= 1);
    const zp_format *f = modem->format;
    const size_t runs = (size_t)f->blocks * (size_t)heard->antennas;
    corrector c = {.modem = modem,
                   .format = f,
                   .heard = heard,
                   .blocks = ZP_CALLOC(modem, rs_sample, runs * (size_t)zp_period(f)),
                   .spectra = ZP_CALLOC(modem, rs_sample, runs * (size_t)f->subcarriers),
                   .phasors = ZP_CALLOC(modem, rs_sample, input_length(f)),
                   .in = ZP_CALLOC(modem, rs_sample, input_length(f)),
                   .folded = ZP_CALLOC(modem, rs_sample, f->subcarriers),
                   .power = ZP_CALLOC(modem, float, GRID * f->subcarriers),
                   .kernel = ZP_CALLOC(modem, float, PHASES *TAPS)};
    if (modem->out_of_memory)
        return NULL;
    *timing = *best_candidate(&c, candidates, candidate_count);
    resample(&c, timing, f->blocks);
    double offset = 0, cost;
    if (f->carrier > 0 && f->max_drift > 0)
        offset = refine_offset(&c, search_offset(&c, timing->drift, &cost));
    /* A carrier above the band's edge measures the drift better than the chirps do. */
    if (f->carrier > ZP_BAND / 2) {
        const double before = timing->drift;
        const double shift = zp_shift(f, before) + offset / f->subcarriers / (1 + before);
        timing->drift = fmax(-f->max_drift, fmin(-shift / (f->carrier + shift), f->max_drift));
        if (matters(f, timing->drift - before) || matters(f, timing->drift) != matters(f, before)) {
            offset = (shift - zp_shift(f, timing->drift)) * f->subcarriers;
            resample(&c, timing, f->blocks);
        }
    }
    overlap_add(&c, offset);
    return c.spectra;
}
