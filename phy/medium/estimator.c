/* Linear MMSE estimates of a link's taps, with the same prior power at every lag, and of one
 * frequency offset for them all from the turn between two rounds of pilots. */
#include "phy/medium/estimator.h"

#include <assert.h>
#include <string.h>

#include "core/array.h"
#include "phy/dsp/interpolator.h"

bool rs_pilot_make(rs_pilot *pilot, size_t length, rs_arena *arena)
{
    rs_sample *samples = RS_NEW(arena, rs_sample, length);
    rs_complex *autocorrelation = RS_NEW(arena, rs_complex, length);
    if (!samples || !autocorrelation)
        return false;
    const double n = (double)length;
    for (size_t i = 0; i < length; i++) {
        /* x[k] = exp(j pi k^2 / n), for which sum_k x[k + m] conj(x[k]) is a geometric series. */
        const double m = (double)i;
        samples[i] = (rs_sample)rs_turn(m * m / (2 * n));
        autocorrelation[i] = i == 0 ? n
                                    : rs_turn(m * (n - 1) / (2 * n)) *
                                          sin(RS_PI * m * (n - m) / n) / sin(RS_PI * m / n);
    }
    *pilot = (rs_pilot){length, samples, autocorrelation};
    return true;
}

typedef struct estimator {
    const rs_sounding *sounding;
    size_t taps, window;
    rs_sample *straightened;                  /* [window] */
    rs_complex *residual, *direction, *image; /* [tap] */
    size_t *run_lengths; /* [tap]: how many lags from its own on are neighbours */
} estimator;

RS_VECTOR_LOOP(correlate, (const float *window, const float *pilot, size_t count, rs_complex *sum),
               (window, pilot, count, sum))
{
    float re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (size_t i = 0; i < 2 * count; i += 2) {
        re += window[i] * pilot[i] + window[i + 1] * pilot[i + 1];
        im += window[i + 1] * pilot[i] - window[i] * pilot[i + 1];
    }
    *sum += CMPLX(re, im);
}

/* Adds to residual[tap] one window's correlation with the pilot at each lag, after turning it back
 * by `shift` cycles for each sample since `reference`. */
static void add_correlations(const estimator *e, int round, size_t from, size_t to, double shift,
                             double reference)
{
    const rs_sounding *s = e->sounding;
    const rs_sample *window = s->windows[(size_t)round * s->from_antennas + from] + to * e->window;
    const rs_complex step = rs_turn(-shift);
    rs_complex phasor =
        rs_turn(-shift * ((double)(s->starts[round] + (int64_t)from * s->period) - reference));
    for (size_t n = 0; n < e->window; n++, phasor *= step)
        e->straightened[n] = (rs_sample)(window[n] * phasor);
    for (size_t t = 0; t < e->taps; t++)
        correlate((const float *)(e->straightened + s->link->lags[t]),
                  (const float *)s->pilot->samples, s->pilot->length, &e->residual[t]);
}

static rs_complex inner(const rs_complex *a, const rs_complex *b, size_t count)
{
    rs_complex sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += conj(a[i]) * b[i];
    return sum;
}

/* *sum += sum_k conj(r[k]) direction[k], and image[k] += r[k] own, with complex numbers as pairs.
 */
RS_VECTOR_LOOP(apply_run,
               (const double *restrict r, size_t count, const double *restrict direction,
                rs_complex own, double *restrict image, rs_complex *sum),
               (r, count, direction, own, image, sum))
{
    double re = 0, im = 0;
#pragma omp simd reduction(+ : re, im)
    for (size_t k = 0; k < 2 * count; k += 2) {
        re += r[k] * direction[k] + r[k + 1] * direction[k + 1];
        im += r[k] * direction[k + 1] - r[k + 1] * direction[k];
        image[k] += r[k] * creal(own) - r[k + 1] * cimag(own);
        image[k + 1] += r[k] * cimag(own) + r[k + 1] * creal(own);
    }
    *sum += CMPLX(re, im);
}

