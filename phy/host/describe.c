/* Records what holds for a point as a whole: its medium, nodes, groups, links and closed forms. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/trace/json.h"
#include "phy/host/host.h"

struct rs_theory {
    const host_group *group;
    rs_recorder *recorder;
};

void rs_theory_add(rs_theory *theory, int receiver, const char *quantity, rs_theory_kind kind,
                   const char *name, double value)
{
    static const char *const kinds[] = {"exact", "upper bound", "lower bound", "approximation"};
    const host_group *group = theory->group;
    if (receiver < 0 || receiver >= group->spec->info.members || !quantity || !name ||
        (unsigned)kind > RS_THEORY_APPROXIMATION || !isfinite(value))
        return;
    RS_RECORD(theory->recorder, RS_TABLE_THEORY, {.i = host_group_index(group)},
              {.i = group->spec->nodes[receiver]}, {.t = name}, {.t = quantity}, {.t = kinds[kind]},
              {.r = value});
}

static const char *const knowledge[] = {"nothing", "delays", "taps"};

static void record_node(const rs_network *network, size_t index, rs_recorder *recorder)
{
    const rs_node_spec *node = &network->nodes[index];
    const rs_membership first = node->membership_count ? node->memberships[0] : (rs_membership){0};
    const rs_wiring *wiring = node->membership_count ? &network->groups[first.group].wiring : NULL;
    const char *role = node->interferer       ? "interferer"
                       : !wiring              ? "idle"
                       : first.member <= RS_B ? "terminal"
                                              : "relay";
    RS_RECORD(recorder, RS_TABLE_NODE, {.i = (int64_t)index}, {.t = node->name},
              {.i = wiring ? first.group : RS_NULL_INT}, {.t = role}, {.i = node->antennas},
              {.t = knowledge[wiring ? wiring->knows[first.member] : RS_KNOWS_NOTHING]},
              {.i = wiring && wiring->full_duplex[first.member]}, {.r = node->power},
              {.r = node->noise}, {.r = node->site.watts});
}

/* The keys of a declaration, without the names before them. NULL when out of memory. */
static const char *keys_of(const rs_value *declared, rs_arena *arena)
{
    const rs_value keys = {RS_VALUE_TABLE, .fields = declared->fields,
                           .field_count = declared->field_count};
    return keys.field_count ? rs_value_json(&keys, arena) : "{}";
}

static rs_status record_medium(rs_phy *phy, rs_recorder *recorder, rs_error *err)
{
    const rs_network *network = phy->network;
    const rs_environment *world = &network->environment;
    const char *settings = keys_of(network->medium, &phy->arena);
    if (!settings)
        return RS_OUT_OF_MEMORY(err);
    RS_RECORD(recorder, RS_TABLE_MEDIUM,
              {.t = world->kind == RS_WAVE_ACOUSTIC ? "acoustic" : "radio"},
              {.r = world->sample_rate}, {.r = world->carrier}, {.r = world->speed},
              {.t = network->motion == RS_MOTION_HELD ? "held" : "continuous"},
              {.i = world->link_budget}, {.r = world->noise_density}, {.t = settings});
    return RS_OK;
}

static rs_status record_link(host_frame *frame, const rs_link_state *link, rs_recorder *recorder,
                             double *coherence_s, rs_error *err)
{
    const char *settings = keys_of(link->spec->model->declared, &frame->per_use);
    if (!settings)
        return RS_OUT_OF_MEMORY(err);
    RS_RECORD(recorder, RS_TABLE_LINK, {.i = host_group_index(frame->group)},
              {.i = link->spec->from}, {.i = link->spec->to}, {.i = link->spec->wired},
              {.r = link->distance_m}, {.r = link->delay_s}, {.r = link->loss_db},
              {.r = link->spread_s}, {.r = link->doppler_hz}, {.r = link->snr_db},
              {.t = rs_fading_name(link->spec->model)}, {.t = settings});
    return host_add_coherence(frame->group->phy, link, coherence_s, err);
}

/* Those between the members, and those from the interferers, which are the last nodes. */
static rs_status record_links(host_frame *frame, rs_recorder *recorder, double *coherence_s,
                              rs_error *err)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_phy *phy = frame->group->phy;
    for (size_t i = 0; i < spec->link_count; i++)
        RS_TRY(record_link(frame, frame->frame.links[i], recorder, coherence_s, err));
    for (int from = (int)phy->network->node_count - 1; phy->network->nodes[from].interferer; from--)
        for (int m = 0; m < spec->info.members; m++) {
            const rs_link_state *link;
            RS_TRY(rs_phy_interference(phy, spec->nodes[m], from, 0, &link, err));
            if (link)
                RS_TRY(record_link(frame, link, recorder, coherence_s, err));
        }
    return RS_OK;
}

