/* Sets a replication's PHY up, takes it down, and records its totals. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/host/host.h"
#include "phy/medium/interpolator.h"

/* Independent frames are numbered across replications, and that number alone keys their links. */
static rs_stream link_stream(const rs_phy *phy, const rs_link_spec *spec, bool both_ways,
                             bool by_frame, const char *purpose)
{
    const bool swap = both_ways && !spec->leads;
    char name[2 * RS_MAX_NAME_BYTES + 2];
    snprintf(name, sizeof name, "%s\n%s", phy->network->nodes[swap ? spec->to : spec->from].name,
             phy->network->nodes[swap ? spec->from : spec->to].name);
    const uint64_t replication =
        by_frame && phy->options.independent ? 0 : phy->options.replication;
    return rs_stream_make(phy->options.seed, replication, name, purpose);
}

static rs_stream node_stream(const rs_phy *phy, int node, const char *purpose)
{
    return rs_stream_make(phy->options.seed, phy->options.replication,
                          phy->network->nodes[node].name, purpose);
}

static void add_listener(host_group *group, size_t listener)
{
    for (size_t i = 0; i < group->audience_count; i++)
        if (group->audience[i] == listener)
            return;
    group->audience[group->audience_count++] = listener;
}

static bool init_group(rs_phy *phy, host_group *group, const rs_group_spec *spec)
{
    const rs_network *network = phy->network;
    const int members = spec->info.members;
    *group = (host_group){.phy = phy, .spec = spec, .plugin = &spec->module.plugin, .horizon = 1};
    group->link_between = RS_NEW(&phy->arena, int, (size_t)(members * members));
    group->links = RS_NEW(&phy->arena, host_link_memory, spec->link_count);
    group->audience = RS_NEW(&phy->arena, size_t, spec->link_count);
    if (!group->link_between || !group->links || !group->audience)
        return false;
    for (int i = 0; i < members * members; i++)
        group->link_between[i] = -1;
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_spec *link = &spec->links[i];
        const rs_node_spec *from = &network->nodes[link->from], *to = &network->nodes[link->to];
        if (from->group == to->group)
            group->link_between[from->member * members + to->member] = (int)i;
        add_listener(group, (size_t)to->group);
        group->links[i] = (host_link_memory){
            .fader.stream = link_stream(phy, link, link->reciprocal, true, "fading"),
            .shadowing = link_stream(phy, link, true, false, "shadowing"),
            .delays = link_stream(phy, link, link->shares_delay, true, "delay"),
            .moves = !phy->options.independent && rs_link_moves(network, link),
        };
        group->varies |= group->links[i].moves || link->model->delay_kind == RS_DELAY_RANDOM;
    }
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        group->bits[terminal] = node_stream(phy, spec->nodes[terminal], "bits");
    return true;
}

static bool init_node(rs_phy *phy, int index)
{
    const rs_node_spec *spec = &phy->network->nodes[index];
    host_node *node = &phy->nodes[index];
    node->index = index;
    phy->survey.movers[index] = rs_mover_create(&spec->site, node_stream(phy, index, "mobility"));
    if (!phy->survey.movers[index] || spec->group < 0)
        return phy->survey.movers[index] != NULL;
    const rs_stream noise = node_stream(phy, index, "noise");
    const int antennas = phy->network->groups[spec->group].wiring.antennas[spec->member];
    node->estimation = node_stream(phy, index, "estimation");
    return rs_radio_init(&node->radio, (size_t)antennas, spec->noise, &noise);
}

static bool init(rs_phy *phy)
{
    const rs_network *network = phy->network;
    phy->workspace.kernels = rs_kernels_in_use();
    phy->workspace.lanes = phy->options.lanes;
    if (network->motion == RS_MOTION_CONTINUOUS)
        rs_interpolator_design(&phy->workspace.interpolator);
    phy->survey.network = network;
    phy->survey.interpolator = &phy->workspace.interpolator;
    phy->survey.movers = RS_NEW(&phy->arena, rs_mover *, network->node_count);
    phy->nodes = RS_NEW(&phy->arena, host_node, network->node_count);
    phy->groups = RS_NEW(&phy->arena, host_group, network->group_count);
    if (!phy->survey.movers || !phy->nodes || !phy->groups)
        return false;
    for (size_t i = 0; i < network->node_count; i++)
        if (!init_node(phy, (int)i))
            return false;
    for (size_t i = 0; i < network->group_count; i++)
        if (!init_group(phy, &phy->groups[i], &network->groups[i]))
            return false;
    return true;
}

