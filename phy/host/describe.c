/* Records what holds for a point as a whole: its nodes, groups, metrics and closed forms. */
#include <math.h>
#include <stdio.h>
#include <string.h>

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
    RS_RECORD(theory->recorder, RS_TABLE_THEORY, {.i = group - group->phy->groups},
              {.i = group->spec->nodes[receiver]}, {.t = name}, {.t = quantity}, {.t = kinds[kind]},
              {.r = value});
}

static const char *const knowledge[] = {"nothing", "delays", "taps"};

static void record_node(const rs_network *network, size_t index, rs_recorder *recorder)
{
    const rs_node_spec *node = &network->nodes[index];
    const rs_wiring *wiring = node->group < 0 ? NULL : &network->groups[node->group].wiring;
    const char *role = !wiring ? "idle" : node->member <= RS_B ? "terminal" : "relay";
    RS_RECORD(recorder, RS_TABLE_NODE, {.i = (int64_t)index}, {.t = node->name},
              {.i = wiring ? node->group : RS_NULL_INT}, {.t = role},
              {.i = wiring ? wiring->antennas[node->member] : 0},
              {.t = knowledge[wiring ? wiring->knows[node->member] : RS_KNOWS_NOTHING]},
              {.i = wiring && wiring->full_duplex[node->member]}, {.r = node->power},
              {.r = node->noise}, {.r = node->site.watts});
}

static void record_group(const host_group *group, size_t lanes, rs_recorder *recorder)
{
    const rs_group_spec *spec = group->spec;
    const int64_t index = group - group->phy->groups;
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

/* A closed form is for one group alone, with true knowledge, over links that stay as they are
 * and fade in the scheme's own blocks. */
static bool theory_applies(const host_group *group)
{
    const rs_phy *phy = group->phy;
    if (phy->network->random_world)
        return false;
    for (size_t i = 0; i < group->spec->link_count; i++)
        if (group->links[i].moves || group->spec->links[i].model->coherence != RS_UNSET)
            return false;
    for (size_t g = 0; g < phy->network->group_count; g++)
        for (size_t i = 0; &phy->groups[g] != group && i < phy->groups[g].audience_count; i++)
            if (&phy->groups[phy->groups[g].audience[i]] == group)
                return false;
    for (int m = 0; m < group->spec->info.members; m++)
        if (group->spec->est_error > 0 && group->spec->wiring.knows[m] == RS_KNOWS_TAPS)
            return false;
    return true;
}

rs_status rs_phy_describe(rs_phy *phy, size_t lanes, rs_recorder *recorder, rs_error *err)
{
    for (size_t i = 0; i < phy->network->node_count; i++)
        record_node(phy->network, i, recorder);
    for (size_t i = 0; i < phy->network->group_count; i++) {
        const host_group *group = &phy->groups[i];
        record_group(group, lanes, recorder);
        if (!group->plugin->theory || !theory_applies(group))
            continue;
        rs_frame *frame;
        RS_TRY(rs_phy_plan(phy, i, 0, &frame, err));
        group->plugin->theory(&group->spec->info, frame->plan, &(rs_theory){group, recorder});
    }
    return RS_OK;
}
