#include "phy/medium/profile.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/kernels.h"

/* One direction of a link at one time. */
typedef struct sighting {
    const rs_propagation *world;
    double delay_s; /* of the first arrival, wherever it comes from */
} sighting;

typedef struct builder {
    rs_profile *profile;
    rs_survey *survey;
    const rs_link_model *model;
    const rs_stream *shadowing;
    int from, to; /* the direction that is surveyed: the opposite one, if its delay is shared */
    int64_t drawn_delay;
    double amplitude;
    double carrier; /* Hz; 0 where no carrier phase goes with the delay */
    rs_error *err;
} builder;

bool rs_link_moves(const rs_network *network, const rs_link_spec *spec)
{
    return network->nodes[spec->from].site.moves || network->nodes[spec->to].site.moves ||
           spec->model->delay_kind == RS_DELAY_FUNCTION;
}

static rs_status sight(const builder *b, int from, int to, double time_s, rs_propagation *world,
                       sighting *seen)
{
    const rs_network *network = b->survey->network;
    const rs_link_model *model = b->model;
    if (from == to)
        *world = (rs_propagation){.paths = world->paths, .path_capacity = world->path_capacity};
    else
        RS_TRY(rs_propagate(&network->environment, &model->physical, b->survey->movers[from],
                            b->survey->movers[to], time_s, b->shadowing, world, b->err));
    *seen = (sighting){world, model->delay_s};
    if (model->delay_kind == RS_DELAY_GEOMETRY)
        seen->delay_s = world->delay_s;
    else if (model->delay_kind == RS_DELAY_RANDOM)
        seen->delay_s = rs_clock_seconds(&network->clock, b->drawn_delay);
    else if (model->delay_kind == RS_DELAY_FUNCTION)
        RS_TRY(model->delay->function.call(model->delay->function.context, time_s,
                                           network->clock.rate, &seen->delay_s, 1, b->err));
    if (!(seen->delay_s >= 0 && seen->delay_s <= RS_MAX_DELAY_S))
        return RS_FAIL(b->err, RS_EINPUT, "the delay is %g s; expected 0 to %g s", seen->delay_s,
                       RS_MAX_DELAY_S);
    return RS_OK;
}

static rs_complex turn(double cycles)
{
    return cexp(CMPLX(0, 2 * RS_PI * (cycles - floor(cycles))));
}

static double power_of(const rs_tap *tap)
{
    const rs_complex steady = tap->steady;
    return creal(steady * conj(steady)) + (double)tap->scatter * tap->scatter;
}

static rs_status add_tap(const builder *b, int lag, uint32_t id, rs_complex gain, bool sighted)
{
    rs_profile *profile = b->profile;
    if (profile->tap_count == RS_MAX_TAPS)
        return RS_FAIL(b->err, RS_EINPUT, "more than %d paths", RS_MAX_TAPS);
    if (!RS_RESERVE(profile->taps, profile->tap_capacity, profile->tap_count + 1))
        return RS_OUT_OF_MEMORY(b->err);
    const double k = sighted ? b->model->k_factor : 0;
    const double steady_share = b->model->fading == RS_FADING_NONE ? 1 : k / (k + 1);
    profile->taps[profile->tap_count++] = (rs_tap){
        .lag = lag,
        .id = id,
        .steady = (rs_sample)(b->amplitude * gain * sqrt(steady_share)),
        .scatter = (float)(b->amplitude * cabs(gain) * sqrt(1 - steady_share)),
    };
    return RS_OK;
}

static rs_status add_stated_taps(const builder *b, rs_complex rotation)
{
    for (int i = 0; i < b->model->tap_count; i++)
        RS_TRY(
            add_tap(b, b->model->lags[i], (uint32_t)i, b->model->amplitudes[i] * rotation, i == 0));
    return RS_OK;
}

/* The world's loss already counts the paths' total power. */
static double path_scale(const rs_propagation *world)
{
    double norm = 0;
    for (size_t i = 0; i < world->path_count; i++)
        norm = hypot(norm, cabs(world->paths[i].gain));
    return norm > 0 ? 1 / norm : 0;
}

