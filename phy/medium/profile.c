#include "phy/medium/profile.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "core/bounds.h"
#include "phy/medium/paths.h"

static rs_status take_snapshot(const rs_profile_builder *b, int from, int to, double time_s,
                               rs_propagation *world, rs_link_snapshot *seen)
{
    const rs_network *network = b->survey->network;
    const rs_link_model *model = b->model;
    if (from == to)
        *world = (rs_propagation){.paths = world->paths, .path_capacity = world->path_capacity};
    else
        RS_TRY(rs_propagate(&network->environment, &model->physical, b->survey->movers[from],
                            b->survey->movers[to], time_s, b->shadowing, world, b->err));
    *seen = (rs_link_snapshot){world, model->delay_s};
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

static rs_status build_moving(const rs_profile_builder *b, const rs_link_snapshot *seen,
                              double time_s)
{
    const double horizon_s = rs_clock_seconds(&b->survey->network->clock, b->profile->horizon);
    rs_link_snapshot later;
    RS_TRY(take_snapshot(b, b->from, b->to, time_s + horizon_s / 2, &b->survey->later, &later));
    const double halfway_s = later.delay_s;
    RS_TRY(take_snapshot(b, b->from, b->to, time_s + horizon_s, &b->survey->later, &later));
    const double bend_s = halfway_s - (seen->delay_s + later.delay_s) / 2;
    if (fabs(bend_s) * b->model->doppler_residual * b->carrier > 0.125)
        b->profile->warning = "continuous motion is linear within a frame, and the true path "
                              "departs from that by more than an eighth of a wavelength";
    return rs_add_moving_taps(b, seen, &later);
}

static rs_status set_level(rs_profile_builder *b, const rs_propagation *world)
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

static rs_status set_fading_doppler(const rs_profile_builder *b, const rs_propagation *world)
{
    rs_profile *profile = b->profile;
    const rs_network *network = b->survey->network;
    const rs_link_spec *spec = profile->state.spec;
    const bool follows_speed = isnan(b->model->doppler_hz);
    const double doppler_hz = follows_speed ? world->spread_hz : b->model->doppler_hz;
    profile->state.fading_doppler = doppler_hz / network->clock.rate + profile->excerpt.doppler;
    if (doppler_hz >= network->clock.rate / 2)
        return RS_FAIL(b->err, RS_EINPUT,
                       "its Doppler spread, %g Hz, is half the sample rate or more", doppler_hz);
    if (follows_speed && !rs_link_moves(network, spec) && spec->from != spec->to)
        profile->warning = "neither node moves and no doppler is given, so its fading stands still";
    return RS_OK;
}

/* Both directions take the slower one's delay, so that neither is heard before it could be. */
static rs_status share_delay(rs_profile_builder *b, double time_s, rs_link_snapshot *seen)
{
    const rs_link_spec *spec = b->profile->state.spec;
    rs_link_snapshot opposite;
    RS_TRY(take_snapshot(b, spec->to, spec->from, time_s, &b->survey->opposite, &opposite));
    if (opposite.delay_s > seen->delay_s || (opposite.delay_s == seen->delay_s && !spec->leads)) {
        *seen = opposite;
        b->from = spec->to;
        b->to = spec->from;
    }
    return RS_OK;
}

static rs_status build(rs_profile_builder *b, double time_s)
{
    rs_profile *profile = b->profile;
    rs_link_snapshot seen;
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
        RS_TRY(rs_add_held_taps(b, &seen));
    return set_fading_doppler(b, seen.world);
}

static rs_profile_builder start_building(rs_survey *survey, const rs_link_spec *spec,
                                         const rs_survey_request *request, rs_error *err)
{
    const rs_link_model *model = spec->model;
    const bool has_phase = model->delay_kind == RS_DELAY_GEOMETRY ||
                           model->delay_kind == RS_DELAY_FUNCTION || model->physical.has_paths;
    const double carrier = survey->network->environment.carrier;
    return (rs_profile_builder){.survey = survey,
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
    assert(request->horizon >= 1);
    rs_profile_builder b = start_building(survey, profile->state.spec, request, err);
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
    const rs_profile_builder b = start_building(survey, link, request, err);
    rs_link_snapshot seen;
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
