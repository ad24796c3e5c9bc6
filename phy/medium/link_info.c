/* What a scheme is told of a surveyed link: its lags, their mean powers, and its strongest path. */
#include <assert.h>
#include <gsl/gsl_sf_trig.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/dsp/interpolator.h"
#include "phy/medium/profile.h"

static bool reserve_lags(rs_profile *profile, size_t count)
{
    return RS_RESERVE(profile->lags, profile->lag_capacity, count) &&
           RS_RESERVE(profile->powers, profile->power_capacity, count);
}

static rs_status list_held_lags(rs_profile *profile, rs_error *err)
{
    rs_link_info *info = &profile->state.info;
    if (!reserve_lags(profile, profile->tap_count))
        return RS_OUT_OF_MEMORY(err);
    info->tap_count = (int)profile->tap_count;
    info->mean_gain = 0;
    info->main_tap = 0;
    for (int i = 0; i < info->tap_count; i++) {
        profile->lags[i] = profile->taps[i].lag;
        info->mean_gain += profile->powers[i] = rs_tap_power(&profile->taps[i]);
        if (profile->powers[i] > profile->powers[info->main_tap])
            info->main_tap = i;
    }
    info->main_arrival = (double)(info->delay + profile->lags[info->main_tap]);
    info->main_drift = 0;
    info->interpolated = false;
    return RS_OK;
}

/* Two paths d samples apart, whose phases part by c cycles during the frame, are correlated by
 * sinc(d) sinc(c). */
double rs_profile_steady_power(const rs_profile *profile, rs_survey *survey)
{
    enum { UNCORRELATED = 64 }; /* samples apart; sinc is below 0.005 from here on */
    assert(profile->tap_count == profile->ray_count);
    if (!RS_RESERVE(survey->sums, survey->sum_capacity, profile->ray_count))
        return NAN;
    const double length = (double)profile->horizon;
    double power = 0;
    for (size_t p = 0; p < profile->ray_count; p++) {
        const rs_delay_line *a = &profile->rays[p].sent;
        if (profile->taps[p].steady == 0) {
            survey->sums[p] = 0;
            continue;
        }
        survey->sums[p] = profile->taps[p].steady * rs_turn(a->phase + a->shift * length / 2);
        power += rs_abs2(survey->sums[p]);
        for (size_t q = 0; q < p; q++) {
            const rs_delay_line *b = &profile->rays[q].sent;
            const double apart = a->delay - b->delay + (a->drift - b->drift) * length / 2;
            if (fabs(apart) < UNCORRELATED)
                power += 2 * creal(survey->sums[p] * conj(survey->sums[q])) * gsl_sf_sinc(apart) *
                         gsl_sf_sinc((a->shift - b->shift) * length);
        }
    }
    return fmax(power, 0);
}

static double moving_mean_gain(const rs_profile *profile, rs_survey *survey)
{
    double power = profile->ray_count > 1 ? rs_profile_steady_power(profile, survey) : 0;
    for (const rs_tap *tap = profile->taps; tap < profile->taps + profile->tap_count; tap++)
        power += profile->ray_count > 1 ? (double)tap->scatter * tap->scatter : rs_tap_power(tap);
    return power;
}

/* Tracking can put a path on a sample and keep it there. It then touches one lag only. */
static bool stays_on_a_sample(const rs_ray *ray, bool tracked)
{
    return tracked && ray->sent.drift == 0 && ray->sent.delay == floor(ray->sent.delay);
}

/* The delays that a ray's tap of lag 0 touches while anything sent before the horizon is in it. */
static rs_span touched_delays(const rs_profile *profile, const rs_ray *ray, bool tracked)
{
    const int64_t centre = (int64_t)ray->sent.delay + RS_INTERPOLATOR_DELAY;
    if (stays_on_a_sample(ray, tracked))
        return (rs_span){centre, centre + 1};
    const int last_lag = profile->taps[ray->first_tap + ray->tap_count - 1].lag;
    const double length = (double)(profile->horizon + last_lag + RS_FARROW_TAPS);
    const double early = ray->sent.delay - ray->rate;
    const double late = ray->sent.delay + ray->sent.drift * length;
    return (rs_span){(int64_t)fmax(0, floor(fmin(early, late))),
                     (int64_t)fmax(0, floor(fmax(early, late))) + RS_FARROW_TAPS};
}

