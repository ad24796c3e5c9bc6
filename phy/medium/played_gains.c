/* The gains of a measured link during one frame. */
#include <assert.h>

#include "core/bounds.h"
#include "phy/medium/fading.h"

typedef struct gain_playback {
    rs_channel *channel;
    rs_excerpt excerpt; /* the profile's, cued */
    size_t antennas;
    rs_sample *snapshot, *taps; /* scratch: [delay of the file], and [lag] */
} gain_playback;

/* The file has one source and an array. By reciprocity it also serves an array that sends. */
rs_status rs_channel_check_file(const rs_channel *channel, rs_span sends, rs_error *err)
{
    const rs_measured_use *use = channel->profile->excerpt.playback->use;
    const rs_value *declared = channel->profile->state.spec->model->physical.channel;
    const size_t antennas = channel->from_antennas * channel->to_antennas;
    if (channel->from_antennas > 1 && channel->to_antennas > 1)
        return RS_FAIL_AT(err, declared,
                          "a measured channel has one source, so only one end of its link may "
                          "have several antennas, and these have %zu and %zu",
                          channel->from_antennas, channel->to_antennas);
    if (antennas > use->element_count)
        return RS_FAIL_AT(err, declared,
                          "a node has %zu antennas, and its measured channel gives only %zu from "
                          "receiver %zu on; the file has %zu",
                          antennas, use->element_count, use->elements[0] + 1,
                          use->file->element_count);
    const double sending_s = (double)sends.end / channel->profile->excerpt.playback->sample_rate;
    if (channel->profile->ray_count > 0 && sending_s > use->file->duration_s)
        return RS_FAIL_AT(err, declared,
                          "a frame sends until %g s after its start, and its measured channel "
                          "lasts %g s; use a shorter frame, or motion = \"held\"",
                          sending_s, use->file->duration_s);
    return RS_OK;
}

/* Leaves p->taps as they are at a sample of the frame. Returns the cycles that they lack. */
static double resample(const gain_playback *p, size_t antenna, double sample)
{
    const rs_excerpt *excerpt = &p->excerpt;
    const rs_motion_residual residual = rs_excerpt_residual(excerpt, antenna, sample);
    rs_playback_taps(excerpt->playback, antenna, rs_excerpt_time(excerpt, sample - residual.delay),
                     (double)excerpt->first_lag - residual.delay, excerpt->lags, p->snapshot,
                     p->taps);
    return residual.cycles;
}

/* The sample of the frame at which the file's time is `time_s`. */
static double sample_at(const rs_excerpt *excerpt, double time_s)
{
    return (time_s - rs_excerpt_time(excerpt, 0)) * excerpt->playback->sample_rate;
}

static rs_status hold_snapshots(gain_playback *p, const rs_cue *cues, size_t lanes, rs_arena *arena,
                                rs_error *err)
{
    rs_channel *channel = p->channel;
    channel->shape = RS_GAINS_CONSTANT;
    channel->length = 1;
    channel->gains =
        rs_arena_vectors(arena, rs_channel_coefficients(channel) * lanes, sizeof(rs_sample));
    if (!channel->gains)
        return RS_OUT_OF_MEMORY(err);
    for (size_t lane = 0; lane < lanes; lane++) {
        const rs_cue instant = {cues[lane].time_s, cues[lane].draw, 0};
        p->excerpt.start_s = rs_excerpt_start(&p->excerpt, &instant, &p->excerpt.moved_back);
        for (size_t a = 0; a < p->antennas; a++) {
            const double cycles = resample(p, a, sample_at(&p->excerpt, p->excerpt.start_s));
            const rs_sample gain = (rs_sample)(p->excerpt.gain * rs_turn(cycles));
            for (size_t lag = 0; lag < p->excerpt.lags; lag++)
                channel->gains[(a * p->excerpt.lags + lag) * lanes + lane] = gain * p->taps[lag];
        }
    }
    return RS_OK;
}

/* Knots fall on the file's snapshots, and between them as often as straight lines need to follow
 * a spline, or a delay that wanders, to within -50 dB. */