/* image = (R + loading) direction, where R[i][j] is the autocorrelation at lag i less lag j. It is
 * Hermitian, so each column below the diagonal serves twice, a run of neighbouring lags at a time.
 */
static void apply_normal_matrix(const estimator *e, double loading)
{
    const rs_pilot *pilot = e->sounding->pilot;
    const int *lags = e->sounding->link->lags;
    for (size_t j = 0; j < e->taps; j++)
        e->image[j] = ((double)pilot->length + loading) * e->direction[j];
    for (size_t j = 0; j < e->taps; j++)
        for (size_t i = j + 1; i < e->taps && (size_t)(lags[i] - lags[j]) < pilot->length;
             i += e->run_lengths[i]) {
            const size_t apart = (size_t)(lags[i] - lags[j]);
            apply_run((const double *)(pilot->autocorrelation + apart),
                      RS_MIN(e->run_lengths[i], pilot->length - apart),
                      (const double *)(e->direction + i), e->direction[j], (double *)(e->image + i),
                      &e->image[j]);
        }
}

/* Solves (R + loading) x = residual by conjugate gradients. A chirp's R is close to a multiple of
 * the identity, so this takes a few steps where a factorisation would take taps^3. */
static void solve(const estimator *e, double loading, rs_complex *x)
{
    enum { MOST_STEPS = 200 };
    memset(x, 0, e->taps * sizeof *x);
    memcpy(e->direction, e->residual, e->taps * sizeof *x);
    double left = creal(inner(e->residual, e->residual, e->taps));
    const double enough = 1e-13 * left;
    for (int step = 0; step < MOST_STEPS && left > enough; step++) {
        apply_normal_matrix(e, loading);
        const double length = left / creal(inner(e->direction, e->image, e->taps)), before = left;
        for (size_t i = 0; i < e->taps; i++) {
            x[i] += length * e->direction[i];
            e->residual[i] -= length * e->image[i];
        }
        left = creal(inner(e->residual, e->residual, e->taps));
        for (size_t i = 0; i < e->taps; i++)
            e->direction[i] = e->residual[i] + left / before * e->direction[i];
    }
}

/* gains[to][from][tap] at the time `reference`, from `count` rounds. */
static void estimate_taps(const estimator *e, int first, int count, double shift, double reference,
                          rs_complex *gains)
{
    const rs_sounding *s = e->sounding;
    const double loading = s->noise * (double)e->taps / (count * s->power * s->link->mean_gain);
    for (size_t to = 0; to < s->to_antennas; to++)
        for (size_t from = 0; from < s->from_antennas; from++, gains += e->taps) {
            memset(e->residual, 0, e->taps * sizeof *e->residual);
            for (int round = first; round < first + count; round++)
                add_correlations(e, round, from, to, shift, reference);
            for (size_t t = 0; t < e->taps; t++)
                e->residual[t] /= count * sqrt(s->power);
            solve(e, loading, gains);
        }
}

/* Cycles per sample. It is drawn towards 0 as far as its error exceeds the link's largest shift:
 * a noisy offset, carried through a long frame, is worse than none. */
static double estimate_shift(const estimator *e, rs_complex *early, rs_complex *late)
{
    const rs_sounding *s = e->sounding;
    const size_t count = s->to_antennas * s->from_antennas * e->taps;
    estimate_taps(e, 0, 1, 0, 0, early);
    estimate_taps(e, 1, 1, 0, 0, late);
    const rs_complex turn = inner(early, late, count);
    const double radians_per_shift = 2 * RS_PI * (double)(s->starts[1] - s->starts[0]);
    const double tap_error = s->noise / (s->power * (double)s->pilot->length) / cabs(turn);
    const double variance = tap_error * (1 + (double)count * tap_error / 2);
    const double prior = pow(s->link->doppler * radians_per_shift, 2);
    return cabs(turn) > 0 && prior > 0 ? carg(turn) / radians_per_shift * prior / (prior + variance)
                                       : 0;
}

