#include "mac/access/domains.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"

/* A node that another reaches, and how strongly; NaN if that changes. */
typedef struct reach {
    int node;
    float snr_db;
} reach;

typedef struct rs_domains {
    rs_mac_run *run;
    rs_contention *contention;
    rs_slots *slots;
    bool ordered, in_turn; /* some group in use has no random access; some takes turns */
    int *group_at;         /* [node]: one of its groups in use, or -1 */
    reach **reaches;       /* [node][neighbour]: for the nodes that send in a registered group */
    rs_neighbours *reached_by;  /* [node]: the registered groups whose senders disturb it */
    rs_neighbours found;        /* for the group in hand, with room for every group */
    size_t *seen_by, *position; /* [group]: the group, plus 1, that found it; and where */
    size_t *taken_for;          /* [turn]: the last group, plus 1, with a neighbour that has it */
} finder;

/* Union-find, with path halving. */
static size_t root_of(rs_contention *contention, size_t group)
{
    while (contention[group].domain != group)
        group = contention[group].domain = contention[contention[group].domain].domain;
    return group;
}

static void join(rs_contention *contention, size_t a, size_t b)
{
    a = root_of(contention, a);
    b = root_of(contention, b);
    contention[RS_MAX(a, b)].domain = RS_MIN(a, b);
}

static void find_domains(const finder *f)
{
    const rs_network *network = f->run->traffic->network;
    for (size_t n = 0; n < network->node_count; n++)
        f->group_at[n] = -1;
    for (size_t g = 0; g < network->group_count; g++) {
        f->contention[g] = (rs_contention){.domain = g};
        f->slots[g] = (rs_slots){.given_s = NAN};
        for (int m = 0; rs_group_in_use(f->run, g) && m < network->groups[g].info.members; m++) {
            int *other = &f->group_at[network->groups[g].nodes[m]];
            if (*other >= 0)
                join(f->contention, g, (size_t)*other);
            *other = (int)g;
        }
    }
    for (size_t n = 0; n < network->node_count; n++)
        for (size_t i = 0; f->group_at[n] >= 0 && i < network->nodes[n].neighbour_count; i++)
            if (f->group_at[network->nodes[n].neighbours[i]] >= 0)
                join(f->contention, (size_t)f->group_at[n],
                     (size_t)f->group_at[network->nodes[n].neighbours[i]]);
    for (size_t g = 0; g < network->group_count; g++) {
        const size_t root = f->contention[g].domain = root_of(f->contention, g);
        if (root != g && f->ordered && network->shares_nodes)
            f->contention[g].contends = f->contention[root].contends = true;
    }
}

static rs_status find_reaches(finder *f, int from, rs_error *err)
{
    const rs_network *network = f->run->traffic->network;
    const rs_node_spec *node = &network->nodes[from];
    reach *reaches = f->reaches[from] = RS_NEW(&f->run->arena, reach, node->neighbour_count + 1);
    if (!reaches)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < node->neighbour_count; i++) {
        rs_link_spec link;
        rs_link_quality quality = {.snr_db = NAN};
        if (f->group_at[node->neighbours[i]] < 0 ||
            !rs_cross_link(network, from, node->neighbours[i], &link))
            continue;
        if (!rs_link_moves(network, &link))
            RS_TRY(rs_phy_link_quality(f->run->phy, &link, 0, &quality, err));
        *reaches++ = (reach){link.to, (float)quality.snr_db};
    }
    reaches->node = -1;
    return RS_OK;
}

static bool append(rs_neighbours *list, rs_neighbour item, rs_arena *arena)
{
    if (list->count == list->capacity) {
        rs_neighbour *items = RS_NEW(arena, rs_neighbour, 2 * list->count + 4);
        if (!items)
            return false;
        if (list->count > 0)
            memcpy(items, list->items, list->count * sizeof *items);
        *list = (rs_neighbours){items, list->count, 2 * list->count + 4};
    }
    list->items[list->count++] = item;
    return true;
}

static void note_once(finder *f, size_t g, rs_neighbour other)
{
    if (f->seen_by[other.group] != g + 1) {
        f->seen_by[other.group] = g + 1;
        f->found.items[f->position[other.group] = f->found.count++] = other;
    }
    f->found.items[f->position[other.group]].conditional &= other.conditional;
}

static void note_groups_at(finder *f, size_t g, int node, bool conditional)
{
    const rs_node_spec *spec = &f->run->traffic->network->nodes[node];
    for (size_t i = 0; i < spec->membership_count; i++)
        if (f->contention[spec->memberships[i].group].registered)
            note_once(f, g, (rs_neighbour){spec->memberships[i].group, conditional});
}

/* Of the registered groups, those that share a node with this one, disturb it or are disturbed. */
static rs_status find_neighbours(finder *f, size_t g, rs_error *err)
{
    const rs_group_spec *group = &f->run->traffic->network->groups[g];
    const double threshold_db = f->run->traffic->macs[g].reuse_threshold_db;
    f->found.count = 0;
    for (int m = 0; m < group->info.members; m++) {
        const int node = group->nodes[m];
        note_groups_at(f, g, node, false);
        for (size_t i = 0; i < f->reached_by[node].count; i++)
            note_once(f, g, f->reached_by[node].items[i]);
        if (!rs_member_sends(group, m))
            continue;
        if (!f->reaches[node])
            RS_TRY(find_reaches(f, node, err));
        for (const reach *r = f->reaches[node]; r->node >= 0; r++) {
            if (r->snr_db < threshold_db || rs_member_of(group, r->node) >= 0)
                continue;
            const bool conditional = isnan(r->snr_db);
            note_groups_at(f, g, r->node, conditional);
            if (!append(&f->reached_by[r->node], (rs_neighbour){(int)g, conditional},
                        &f->run->arena))
                return RS_OUT_OF_MEMORY(err);
        }
    }
    return RS_OK;
}

