#include "phy/network/playback.h"

#include <assert.h>
#include <string.h>

#include "phy/dsp/interpolator.h"
#include "phy/dsp/phasor.h"

enum { BANDS = 32 };

/* Adds each in[l] to out[count] as a path at lag first + l spacing. The filter is padded to a whole
 * number of vectors, with each tap twice, for the two parts of a sample. */
RS_VECTOR_LOOP(spread_paths,
               (const rs_farrow *restrict filter, const float *restrict in, size_t paths,
                double first, double spacing, float *restrict out, int64_t count),
               (filter, in, paths, first, spacing, out, count))
{
    enum { WIDTH = 32, STRIDE = 64 };
    float terms[RS_FARROW_TERMS][WIDTH] = {{0}};
    for (int p = 0; p < RS_FARROW_TERMS; p++)
        for (int i = 0; i < 2 * RS_FARROW_TAPS; i++)
            terms[p][i] = filter->at[p][i / 2];
    /* Paths are taken far apart, so that no load waits for a store that overlaps it. */
    for (size_t offset = 0; offset < STRIDE; offset++)
        for (size_t l = offset; l < paths; l += STRIDE) {
            const double lag = first + (double)l * spacing, whole = floor(lag);
            const int64_t at = 2 * ((int64_t)whole - RS_INTERPOLATOR_DELAY);
            const float x = (float)(lag - whole) - 0.5F, re = in[2 * l], im = in[2 * l + 1];
            float parts[WIDTH];
#pragma omp simd
            for (int i = 0; i < WIDTH; i++) {
                float weight = terms[RS_FARROW_TERMS - 1][i];
#pragma GCC unroll 4
                for (int p = RS_FARROW_TERMS - 2; p >= 0; p--)
                    weight = weight * x + terms[p][i];
                parts[i] = weight * (i & 1 ? im : re);
            }
            if (at >= 0 && at + WIDTH <= 2 * count)
                for (int i = 0; i < WIDTH; i++)
                    out[at + i] += parts[i];
            else
                for (int64_t i = RS_MAX(-at, 0); i < RS_MIN(WIDTH, 2 * count - at); i++)
                    out[at + i] += parts[i];
        }
}

void rs_playback_taps(const rs_playback *playback, size_t antenna, double time_s, double first,
                      size_t count, rs_sample *snapshot, rs_sample *out)
{
    const rs_measured_use *use = playback->use;
    assert(antenna < use->element_count);
    rs_measured_snapshot(use->file, use->elements[antenna], time_s, snapshot);
    memset(out, 0, count * sizeof *out);
    spread_paths(&playback->interpolator, (const float *)snapshot, use->file->delays,
                 playback->origin - first, playback->spacing, (float *)out, (int64_t)count);
}

/* Adds |H|^2 at BANDS frequencies across the band. */
static void add_spectrum(const rs_sample *taps, size_t count, double spectrum[BANDS])
{
    rs_complex folded[BANDS] = {0};
    for (size_t lag = 0; lag < count; lag++)
        folded[lag % BANDS] += taps[lag];
    for (int k = 0; k < BANDS; k++) {
        const rs_complex step = rs_turn((double)k / BANDS);
        rs_complex sum = 0;
        for (int i = 0; i < BANDS; i++)
            sum = sum * step + folded[i];
        spectrum[k] += rs_abs2(sum);
    }
}

static double empty_share(const double spectrum[BANDS])
{
    const double empty = pow(10, -25 / 10.0);
    double mean = 0, share = 0;
    for (int k = 0; k < BANDS; k++)
        mean += spectrum[k] / BANDS;
    for (int k = 0; k < BANDS; k++)
        share += spectrum[k] < empty * mean ? 1.0 / BANDS : 0;
    return share;
}

/* Of a large file only some snapshots are resampled, and scaled to the power of them all. They
 * follow the golden ratio, so that no period in the file can hide from them. */
