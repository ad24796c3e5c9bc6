#include "phy/medium/fading.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/medium/jakes.h"

typedef struct fade_draw {
    rs_channel *channel;
    rs_fader *fader;
    const rs_fading_request *request;
    rs_workspace *workspace;
    int64_t first; /* the number of the first step or knot */
} fade_draw;

static int64_t floor_divide(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

static void fill(rs_sample *out, size_t count, rs_sample value)
{
    for (size_t i = 0; i < count; i++)
        out[i] = value;
}

static void add_steady(rs_sample *out, size_t count, rs_sample steady)
{
    for (size_t i = 0; steady != 0 && i < count; i++)
        out[i] += steady;
}

/* Names a tap between two antennas the same way in both directions of a reciprocal link. */
static uint64_t branch_of(const rs_channel *channel, size_t to, size_t from, const rs_tap *tap)
{
    const rs_link_spec *spec = channel->profile->state.spec;
    const bool swapped = spec->reciprocal && !spec->leads;
    const uint64_t pair = swapped ? from * RS_MAX_ANTENNAS + to : to * RS_MAX_ANTENNAS + from;
    return (pair << 20 | (tap->id & 0xfffff)) << 32;
}

/* Indexed by frame alone, so that any scheme, with any number of lanes, meets the same fades. */
static bool draw_static(const fade_draw *d, size_t coefficient, uint64_t branch, const rs_tap *tap,
                        rs_sample *out)
{
    rs_fader *fader = d->fader;
    if (!RS_RESERVE(fader->static_draws, fader->draw_capacity, coefficient + 1))
        return false;
    for (; fader->draw_count <= coefficient; fader->draw_count++)
        fader->static_draws[fader->draw_count].stream.branch = UINT64_MAX;
    rs_gaussians *draws = &fader->static_draws[coefficient];
    if (draws->stream.branch != branch)
        rs_gaussians_init(draws, rs_stream_branch(&fader->stream, branch));
    rs_gaussians_read(draws, (uint64_t)d->request->frame, d->workspace->lanes, tap->scatter, out);
    return true;
}

static void init_frame_draws(const fade_draw *d, uint64_t branch, int64_t frame,
                             rs_gaussians *draws)
{
    rs_stream stream = rs_stream_branch(&d->fader->stream, branch | (uint32_t)frame);
    stream.key[0] += (uint32_t)(frame >> 32);
    rs_gaussians_init(draws, stream);
}

static size_t expansion_terms(const fade_draw *d)
{
    const double span = (double)d->channel->period * d->request->blocks.count;
    return (size_t)ceil(2 * d->channel->profile->state.fading_doppler * span + 1 - 1e-9);
}

/* A complex-exponential basis expansion: out[step][lane] sums tones that are one cycle in the
 * expansion's span apart, with Gaussian weights[tone][lane]. */
static bool draw_expansion(const fade_draw *d, rs_gaussians *draws, const rs_tap *tap,
                           rs_sample *out)
{
    const size_t lanes = d->workspace->lanes, terms = expansion_terms(d);
    rs_sample *weights = rs_scratch_take(&d->workspace->weights, terms * lanes);
    if (!weights)
        return false;
    rs_gaussians_read(draws, 0, terms * lanes, tap->scatter / sqrtf((float)terms), weights);
    fill(out, d->channel->length * lanes, 0);
    for (size_t p = 0; p < terms; p++) {
        const double angle =
            2 * RS_PI * ((double)p - (double)(terms - 1) / 2) / d->request->blocks.count;
        const rs_complex step = cexp(CMPLX(0, angle));
        rs_complex phasor = cexp(CMPLX(0, angle * (double)d->first));
        for (size_t i = 0; i < d->channel->length; i++, phasor *= step)
            for (size_t lane = 0; lane < lanes; lane++)
                out[i * lanes + lane] += (rs_sample)phasor * weights[p * lanes + lane];
    }
    return true;
}

static bool draw_scatter(const fade_draw *d, size_t coefficient, uint64_t branch, const rs_tap *tap,
                         rs_sample *out)
{
    const rs_channel *channel = d->channel;
    const rs_fading fading = channel->profile->state.info.fading;
    const size_t lanes = d->workspace->lanes, count = channel->length * lanes;
    if (fading == RS_FADING_NONE) {
        fill(out, count, 0);
        return true;
    }
    const bool runs_on = fading == RS_FADING_JAKES && d->request->runs_on;
    if (channel->shape == RS_GAINS_CONSTANT && !runs_on)
        return draw_static(d, coefficient, branch, tap, out);

    rs_gaussians draws;
    init_frame_draws(d, branch, runs_on ? 0 : d->request->frame, &draws);
    if (fading == RS_FADING_BEM)
        return draw_expansion(d, &draws, tap, out);
    if (fading == RS_FADING_BLOCK) {
        const uint64_t block_zero = UINT64_C(1) << 62; /* block numbers may be negative */
        rs_gaussians_read(&draws, block_zero + (uint64_t)d->first * lanes, count, tap->scatter,
                          out);
        return true;
    }
    const double extent =
        runs_on ? HUGE_VAL : (double)d->request->extent * channel->profile->state.fading_doppler;
    fill(out, count, 0);
    return rs_jakes_add(d->workspace, &draws, extent, d->first, channel->length, tap->scatter, out);
}

static void lay_out_steps(fade_draw *d)
{
    const rs_fading_request *request = d->request;
    rs_channel *channel = d->channel;
    channel->shape = RS_GAINS_STEPS;
    channel->period = request->blocks.period;
    d->first = floor_divide(request->sends.start - request->blocks.origin, channel->period);
    channel->first_step = request->blocks.origin + d->first * channel->period;
    channel->length = (size_t)((request->sends.end - channel->first_step) / channel->period) + 1;
}

static void lay_out_knots(fade_draw *d)
{
    const rs_fading_request *request = d->request;
    rs_channel *channel = d->channel;
    const double at_start = request->cycles * RS_KNOTS_PER_CYCLE;
    channel->shape = RS_GAINS_KNOTS;
    channel->knot_rate = channel->profile->state.fading_doppler * RS_KNOTS_PER_CYCLE;
    d->first = (int64_t)(at_start + (double)request->sends.start * channel->knot_rate) - 1;
    channel->knot_offset = at_start - (double)d->first;
    channel->length =
        (size_t)(channel->knot_offset + (double)request->sends.end * channel->knot_rate) + 3;
}

static void lay_out(fade_draw *d)
{
    const rs_profile *profile = d->channel->profile;
    const rs_fading fading = profile->state.info.fading;
    const bool drifts = profile->state.fading_doppler > 0;
    d->channel->shape = RS_GAINS_CONSTANT;
    d->channel->length = 1;
    if (fading == RS_FADING_JAKES && (drifts || d->request->runs_on))
        lay_out_knots(d);
    else if (d->request->blocks.period > 0 &&
             (fading == RS_FADING_BLOCK || (fading == RS_FADING_BEM && drifts)))
        lay_out_steps(d);
}

rs_status rs_channel_draw(rs_channel *channel, rs_fader *fader, const rs_fading_request *request,
                          rs_workspace *workspace, rs_arena *arena, rs_error *err)
{
    assert(channel->profile->tap_count > 0 && channel->from_antennas * channel->to_antennas > 0);
    if (channel->profile->excerpt.playback)
        return rs_channel_play(channel, request, workspace, arena, err);
    fade_draw d = {channel, fader, request, workspace, 0};
    lay_out(&d);
    const rs_profile *profile = channel->profile;
    const size_t row = channel->length * workspace->lanes;
    if (channel->length > RS_MAX_BLOCK_SAMPLES ||
        row * rs_channel_coefficients(channel) > RS_MAX_BLOCK_SAMPLES)
        return RS_FAIL_AT(err, profile->state.spec->model->declared,
                          "a link's fading takes more than %d gains in one frame; use a shorter "
                          "frame, fewer taps or slower fading",
                          RS_MAX_BLOCK_SAMPLES);
    channel->gains =
        rs_arena_vectors(arena, row * rs_channel_coefficients(channel), sizeof(rs_sample));
    if (!channel->gains)
        return RS_OUT_OF_MEMORY(err);

    size_t coefficient = 0;
    for (size_t to = 0; to < channel->to_antennas; to++)
        for (size_t from = 0; from < channel->from_antennas; from++)
            for (size_t t = 0; t < profile->tap_count; t++, coefficient++) {
                const rs_tap *tap = &profile->taps[t];
                rs_sample *out = channel->gains + coefficient * row;
                if (!draw_scatter(&d, coefficient, branch_of(channel, to, from, tap), tap, out))
                    return RS_OUT_OF_MEMORY(err);
                add_steady(out, row, tap->steady);
            }
    return RS_OK;
}

bool rs_channel_perturb(const rs_channel *channel, float error, rs_gaussians *draws, uint64_t first,
                        rs_workspace *workspace, rs_arena *arena, rs_channel *copy)
{
    const size_t lanes = workspace->lanes, row = channel->length * lanes;
    const size_t coefficients = rs_channel_coefficients(channel);
    *copy = *channel;
    copy->fixed = NULL;
    copy->gains = rs_arena_vectors(arena, coefficients * row, sizeof(rs_sample));
    if (!copy->gains)
        return false;
    memcpy(copy->gains, channel->gains, coefficients * row * sizeof(rs_sample));
    for (size_t c = 0; c < coefficients; c++) {
        rs_sample errors[RS_MAX_LANES];
        rs_gaussians_read(draws, first + c * lanes, lanes, error, errors);
        if (channel->shape == RS_GAINS_PLAYED)
            for (size_t at = c; at < coefficients * row; at += coefficients)
                copy->gains[at] += channel->gains[at] * errors[0];
        else
            workspace->kernels->add_products(copy->gains + c * row, channel->gains + c * row,
                                             errors, lanes, channel->length);
    }
    return true;
}

size_t rs_channel_step(const rs_channel *channel, int64_t time)
{
    if (time < channel->first_step)
        return 0;
    return RS_MIN((size_t)((time - channel->first_step) / channel->period), channel->length - 1);
}

/* out[lane] = sum_k weights[k] knots[k][lane], over the floats of four knots. */
RS_VECTOR_LOOP(mix_knots,
               (const float *restrict knots, size_t floats, const float *weights,
                float *restrict out),
               (knots, floats, weights, out))
{
    for (size_t i = 0; i < floats; i++)
        out[i] = weights[0] * knots[i] + weights[1] * knots[floats + i] +
                 weights[2] * knots[2 * floats + i] + weights[3] * knots[3 * floats + i];
}

void rs_channel_gain(const rs_channel *channel, size_t coefficient, int64_t time, size_t lanes,
                     rs_sample *gains)
{
    if (channel->shape == RS_GAINS_PLAYED) {
        *gains = rs_channel_played_gain(channel, coefficient, time);
        return;
    }
    const rs_sample *row = channel->gains + coefficient * channel->length * lanes;
    if (channel->shape != RS_GAINS_KNOTS) {
        const size_t step = channel->shape == RS_GAINS_STEPS ? rs_channel_step(channel, time) : 0;
        for (size_t lane = 0; lane < lanes; lane++)
            gains[lane] = row[step * lanes + lane];
        return;
    }
    float x;
    const rs_sample *knots = row + (rs_channel_knot(channel, time, &x) - 1) * lanes;
    const float outer = x * (x - 1) * (1.0F / 6), inner = (x + 1) * (x - 2) * 0.5F;
    const float lagrange[4] = {-outer * (x - 2), inner * (x - 1), -inner * x, outer * (x + 1)};
    if (lanes == 1)
        *gains = lagrange[0] * knots[0] + lagrange[1] * knots[1] + lagrange[2] * knots[2] +
                 lagrange[3] * knots[3];
    else
        mix_knots((const float *)knots, 2 * lanes, lagrange, (float *)gains);
}

void rs_fader_free(rs_fader *fader)
{
    free(fader->static_draws);
}