rs_status rs_domains_register(rs_domains *domains, size_t group, rs_error *err)
{
    rs_contention *own = &domains->contention[group];
    assert(!own->registered && rs_group_in_use(domains->run, group));
    if (domains->ordered)
        RS_TRY(find_neighbours(domains, group, err));
    own->registered = true;
    for (size_t i = 0; i < domains->found.count; i++) {
        const rs_neighbour other = domains->found.items[i];
        rs_contention *theirs = &domains->contention[other.group];
        own->contends = theirs->contends = true;
        if (domains->in_turn &&
            !(append(&own->neighbours, other, &domains->run->arena) &&
              append(&theirs->neighbours, (rs_neighbour){(int)group, other.conditional},
                     &domains->run->arena)))
            return RS_OUT_OF_MEMORY(err);
    }
    return RS_OK;
}

/* The first turn that no neighbour of the group just registered has. There is one within their
 * number. */
static int free_turn(const finder *f, size_t g)
{
    for (size_t i = 0; i < f->found.count; i++) {
        const size_t other = (size_t)f->found.items[i].group;
        if (f->run->traffic->macs[other].access == RS_ACCESS_TDMA)
            f->taken_for[f->contention[other].turn] = g + 1;
    }
    int turn = 0;
    while (f->taken_for[turn] == g + 1)
        turn++;
    return turn;
}

static rs_status give_slot(const finder *f, size_t g, rs_error *err)
{
    const rs_mac_spec *mac = &f->run->traffic->macs[g];
    rs_contention *own = &f->contention[g];
    rs_slots *slots = &f->slots[own->domain];
    own->turn = mac->access == RS_ACCESS_TDMA ? free_turn(f, g) : 0;
    slots->turns = RS_MAX(slots->turns, own->turn + 1);
    if (fabs(slots->given_s - mac->slot) > 1e-12)
        return RS_FAIL_AT(err, rs_value_field(mac->declared, "slot"),
                          "mac: group '%s' has slots of %g s, and shares the channel with a group "
                          "that has %g s; give them the same",
                          f->run->traffic->network->groups[g].name, mac->slot, slots->given_s);
    slots->given_s = fmax(slots->given_s, mac->slot);
    return RS_OK;
}

rs_status rs_domains_find(rs_mac_run *run, rs_contention *contention, rs_slots *slots,
                          rs_domains **domains, rs_error *err)
{
    const rs_traffic *traffic = run->traffic;
    const size_t groups = traffic->network->group_count, nodes = traffic->network->node_count;
    finder *f = *domains = RS_NEW(&run->arena, finder, 1);
    if (!f)
        return RS_OUT_OF_MEMORY(err);
    *f = (finder){.run = run,
                  .contention = contention,
                  .slots = slots,
                  .group_at = RS_NEW(&run->arena, int, nodes),
                  .reaches = RS_NEW(&run->arena, reach *, nodes),
                  .reached_by = RS_NEW(&run->arena, rs_neighbours, nodes),
                  .found.items = RS_NEW(&run->arena, rs_neighbour, groups),
                  .seen_by = RS_NEW(&run->arena, size_t, groups),
                  .position = RS_NEW(&run->arena, size_t, groups),
                  .taken_for = RS_NEW(&run->arena, size_t, groups)};
    if (!f->group_at || !f->reaches || !f->reached_by || !f->found.items || !f->seen_by ||
        !f->position || !f->taken_for)
        return RS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < groups; g++) {
        f->ordered |= rs_group_in_use(run, g) && !rs_is_random_access(&traffic->macs[g]);
        f->in_turn |= rs_group_in_use(run, g) && rs_takes_turns(&traffic->macs[g]);
    }
    find_domains(f);
    for (size_t g = 0; g < groups; g++) {
        const bool slotted = rs_uses_slots(&traffic->macs[g]);
        if (!rs_group_in_use(run, g) || (traffic->network->shares_nodes && !slotted))
            continue;
        RS_TRY(rs_domains_register(f, g, err));
        if (slotted)
            RS_TRY(give_slot(f, g, err));
    }
    return RS_OK;
}

static rs_status reaches_now(const rs_mac_run *run, size_t from, size_t to, bool *result,
                             rs_error *err)
{
    const rs_network *network = run->traffic->network;
    const rs_group_spec *a = &network->groups[from], *b = &network->groups[to];
    for (int m = 0; m < a->info.members; m++)
        for (int n = 0; n < b->info.members && rs_member_sends(a, m) && !*result; n++) {
            rs_link_spec link;
            rs_link_quality quality;
            if (!rs_cross_link(network, a->nodes[m], b->nodes[n], &link))
                continue;
            RS_TRY(rs_phy_link_quality(run->phy, &link, rs_time_seconds(rs_run_now(run)), &quality,
                                       err));
            *result = quality.snr_db >= run->traffic->macs[from].reuse_threshold_db;
        }
    return RS_OK;
}

rs_status rs_groups_disturb(const rs_mac_run *run, size_t a, size_t b, bool *result, rs_error *err)
{
    *result = false;
    RS_TRY(reaches_now(run, a, b, result, err));
    return reaches_now(run, b, a, result, err);
}
