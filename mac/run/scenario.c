#include "mac/run/scenario.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/suggest.h"
#include "mac/link/mac_spec.h"
#include "mac/routing/routing_spec.h"
#include "mac/run/code_words.h"

const rs_param rs_study_params[] = {
    {RS_PARAM(rs_study_spec, duration, REAL), .min = 1e-12, .max = RS_MAX_DURATION_S,
     .unit = RS_UNIT_TIME, .help = "network time in one replication"},
    {RS_PARAM(rs_study_spec, warmup, REAL), .fallback = "0", .min = 0, .max = RS_MAX_DURATION_S,
     .unit = RS_UNIT_TIME,
     .help = "packets created before this are left out of the flows' figures"},
    {RS_PARAM(rs_study_spec, replications, REAL), .min = 1, .max = 1e9,
     .help = "run exactly this many replications of each point"},
    {RS_PARAM(rs_study_spec, frames, REAL), .min = 1, .max = RS_MAX_COUNT,
     .help = "run exactly this many frames of each point"},
    {RS_PARAM(rs_study_spec, errors, REAL), .min = 1, .max = RS_MAX_COUNT,
     .help = "stop a point after this many frames in error"},
    {RS_PARAM(rs_study_spec, precision, REAL), .min = 1e-6, .max = 10,
     .help = "stop a point at this relative half-width of the 95 % interval"},
    {RS_PARAM(rs_study_spec, max_frames, REAL), .min = 1, .max = RS_MAX_COUNT,
     .help = "stop a point after this many frames in any case"},
    {RS_PARAM(rs_study_spec, seed, REAL), .min = 0, .max = RS_MAX_COUNT,
     .help = "keys every random stream"},
    {RS_PARAM(rs_study_spec, timeout, REAL), .min = 1e-3, .max = 1e9, .unit = RS_UNIT_TIME,
     .help = "a replication has hung if virtual time stands still for this long"},
    {RS_PARAM(rs_study_spec, trace, CHOICE), .choices = RS_TRACE_LEVEL_NAMES,
     .help = "how much the trace keeps"},
    {RS_PARAM(rs_study_spec, lanes, INT), .fallback = "auto", .choices = "auto", .min = 1,
     .max = RS_MAX_LANES, .help = "the most frames that share one set of events"},
    {RS_PARAM(rs_study_spec, sweep, ANY), .help = "a grid of points: { key = { values }, ... }"},
    {RS_PARAM(rs_study_spec, cases, ANY), .help = "a list of points: { { key = value }, ... }"},
    {0},
};

static const struct {
    const char *name;
    size_t offset;
} declarations[] = {
    {"medium", offsetof(rs_scenario, declarations.medium)},
    {"node", offsetof(rs_scenario, declarations.nodes)},
    {"interferer", offsetof(rs_scenario, declarations.interferers)},
    {"links", offsetof(rs_scenario, declarations.links_defaults)},
    {"link", offsetof(rs_scenario, declarations.links)},
    {"group", offsetof(rs_scenario, declarations.groups)},
    {"mesh", offsetof(rs_scenario, declarations.meshes)},
    {"flow", offsetof(rs_scenario, traffic_declarations.flows)},
    {"mac", offsetof(rs_scenario, traffic_declarations.macs)},
    {"routing", offsetof(rs_scenario, traffic_declarations.routings)},
    {"study", offsetof(rs_scenario, studies)},
};

static rs_value_list *list_of(rs_scenario *scenario, size_t declaration)
{
    return (rs_value_list *)((char *)scenario + declarations[declaration].offset);
}

rs_status rs_scenario_create(const char *place, rs_scenario **result, rs_error *err)
{
    rs_scenario *scenario = calloc(1, sizeof *scenario);
    if (scenario)
        scenario->declarations.place = rs_arena_text(&scenario->arena, place);
    *result = scenario && scenario->declarations.place ? scenario : NULL;
    if (*result)
        return RS_OK;
    free(scenario);
    return RS_OUT_OF_MEMORY(err);
}

void rs_scenario_destroy(rs_scenario *scenario)
{
    if (!scenario)
        return;
    rs_network_release(&scenario->network);
    for (size_t i = 0; i < RS_COUNT(declarations); i++)
        free(list_of(scenario, i)->values);
    rs_arena_free(&scenario->arena);
    free(scenario);
}