static double path_delay(const sighting *seen, const rs_path *path)
{
    return seen->delay_s + fmax(0, path->delay_s - seen->world->delay_s);
}

static int by_lag(const void *a, const void *b)
{
    const rs_tap *x = a, *y = b;
    return x->lag != y->lag ? x->lag - y->lag : (x->id > y->id) - (x->id < y->id);
}

static rs_status too_spread(rs_error *err)
{
    return RS_FAIL(err, RS_EINPUT, "its delay spread is more than %d samples", RS_MAX_SPREAD);
}

/* Each path goes to its nearest sample, keeping its exact carrier phase. */
static rs_status add_held_paths(const builder *b, const sighting *seen)
{
    rs_profile *profile = b->profile;
    const double scale = path_scale(seen->world), rate = b->survey->network->clock.rate;
    for (size_t i = 0; i < seen->world->path_count; i++) {
        const rs_path *path = &seen->world->paths[i];
        const double delay_s = path_delay(seen, path),
                     lag = round((delay_s - seen->delay_s) * rate);
        if (lag > RS_MAX_SPREAD)
            return too_spread(b->err);
        RS_TRY(add_tap(b, (int)lag, (uint32_t)path->id,
                       scale * path->gain * turn(-b->carrier * delay_s), true));
    }
    qsort(profile->taps, profile->tap_count, sizeof *profile->taps, by_lag);
    size_t kept = 0;
    for (size_t i = 1; i < profile->tap_count; i++) {
        rs_tap *last = &profile->taps[kept];
        if (profile->taps[i].lag == last->lag) {
            last->steady += profile->taps[i].steady;
            last->scatter = hypotf(last->scatter, profile->taps[i].scatter);
        } else {
            profile->taps[++kept] = profile->taps[i];
        }
    }
    profile->tap_count = kept + 1;
    return RS_OK;
}

static bool reserve_lags(rs_profile *profile, size_t count)
{
    return RS_RESERVE(profile->lags, profile->lag_capacity, count) &&
           RS_RESERVE(profile->powers, profile->power_capacity, count);
}

static rs_status build_held(const builder *b, const sighting *seen)
{
    rs_profile *profile = b->profile;
    RS_TRY(seen->world->path_count > 0 ? add_held_paths(b, seen)
                                       : add_stated_taps(b, turn(-b->carrier * seen->delay_s)));
    if (!reserve_lags(profile, profile->tap_count))
        return RS_OUT_OF_MEMORY(b->err);
    for (size_t i = 0; i < profile->tap_count; i++) {
        profile->lags[i] = profile->taps[i].lag;
        profile->powers[i] = power_of(&profile->taps[i]);
    }
    profile->state.info.delay = llround(seen->delay_s * b->survey->network->clock.rate);
    profile->state.info.tap_count = (int)profile->tap_count;
    return RS_OK;
}

/* The taps added since `first_tap` move from one delay to the other over `horizon` samples. */
static rs_status add_ray(const builder *b, size_t first_tap, double delay_s, double later_s,
                         int64_t horizon)
{
    rs_profile *profile = b->profile;
    if (!RS_RESERVE(profile->rays, profile->ray_capacity, profile->ray_count + 1))
        return RS_OUT_OF_MEMORY(b->err);
    const double sample_rate = b->survey->network->clock.rate;
    const double slope =
        b->model->doppler_residual * (later_s - delay_s) * sample_rate / (double)horizon;
    if (fabs(slope) > 0.25)
        return RS_FAIL(b->err, RS_EINPUT,
                       "the delay changes by %g s each second; continuous motion takes up to 0.25",
                       slope);
    /* delay(sent) = d + slope sent, restated for the time of arrival. */
    rs_ray *ray = &profile->rays[profile->ray_count++];
    *ray = (rs_ray){.first_tap = first_tap,
                    .tap_count = profile->tap_count - first_tap,
                    .delay = delay_s * sample_rate / (1 + slope),
                    .rate = slope / (1 + slope)};
    ray->phase = -b->carrier / sample_rate * ray->delay;
    ray->phase_step = -b->carrier / sample_rate * ray->rate;
    const rs_complex step = turn(ray->phase_step);
    rs_complex rotation = 1;
    for (size_t i = 0; i < RS_COUNT(ray->turns); i++, rotation *= step)
        ray->turns[i] = (rs_sample)rotation;
    return RS_OK;
}