/* One ray turns all the taps, and moves them as the carrier's shift implies. */
static bool add_motion(rs_profile *profile, const rs_sounding *s, double shift, double reference,
                       rs_arena *arena)
{
    rs_ray *ray = profile->rays = RS_NEW(arena, rs_ray, 1);
    if (!ray)
        return false;
    const double drift = s->carrier > 0 ? fmax(-0.25, fmin(-shift / s->carrier, 0.25)) : 0;
    profile->ray_count = 1;
    ray->tap_count = profile->tap_count;
    ray->sent =
        (rs_delay_line){(double)(s->link->delay - RS_INTERPOLATOR_DELAY) - drift * reference, drift,
                        -shift * reference, shift};
    rs_ray_resample(ray, (rs_resampler){0});
    return true;
}

static bool estimate(const rs_sounding *s, rs_profile *profile, rs_sample *gains, rs_arena *arena)
{
    assert(s->rounds == 1 || s->starts[1] > s->starts[0]);
    const size_t taps = profile->tap_count, count = s->to_antennas * s->from_antennas * taps;
    const size_t window = s->pilot->length + (size_t)s->link->spread;
    const estimator e = {.sounding = s,
                         .taps = taps,
                         .window = window,
                         .straightened = RS_NEW(arena, rs_sample, window),
                         .residual = RS_NEW(arena, rs_complex, taps),
                         .direction = RS_NEW(arena, rs_complex, taps),
                         .image = RS_NEW(arena, rs_complex, taps),
                         .run_lengths = RS_NEW(arena, size_t, taps)};
    rs_complex *work = RS_NEW(arena, rs_complex, 2 * count); /* [round][coefficient] */
    if (!work || !e.straightened || !e.residual || !e.direction || !e.image || !e.run_lengths)
        return false;
    const int *lags = s->link->lags;
    for (size_t t = taps; t-- > 0;)
        e.run_lengths[t] =
            t + 1 < taps && lags[t + 1] == lags[t] + 1 ? e.run_lengths[t + 1] + 1 : 1;
    const double shift =
        s->rounds > 1 && !s->link->constant ? estimate_shift(&e, work, work + count) : 0;
    const double reference =
        (double)(s->starts[0] + s->starts[s->rounds - 1] + (int64_t)s->pilot->length) / 2;
    estimate_taps(&e, 0, s->rounds, shift, reference, work);
    for (size_t i = 0; i < count; i++)
        gains[i] = (rs_sample)work[i];
    return shift == 0 || add_motion(profile, s, shift, reference, arena);
}

const rs_channel *rs_estimate_channel(const rs_sounding *sounding, rs_arena *arena)
{
    const rs_link_info *link = sounding->link;
    const size_t taps = (size_t)link->tap_count;
    rs_channel *channel = RS_NEW(arena, rs_channel, 1);
    rs_profile *profile = RS_NEW(arena, rs_profile, 1);
    rs_tap *lags = RS_NEW(arena, rs_tap, taps);
    rs_sample *gains =
        RS_NEW(arena, rs_sample, sounding->to_antennas * sounding->from_antennas * taps);
    if (!channel || !profile || !lags || !gains)
        return NULL;
    for (size_t t = 0; t < taps; t++)
        lags[t].lag = link->lags[t];
    *profile = (rs_profile){.state.info = *link, .taps = lags, .tap_count = taps};
    *channel = (rs_channel){.profile = profile,
                            .from_antennas = sounding->from_antennas,
                            .to_antennas = sounding->to_antennas,
                            .shape = RS_GAINS_CONSTANT,
                            .gains = gains,
                            .length = 1};
    const bool heard = sounding->windows && link->mean_gain > 0;
    return !heard || estimate(sounding, profile, gains, arena) ? channel : NULL;
}