rs_status rs_scenario_declare(rs_scenario *scenario, const char *what, const rs_value *table,
                              rs_error *err)
{
    if (table->type != RS_VALUE_TABLE)
        return RS_FAIL_AT(err, table, "%s takes a table: %s { ... }", what, what);
    for (size_t i = 0; i < RS_COUNT(declarations); i++) {
        rs_value_list *list = list_of(scenario, i);
        if (strcmp(what, declarations[i].name) != 0)
            continue;
        if (!RS_RESERVE(list->values, list->capacity, list->count + 1))
            return RS_OUT_OF_MEMORY(err);
        list->values[list->count++] = table;
        return RS_OK;
    }
    rs_suggestion suggestion = {.typed = what};
    for (size_t i = 0; i < RS_COUNT(declarations); i++)
        rs_suggest(&suggestion, declarations[i].name);
    return RS_FAIL_AT(err, table, "unknown declaration '%s'; the nearest is '%s'", what,
                      suggestion.nearest);
}

bool rs_scenario_is_empty(rs_scenario *scenario)
{
    for (size_t i = 0; i < RS_COUNT(declarations); i++)
        if (list_of(scenario, i)->count > 0)
            return false;
    return true;
}

rs_status rs_scenario_resolve_study(rs_scenario *scenario, rs_error *err)
{
    rs_study_spec *study = &scenario->study;
    rs_value *table;
    RS_TRY(rs_declarations_merge(&scenario->studies, "study", scenario->declarations.place,
                                 &scenario->arena, &table, err));
    study->declared = table;
    const rs_reader reader = {.arena = &scenario->arena, .err = err};
    RS_TRY(rs_params_read_one(&reader, table, "study", rs_study_params, study));
    const struct {
        const char *key;
        double value;
    } counts[] = {{"replications", study->replications},
                  {"frames", study->frames},
                  {"errors", study->errors},
                  {"max_frames", study->max_frames},
                  {"seed", study->seed}};
    for (size_t i = 0; i < RS_COUNT(counts); i++)
        if (counts[i].value > floor(counts[i].value))
            return RS_FAIL_AT(err, rs_value_field(table, counts[i].key),
                              "study: %s is %g; expected a whole number", counts[i].key,
                              counts[i].value);
    if (study->warmup >= study->duration)
        return RS_FAIL_AT(err, table, "study: warmup must be shorter than duration");
    return RS_OK;
}

/* Lanes need frames that are independent and share their timing. */
static size_t choose_lanes(const rs_scenario *scenario, const rs_plan *plan)
{
    enum { USUAL_LANES = 128, LANE_BITS = 1 << 18 };
    const rs_network *network = &scenario->network;
    const rs_group_spec *group = &network->groups[0];
    if (scenario->timed || network->group_count > 1 || !group->wiring.lanes || group->pilots > 0 ||
        group->wiring.ends_early || network->motion == RS_MOTION_CONTINUOUS ||
        network->random_world)
        return 1;
    for (size_t i = 0; i < group->link_count; i++)
        if (group->links[i].model->delay_kind == RS_DELAY_RANDOM)
            return 1;
    if (scenario->study.lanes != RS_UNSET)
        return (size_t)scenario->study.lanes;
    size_t lanes = USUAL_LANES;
    while (lanes > 1 && lanes * plan->bits[RS_A] > LANE_BITS)
        lanes /= 2;
    return lanes;
}

/* A batch is some milliseconds of work: long against its set-up, short against a stop rule. */
static rs_status size_batches(rs_scenario *scenario, rs_phy *phy, rs_error *err)
{
    enum { BATCH_BITS = 1 << 22, EVENT_BITS = 2048, LANE_BITS = 128 };
    size_t bits = 0;
    int64_t longest = 1;
    for (size_t g = 0; g < scenario->network.group_count; g++) {
        rs_frame *frame;
        RS_TRY(rs_phy_plan(phy, g, 0, &frame, err));
        if (scenario->codes && rs_sends_code_words(&scenario->codes[g]))
            RS_TRY(rs_code_words_fit(&scenario->codes[g], &scenario->network.groups[g], frame->plan,
                                     err));
        if (g == 0)
            scenario->lanes = choose_lanes(scenario, frame->plan);
        bits += frame->plan->bits[RS_A] + frame->plan->bits[RS_B] + LANE_BITS +
                EVENT_BITS / scenario->lanes;
        longest = RS_MAX(longest, frame->length);
        rs_phy_drop_plan(phy, g);
    }
    /* Frames that shared one draw of the world would not be independent. */
    const int64_t room =
        scenario->network.random_world ? 1 : scenario->network.clock.last_sample / longest / 4;
    int64_t rounds = 1;
    while ((size_t)rounds * 2 * scenario->lanes * bits <= BATCH_BITS && rounds * 2 <= room)
        rounds *= 2;
    scenario->batch_frames = rounds * (int64_t)scenario->lanes;
    return RS_OK;
}