static rs_status add_moving_paths(const builder *b, const sighting *seen, const sighting *later,
                                  int64_t horizon)
{
    const double scale = path_scale(seen->world);
    for (size_t i = 0; i < seen->world->path_count; i++) {
        const rs_path *path = &seen->world->paths[i];
        const double delay_s = path_delay(seen, path);
        double later_s = delay_s + later->delay_s - seen->delay_s; /* if it has faded from view */
        for (size_t j = 0; j < later->world->path_count; j++)
            if (later->world->paths[j].id == path->id)
                later_s = path_delay(later, &later->world->paths[j]);
        RS_TRY(add_tap(b, 0, (uint32_t)path->id, scale * path->gain, true));
        RS_TRY(add_ray(b, i, delay_s, later_s, horizon));
    }
    return RS_OK;
}

/* The whole-sample delays that a ray takes while anything sent before the horizon is in it. */
static rs_span ray_delays(const rs_profile *profile, const rs_ray *ray, int64_t horizon)
{
    const int last_lag = profile->taps[ray->first_tap + ray->tap_count - 1].lag;
    const double first = ray->delay / (1 - ray->rate);
    const double length = (double)(horizon + last_lag + RS_FARROW_TAPS) / (1 - ray->rate);
    const double early = first - ray->rate, late = first + ray->rate * length;
    return (rs_span){(int64_t)fmax(0, floor(fmin(early, late))),
                     (int64_t)fmax(0, floor(fmax(early, late))) + 1};
}

/* What a scheme is told: every lag that a moving, interpolated tap can touch during the frame. */
static rs_status list_moving_lags(const builder *b, int64_t horizon)
{
    rs_profile *profile = b->profile;
    int64_t first = INT64_MAX, end = 0;
    for (const rs_ray *ray = profile->rays; ray < profile->rays + profile->ray_count; ray++) {
        const rs_span delays = ray_delays(profile, ray, horizon);
        const int last_lag = profile->taps[ray->first_tap + ray->tap_count - 1].lag;
        first = RS_MIN(first, delays.start);
        end = RS_MAX(end, delays.end + last_lag + RS_FARROW_TAPS - 1);
    }
    if (end - first > RS_MAX_SPREAD)
        return too_spread(b->err);
    const size_t width = (size_t)(end - first);
    if (!reserve_lags(profile, width))
        return RS_OUT_OF_MEMORY(b->err);
    for (size_t lag = 0; lag < width; lag++)
        profile->powers[lag] = profile->lags[lag] = 0; /* lags[] marks those touched, at first */

    for (const rs_ray *ray = profile->rays; ray < profile->rays + profile->ray_count; ray++) {
        const rs_span delays = ray_delays(profile, ray, horizon);
        for (size_t t = ray->first_tap; t < ray->first_tap + ray->tap_count; t++) {
            const int64_t base = delays.start - first + profile->taps[t].lag;
            const int64_t steps = delays.end - delays.start;
            for (int64_t k = 0; k < steps + RS_FARROW_TAPS - 1; k++)
                profile->lags[base + k] = 1;
            /* The power is put where the interpolator's centre passes. */
            const int64_t centre = base + RS_FARROW_TAPS / 2 - 1 +
                                   (steps == 1 && ray->delay - floor(ray->delay) > 0.5);
            for (int64_t k = 0; k < steps; k++)
                profile->powers[centre + k] += power_of(&profile->taps[t]) / (double)steps;
        }
    }
    int count = 0;
    for (size_t lag = 0; lag < width; lag++)
        if (profile->lags[lag]) {
            profile->lags[count] = (int)lag;
            profile->powers[count++] = profile->powers[lag];
        }
    profile->state.info.delay = first;
    profile->state.info.tap_count = count;
    return RS_OK;
}

