/* A link seen as a filter: the gain at each of its lags, for a node that knows it. */
#include <string.h>

#include "core/array.h"
#include "phy/dsp/interpolator.h"
#include "phy/medium/channel.h"

/* The position of the first lag that is not below `lag`. */
static int find_lag(const rs_link_info *info, int64_t lag)
{
    int low = 0;
    for (int count = info->tap_count; count > 1; count -= count / 2)
        low += info->lags[low + count / 2 - 1] < lag ? count / 2 : 0;
    return low + (info->lags[low] < lag);
}

/* Whether the link has each of the interpolator's lags from `lag` on, which is at `position`. */
static bool has_all_lags(const rs_link_info *info, int position, int64_t lag)
{
    const int last = position + RS_FARROW_TAPS - 1;
    return last < info->tap_count && info->lags[last] == lag + RS_FARROW_TAPS - 1;
}

/* gains[k] += gain times the interpolator's tap k */
RS_VECTOR_LOOP(add_kernel,
               (const rs_farrow *restrict interpolator, float fraction, rs_sample gain,
                rs_sample *restrict gains),
               (interpolator, fraction, gain, gains))
{
#pragma omp simd
    for (int k = 0; k < RS_FARROW_TAPS; k++)
        gains[k] += gain * rs_interpolator_tap(interpolator, k, fraction);
}

/* Adds what a ray does, at each lag, to the sample that arrives at `arrival`. */
static void add_arriving(const rs_channel *channel, const rs_farrow *interpolator,
                         const rs_ray *ray, size_t first_coefficient, int64_t arrival,
                         rs_sample *gains)
{
    const rs_link_info *info = &channel->profile->state.info;
    float fraction;
    const int64_t delay = rs_ray_delay(ray, arrival, &fraction);
    const rs_sample phasor = rs_ray_phasor(ray, arrival);
    for (size_t t = ray->first_tap; t < ray->first_tap + ray->tap_count; t++) {
        const int64_t first_lag = delay + channel->profile->taps[t].lag - info->delay;
        const int first = find_lag(info, first_lag);
        if (channel->shape == RS_GAINS_CONSTANT && has_all_lags(info, first, first_lag)) {
            add_kernel(interpolator, fraction, channel->gains[first_coefficient + t] * phasor,
                       gains + first);
            continue;
        }
        for (int i = first; i < info->tap_count && info->lags[i] < first_lag + RS_FARROW_TAPS;
             i++) {
            rs_sample gain;
            rs_channel_gain(channel, first_coefficient + t, arrival - info->delay - info->lags[i],
                            1, &gain);
            gains[i] +=
                gain * phasor *
                rs_interpolator_tap(interpolator, (int)(info->lags[i] - first_lag), fraction);
        }
    }
}

/* Adds one sample's way through the interpolator, whose tap k it meets k samples after the first.
 */
RS_VECTOR_LOOP(add_interpolated,
               (const rs_farrow *restrict interpolator, const rs_ray *restrict ray, float fraction,
                rs_sample gain, rs_sample *restrict gains),
               (interpolator, ray, fraction, gain, gains))
{
#pragma omp simd
    for (int k = 0; k < RS_FARROW_TAPS; k++)
        gains[k] += gain * ray->turns[k] *
                    rs_interpolator_tap(interpolator, k, fraction + (float)k * (float)ray->rate);
}

/* The same, when the whole delay steps on the way, so that a tap is met twice or not at all. */
static void add_across_a_step(const rs_link_info *info, const rs_farrow *interpolator,
                              const rs_ray *ray, int64_t sent, int64_t entered, rs_sample gain,
                              rs_sample *gains)
{
    const int64_t first = rs_ray_arrival(ray, entered) - 1;
    for (int i = find_lag(info, first - sent - info->delay); i < info->tap_count; i++) {
        float fraction;
        const int64_t arrival = sent + info->delay + info->lags[i];
        const int64_t k = arrival - rs_ray_delay(ray, arrival, &fraction) - entered;
        if (k >= RS_FARROW_TAPS)
            break;
        if (k >= 0)
            gains[i] += gain * rs_ray_phasor(ray, arrival) *
                        rs_interpolator_tap(interpolator, (int)k, fraction);
    }
}

/* Adds what a ray does, at each lag, to the sample that is sent at `sent`. */
static void add_sent(const rs_channel *channel, const rs_farrow *interpolator, const rs_ray *ray,
                     size_t first_coefficient, int64_t sent, rs_sample *gains)
{
    const rs_link_info *info = &channel->profile->state.info;
    for (size_t t = ray->first_tap; t < ray->first_tap + ray->tap_count; t++) {
        const int64_t entered = sent + channel->profile->taps[t].lag;
        const int64_t arrival = rs_ray_arrival(ray, entered), lag = arrival - sent - info->delay;
        float fraction;
        const int64_t delay = rs_ray_delay(ray, arrival, &fraction);
        const double before = fraction - ray->rate, after = fraction + ray->rate * RS_FARROW_TAPS;
        const int first = find_lag(info, lag);
        rs_sample gain;
        rs_channel_gain(channel, first_coefficient + t, sent, 1, &gain);
        if (arrival - delay == entered && before >= 0 && before < 1 && after >= 0 && after < 1 &&
            has_all_lags(info, first, lag))
            add_interpolated(interpolator, ray, fraction, gain * rs_ray_phasor(ray, arrival),
                             gains + first);
        else
            add_across_a_step(info, interpolator, ray, sent, entered, gain, gains);
    }
}