/* Enough instants to follow each path across the lags, and the beats between paths. */
static int instants_to_average(const rs_profile *profile)
{
    enum { MOST = 32 };
    double change = 0; /* in a sample's time: samples of delay, or cycles */
    for (const rs_ray *ray = profile->rays; ray < profile->rays + profile->ray_count; ray++)
        change = fmax(change, fmax(fabs(ray->sent.drift),
                                   fabs(ray->sent.shift - profile->rays[0].sent.shift)));
    return (int)fmin(1 + 4 * change * (double)profile->horizon, MOST);
}

/* Adds to powers[delay - first] the mean of |gain|^2 for what is sent at `time`. */
static void add_powers(rs_profile *profile, rs_survey *survey, rs_span delays, double time)
{
    const size_t width = rs_span_length(delays);
    memset(survey->sums, 0, width * sizeof *survey->sums);
    for (const rs_ray *ray = profile->rays; ray < profile->rays + profile->ray_count; ray++) {
        const double delay = ray->sent.delay + ray->sent.drift * time, whole = floor(delay);
        const rs_complex phasor = rs_turn(ray->sent.phase + ray->sent.shift * time);
        for (int k = 0; k < RS_FARROW_TAPS; k++) {
            const double weight =
                rs_interpolator_tap(survey->interpolator, k, (float)(delay - whole));
            for (size_t t = ray->first_tap; t < ray->first_tap + ray->tap_count; t++) {
                const rs_tap *tap = &profile->taps[t];
                const size_t at = (size_t)((int64_t)whole + k + tap->lag - delays.start);
                if (at >= width)
                    continue;
                survey->sums[at] += tap->steady * phasor * weight;
                profile->powers[at] += weight * weight * tap->scatter * tap->scatter;
            }
        }
    }
    for (size_t i = 0; i < width; i++)
        profile->powers[i] += rs_abs2(survey->sums[i]);
}

/* Lists the lags that are touched, with powers that add up to the mean gain. The interpolator
 * loses a little at the band's edge, which a mean gain does not count. */
static void keep_touched_lags(rs_profile *profile, const bool *touched, size_t width)
{
    rs_link_info *info = &profile->state.info;
    double total = 0;
    info->tap_count = 0;
    for (size_t lag = 0; lag < width; lag++)
        if (touched[lag]) {
            profile->lags[info->tap_count] = (int)lag;
            total += profile->powers[info->tap_count++] = profile->powers[lag];
        }
    for (int i = 0; total > 0 && i < info->tap_count; i++)
        profile->powers[i] *= info->mean_gain / total;
}

static void find_main_path(rs_profile *profile)
{
    rs_link_info *info = &profile->state.info;
    const rs_ray *ray = &profile->rays[profile->main_ray];
    const rs_tap *strongest = &profile->taps[ray->first_tap];
    for (size_t t = ray->first_tap + 1; t < ray->first_tap + ray->tap_count; t++)
        if (rs_tap_power(&profile->taps[t]) > rs_tap_power(strongest))
            strongest = &profile->taps[t];
    info->main_arrival = ray->sent.delay + strongest->lag + RS_INTERPOLATOR_DELAY;
    info->main_drift = ray->sent.drift;
    const double halfway =
        info->main_arrival + info->main_drift * (double)profile->horizon / 2 - (double)info->delay;
    info->main_tap = 0;
    while (info->main_tap + 1 < info->tap_count && profile->lags[info->main_tap] + 0.5 < halfway)
        info->main_tap++;
}

static rs_status list_moving_lags(rs_profile *profile, rs_survey *survey, bool tracked,
                                  rs_error *err)
{
    rs_link_info *info = &profile->state.info;
    const rs_ray *const end = profile->rays + profile->ray_count;
    rs_span all = {INT64_MAX, 0};
    info->interpolated = false;
    for (const rs_ray *ray = profile->rays; ray < end; ray++) {
        const rs_span delays = touched_delays(profile, ray, tracked);
        const int last_lag = profile->taps[ray->first_tap + ray->tap_count - 1].lag;
        all = (rs_span){RS_MIN(all.start, delays.start), RS_MAX(all.end, delays.end + last_lag)};
        info->interpolated |= !stays_on_a_sample(ray, tracked);
    }
    const size_t width = rs_span_length(all);
    if (width > RS_MAX_SPREAD)
        return RS_FAIL(err, RS_EINPUT, "its delay spread is more than %d samples", RS_MAX_SPREAD);
    info->delay = all.start;
    info->mean_gain = moving_mean_gain(profile, survey);
    if (isnan(info->mean_gain) || !reserve_lags(profile, width) ||
        !RS_RESERVE(survey->sums, survey->sum_capacity, width) ||
        !RS_RESERVE(survey->touched, survey->touched_capacity, width))
        return RS_OUT_OF_MEMORY(err);

    memset(survey->touched, 0, width * sizeof *survey->touched);
    for (const rs_ray *ray = profile->rays; ray < end; ray++) {
        const rs_span delays = touched_delays(profile, ray, tracked);
        for (size_t t = ray->first_tap; t < ray->first_tap + ray->tap_count; t++)
            memset(survey->touched + (delays.start - all.start + profile->taps[t].lag), true,
                   rs_span_length(delays) * sizeof *survey->touched);
    }
    memset(profile->powers, 0, width * sizeof *profile->powers);
    const int instants = instants_to_average(profile);
    for (int i = 0; i < instants; i++)
        add_powers(profile, survey, all, (i + 0.5) / instants * (double)profile->horizon);
    keep_touched_lags(profile, survey->touched, width);
    find_main_path(profile);
    return RS_OK;
}

