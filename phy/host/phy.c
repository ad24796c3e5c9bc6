/* Sets a replication's PHY up, takes it down, and records its totals. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "phy/dsp/interpolator.h"
#include "phy/host/host.h"

static rs_stream node_stream(const rs_phy *phy, int node, const char *purpose)
{
    return rs_stream_make(phy->options.seed, phy->options.replication,
                          phy->network->nodes[node].name, purpose);
}

static bool init_group(rs_phy *phy, host_group *group, const rs_group_spec *spec)
{
    const int members = spec->info.members;
    *group = (host_group){.phy = phy,
                          .spec = spec,
                          .plugin = &spec->module.plugin,
                          .varies = spec->tracking && spec->tracking_error > 0,
                          .horizon = 1};
    phy->books_late |= spec->wiring.ends_early;
    group->link_between = RS_NEW(&phy->arena, int, (size_t)(members * members));
    group->links = RS_NEW(&phy->arena, host_link_memory, spec->link_count);
    group->members = RS_NEW(&phy->arena, host_member, (size_t)members);
    if (!group->link_between || !group->links || !group->members)
        return false;
    for (int i = 0; i < members * members; i++)
        group->link_between[i] = -1;
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_spec *link = &spec->links[i];
        group->link_between[link->from_member * members + link->to_member] = (int)i;
        group->links[i] = (host_link_memory){
            .fader.stream = host_fading_stream(group, link),
            .shadowing = host_shadowing_stream(phy, link),
            .delays = host_delay_stream(group, link),
            .moves = !phy->options.independent && rs_link_moves(phy->network, link),
        };
        group->varies |= group->links[i].moves || link->model->delay_kind == RS_DELAY_RANDOM;
    }
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        group->bits[terminal] = host_member_stream(group, terminal, "bits");
    return true;
}

static bool init_node(rs_phy *phy, int index)
{
    const rs_node_spec *spec = &phy->network->nodes[index];
    host_station *node = &phy->stations[index];
    node->index = index;
    phy->survey.movers[index] = rs_mover_create(&spec->site, node_stream(phy, index, "mobility"));
    if (!phy->survey.movers[index] || spec->membership_count == 0)
        return phy->survey.movers[index] != NULL;
    const rs_stream noise = node_stream(phy, index, "noise");
    const bool made = rs_radio_init(&node->radio, (size_t)spec->antennas, spec->noise, &noise);
    node->radio.noise_alpha = phy->network->noise_alpha;
    node->radio.impulses = node_stream(phy, index, "impulses");
    return made;
}

static bool init(rs_phy *phy)
{
    const rs_network *network = phy->network;
    phy->workspace.kernels = rs_kernels_in_use();
    phy->workspace.lanes = phy->options.lanes;
    bool interpolates = network->motion == RS_MOTION_CONTINUOUS;
    for (size_t i = 0; i < network->group_count; i++)
        interpolates |= network->groups[i].pilots > 0;
    if (interpolates)
        rs_interpolator_design(&phy->workspace.interpolator);
    phy->survey.network = network;
    phy->survey.interpolator = &phy->workspace.interpolator;
    phy->survey.movers = RS_NEW(&phy->arena, rs_mover *, network->node_count);
    phy->stations = RS_NEW(&phy->arena, host_station, network->node_count);
    phy->groups = RS_NEW(&phy->arena, host_group, network->group_count);
    if (!phy->survey.movers || !phy->stations || !phy->groups)
        return false;
    for (size_t i = 0; i < network->node_count; i++)
        if (!init_node(phy, (int)i))
            return false;
    for (size_t i = 0; i < network->group_count; i++)
        if (!init_group(phy, &phy->groups[i], &network->groups[i]))
            return false;
    return host_connect_interferers(phy);
}

rs_status rs_phy_create(const rs_network *network, const rs_phy_options *options, rs_events *events,
                        rs_phy **result, rs_error *err)
{
    assert(options->lanes <= RS_MAX_LANES);
    rs_phy *phy = calloc(1, sizeof *phy);
    *result = NULL;
    if (!phy)
        return RS_OUT_OF_MEMORY(err);
    phy->network = network;
    phy->options = *options;
    phy->options.lanes = RS_MAX(options->lanes, 1);
    phy->events = events;
    if (!init(phy)) {
        rs_phy_destroy(phy);
        return RS_OUT_OF_MEMORY(err);
    }
    for (const struct rs_warning *warning = network->warnings; warning; warning = warning->next)
        rs_phy_warn_of_network(phy, "%s", warning->text);
    *result = phy;
    return RS_OK;
}

static void free_group(host_group *group)
{
    host_free_frames(group);
    host_free_guarded(&group->states);
    for (size_t i = 0; group->links && i < group->spec->link_count; i++)
        rs_fader_free(&group->links[i].fader);
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        rs_counter_free(&group->totals.errors[terminal]);
    for (int i = 0; i < RS_MAX_METRICS; i++)
        free(group->totals.metrics[i].positions);
    free(group->warnings.texts);
    free(group->warnings.keys);
}

void rs_phy_destroy(rs_phy *phy)
{
    if (!phy)
        return;
    host_clear_crash_context();
    for (size_t i = 0; phy->groups && i < phy->network->group_count; i++)
        free_group(&phy->groups[i]);
    for (size_t i = 0; phy->stations && phy->survey.movers && i < phy->network->node_count; i++) {
        rs_radio_free(&phy->stations[i].radio);
        host_free_interference(&phy->stations[i]);
        rs_airtime_free(&phy->stations[i].airtime);
        if (phy->survey.movers[i])
            rs_mover_destroy(phy->survey.movers[i]);
    }
    rs_profile_free(&phy->probe);
    rs_fader_free(&phy->cross_fader);
    rs_survey_free(&phy->survey);
    rs_workspace_free(&phy->workspace);
    free(phy->window.samples);
    free(phy->sensed.samples);
    free(phy->interference.samples);
    rs_arena_free(&phy->arena);
    free(phy);
}

rs_status rs_phy_position(rs_phy *phy, int node, double time_s, double position[3], rs_error *err)
{
    assert(node >= 0 && (size_t)node < phy->network->node_count);
    return rs_mover_position(phy->survey.movers[node], time_s, position, err);
}

rs_status rs_phy_record_position(rs_phy *phy, int node, double time_s, rs_error *err)
{
    double at[3];
    RS_TRY(rs_phy_position(phy, node, time_s, at, err));
    RS_RECORD(phy->options.recorder, RS_TABLE_POSITION, {.i = node}, {.r = time_s}, {.r = at[0]},
              {.r = at[1]}, {.r = at[2]});
    return RS_OK;
}

static void record_radio(rs_phy *phy, host_station *node, double elapsed_s)
{
    const rs_clock *clock = &phy->network->clock;
    const rs_node_spec *spec = &phy->network->nodes[node->index];
    const rs_airtime *airtime = &node->airtime;
    rs_airtime_settle(&node->airtime, (int64_t)(elapsed_s * clock->rate + 1e-6));
    const double full_power = airtime->energy / spec->power;
    RS_RECORD(phy->options.recorder, RS_TABLE_RADIO_TOTAL, {.i = node->index}, {.r = elapsed_s},
              {.r = rs_clock_seconds(clock, airtime->sent)},
              {.r = rs_clock_seconds(clock, airtime->listened)},
              {.r = rs_clock_seconds(clock, airtime->deaf)}, {.r = full_power / clock->rate},
              {.r = rs_clock_seconds(clock, airtime->duplex)});
}

void rs_phy_record_totals(rs_phy *phy, double elapsed_s)
{
    rs_recorder *recorder = phy->options.recorder;
    for (size_t g = 0; g < phy->network->group_count; g++) {
        host_group *group = &phy->groups[g];
        const rs_group_spec *spec = group->spec;
        if (spec->of_mesh && group->started == 0)
            continue;
        host_warn_of_run(group);
        for (int sender = RS_A; sender <= (spec->wiring.one_way ? RS_A : RS_B); sender++)
            rs_counter_record(&group->totals.errors[sender], (int64_t)g,
                              spec->nodes[RS_PARTNER(sender)], recorder);
        for (int i = 0; i < RS_MAX_METRICS; i++)
            rs_metric_totals_record(&group->totals.metrics[i], g, i, recorder);
    }
    for (size_t i = 0; i < phy->network->node_count; i++)
        if (phy->network->nodes[i].membership_count > 0)
            record_radio(phy, &phy->stations[i], elapsed_s);
}
