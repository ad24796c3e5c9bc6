#include "phy/medium/paths.h"

#include <stdlib.h>

#include "core/bounds.h"
#include "phy/dsp/interpolator.h"

static rs_status add_tap(const rs_profile_builder *b, int lag, uint32_t id, rs_complex gain,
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

static rs_status add_stated_taps(const rs_profile_builder *b, rs_complex rotation)
{
    for (int i = 0; i < b->model->tap_count; i++)
        RS_TRY(
            add_tap(b, b->model->lags[i], (uint32_t)i, b->model->amplitudes[i] * rotation, i == 0));
    return RS_OK;
}

/* They hold the mean powers only. The gains come from the excerpt. */
static rs_status add_measured_taps(const rs_profile_builder *b, int64_t horizon,
                                   rs_complex rotation)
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

static double path_delay(const rs_link_snapshot *seen, const rs_path *path)
{
    return seen->delay_s + fmax(0, path->delay_s - seen->world->delay_s);
}

static int by_lag(const void *a, const void *b)
{
    const rs_tap *x = a, *y = b;
    return x->lag != y->lag ? x->lag - y->lag : (x->id > y->id) - (x->id < y->id);
}

/* The taps added since `first_tap` move from one delay to the other over the horizon. */
static rs_status add_ray(const rs_profile_builder *b, size_t first_tap, double delay_s,
                         double later_s)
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
static rs_status add_measured_ray(const rs_profile_builder *b, double delay_s, double later_s)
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
static rs_status add_paths(const rs_profile_builder *b, const rs_link_snapshot *seen,
                           const rs_link_snapshot *later)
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
static rs_status add_held_paths(const rs_profile_builder *b, const rs_link_snapshot *seen)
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

rs_status rs_add_held_taps(const rs_profile_builder *b, const rs_link_snapshot *seen)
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

rs_status rs_add_moving_taps(const rs_profile_builder *b, const rs_link_snapshot *seen,
                             const rs_link_snapshot *later)
{
    if (b->model->physical.measured)
        return add_measured_ray(b, seen->delay_s, later->delay_s);
    if (seen->world->path_count == 0) {
        RS_TRY(add_stated_taps(b, 1));
        return add_ray(b, 0, seen->delay_s, later->delay_s);
    }
    RS_TRY(add_paths(b, seen, later));
    b->profile->main_ray = strongest_path(b->profile);
    return RS_OK;
}