static void record_group(const host_group *group, size_t lanes, rs_recorder *recorder)
{
    const rs_group_spec *spec = group->spec;
    const int64_t index = host_group_index(group);
    char settings[4096] = "";
    for (const rs_param *param = group->plugin->params; param && param->name; param++) {
        char value[256];
        const size_t used = strlen(settings);
        rs_param_show(param, spec->info.config, value, sizeof value);
        snprintf(settings + used, sizeof settings - used, "%s%s=%s", used ? " " : "", param->name,
                 value);
    }
    RS_RECORD(recorder, RS_TABLE_GROUP, {.i = index}, {.t = spec->name}, {.t = group->plugin->name},
              {.t = group->plugin->version}, {.t = settings}, {.i = spec->nodes[RS_A]},
              {.i = spec->nodes[RS_B]}, {.i = (int64_t)lanes}, {.r = spec->info.sample_rate},
              {.r = spec->est_error});
    for (int m = 0; m < spec->info.members; m++)
        RS_RECORD(recorder, RS_TABLE_MEMBER, {.i = index}, {.i = m}, {.i = spec->nodes[m]},
                  {.t = m <= RS_B ? "terminal" : "relay"}, {.i = spec->wiring.antennas[m]},
                  {.t = knowledge[spec->wiring.knows[m]]}, {.i = spec->wiring.full_duplex[m]});
    for (int i = 0; i < RS_MAX_METRICS; i++) {
        const rs_metric *metric = &spec->wiring.metrics[i];
        if (metric->name)
            RS_RECORD(
                recorder, RS_TABLE_METRIC, {.i = index}, {.i = i}, {.t = metric->name},
                {.i = metric->kind == RS_METRIC_ERROR_DB}, {.i = metric->kind == RS_METRIC_SINR_DB},
                {.i = metric->kind == RS_METRIC_PAIRWISE || metric->kind == RS_METRIC_PROBABILITY});
    }
}

/* Marks the groups that share a node with another, or whose listeners another can reach. */
static void find_disturbed(const rs_network *network, bool *disturbed)
{
    for (const rs_node_spec *node = network->nodes; node < network->nodes + network->node_count;
         node++) {
        for (size_t i = 0; node->membership_count > 1 && i < node->membership_count; i++)
            disturbed[node->memberships[i].group] = true;
        for (size_t i = 0; i < node->listener_count; i++)
            disturbed[network->nodes[node->neighbours[i]].memberships[0].group] = true;
    }
}

/* Whether an unwired link brings anything while its listener's windows are open. */
static bool is_overheard(const rs_plan *plan, const rs_link_state *link)
{
    const rs_span sends = plan->sends[link->spec->from_member];
    const rs_span arrives = {sends.start + link->info.delay,
                             sends.end + link->info.delay + link->info.spread};
    return !link->spec->wired && link->info.mean_gain > 0 && !rs_span_is_empty(sends) &&
           rs_spans_meet(arrives, plan->listens[link->spec->to_member]);
}

/* A closed form is for one group alone, in Gaussian noise, with true knowledge, over its own links,
 * which stay as they are and fade in the scheme's own blocks. */
static bool theory_applies(const host_frame *frame)
{
    const host_group *group = frame->group;
    if (group->phy->network->random_world || group->phy->network->noise_alpha < 2 ||
        group->spec->pilots || (group->spec->tracking && group->spec->tracking_error > 0))
        return false;
    for (size_t i = 0; i < group->spec->link_count; i++)
        if (group->links[i].moves || group->spec->links[i].model->coherence != RS_UNSET ||
            is_overheard(&frame->plan, frame->frame.links[i]))
            return false;
    for (int m = 0; m < group->spec->info.members; m++)
        if (group->spec->est_error > 0 && group->spec->wiring.knows[m] == RS_KNOWS_TAPS)
            return false;
    return true;
}

rs_status rs_phy_describe(rs_phy *phy, size_t lanes, rs_recorder *recorder, rs_error *err)
{
    bool *disturbed = RS_NEW(&phy->arena, bool, phy->network->group_count);
    if (!disturbed)
        return RS_OUT_OF_MEMORY(err);
    find_disturbed(phy->network, disturbed);
    RS_TRY(record_medium(phy, recorder, err));
    for (size_t i = 0; i < phy->network->node_count; i++)
        record_node(phy->network, i, recorder);
    double coherence_s = 0;
    for (size_t i = 0; i < phy->network->group_count; i++) {
        const host_group *group = &phy->groups[i];
        record_group(group, lanes, recorder);
        host_record_assumptions(group, recorder);
        rs_frame *planned;
        RS_TRY(rs_phy_plan(phy, i, 0, &planned, err));
        host_frame *frame = (host_frame *)planned;
        RS_TRY(record_links(frame, recorder, &coherence_s, err));
        if (group->plugin->theory && !disturbed[i] && theory_applies(frame))
            group->plugin->theory(&group->spec->info, &frame->plan, &(rs_theory){group, recorder});
        rs_phy_drop_plan(phy, i);
    }
    if (coherence_s > 0)
        RS_RECORD(recorder, RS_TABLE_MEMORY, {.r = coherence_s}, {.r = phy->options.duration_s});
    return RS_OK;
}