void rs_channel_taps(const rs_channel *channel, const rs_workspace *workspace, rs_anchor anchor,
                     int64_t time, rs_sample *gains)
{
    const rs_profile *profile = channel->profile;
    const rs_link_info *info = &profile->state.info;
    const size_t lanes = workspace->lanes, lags = (size_t)info->tap_count;
    if (profile->ray_count == 0 && channel->shape == RS_GAINS_CONSTANT) {
        memcpy(gains, channel->gains, rs_channel_coefficients(channel) * lanes * sizeof *gains);
        return;
    }
    for (size_t pair = 0; pair < channel->to_antennas * channel->from_antennas; pair++) {
        rs_sample *out = gains + pair * lags * lanes;
        if (channel->fixed) {
            memcpy(out, channel->fixed[pair].gains, lags * sizeof *out);
            continue;
        }
        const size_t first = pair * profile->tap_count;
        for (size_t t = 0; profile->ray_count == 0 && t < lags; t++)
            rs_channel_gain(channel, first + t,
                            anchor == RS_SENT_AT ? time : time - info->delay - info->lags[t], lanes,
                            out + t * lanes);
        if (profile->ray_count > 0)
            memset(out, 0, lags * sizeof *out);
        if (channel->shape == RS_GAINS_PLAYED) {
            rs_channel_add_played_taps(channel, workspace, pair, anchor, time, out);
            continue;
        }
        for (size_t r = 0; r < profile->ray_count; r++)
            (anchor == RS_SENT_AT ? add_sent : add_arriving)(channel, &workspace->interpolator,
                                                             &profile->rays[r], first, time, out);
    }
}

/* Still rays are quicker as one filter, but for one ray of sparse taps. Many held taps gain by
 * keeping their frequency response. */
static bool is_worth_composing(const rs_channel *channel, size_t lanes)
{
    const rs_profile *profile = channel->profile;
    const rs_link_info *info = &profile->state.info;
    if (channel->shape != RS_GAINS_CONSTANT || lanes > 1)
        return false;
    if (profile->ray_count == 0)
        return profile->tap_count >= RS_FEWEST_FFT_TAPS;
    return info->constant && info->doppler == 0 &&
           (profile->ray_count > 1 ||
            (size_t)info->tap_count <= profile->tap_count + RS_FARROW_TAPS);
}

bool rs_channel_compose(rs_channel *channel, const rs_workspace *workspace, rs_arena *arena)
{
    channel->fixed = NULL;
    if (!is_worth_composing(channel, workspace->lanes))
        return true;
    const rs_link_info *info = &channel->profile->state.info;
    const size_t pairs = channel->to_antennas * channel->from_antennas;
    const size_t taps = (size_t)info->tap_count;
    rs_fir *filters = RS_NEW(arena, rs_fir, pairs);
    rs_kept_response *responses = RS_NEW(arena, rs_kept_response, pairs);
    rs_sample *gains = rs_arena_vectors(arena, pairs * taps, sizeof *gains);
    if (!filters || !responses || !gains)
        return false;
    rs_channel_taps(channel, workspace, RS_ARRIVING_AT, 0, gains);
    for (size_t pair = 0; pair < pairs; pair++) {
        responses[pair].arena = arena;
        filters[pair] = (rs_fir){info->lags, gains + pair * taps, taps, &responses[pair]};
    }
    channel->fixed = filters;
    return true;
}

/* The ray with only those of its taps that can bring what is sent at `sent` to the main lag. */
static rs_ray near_main_lag(const rs_profile *profile, const rs_ray *ray, int64_t sent)
{
    float fraction;
    const int64_t main_delay = profile->state.info.main_delay;
    const int64_t latest = main_delay - rs_ray_delay(ray, sent + main_delay, &fraction);
    const rs_tap *taps = profile->taps + ray->first_tap;
    const size_t first = RS_BISECT(i, ray->tap_count, taps[i].lag <= latest - RS_FARROW_TAPS);
    rs_ray near = *ray;
    near.first_tap += first;
    near.tap_count = 0;
    while (first + near.tap_count < ray->tap_count && taps[first + near.tap_count].lag <= latest)
        near.tap_count++;
    return near;
}

bool rs_channel_main_gain(const rs_channel *channel, rs_workspace *workspace, int64_t time,
                          rs_sample *gain)
{
    const rs_link_info *info = &channel->profile->state.info;
    if (channel->profile->ray_count == 0) {
        rs_channel_gain(channel, (size_t)info->main_tap, time, workspace->lanes, gain);
        return true;
    }
    rs_sample *all = rs_scratch_zeroed(&workspace->ray, (size_t)info->tap_count);
    if (!all)
        return false;
    for (size_t r = 0; r < channel->profile->ray_count; r++) {
        const rs_ray near = near_main_lag(channel->profile, &channel->profile->rays[r], time);
        add_sent(channel, &workspace->interpolator, &near, 0, time, all);
    }
    *gain = all[info->main_tap];
    return true;
}
