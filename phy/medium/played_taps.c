/* A measured link seen as a filter. It has one ray and a tap at every lag, thousands of them, so
 * this works on whole rows where taps.c takes a tap at a time. */
#include <assert.h>
#include <string.h>

#include "core/bounds.h"
#include "phy/dsp/interpolator.h"
#include "phy/medium/channel.h"

/* The gains at one sample are ((1 - x) early[lag] + x late[lag]) *turn. */
typedef struct between_knots {
    const rs_sample *early, *late, *turn;
    float x;
} between_knots;

static between_knots gains_at(const rs_channel *channel, size_t pair, int64_t sample)
{
    const size_t row = rs_channel_coefficients(channel);
    const rs_span played = channel->played;
    const int64_t n = RS_MIN(RS_MAX(sample, played.start), played.end - 1);
    const double at = fmax(channel->knot_offset + (double)n * channel->knot_rate, 0);
    const rs_sample *early = channel->gains + (size_t)at * row + pair * channel->profile->tap_count;
    return (between_knots){early, early + row,
                           channel->turns + pair * rs_span_length(played) + (n - played.start),
                           (float)(at - floor(at))};
}

rs_sample rs_channel_played_gain(const rs_channel *channel, size_t coefficient, int64_t sent)
{
    const size_t lags = channel->profile->tap_count, lag = coefficient % lags;
    const between_knots g = gains_at(channel, coefficient / lags, sent + (int64_t)lag);
    return ((1 - g.x) * g.early[lag] + g.x * g.late[lag]) * *g.turn;
}

/* The gains that one sample meets at `count` lags in turn, each a sample later. */
RS_VECTOR_LOOP(mix_diagonal,
               (const rs_sample *restrict early, const rs_sample *restrict late,
                const rs_sample *restrict turns, float x, float step, int count,
                rs_sample *restrict out),
               (early, late, turns, x, step, count, out))
{
    for (int i = 0; i < count; i++)
        out[i] = (early[i] + (x + (float)i * step) * (late[i] - early[i])) * turns[i];
}

/* What the sample makes at the taps' output, passed through the moving delay. */
static void add_sent(const rs_channel *channel, const rs_workspace *workspace, size_t pair,
                     int64_t sent, rs_sample *gains)
{
    const rs_link_info *info = &channel->profile->state.info;
    const int64_t lags = (int64_t)channel->profile->tap_count;
    rs_sample response[RS_MAX_TAPS];
    for (int64_t lag = 0, count; lag < lags; lag += count) {
        const between_knots g = gains_at(channel, pair, sent + lag);
        const int64_t to_knot = (int64_t)((1 - g.x) / channel->knot_rate) + 1;
        const int64_t played =
            sent + lag < channel->played.start ? 1 : channel->played.end - sent - lag;
        count = RS_MAX(RS_MIN(RS_MIN(lags - lag, to_knot), played), 1);
        mix_diagonal(g.early + lag, g.late + lag, g.turn, g.x, (float)channel->knot_rate,
                     (int)count, response + lag);
    }
    const int64_t first = sent + info->delay;
    const rs_ports ports = {response, {sent, sent + lags}, gains, {first, first + info->tap_count}};
    rs_rays_add(channel->profile->rays, &(rs_sample){1}, 1, workspace, &ports);
}

/* Each tap of the interpolator takes the taps' output at one sample. */
static void add_arriving(const rs_channel *channel, const rs_workspace *workspace, size_t pair,
                         int64_t arrival, rs_sample *gains)
{
    const rs_link_info *info = &channel->profile->state.info;
    const rs_ray *ray = channel->profile->rays;
    const rs_sample phasor = rs_ray_phasor(ray, arrival);
    float fraction;
    const int64_t delay = rs_ray_delay(ray, arrival, &fraction);
    for (int k = 0; k < RS_FARROW_TAPS; k++) {
        const int64_t offset = delay + k - info->delay, skipped = RS_MAX(-offset, 0);
        const int64_t end = RS_MIN((int64_t)channel->profile->tap_count, info->tap_count - offset);
        if (skipped >= end)
            continue;
        const between_knots g = gains_at(channel, pair, arrival - delay - k);
        const rs_sample weight =
            phasor * *g.turn * rs_interpolator_tap(&workspace->interpolator, k, fraction);
        const rs_sample *rows[2] = {g.early + skipped, g.late + skipped};
        const rs_sample weights[2] = {(1 - g.x) * weight, g.x * weight};
        workspace->kernels->add_scaled(gains + offset + skipped, rows, weights, 2,
                                       (size_t)(end - skipped));
    }
}

void rs_channel_add_played_taps(const rs_channel *channel, const rs_workspace *workspace,
                                size_t pair, rs_anchor anchor, int64_t time, rs_sample *gains)
{
    const rs_profile *profile = channel->profile;
    assert(profile->ray_count == 1 && profile->tap_count <= RS_MAX_TAPS);
    assert(profile->state.info.spread == profile->state.info.tap_count - 1);
    (anchor == RS_SENT_AT ? add_sent : add_arriving)(channel, workspace, pair, time, gains);
}