static rs_status build_moving(const builder *b, const sighting *seen, double time_s,
                              int64_t horizon)
{
    const double horizon_s = rs_clock_seconds(&b->survey->network->clock, horizon);
    sighting later;
    RS_TRY(sight(b, b->from, b->to, time_s + horizon_s / 2, &b->survey->later, &later));
    const double halfway_s = later.delay_s;
    RS_TRY(sight(b, b->from, b->to, time_s + horizon_s, &b->survey->later, &later));
    const double bend_s = halfway_s - (seen->delay_s + later.delay_s) / 2;
    if (fabs(bend_s) * b->model->doppler_residual * b->carrier > 0.125)
        b->profile->warning = "continuous motion is linear within a frame, and the true path "
                              "departs from that by more than an eighth of a wavelength";
    if (seen->world->path_count > 0) {
        RS_TRY(add_moving_paths(b, seen, &later, horizon));
    } else {
        RS_TRY(add_stated_taps(b, 1));
        RS_TRY(add_ray(b, 0, seen->delay_s, later.delay_s, horizon));
    }
    return list_moving_lags(b, horizon);
}

static rs_status set_level(builder *b, const rs_propagation *world)
{
    const rs_network *network = b->survey->network;
    const rs_link_spec *spec = b->profile->state.spec;
    const double gain_db =
        b->model->gain_db + (spec->from == spec->to ? b->model->loop_db : 0) - world->loss_db;
    double level_db = gain_db;
    if (network->environment.link_budget)
        level_db +=
            network->nodes[spec->from].site.source_level - network->nodes[spec->to].site.noise_db;
    if (!(level_db <= RS_MAX_LEVEL_DB))
        return RS_FAIL(b->err, RS_EINPUT, "its level is %g dB; the limit is %g dB", level_db,
                       RS_MAX_LEVEL_DB);
    const bool cut = !b->model->connected || level_db < -2 * RS_MAX_LEVEL_DB ||
                     (b->model->physical.has_paths && world->path_count == 0);
    b->amplitude = cut ? 0 : pow(10, level_db / 20);
    b->profile->state.loss_db = cut ? HUGE_VAL : 0 - gain_db;
    return RS_OK;
}

/* A moving path is spread evenly over adjacent lags, of which this takes the middle one. */
static int main_tap_of(const rs_profile *profile)
{
    const int count = profile->state.info.tap_count;
    int first = 0;
    for (int tap = 1; tap < count; tap++)
        if (profile->powers[tap] > profile->powers[first])
            first = tap;
    int last = first;
    while (profile->ray_count > 0 && last + 1 < count &&
           profile->powers[last + 1] == profile->powers[first])
        last++;
    return (first + last) / 2;
}

static rs_status finish_info(const builder *b, const rs_propagation *world)
{
    rs_profile *profile = b->profile;
    const rs_network *network = b->survey->network;
    const rs_link_spec *spec = profile->state.spec;
    rs_link_info *info = &profile->state.info;
    const bool follows_speed = isnan(b->model->doppler_hz);
    const double doppler_hz = follows_speed ? world->spread_hz : b->model->doppler_hz;
    profile->fading_doppler = doppler_hz / network->clock.rate;
    if (profile->fading_doppler >= 0.5)
        return RS_FAIL(b->err, RS_EINPUT,
                       "its Doppler spread, %g Hz, is half the sample rate or more", doppler_hz);
    if (follows_speed && !rs_link_moves(network, spec) && spec->from != spec->to)
        profile->warning = "neither node moves and no doppler is given, so its fading stands still";

    info->lags = profile->lags;
    info->powers = profile->powers;
    info->spread = profile->lags[info->tap_count - 1];
    info->mean_gain = 0;
    for (int i = 0; i < info->tap_count; i++)
        info->mean_gain += profile->powers[i];
    info->main_tap = main_tap_of(profile);
    info->main_delay = info->delay + info->lags[info->main_tap];
    info->main_arrival = (double)info->main_delay;
    info->fading = b->model->fading;
    info->k_factor = b->model->k_factor;
    info->reciprocal = spec->reciprocal;
    info->interpolated = profile->ray_count > 0;
    info->doppler = profile->fading_doppler;
    info->constant = info->fading != RS_FADING_BLOCK && profile->fading_doppler == 0;
    for (size_t i = 0; i < profile->ray_count; i++) {
        info->doppler =
            fmax(info->doppler, profile->fading_doppler + fabs(profile->rays[i].phase_step));
        info->constant &= profile->rays[i].rate == 0;
    }
    profile->state.spread_s = rs_clock_seconds(&network->clock, info->spread);
    profile->state.snr_db = 10 * log10(network->nodes[spec->from].power * info->mean_gain /
                                       network->nodes[spec->to].noise);
    return RS_OK;
}

