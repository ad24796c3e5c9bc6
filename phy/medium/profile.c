#include "phy/medium/profile.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/dsp/interpolator.h"

/* One direction of a link at one time. */
typedef struct snapshot {
    const rs_propagation *world;
    double delay_s; /* of the first arrival, wherever it comes from */
} snapshot;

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

static rs_status take_snapshot(const builder *b, int from, int to, double time_s,
                               rs_propagation *world, snapshot *seen)
{
    const rs_network *network = b->survey->network;
    const rs_link_model *model = b->model;
    if (from == to)
        *world = (rs_propagation){.paths = world->paths, .path_capacity = world->path_capacity};
    else
        RS_TRY(rs_propagate(&network->environment, &model->physical, b->survey->movers[from],
                            b->survey->movers[to], time_s, b->shadowing, world, b->err));
    *seen = (snapshot){world, model->delay_s};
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

static rs_status add_tap(const builder *b, int lag, uint32_t id, rs_complex gain,
                         bool line_of_sight)
{
    rs_profile *profile = b->profile;
    if (profile->tap_count == RS_MAX_TAPS)
        return RS_FAIL(b->err, RS_EINPUT, "more than %d paths", RS_MAX_TAPS);
    if (!RS_RESERVE(profile->taps, profile->tap_capacity, profile->tap_count + 1))
        return RS_OUT_OF_MEMORY(b->err);
    const double k = line_of_sight ? b->model->k_factor : 0;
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

/* They hold the mean powers only. The gains come from the excerpt. */
static rs_status add_measured_taps(const builder *b, int64_t horizon, rs_complex rotation)
{
    rs_profile *profile = b->profile;
    rs_excerpt *excerpt = &profile->excerpt;
    RS_TRY(rs_excerpt_survey(excerpt, b->survey->network, profile->state.spec, horizon,
                             &profile->cue, b->err));
    if (!RS_RESERVE(profile->taps, profile->tap_capacity, excerpt->lags))
        return RS_OUT_OF_MEMORY(b->err);
    excerpt->gain *= b->amplitude * rotation;
    profile->tap_count = excerpt->lags;
    for (size_t lag = 0; lag < excerpt->lags; lag++)
        profile->taps[lag] =
            (rs_tap){.lag = (int)lag, .scatter = (float)sqrt(rs_excerpt_power(excerpt, lag))};
    if (excerpt->moved_back)
        profile->warning = "a frame would outlast its measured channel, so it starts earlier in "
                           "the file and ends with it";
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

static double path_delay(const snapshot *seen, const rs_path *path)
{
    return seen->delay_s + fmax(0, path->delay_s - seen->world->delay_s);
}

static int by_lag(const void *a, const void *b)
{
    const rs_tap *x = a, *y = b;
    return x->lag != y->lag ? x->lag - y->lag : (x->id > y->id) - (x->id < y->id);
}

/* The taps added since `first_tap` move from one delay to the other over the horizon. */
static rs_status add_ray(const builder *b, size_t first_tap, double delay_s, double later_s)
{
    rs_profile *profile = b->profile;
    if (!RS_RESERVE(profile->rays, profile->ray_capacity, profile->ray_count + 1))
        return RS_OUT_OF_MEMORY(b->err);
    const double sample_rate = b->survey->network->clock.rate;
    const double drift =
        b->model->doppler_residual * (later_s - delay_s) * sample_rate / (double)profile->horizon;
    if (fabs(drift) > 0.25)
        return RS_FAIL(b->err, RS_EINPUT,
                       "the delay changes by %g s each second; continuous motion takes up to 0.25",
                       drift);
    rs_ray *ray = &profile->rays[profile->ray_count++];
    ray->first_tap = first_tap;
    ray->tap_count = profile->tap_count - first_tap;
    ray->sent = (rs_delay_line){delay_s * sample_rate, drift, -b->carrier * delay_s,
                                -b->carrier / sample_rate * drift};
    return RS_OK;
}

/* The recorded motion comes on top of the nodes' own. The margin lies before the first arrival,
 * unless the delay is too short for that or for a recording that closes the range: nothing may be
 * heard before it is sent. */
static rs_status add_measured_ray(const builder *b, double delay_s, double later_s)
{
    rs_profile *profile = b->profile;
    RS_TRY(add_measured_taps(b, profile->horizon, 1));
    RS_TRY(add_ray(b, 0, delay_s, later_s));
    rs_excerpt *excerpt = &profile->excerpt;
    rs_delay_line *line = &profile->rays[0].sent;
    line->drift += b->model->doppler_residual * excerpt->drift;
    line->shift += b->model->doppler_residual * excerpt->shift;
    const double length = (double)(profile->horizon + (int64_t)excerpt->lags + RS_FARROW_TAPS);
    const double shortest = line->delay + fmin(line->drift * length, 0);
    const double earlier = fmin((double)excerpt->margin, floor(shortest));
    line->delay -= earlier;
    excerpt->latency = RS_INTERPOLATOR_DELAY - earlier;
    profile->state.untracked_doppler_hz += excerpt->shift * b->survey->network->clock.rate;
    return RS_OK;
}

/* A tap and a ray for each of the world's paths. */
static rs_status add_paths(const builder *b, const snapshot *seen, const snapshot *later)
{
    const double scale = path_scale(seen->world);
    for (size_t i = 0; i < seen->world->path_count; i++) {
        const rs_path *path = &seen->world->paths[i];
        const double delay_s = path_delay(seen, path);
        double later_s = delay_s + (later->delay_s - seen->delay_s); /* if it has faded from view */
        for (size_t j = 0; later != seen && j < later->world->path_count; j++)
            if (later->world->paths[j].id == path->id)
                later_s = path_delay(later, &later->world->paths[j]);
        RS_TRY(add_tap(b, 0, (uint32_t)path->id, scale * path->gain, true));
        RS_TRY(add_ray(b, i, delay_s, later_s));
    }
    return RS_OK;
}

/* Steady parts on one lag add as amplitudes, and scattered parts as powers. Returns the power of
 * the steady parts. */
static double join_equal_lags(rs_profile *profile)
{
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
    double power = 0;
    for (size_t i = 0; i < profile->tap_count; i++)
        power += rs_abs2(profile->taps[i].steady);
    return power;
}

/* Each path goes to its nearest sample, keeping its exact carrier phase. That makes near paths
 * interfere wholly or not at all, so the taps are scaled back to the power of the true delays. */
static rs_status add_held_paths(const builder *b, const snapshot *seen)
{
    rs_profile *profile = b->profile;
    RS_TRY(add_paths(b, seen, seen));
    const double true_power = rs_profile_steady_power(profile, b->survey);
    if (isnan(true_power))
        return RS_OUT_OF_MEMORY(b->err);
    for (size_t i = 0; i < profile->tap_count; i++) {
        const rs_delay_line *line = &profile->rays[i].sent;
        const double lag = round(line->delay - seen->delay_s * b->survey->network->clock.rate);
        if (lag > RS_MAX_SPREAD)
            return RS_FAIL(b->err, RS_EINPUT, "its delay spread is more than %d samples",
                           RS_MAX_SPREAD);
        profile->taps[i].lag = (int)lag;
        profile->taps[i].steady = (rs_sample)(profile->taps[i].steady * rs_turn(line->phase));
    }
    profile->ray_count = 0;
    const double power = join_equal_lags(profile);
    for (size_t i = 0; power > 0 && i < profile->tap_count; i++)
        profile->taps[i].steady = (rs_sample)(profile->taps[i].steady * sqrt(true_power / power));
    return RS_OK;
}

static rs_status build_held(const builder *b, const snapshot *seen)
{
    b->profile->state.info.delay = llround(seen->delay_s * b->survey->network->clock.rate);
    if (seen->world->path_count > 0)
        return add_held_paths(b, seen);
    const rs_complex rotation = rs_turn(-b->carrier * seen->delay_s);
    return b->model->physical.measured ? add_measured_taps(b, 0, rotation)
                                       : add_stated_taps(b, rotation);
}

/* The strongest path, together with those that arrive within half a sample of it. */
static size_t strongest_path(const rs_profile *profile)
{
    size_t strongest = 0;
    double greatest = 0;
    for (size_t p = 0; p < profile->ray_count; p++) {
        rs_complex steady = 0;
        double scattered = 0;
        for (size_t q = 0; q < profile->ray_count; q++)
            if (fabs(profile->rays[p].sent.delay - profile->rays[q].sent.delay) < 0.5) {
                steady += profile->taps[q].steady * rs_turn(profile->rays[q].sent.phase);
                scattered += (double)profile->taps[q].scatter * profile->taps[q].scatter;
            }
        if (rs_abs2(steady) + scattered > greatest) {
            greatest = rs_abs2(steady) + scattered;
            strongest = p;
        }
    }
    return strongest;
}

static rs_status build_moving(const builder *b, const snapshot *seen, double time_s)
{
    const double horizon_s = rs_clock_seconds(&b->survey->network->clock, b->profile->horizon);
    snapshot later;
    RS_TRY(take_snapshot(b, b->from, b->to, time_s + horizon_s / 2, &b->survey->later, &later));
    const double halfway_s = later.delay_s;
    RS_TRY(take_snapshot(b, b->from, b->to, time_s + horizon_s, &b->survey->later, &later));
    const double bend_s = halfway_s - (seen->delay_s + later.delay_s) / 2;
    if (fabs(bend_s) * b->model->doppler_residual * b->carrier > 0.125)
        b->profile->warning = "continuous motion is linear within a frame, and the true path "
                              "departs from that by more than an eighth of a wavelength";
    if (b->model->physical.measured)
        return add_measured_ray(b, seen->delay_s, later.delay_s);
    if (seen->world->path_count == 0) {
        RS_TRY(add_stated_taps(b, 1));
        return add_ray(b, 0, seen->delay_s, later.delay_s);
    }
    RS_TRY(add_paths(b, seen, &later));
    b->profile->main_ray = strongest_path(b->profile);
    return RS_OK;
}

static rs_status set_level(builder *b, const rs_propagation *world)
{
    const rs_network *network = b->survey->network;
    const rs_link_spec *spec = b->profile->state.spec;
    const double gain_db =
        b->model->gain_db + (spec->from == spec->to ? b->model->loop_db : 0) - world->loss_db;
    const double level_db = rs_link_level_db(network, spec, world->loss_db);
    if (!(level_db <= RS_MAX_LEVEL_DB))
        return RS_FAIL(b->err, RS_EINPUT, "its level is %g dB; the limit is %g dB", level_db,
                       RS_MAX_LEVEL_DB);
    const bool cut =
        level_db < -2 * RS_MAX_LEVEL_DB || (b->model->physical.has_paths && world->path_count == 0);
    b->amplitude = cut ? 0 : pow(10, level_db / 20);
    b->profile->state.loss_db = cut ? HUGE_VAL : 0 - gain_db;
    return RS_OK;
}

static rs_status set_fading_doppler(const builder *b, const rs_propagation *world)
{
    rs_profile *profile = b->profile;
    const rs_network *network = b->survey->network;
    const rs_link_spec *spec = profile->state.spec;
    const bool follows_speed = isnan(b->model->doppler_hz);
    const double doppler_hz = follows_speed ? world->spread_hz : b->model->doppler_hz;
    profile->fading_doppler = doppler_hz / network->clock.rate + profile->excerpt.doppler;
    if (doppler_hz >= network->clock.rate / 2)
        return RS_FAIL(b->err, RS_EINPUT,
                       "its Doppler spread, %g Hz, is half the sample rate or more", doppler_hz);
    if (follows_speed && !rs_link_moves(network, spec) && spec->from != spec->to)
        profile->warning = "neither node moves and no doppler is given, so its fading stands still";
    return RS_OK;
}

/* Both directions take the slower one's delay, so that neither is heard before it could be. */
static rs_status share_delay(builder *b, double time_s, snapshot *seen)
{
    const rs_link_spec *spec = b->profile->state.spec;
    snapshot opposite;
    RS_TRY(take_snapshot(b, spec->to, spec->from, time_s, &b->survey->opposite, &opposite));
    if (opposite.delay_s > seen->delay_s || (opposite.delay_s == seen->delay_s && !spec->leads)) {
        *seen = opposite;
        b->from = spec->to;
        b->to = spec->from;
    }
    return RS_OK;
}

static rs_status build(builder *b, double time_s)
{
    rs_profile *profile = b->profile;
    snapshot seen;
    RS_TRY(take_snapshot(b, b->from, b->to, time_s, &b->survey->now, &seen));
    profile->state.distance_m = seen.world->distance_m;
    profile->state.delay_s = seen.delay_s;
    profile->state.untracked_doppler_hz = seen.world->doppler_hz;
    profile->warning = seen.world->warning;
    profile->tap_count = profile->ray_count = profile->main_ray = 0;
    profile->excerpt = (rs_excerpt){0};
    if (profile->state.spec->shares_delay && b->model->delay_kind == RS_DELAY_GEOMETRY)
        RS_TRY(share_delay(b, time_s, &seen));
    RS_TRY(set_level(b, seen.world));
    if (b->survey->network->motion == RS_MOTION_CONTINUOUS && b->from != b->to)
        RS_TRY(build_moving(b, &seen, time_s));
    else
        RS_TRY(build_held(b, &seen));
    return set_fading_doppler(b, seen.world);
}

static builder start_building(rs_survey *survey, const rs_link_spec *spec,
                              const rs_survey_request *request, rs_error *err)
{
    const rs_link_model *model = spec->model;
    const bool has_phase = model->delay_kind == RS_DELAY_GEOMETRY ||
                           model->delay_kind == RS_DELAY_FUNCTION || model->physical.has_paths;
    const double carrier = survey->network->environment.carrier;
    return (builder){.survey = survey,
                     .model = model,
                     .shadowing = request->shadowing,
                     .from = spec->from,
                     .to = spec->to,
                     .drawn_delay = request->drawn_delay,
                     .carrier = has_phase && !isnan(carrier) ? carrier : 0,
                     .err = err};
}

static rs_status name_link(const rs_network *network, const rs_link_spec *spec, double time_s,
                           rs_error *err)
{
    rs_error_prefix(err, "%s: link from %s to %s at %g s", spec->model->declared->place,
                    network->nodes[spec->from].name, network->nodes[spec->to].name, time_s);
    return err->status;
}

rs_status rs_profile_survey(rs_profile *profile, rs_survey *survey,
                            const rs_survey_request *request, rs_error *err)
{
    builder b = start_building(survey, profile->state.spec, request, err);
    b.profile = profile;
    profile->horizon = request->horizon;
    if (build(&b, request->time_s) != RS_OK)
        return name_link(survey->network, profile->state.spec, request->time_s, err);
    return RS_OK;
}

rs_status rs_survey_quality(rs_survey *survey, const rs_link_spec *link,
                            const rs_survey_request *request, rs_link_quality *quality,
                            rs_error *err)
{
    const builder b = start_building(survey, link, request, err);
    snapshot seen;
    if (take_snapshot(&b, link->from, link->to, request->time_s, &survey->now, &seen) != RS_OK)
        return name_link(survey->network, link, request->time_s, err);
    *quality = (rs_link_quality){rs_link_snr_db(survey->network, link, seen.world->loss_db),
                                 seen.world->distance_m, seen.delay_s};
    return RS_OK;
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
    free(survey->sums);
    free(survey->touched);
}
