#include "mac/access/domains.h"

#include <math.h>

#include "core/array.h"

/* A node that another reaches, and how strongly; NaN if that changes. */
typedef struct reach {
    int node;
    float snr_db;
} reach;

typedef struct finder {
    rs_link_run *run;
    rs_group_place *places;
    rs_arena scratch;
    int *group_at;          /* [node]: one of its groups in use, or -1 */
    reach **reaches;        /* [node][neighbour]: for the nodes that send in a group in use */
    size_t *seen_by;        /* [group]: the group, plus 1, whose list has it */
    size_t *position;       /* [group]: where in that list */
    rs_neighbour **outward; /* [group]: those that its own senders disturb, ended by group -1 */
} finder;

static size_t root_of(rs_group_place *places, size_t group)
{
    while (places[group].domain != group)
        group = places[group].domain = places[places[group].domain].domain;
    return group;
}

static void join(rs_group_place *places, size_t a, size_t b)
{
    a = root_of(places, a);
    b = root_of(places, b);
    places[RS_MAX(a, b)].domain = RS_MIN(a, b);
}

static void find_domains(const finder *f)
{
    const rs_network *network = f->run->traffic->network;
    for (size_t n = 0; n < network->node_count; n++)
        f->group_at[n] = -1;
    for (size_t g = 0; g < network->group_count; g++) {
        f->places[g] = (rs_group_place){.domain = g, .slot = NAN};
        for (int m = 0; rs_group_in_use(f->run, g) && m < network->groups[g].info.members; m++) {
            int *other = &f->group_at[network->groups[g].nodes[m]];
            if (*other >= 0)
                join(f->places, g, (size_t)*other);
            *other = (int)g;
        }
    }
    for (size_t n = 0; n < network->node_count; n++)
        for (size_t i = 0; f->group_at[n] >= 0 && i < network->nodes[n].neighbour_count; i++)
            if (f->group_at[network->nodes[n].neighbours[i]] >= 0)
                join(f->places, (size_t)f->group_at[n],
                     (size_t)f->group_at[network->nodes[n].neighbours[i]]);
    for (size_t g = 0; g < network->group_count; g++)
        f->places[g].domain = root_of(f->places, g);
}

static rs_status find_reaches(finder *f, int from, rs_error *err)
{
    const rs_network *network = f->run->traffic->network;
    const rs_node_spec *node = &network->nodes[from];
    reach *reaches = f->reaches[from] = RS_NEW(&f->scratch, reach, node->neighbour_count + 1);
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

/* Adds a neighbour to the list of group g, unless it is there. */
static void add_once(const finder *f, size_t g, rs_neighbour *list, size_t *count,
                     rs_neighbour other)
{
    if (f->seen_by[other.group] != g + 1) {
        f->seen_by[other.group] = g + 1;
        list[f->position[other.group] = (*count)++] = other;
    }
    list[f->position[other.group]].conditional &= other.conditional;
}

static void add_groups_at(const finder *f, size_t g, int node, bool conditional, rs_neighbour *list,
                          size_t *count)
{
    const rs_node_spec *spec = &f->run->traffic->network->nodes[node];
    for (const rs_membership *at = spec->memberships;
         at < spec->memberships + spec->membership_count; at++)
        if ((size_t)at->group != g && rs_group_in_use(f->run, (size_t)at->group))
            add_once(f, g, list, count, (rs_neighbour){at->group, conditional});
}

/* `list` has room for every group. */
static rs_status find_outward(finder *f, size_t g, rs_neighbour *list, rs_error *err)
{
    const rs_group_spec *group = &f->run->traffic->network->groups[g];
    const double threshold_db = f->run->traffic->groups[g].mac.reuse_threshold_db;
    size_t count = 0;
    for (int m = 0; m < group->info.members; m++) {
        const int node = group->nodes[m];
        add_groups_at(f, g, node, false, list, &count);
        if (!rs_member_sends(group, m))
            continue;
        if (!f->reaches[node])
            RS_TRY(find_reaches(f, node, err));
        for (const reach *r = f->reaches[node]; r->node >= 0; r++)
            if (!(r->snr_db < threshold_db) && rs_member_of(group, r->node) < 0)
                add_groups_at(f, g, r->node, isnan(r->snr_db), list, &count);
    }
    f->outward[g] = RS_NEW(&f->scratch, rs_neighbour, count + 1);
    if (!f->outward[g])
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++) {
        f->outward[g][i] = list[i];
        f->places[list[i].group].neighbour_count++;
    }
    f->outward[g][count].group = -1;
    f->places[g].neighbour_count += count;
    return RS_OK;
}