/* Both directions take the slower one's delay, so that neither is heard before it could be. */
static rs_status share_delay(builder *b, double time_s, sighting *seen)
{
    const rs_link_spec *spec = b->profile->state.spec;
    sighting opposite;
    RS_TRY(sight(b, spec->to, spec->from, time_s, &b->survey->opposite, &opposite));
    if (opposite.delay_s > seen->delay_s || (opposite.delay_s == seen->delay_s && !spec->leads)) {
        *seen = opposite;
        b->from = spec->to;
        b->to = spec->from;
    }
    return RS_OK;
}

static rs_status build(builder *b, double time_s, int64_t horizon)
{
    rs_profile *profile = b->profile;
    sighting seen;
    RS_TRY(sight(b, b->from, b->to, time_s, &b->survey->now, &seen));
    profile->state.distance_m = seen.world->distance_m;
    profile->state.delay_s = seen.delay_s;
    profile->state.doppler_hz = seen.world->doppler_hz;
    profile->warning = seen.world->warning;
    profile->tap_count = profile->ray_count = 0;
    if (profile->state.spec->shares_delay && b->model->delay_kind == RS_DELAY_GEOMETRY)
        RS_TRY(share_delay(b, time_s, &seen));
    RS_TRY(set_level(b, seen.world));
    if (b->survey->network->motion == RS_MOTION_CONTINUOUS && b->from != b->to)
        RS_TRY(build_moving(b, &seen, time_s, horizon));
    else
        RS_TRY(build_held(b, &seen));
    return finish_info(b, seen.world);
}

rs_status rs_profile_survey(rs_profile *profile, rs_survey *survey, double time_s, int64_t horizon,
                            int64_t drawn_delay, const rs_stream *shadowing, rs_error *err)
{
    const rs_link_spec *spec = profile->state.spec;
    const rs_network *network = survey->network;
    const rs_link_model *model = spec->model;
    const bool has_phase = model->delay_kind == RS_DELAY_GEOMETRY ||
                           model->delay_kind == RS_DELAY_FUNCTION || model->physical.has_paths;
    const double carrier = network->environment.carrier;
    builder b = {.profile = profile,
                 .survey = survey,
                 .model = model,
                 .shadowing = shadowing,
                 .from = spec->from,
                 .to = spec->to,
                 .drawn_delay = drawn_delay,
                 .carrier = has_phase && !isnan(carrier) ? carrier : 0,
                 .err = err};
    const rs_status status = build(&b, time_s, horizon);
    if (status != RS_OK)
        rs_error_prefix(err, "%s: link from %s to %s at %g s", model->declared->place,
                        network->nodes[spec->from].name, network->nodes[spec->to].name, time_s);
    return status;
}

void rs_profile_free(rs_profile *profile)
{
    free(profile->taps);
    free(profile->rays);
    free(profile->lags);
    free(profile->powers);
}

void rs_survey_free(rs_survey *survey)
{
    free(survey->now.paths);
    free(survey->opposite.paths);
    free(survey->later.paths);
}