static double knot_period(const gain_playback *p, rs_span samples)
{
    enum { MOST_FOR_A_SPLINE = 8, SHORTEST = 4 };
    const double error = 0.003, longest_drift = 0.05; /* of the amplitude; samples */
    const rs_measured_use *use = p->excerpt.playback->use;
    const double period = p->excerpt.playback->sample_rate / use->file->time_rate;
    double knots =
        period * rs_excerpt_residual_bounds(&p->excerpt, samples).steepest / longest_drift;
    for (size_t a = 0; use->file->cubic && a < p->antennas; a++) {
        /* A chord departs from a parabola by its second difference over sqrt(120), rms. */
        const rs_measured_element *element = &use->file->elements[use->elements[a]];
        const double curve = element->power > 0 ? element->curve_power / element->power : 0;
        knots = fmax(knots, fmin(sqrt(sqrt(curve / 120) / error), MOST_FOR_A_SPLINE));
    }
    return period / fmax(1, fmin(ceil(knots), floor(period / SHORTEST)));
}

static rs_status lay_out(const gain_playback *p, rs_span sends, rs_arena *arena, rs_error *err)
{
    rs_channel *channel = p->channel;
    const rs_excerpt *excerpt = &p->excerpt;
    const rs_span played = channel->played =
        (rs_span){sends.start, sends.end + (int64_t)excerpt->lags};
    const double period = knot_period(p, played), first_snapshot = sample_at(excerpt, 0);
    const double first_knot = floor(((double)played.start - first_snapshot) / period);
    channel->shape = RS_GAINS_PLAYED;
    channel->knot_rate = 1 / period;
    channel->knot_offset = -first_snapshot / period - first_knot;
    channel->length = (size_t)(channel->knot_offset + (double)played.end / period) + 2;
    const size_t gains = channel->length * rs_channel_coefficients(channel);
    const size_t turns = p->antennas * rs_span_length(played);
    if (gains + turns > RS_MAX_BLOCK_SAMPLES)
        return RS_FAIL_AT(err, channel->profile->state.spec->model->physical.channel,
                          "a measured channel takes more than %d gains in one frame; use a shorter "
                          "frame, fewer antennas or a lower dynamic_range_db",
                          RS_MAX_BLOCK_SAMPLES);
    channel->gains = rs_arena_vectors(arena, gains, sizeof(rs_sample));
    channel->turns = rs_arena_vectors(arena, turns, sizeof(rs_sample));
    return channel->gains && channel->turns ? RS_OK : RS_OUT_OF_MEMORY(err);
}

static rs_status play(gain_playback *p, const rs_fading_request *request, rs_arena *arena,
                      rs_error *err)
{
    rs_channel *channel = p->channel;
    rs_excerpt *excerpt = &p->excerpt;
    if (isnan(excerpt->start_s))
        excerpt->start_s = rs_excerpt_start(excerpt, request->cues, &excerpt->moved_back);
    RS_TRY(lay_out(p, request->sends, arena, err));
    for (size_t knot = 0; knot < channel->length; knot++)
        for (size_t a = 0; a < p->antennas; a++) {
            p->taps = channel->gains + (knot * p->antennas + a) * excerpt->lags;
            resample(p, a, ((double)knot - channel->knot_offset) / channel->knot_rate);
        }
    rs_sample *turn = channel->turns;
    for (size_t a = 0; a < p->antennas; a++)
        for (int64_t n = channel->played.start; n < channel->played.end; n++)
            *turn++ = (rs_sample)(excerpt->gain *
                                  rs_turn(rs_excerpt_residual(excerpt, a, (double)n).cycles));
    return RS_OK;
}

rs_status rs_channel_play(rs_channel *channel, const rs_fading_request *request,
                          rs_workspace *workspace, rs_arena *arena, rs_error *err)
{
    const rs_profile *profile = channel->profile;
    const size_t delays = profile->excerpt.playback->use->file->delays;
    assert(profile->tap_count == profile->excerpt.lags);
    assert(profile->ray_count == 0 || workspace->lanes == 1);
    RS_TRY(rs_channel_check_file(channel, request->sends, err));
    gain_playback p = {channel, profile->excerpt, channel->from_antennas * channel->to_antennas,
                       rs_scratch_take(&workspace->weights, delays + profile->tap_count), NULL};
    if (!p.snapshot)
        return RS_OUT_OF_MEMORY(err);
    p.taps = p.snapshot + delays;
    return profile->ray_count > 0 ? play(&p, request, arena, err)
                                  : hold_snapshots(&p, request->cues, workspace->lanes, arena, err);
}
