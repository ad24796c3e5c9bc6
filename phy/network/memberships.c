/* Tells each node of its groups, and names the groups. */
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "phy/network/resolve.h"

static void join(rs_node_spec *node, const rs_group_spec *group, rs_membership membership)
{
    node->isolated = group->isolated && (node->membership_count == 0 || node->isolated);
    node->memberships[node->membership_count++] = membership;
    node->antennas = RS_MAX(node->antennas, group->wiring.antennas[membership.member]);
    node->sends |= rs_member_sends(group, membership.member);
    node->listens |= rs_member_listens(group, membership.member);
}

static bool list_memberships(rs_network *network, rs_arena *arena)
{
    for (size_t g = 0; g < network->group_count; g++)
        for (int m = 0; m < network->groups[g].info.members; m++)
            network->nodes[network->groups[g].nodes[m]].membership_count++;
    for (rs_node_spec *node = network->nodes; node < network->nodes + network->node_count; node++) {
        network->shares_nodes |= node->membership_count > 1;
        node->memberships = RS_NEW(arena, rs_membership, node->membership_count);
        node->membership_count = 0;
        if (!node->memberships)
            return false;
    }
    for (size_t g = 0; g < network->group_count; g++)
        for (int m = 0; m < network->groups[g].info.members; m++)
            join(&network->nodes[network->groups[g].nodes[m]], &network->groups[g],
                 (rs_membership){(int)g, m});
    return true;
}

/* "A-B", and "A-B#2" for the second group between those terminals. */
static const char *default_name(const rs_network *network, int index, rs_arena *arena)
{
    const rs_group_spec *group = &network->groups[index];
    const char *const *names = group->info.names;
    int number = 1;
    for (const rs_membership *earlier = network->nodes[group->nodes[RS_A]].memberships;
         earlier->group < index; earlier++)
        number += earlier->member == RS_A &&
                  network->groups[earlier->group].nodes[RS_B] == group->nodes[RS_B];
    return number == 1 ? rs_arena_format(arena, "%s-%s", names[RS_A], names[RS_B])
                       : rs_arena_format(arena, "%s-%s#%d", names[RS_A], names[RS_B], number);
}

static int by_name(const void *a, const void *b)
{
    const rs_group_spec *x = *(const rs_group_spec *const *)a,
                        *y = *(const rs_group_spec *const *)b;
    const int order = strcmp(x->name, y->name);
    return order ? order : (x > y) - (x < y);
}

rs_status rs_memberships_find(rs_network *network, const rs_reader *reader)
{
    const rs_group_spec **sorted =
        RS_NEW(reader->arena, const rs_group_spec *, network->group_count);
    if (!sorted || !list_memberships(network, reader->arena))
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t g = 0; g < network->group_count; g++) {
        rs_group_spec *group = &network->groups[g];
        if (!group->name && !(group->name = default_name(network, (int)g, reader->arena)))
            return RS_OUT_OF_MEMORY(reader->err);
        sorted[g] = group;
    }
    qsort(sorted, network->group_count, sizeof(const rs_group_spec *), by_name);
    for (size_t g = 1; g < network->group_count; g++)
        if (strcmp(sorted[g - 1]->name, sorted[g]->name) == 0)
            return RS_FAIL_AT(reader->err, sorted[g]->declared,
                              "group: the name '%s' is already taken at %s", sorted[g]->name,
                              sorted[g - 1]->declared->place);
    return RS_OK;
}