static void average_powers(rs_playback *playback, rs_sample *snapshot, rs_sample *taps)
{
    enum { MOST_VALUES = 1 << 21, FEWEST_SNAPSHOTS = 256, MOST_SNAPSHOTS = 2048 };
    const rs_measured_use *use = playback->use;
    const rs_measured *file = use->file;
    const size_t afforded = MOST_VALUES / (file->delays * use->element_count);
    const size_t count =
        RS_MIN(file->times, RS_MIN(RS_MAX(afforded, FEWEST_SNAPSHOTS), MOST_SNAPSHOTS));
    double spectrum[BANDS] = {0};
    for (size_t a = 0; a < use->element_count; a++) {
        double *powers = playback->powers + a * playback->lags, seen = 0;
        for (size_t i = 0; i < count; i++) {
            const double share = fmod((double)i * 0.6180339887498949, 1);
            const double at = count == file->times ? (double)i : floor(share * (double)file->times);
            rs_playback_taps(playback, a, at / file->time_rate, 0, playback->lags, snapshot, taps);
            for (size_t l = 0; l < file->delays; l++)
                seen += rs_abs2(snapshot[l]);
            for (size_t lag = 0; lag < playback->lags; lag++)
                powers[lag] += rs_abs2(taps[lag]);
            if (a == 0 && i % (count / BANDS + 1) == 0)
                add_spectrum(taps, playback->lags, spectrum);
        }
        for (size_t lag = 0; seen > 0 && lag < playback->lags; lag++)
            powers[lag] *= file->elements[use->elements[a]].power / seen;
    }
    playback->empty_share = empty_share(spectrum);
}

static void bound_motion(rs_playback *playback)
{
    const rs_measured_use *use = playback->use;
    const rs_measured *file = use->file;
    const double end_s = file->duration_s, step_s = rs_playback_motion_step(playback);
    const double slope = (rs_measured_motion_at(file, use->elements[0], end_s, end_s).delay_s -
                          rs_measured_motion_at(file, use->elements[0], 0, 0).delay_s) /
                         end_s;
    double least = HUGE_VAL, most = -HUGE_VAL;
    for (size_t i = 0; file->phase_drifts && (double)i * step_s <= end_s; i++) {
        const double t = (double)i * step_s;
        const double first_s = rs_measured_motion_at(file, use->elements[0], t, t).delay_s;
        least = fmin(least, first_s - slope * t);
        most = fmax(most, first_s - slope * t);
        for (size_t a = 1; a < use->element_count; a++) {
            const double own_s = rs_measured_motion_at(file, use->elements[a], t, t).delay_s;
            playback->apart[a] =
                fmax(playback->apart[a], fabs(own_s - first_s) * playback->sample_rate);
        }
    }
    playback->wander = fmax(most - least, 0) * playback->sample_rate;
}

const rs_playback *rs_playback_create(const rs_measured_use *use, double sample_rate,
                                      rs_arena *arena)
{
    const rs_measured *file = use->file;
    rs_playback *playback = RS_NEW(arena, rs_playback, 1);
    if (!playback)
        return NULL;
    const double spacing = sample_rate / file->delay_rate;
    const double strongest = (double)file->elements[use->elements[0]].strongest_delay * spacing;
    *playback = (rs_playback){
        .use = use,
        .sample_rate = sample_rate,
        .origin = RS_INTERPOLATOR_DELAY + ceil(strongest) - strongest,
        .spacing = spacing,
        .lags = (size_t)((double)file->delays * spacing) + RS_FARROW_TAPS + 1,
    };
    rs_interpolator_design(&playback->interpolator);
    playback->powers = RS_NEW(arena, double, use->element_count * playback->lags);
    rs_sample *scratch = RS_NEW(arena, rs_sample, file->delays + playback->lags);
    if (!playback->powers || !scratch)
        return NULL;
    average_powers(playback, scratch, scratch + file->delays);
    bound_motion(playback);
    return playback;
}