static rs_status resolve_traffic(rs_scenario *scenario, rs_error *err)
{
    const rs_traffic_declarations *declared = &scenario->traffic_declarations;
    const rs_reader reader = {&scenario->arena, scenario->network.clock.rate, err};
    if (declared->flows.count == 0 && declared->routings.count > 0)
        return RS_FAIL_AT(err, declared->routings.values[0],
                          "routing { } acts on packets, and there is no flow { }");
    if (declared->flows.count == 0 && declared->macs.count > 0)
        return rs_macs_read_codes(&scenario->network, &declared->macs, &reader, &scenario->codes);
    if (declared->flows.count == 0)
        return RS_OK;
    if (isnan(scenario->study.duration))
        return RS_FAIL_AT(err, declared->flows.values[0],
                          "flows need a length of time, as in study { duration = \"10 min\" }");
    rs_traffic *traffic = scenario->traffic = RS_NEW(&scenario->arena, rs_traffic, 1);
    if (!traffic)
        return RS_OUT_OF_MEMORY(err);
    *traffic = (rs_traffic){.network = &scenario->network, .duration_s = scenario->study.duration};
    RS_TRY(rs_routing_read(traffic, &declared->routings, &reader));
    RS_TRY(rs_flows_read(traffic, &declared->flows, &reader));
    return rs_macs_read(traffic, &declared->macs, &reader);
}

rs_status rs_planner_create(const rs_scenario *scenario, uint64_t seed, bool at_time_0,
                            rs_planner *planner, rs_error *err)
{
    const rs_phy_options options = {.seed = seed,
                                    .lanes = 1,
                                    .independent = !scenario->timed && at_time_0,
                                    .duration_s = scenario->study.duration};
    *planner = (rs_planner){0};
    RS_TRY(rs_phy_create(&scenario->network, &options, NULL, &planner->phy, err));
    if (!scenario->traffic)
        return RS_OK;
    return rs_link_layer_create(scenario->traffic, &(rs_link_layer_options){.seed = seed},
                                planner->phy, NULL, &planner->link_layer, err);
}

void rs_planner_free(rs_planner *planner)
{
    rs_link_layer_destroy(planner->link_layer);
    rs_phy_destroy(planner->phy);
}

/* A batch would pass state between frames that it counts as independent, and lose it at its end. */
static rs_status refuse_state_in_batches(const rs_scenario *scenario, rs_error *err)
{
    for (size_t g = 0; !scenario->timed && g < scenario->network.group_count; g++) {
        const rs_group_spec *group = &scenario->network.groups[g];
        if (group->wiring.state_size > 0)
            return RS_FAIL_AT(err, group->declared,
                              "%s keeps state from frame to frame, so it needs time to run on, as "
                              "in study { duration = \"10 min\", replications = 20 }",
                              group->module.plugin.name);
    }
    return RS_OK;
}

rs_status rs_scenario_resolve(rs_scenario *scenario, uint64_t seed, rs_error *err)
{
    RS_TRY(rs_scenario_resolve_study(scenario, err));
    RS_TRY(rs_network_resolve(&scenario->network, &scenario->declarations, &scenario->plugin_path,
                              &scenario->arena, err));
    RS_TRY(resolve_traffic(scenario, err));
    scenario->timed = !isnan(scenario->study.duration);
    RS_TRY(refuse_state_in_batches(scenario, err));
    rs_planner planner;
    rs_status status = rs_planner_create(scenario, seed, true, &planner, err);
    if (status == RS_OK)
        status = size_batches(scenario, planner.phy, err);
    rs_planner_free(&planner);
    return status;
}

rs_trace_level rs_scenario_default_level(const rs_scenario *scenario)
{
    if (scenario->study.trace != RS_UNSET)
        return (rs_trace_level)scenario->study.trace;
    return scenario->traffic_declarations.flows.count > 0 ? RS_TRACE_PACKETS : RS_TRACE_SUMMARY;
}

rs_status rs_scenario_describe(const rs_scenario *scenario, uint64_t seed, rs_recorder *recorder,
                               rs_error *err)
{
    rs_planner planner;
    rs_status status = rs_planner_create(scenario, seed, true, &planner, err);
    if (status == RS_OK)
        status = rs_phy_describe(planner.phy, scenario->lanes, recorder, err);
    if (status == RS_OK && planner.link_layer)
        rs_link_layer_describe(planner.link_layer, recorder);
    rs_planner_free(&planner);
    RS_TRY(status);
    return rs_recorder_flush(recorder, err);
}
