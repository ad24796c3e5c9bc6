/* Decides which directed links exist: within each group, and across to the nodes of others. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/network/resolve.h"
#include "phy/world/space.h"

/* What the groups that two nodes share say of the direction from one to the other. */
typedef struct common_groups {
    size_t shared;
    bool wired, overheard, reciprocal;
} common_groups;

/* The node's place in a group, or NULL. */
static const rs_membership *membership_in(const rs_node_spec *node, int group)
{
    const rs_membership *found = node->memberships;
    for (size_t count = node->membership_count; count > 1; count -= count / 2)
        found += found[count / 2].group <= group ? count / 2 : 0;
    return node->membership_count > 0 && found->group == group ? found : NULL;
}

static common_groups common_groups_of(const rs_network *network, int from, int to)
{
    const rs_node_spec *a = &network->nodes[from], *b = &network->nodes[to];
    const bool from_fewer = a->membership_count < b->membership_count;
    const rs_node_spec *fewer = from_fewer ? a : b;
    common_groups result = {0};
    for (size_t i = 0; i < fewer->membership_count; i++) {
        const rs_membership *own = &fewer->memberships[i];
        const rs_membership *other = membership_in(from_fewer ? b : a, own->group);
        if (!other)
            continue;
        const rs_group_spec *group = &network->groups[own->group];
        result.shared++;
        result.wired |= from_fewer ? group->wiring.links[own->member][other->member]
                                   : group->wiring.links[other->member][own->member];
        result.overheard |= group->overhearing;
        result.reciprocal |= group->wiring.reciprocal;
    }
    return result;
}

double rs_least_distance(const rs_network *network, int from, int to)
{
    const double distance = rs_distance(network->nodes[from].at, network->nodes[to].at);
    return isnan(distance) ? 0 : distance;
}

/* Two still nodes at one spot have no path loss, unless the model needs no distance. */
static bool has_default_loss(const rs_network *network, int from, int to)
{
    const rs_channel_model *model = &network->default_model->physical;
    return !network->environment.link_budget || !isnan(model->loss_db) || model->arrivals ||
           isnan(network->nodes[from].at[0] + network->nodes[to].at[0]) ||
           rs_least_distance(network, from, to) > 0;
}

/* NULL if there is no such link. `apart` says whether nodes that no group joins have one. */
static const rs_link_model *model_of(const rs_network *network, int from, int to,
                                     common_groups joined, bool apart)
{
    const rs_link_model *stated = rs_stated_model(network, from, to);
    if (joined.wired)
        return stated ? stated : from == to ? network->loop_model : network->default_model;
    if (stated)
        return stated->connected ? stated : NULL;
    const bool heard = joined.overheard ? has_default_loss(network, from, to) : apart;
    return heard && from != to && network->default_model->connected ? network->default_model : NULL;
}

/* The two directions share their gains only between nodes that share a group. */
static rs_link_spec make_link(const rs_network *network, int from, int to,
                              const rs_link_model *model)
{
    rs_link_spec link = {.from = from,
                         .to = to,
                         .from_member = -1,
                         .to_member = -1,
                         .model = model,
                         .leads = strcmp(network->nodes[from].name, network->nodes[to].name) <= 0};
    const common_groups joined = common_groups_of(network, to, from);
    const rs_link_model *back = model_of(network, to, from, joined, false);
    if (from == to || joined.shared == 0 || !back)
        return link;
    link.reciprocal = (model->reciprocal == RS_UNSET ? joined.reciprocal : model->reciprocal) &&
                      (back->reciprocal == RS_UNSET ? joined.reciprocal : back->reciprocal) &&
                      rs_link_models_match(model, back);
    link.shares_delay = link.reciprocal && model->delay_kind == back->delay_kind &&
                        model->delay_s == back->delay_s &&
                        model->longest_delay_s == back->longest_delay_s;
    return link;
}

static const rs_link_model *cross_model(const rs_network *network, int from, int to)
{
    const rs_node_spec *a = &network->nodes[from], *b = &network->nodes[to];
    if (from == to || b->membership_count == 0)
        return NULL;
    const common_groups joined = common_groups_of(network, from, to);
    if (joined.shared == 1 && a->membership_count == 1 && b->membership_count == 1)
        return NULL;
    const rs_link_model *model =
        model_of(network, from, to, joined, a->interferer || (!a->isolated && !b->isolated));
    return model && model->connected ? model : NULL;
}

bool rs_cross_link(const rs_network *network, int from, int to, rs_link_spec *link)
{
    assert((size_t)from < network->node_count && (size_t)to < network->node_count);
    const rs_link_model *model = cross_model(network, from, to);
    if (model)
        *link = make_link(network, from, to, model);
    return model != NULL;
}

bool rs_link_moves(const rs_network *network, const rs_link_spec *spec)
{
    return network->nodes[spec->from].site.moves || network->nodes[spec->to].site.moves ||
           spec->model->delay_kind == RS_DELAY_FUNCTION;
}

double rs_link_level_db(const rs_network *network, const rs_link_spec *link, double loss_db)
{
    if (!link->model->connected)
        return -HUGE_VAL;
    const double gain_db =
        link->model->gain_db + (link->from == link->to ? link->model->loop_db : 0) - loss_db;
    if (!network->environment.link_budget)
        return gain_db;
    return gain_db +
           (network->nodes[link->from].site.source_level - network->nodes[link->to].site.noise_db);
}

