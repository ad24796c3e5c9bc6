/* Finds which groups must share the channel, and gives out their TDMA slots. */
#include <math.h>

#include "core/array.h"
#include "mac/traffic/spec.h"

/* The group with flows, other than g, in which a link of g ends; g if there is none. */
static size_t other_end(const rs_traffic *traffic, size_t g, int node)
{
    const int other = traffic->network->nodes[node].memberships->group;
    const bool shared = rs_has_flows(&traffic->groups[g]) && rs_has_flows(&traffic->groups[other]);
    return shared ? (size_t)other : g;
}

/* Counts both ends of every link between groups, and lists them too once there is room. */
static void visit_links(rs_traffic *traffic)
{
    for (size_t g = 0; g < traffic->network->group_count; g++) {
        const rs_group_spec *spec = &traffic->network->groups[g];
        for (int m = 0; m < spec->info.members; m++)
            for (size_t i = 0; i < traffic->network->nodes[spec->nodes[m]].neighbour_count; i++) {
                const size_t ends[2] = {
                    g,
                    other_end(traffic, g, traffic->network->nodes[spec->nodes[m]].neighbours[i])};
                for (int e = 0; e < 2 && ends[1] != g; e++) {
                    rs_link_group_spec *group = &traffic->groups[ends[e]];
                    if (group->neighbours)
                        group->neighbours[group->neighbour_count] = ends[1 - e];
                    group->neighbour_count++;
                }
            }
    }
}

/* `marks` has a number for each group, none of them above 0. */
static bool find_neighbours(rs_traffic *traffic, size_t *marks, rs_arena *arena)
{
    const size_t count = traffic->network->group_count;
    visit_links(traffic);
    for (rs_link_group_spec *group = traffic->groups; group < traffic->groups + count; group++) {
        group->neighbours = RS_NEW(arena, size_t, group->neighbour_count + 1);
        group->neighbour_count = 0;
        if (!group->neighbours)
            return false;
    }
    visit_links(traffic);
    for (size_t g = 0; g < count; g++) {
        rs_link_group_spec *group = &traffic->groups[g];
        size_t distinct = 0;
        for (size_t i = 0; i < group->neighbour_count; i++) {
            const size_t other = group->neighbours[i];
            if (marks[other] != g + 1)
                group->neighbours[distinct++] = other;
            marks[other] = g + 1;
        }
        group->neighbour_count = distinct;
    }
    return true;
}

static void flood_domain(rs_traffic *traffic, size_t first, size_t *stack)
{
    size_t depth = 0;
    traffic->groups[first].domain = stack[depth++] = first;
    while (depth > 0) {
        const rs_link_group_spec *group = &traffic->groups[stack[--depth]];
        for (size_t i = 0; i < group->neighbour_count; i++) {
            const size_t other = group->neighbours[i];
            if (traffic->groups[other].domain == SIZE_MAX) {
                traffic->groups[other].domain = first;
                stack[depth++] = other;
            }
        }
    }
}

static bool turn_is_taken(const rs_traffic *traffic, size_t g, int turn)
{
    for (size_t i = 0; i < traffic->groups[g].neighbour_count; i++) {
        const size_t other = traffic->groups[g].neighbours[i];
        const rs_link_group_spec *neighbour = &traffic->groups[other];
        if (other < g && neighbour->mac.access == RS_ACCESS_TDMA && neighbour->turn == turn)
            return true;
    }
    return false;
}

/* Groups that do not hear each other may have the same turn. */
static rs_status give_slot(rs_traffic *traffic, size_t g, rs_error *err)
{
    rs_link_group_spec *group = &traffic->groups[g], *first = &traffic->groups[group->domain];
    while (group->mac.access == RS_ACCESS_TDMA && turn_is_taken(traffic, g, group->turn))
        group->turn++;
    first->turns = RS_MAX(first->turns, group->turn + 1);
    if (fabs(first->slot - group->mac.slot) > 1e-12)
        return RS_FAIL_AT(err, rs_value_field(group->mac.declared, "slot"),
                          "mac: group '%s' has slots of %g s, and shares the channel with a group "
                          "that has %g s; give them the same",
                          traffic->network->groups[g].name, group->mac.slot, first->slot);
    first->slot = fmax(first->slot, group->mac.slot);
    return RS_OK;
}

rs_status rs_domains_find(rs_traffic *traffic, rs_arena *arena, rs_error *err)
{
    const size_t count = traffic->network->group_count;
    size_t *scratch = RS_NEW(arena, size_t, count);
    if (!scratch || !find_neighbours(traffic, scratch, arena))
        return RS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < count; g++) {
        traffic->groups[g].domain = SIZE_MAX;
        traffic->groups[g].slot = NAN;
    }
    for (size_t g = 0; g < count; g++) {
        if (traffic->groups[g].domain == SIZE_MAX)
            flood_domain(traffic, g, scratch);
        if (rs_uses_slots(&traffic->groups[g].mac))
            RS_TRY(give_slot(traffic, g, err));
    }
    return RS_OK;
}