/* Each gets the groups that it disturbs and those that disturb it. neighbour_count is their sum. */
static bool make_mutual(const finder *f)
{
    const size_t groups = f->run->traffic->network->group_count;
    for (size_t g = 0; g < groups; g++) {
        rs_group_place *place = &f->places[g];
        place->neighbours = RS_NEW(&f->run->arena, rs_neighbour, place->neighbour_count);
        place->neighbour_count = f->seen_by[g] = 0;
        if (!place->neighbours)
            return false;
    }
    for (size_t g = 0; g < groups; g++)
        for (const rs_neighbour *other = f->outward[g]; other && other->group >= 0; other++) {
            rs_group_place *own = &f->places[g], *theirs = &f->places[other->group];
            own->neighbours[own->neighbour_count++] = *other;
            theirs->neighbours[theirs->neighbour_count++] =
                (rs_neighbour){(int)g, other->conditional};
        }
    for (size_t g = 0; g < groups; g++) {
        rs_group_place *place = &f->places[g];
        size_t distinct = 0;
        for (size_t i = 0; i < place->neighbour_count; i++)
            add_once(f, g, place->neighbours, &distinct, place->neighbours[i]);
        place->neighbour_count = distinct;
    }
    return true;
}

static rs_status find_neighbours(finder *f, rs_error *err)
{
    const rs_traffic *traffic = f->run->traffic;
    const size_t groups = traffic->network->group_count;
    bool needed = false;
    for (size_t g = 0; g < groups; g++)
        needed |= rs_group_in_use(f->run, g) && !rs_is_random_access(&traffic->groups[g].mac);
    if (!needed)
        return RS_OK;
    rs_neighbour *list = RS_NEW(&f->scratch, rs_neighbour, groups);
    f->reaches = RS_NEW(&f->scratch, reach *, traffic->network->node_count);
    f->seen_by = RS_NEW(&f->scratch, size_t, groups);
    f->position = RS_NEW(&f->scratch, size_t, groups);
    f->outward = RS_NEW(&f->scratch, rs_neighbour *, groups);
    if (!list || !f->reaches || !f->seen_by || !f->position || !f->outward)
        return RS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < groups; g++)
        if (rs_group_in_use(f->run, g))
            RS_TRY(find_outward(f, g, list, err));
    return make_mutual(f) ? RS_OK : RS_OUT_OF_MEMORY(err);
}

/* The first turn that no earlier neighbour has. There is one within their number. */
static int free_turn(const finder *f, size_t g)
{
    const rs_group_place *place = &f->places[g];
    const size_t mark = f->run->traffic->network->group_count + g + 1;
    for (size_t i = 0; i < place->neighbour_count; i++) {
        const size_t other = (size_t)place->neighbours[i].group;
        if (other < g && f->run->traffic->groups[other].mac.access == RS_ACCESS_TDMA)
            f->seen_by[f->places[other].turn] = mark;
    }
    int turn = 0;
    while (f->seen_by[turn] == mark)
        turn++;
    return turn;
}

static rs_status give_slot(const finder *f, size_t g, rs_error *err)
{
    const rs_mac_spec *mac = &f->run->traffic->groups[g].mac;
    rs_group_place *place = &f->places[g], *first = &f->places[place->domain];
    place->turn = mac->access == RS_ACCESS_TDMA ? free_turn(f, g) : 0;
    first->turns = RS_MAX(first->turns, place->turn + 1);
    if (fabs(first->slot - mac->slot) > 1e-12)
        return RS_FAIL_AT(err, rs_value_field(mac->declared, "slot"),
                          "mac: group '%s' has slots of %g s, and shares the channel with a group "
                          "that has %g s; give them the same",
                          f->run->traffic->network->groups[g].name, mac->slot, first->slot);
    first->slot = fmax(first->slot, mac->slot);
    return RS_OK;
}

static rs_status find_all(finder *f, rs_error *err)
{
    const rs_traffic *traffic = f->run->traffic;
    f->group_at = RS_NEW(&f->scratch, int, traffic->network->node_count);
    if (!f->places || !f->group_at)
        return RS_OUT_OF_MEMORY(err);
    find_domains(f);
    RS_TRY(find_neighbours(f, err));
    for (size_t g = 0; g < traffic->network->group_count; g++)
        if (rs_group_in_use(f->run, g) && rs_uses_slots(&traffic->groups[g].mac))
            RS_TRY(give_slot(f, g, err));
    return RS_OK;
}

rs_status rs_domains_find(rs_link_run *run, rs_group_place **places, rs_error *err)
{
    *places = RS_NEW(&run->arena, rs_group_place, run->traffic->network->group_count);
    finder f = {.run = run, .places = *places};
    const rs_status status = find_all(&f, err);
    rs_arena_free(&f.scratch);
    return status;
}

static rs_status reaches_now(const rs_link_run *run, size_t from, size_t to, bool *result,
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
            *result = quality.snr_db >= run->traffic->groups[from].mac.reuse_threshold_db;
        }
    return RS_OK;
}

rs_status rs_groups_disturb(const rs_link_run *run, size_t a, size_t b, bool *result, rs_error *err)
{
    *result = false;
    RS_TRY(reaches_now(run, a, b, result, err));
    return reaches_now(run, b, a, result, err);
}