double rs_link_snr_db(const rs_network *network, const rs_link_spec *link, double loss_db)
{
    const double level_db = rs_link_level_db(network, link, loss_db);
    const double ratio = network->nodes[link->from].power / network->nodes[link->to].noise;
    return level_db == -HUGE_VAL ? level_db : level_db + 10 * log10(ratio);
}

double rs_least_noise_db(const rs_network *network)
{
    double least = HUGE_VAL;
    for (size_t i = 0; i < network->node_count; i++)
        least = fmin(least, network->nodes[i].site.noise_db);
    return least;
}

double rs_default_range(const rs_network *network, int from, double snr_db, double least_noise_db)
{
    const rs_link_model *model = network->default_model;
    const double loss_db =
        network->nodes[from].site.source_level + model->gain_db - least_noise_db - snr_db;
    return rs_range_at_loss(&network->environment, &model->physical, loss_db);
}

static void note_randomness(rs_network *network, int from, int to, const rs_link_model *model)
{
    network->random_world |= model->physical.shadowing_db > 0 || network->nodes[from].site.random ||
                             network->nodes[to].site.random;
}

/* Stores the group's links in the order of the sending members, and returns how many. */
static size_t list_links(const rs_network *network, const rs_group_spec *group, rs_link_spec *links)
{
    size_t count = 0;
    for (int from = 0; from < group->info.members; from++)
        for (int to = 0; rs_member_sends(group, from) && to < group->info.members; to++) {
            const common_groups joined = {1, group->wiring.links[from][to], group->overhearing,
                                          false};
            const rs_link_model *model =
                model_of(network, group->nodes[from], group->nodes[to], joined, false);
            if (!model)
                continue;
            rs_link_spec *link = &links[count++];
            *link = make_link(network, group->nodes[from], group->nodes[to], model);
            link->from_member = from;
            link->to_member = to;
            link->wired = joined.wired;
        }
    return count;
}

static rs_status make_group_links(rs_network *network, rs_group_spec *group,
                                  const rs_reader *reader)
{
    const size_t members = (size_t)group->info.members;
    rs_link_spec *links = RS_NEW(reader->arena, rs_link_spec, members * members);
    if (!links)
        return RS_OUT_OF_MEMORY(reader->err);
    group->links = links;
    group->link_count = list_links(network, group, links);
    for (size_t i = 0; i < group->link_count; i++)
        note_randomness(network, links[i].from, links[i].to, links[i].model);
    for (int a = 0; group->overhearing && a < group->info.members; a++)
        for (int b = 0; b < a; b++) {
            const int from = group->nodes[b], to = group->nodes[a];
            if (network->default_model->connected && !has_default_loss(network, from, to) &&
                !rs_stated_model(network, from, to) && !rs_stated_model(network, to, from))
                return rs_network_warn(network, reader->arena, reader->err,
                                       "%s: %s and %s are at the same spot, which gives no path "
                                       "loss, so they do not overhear each other; give each a "
                                       "position, or say overhearing = false",
                                       group->declared->place, network->nodes[from].name,
                                       network->nodes[to].name);
        }
    return RS_OK;
}

/* `found` has room for every node. */
static rs_status find_neighbours(rs_network *network, int from, double range, int *found,
                                 const rs_reader *reader)
{
    rs_node_spec *node = &network->nodes[from];
    size_t listeners = 0, others = network->node_count;
    for (int to = 0; (size_t)to < network->node_count; to++) {
        const bool stated = rs_stated_model(network, from, to);
        if (!stated && rs_least_distance(network, from, to) > range)
            continue;
        const rs_link_model *model = cross_model(network, from, to);
        if (!model)
            continue;
        if (!stated && !has_default_loss(network, from, to))
            return RS_FAIL_AT(reader->err, model->declared,
                              "link from %s to %s: the nodes are at the same spot, so there is no "
                              "path loss; give each a position, or the link a loss_db",
                              node->name, network->nodes[to].name);
        note_randomness(network, from, to, model);
        found[network->nodes[to].listens ? listeners++ : --others] = to;
    }
    node->listener_count = listeners;
    node->neighbour_count = listeners + network->node_count - others;
    int *neighbours = RS_NEW(reader->arena, int, node->neighbour_count);
    if (!neighbours)
        return RS_OUT_OF_MEMORY(reader->err);
    memcpy(mempcpy(neighbours, found, listeners * sizeof *found), found + others,
           (network->node_count - others) * sizeof *found);
    node->neighbours = neighbours;
    return RS_OK;
}

rs_status rs_links_make(rs_network *network, const rs_reader *reader)
{
    assert(network->default_model && network->group_count > 0);
    for (size_t i = 0; i < network->group_count; i++)
        RS_TRY(make_group_links(network, &network->groups[i], reader));
    int *found = RS_NEW(reader->arena, int, network->node_count);
    if (!found)
        return RS_OUT_OF_MEMORY(reader->err);
    const double noise_db = rs_least_noise_db(network);
    for (int from = 0; (size_t)from < network->node_count; from++)
        if (network->nodes[from].sends)
            RS_TRY(find_neighbours(
                network, from,
                rs_default_range(network, from, network->interference_floor_db, noise_db), found,
                reader));
    return RS_OK;
}
