#include "phy/medium/response.h"

#include <stdio.h>

#include "core/array.h"

enum { MOST_SNAPSHOTS = 64, MOST_BINS = 256, BIN_BYTES = 24 };
static const double dynamic_range = 1e-4;

/* Enough to follow the fading, the drift across lags, and the beats between paths. */
static int64_t snapshot_count(const rs_channel *channel, int64_t length)
{
    const rs_profile *profile = channel->profile;
    const rs_link_info *info = &profile->state.info;
    const double doppler = profile->ray_count > 1 ? info->doppler : profile->state.fading_doppler;
    const double count = channel->shape == RS_GAINS_STEPS
                             ? ceil((double)length / (double)channel->period)
                             : 1 + (16 * doppler + 2 * fabs(info->main_drift)) * (double)length;
    return RS_MIN((int64_t)fmin(count, MOST_SNAPSHOTS), length);
}

/* Writes [[bin, dB], ...]. A bin is `width` lags, and has the power of the strongest. */
static void write_bins(const rs_link_info *info, const rs_sample *gains, size_t lanes, int width,
                       double offset_db, char *text)
{
    double powers[MOST_BINS] = {0}, strongest = 0;
    for (int t = 0; t < info->tap_count; t++) {
        double *power = &powers[info->lags[t] / width];
        *power = fmax(*power, rs_abs2(gains[(size_t)t * lanes]));
        strongest = fmax(strongest, *power);
    }
    char *end = text;
    *end++ = '[';
    for (int bin = 0; bin < MOST_BINS; bin++)
        if (powers[bin] > dynamic_range * strongest)
            end += snprintf(end, BIN_BYTES, "%s[%d,%.1f]", end > text + 1 ? "," : "", bin,
                            10 * log10(powers[bin]) + offset_db);
    snprintf(end, 2, "]");
}

bool rs_channel_record(const rs_channel *channel, int64_t frame, int64_t origin, rs_span sends,
                       const rs_clock *clock, rs_workspace *workspace, rs_recorder *recorder)
{
    const rs_link_state *state = &channel->profile->state;
    const rs_link_info *info = &state->info;
    if (rs_span_is_empty(sends) || info->mean_gain == 0)
        return true;
    const size_t pairs = channel->from_antennas * channel->to_antennas;
    rs_sample *gains =
        rs_scratch_take(&workspace->filtered, pairs * (size_t)info->tap_count * workspace->lanes);
    if (!gains)
        return false;
    const int width = info->spread / MOST_BINS + 1;
    const int64_t length = sends.end - sends.start, count = snapshot_count(channel, length);
    for (int64_t i = 0; i < count; i++) {
        const rs_span span = {sends.start + length * i / count,
                              sends.start + length * (i + 1) / count};
        char text[MOST_BINS * BIN_BYTES];
        rs_channel_taps(channel, workspace, RS_SENT_AT, (span.start + span.end) / 2, gains);
        write_bins(info, gains, workspace->lanes, width, -10 * log10(info->mean_gain), text);
        RS_RECORD(recorder, RS_TABLE_RESPONSE, {.i = frame}, {.i = state->spec->from},
                  {.i = state->spec->to}, {.r = rs_clock_seconds(clock, origin + span.start)},
                  {.r = rs_clock_seconds(clock, origin + span.end)},
                  {.r = ((double)info->delay + (width - 1) / 2.0) / clock->rate},
                  {.r = width / clock->rate}, {.t = text});
    }
    return true;
}