static double doppler_spread(const rs_profile *profile)
{
    double power = 0, scattered = 0, sum = 0, squares = 0;
    for (const rs_tap *tap = profile->taps; tap < profile->taps + profile->tap_count; tap++) {
        power += rs_tap_power(tap);
        scattered += (double)tap->scatter * tap->scatter;
    }
    for (size_t r = 1; r < profile->ray_count; r++) { /* of one tap each */
        const double shift = profile->rays[r].phase_step - profile->rays[0].phase_step;
        sum += rs_tap_power(&profile->taps[r]) * shift;
        squares += rs_tap_power(&profile->taps[r]) * shift * shift;
    }
    if (profile->state.spec->model->fading == RS_FADING_JAKES || profile->excerpt.playback)
        squares += scattered * profile->state.fading_doppler * profile->state.fading_doppler / 2;
    return power > 0 ? sqrt(fmax(0, squares - sum * sum / power) / power) : 0;
}

/* Told as the Rician fading that has its steady share and its rms Doppler spread. */
static void describe_measured(rs_profile *profile)
{
    rs_link_info *info = &profile->state.info;
    info->constant = profile->ray_count == 0;
    info->fading = info->constant ? RS_FADING_STATIC : RS_FADING_JAKES;
    info->k_factor = profile->excerpt.k_factor;
}

rs_status rs_profile_finish(rs_profile *profile, rs_survey *survey, const rs_resampler *resampler,
                            rs_error *err)
{
    const rs_network *network = survey->network;
    rs_link_state *state = &profile->state;
    const rs_link_spec *spec = state->spec;
    rs_link_info *info = &state->info;
    assert(profile->tap_count > 0);
    info->doppler = profile->state.fading_doppler;
    info->constant = spec->model->fading != RS_FADING_BLOCK && profile->state.fading_doppler == 0;
    for (rs_ray *ray = profile->rays; ray < profile->rays + profile->ray_count; ray++) {
        rs_ray_resample(ray, resampler ? *resampler : (rs_resampler){0});
        info->doppler = fmax(info->doppler, profile->state.fading_doppler + fabs(ray->phase_step));
        info->constant &= ray->rate == 0;
    }
    const rs_status status = profile->ray_count > 0
                                 ? list_moving_lags(profile, survey, resampler != NULL, err)
                                 : list_held_lags(profile, err);
    if (status != RS_OK) {
        rs_error_prefix(err, "%s: link from %s to %s", spec->model->declared->place,
                        network->nodes[spec->from].name, network->nodes[spec->to].name);
        return status;
    }
    info->doppler_spread = doppler_spread(profile);
    info->lags = profile->lags;
    info->powers = profile->powers;
    info->spread = profile->lags[info->tap_count - 1];
    info->main_delay = info->delay + info->lags[info->main_tap];
    info->fading = spec->model->fading;
    info->k_factor = spec->model->k_factor;
    if (profile->excerpt.playback)
        describe_measured(profile);
    info->reciprocal = spec->reciprocal;
    state->doppler_hz =
        resampler && profile->ray_count > 0
            ? profile->rays[profile->main_ray].phase_step * network->clock.rate + 0.0
            : state->untracked_doppler_hz;
    state->spread_s = rs_clock_seconds(&network->clock, info->spread);
    state->snr_db = 10 * log10(network->nodes[spec->from].power * info->mean_gain /
                               network->nodes[spec->to].noise);
    return RS_OK;
}