rs_status rs_phy_create(const rs_network *network, const rs_phy_options *options, rs_events *events,
                        rs_phy **result, rs_error *err)
{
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
    *result = phy;
    return RS_OK;
}

static void free_group(host_group *group)
{
    host_free_frames(group);
    for (size_t i = 0; group->links && i < group->spec->link_count; i++)
        rs_fader_free(&group->links[i].fader);
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        rs_counter_free(&group->counters[terminal]);
    for (int i = 0; i < RS_MAX_METRICS; i++)
        free(group->metric_totals[i].positions);
    free(group->warnings);
    free(group->warning_formats);
}

void rs_phy_destroy(rs_phy *phy)
{
    if (!phy)
        return;
    for (size_t i = 0; phy->groups && i < phy->network->group_count; i++)
        free_group(&phy->groups[i]);
    for (size_t i = 0; phy->nodes && phy->survey.movers && i < phy->network->node_count; i++) {
        rs_radio_free(&phy->nodes[i].radio);
        if (phy->survey.movers[i])
            rs_mover_destroy(phy->survey.movers[i]);
    }
    rs_survey_free(&phy->survey);
    rs_workspace_free(&phy->workspace);
    free(phy->window.samples);
    rs_arena_free(&phy->arena);
    free(phy);
}

rs_status rs_phy_position(rs_phy *phy, int node, double time_s, double position[3], rs_error *err)
{
    return rs_mover_position(phy->survey.movers[node], time_s, position, err);
}

void rs_phy_keep_history(rs_phy *phy, size_t count)
{
    phy->history = RS_MAX(phy->history, (int64_t)count);
}

double rs_phy_sense(rs_phy *phy, int node, size_t count)
{
    rs_radio *radio = &phy->nodes[node].radio;
    const int64_t now =
        rs_clock_next_sample(&phy->network->clock, rs_events_now(phy->events) + 1) - 1;
    const rs_span window = {RS_MAX(0, now - (int64_t)count), now};
    const size_t length = (size_t)(window.end - window.start);
    if (length == 0)
        return 0;
    /* Not the window's scratch: a plugin may be using that further up the stack. */
    rs_sample *samples = rs_scratch_take(&phy->workspace.sensed, radio->antennas * length);
    rs_reception reception;
    if (!samples || !rs_radio_render(radio, &phy->workspace, NULL, window, samples, &reception)) {
        host_out_of_memory(phy);
        return 0;
    }
    return phy->workspace.kernels->copy_with_energy(samples, samples, length) / (double)length;
}

static void record_radio(rs_phy *phy, const host_node *node, double elapsed_s)
{
    const rs_clock *clock = &phy->network->clock;
    const rs_node_spec *spec = &phy->network->nodes[node->index];
    const double full_power = node->energy / spec->power;
    /* Fading makes a relay's power vary, so only a clear and lasting excess is reported. */
    if (phy->network->environment.link_budget && full_power > 10.0 * (double)node->sent &&
        phy->groups[spec->group].started >= 10)
        rs_phy_warn(phy, (size_t)spec->group,
                    "%s sends more than 10 dB above its source level on average", spec->name);
    RS_RECORD(
        phy->options.recorder, RS_TABLE_RADIO_TOTAL, {.i = node->index}, {.r = elapsed_s},
        {.r = rs_clock_seconds(clock, node->sent)}, {.r = rs_clock_seconds(clock, node->listened)},
        {.r = rs_clock_seconds(clock, node->deaf)}, {.r = full_power / clock->rate}, {.r = 0});
}

void rs_phy_record_totals(rs_phy *phy, double elapsed_s)
{
    rs_recorder *recorder = phy->options.recorder;
    for (size_t g = 0; g < phy->network->group_count; g++) {
        const host_group *group = &phy->groups[g];
        const rs_group_spec *spec = group->spec;
        for (int sender = RS_A; sender <= (spec->wiring.one_way ? RS_A : RS_B); sender++)
            rs_counter_record(&group->counters[sender], (int64_t)g, spec->nodes[RS_PARTNER(sender)],
                              recorder);
        for (int i = 0; i < RS_MAX_METRICS; i++)
            rs_metric_totals_record(&group->metric_totals[i], g, i, recorder);
        for (int m = 0; m < spec->info.members; m++)
            record_radio(phy, &phy->nodes[spec->nodes[m]], elapsed_s);
    }
}
