/* Finds the pairs of nodes that mesh { } joins. */
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/network/resolve.h"

typedef struct search {
    const rs_network *network;
    double min_snr_db;
    rs_mover **movers; /* [node]; NULL for those that are not in the mesh */
    double *ranges;    /* [node]: m */
    rs_propagation world;
} search;

/* Shadowing is drawn for each replication, so a pair that it may bring into range is kept. */
static rs_status in_range(search *s, int from, int to, bool *result, rs_error *err)
{
    const rs_network *network = s->network;
    const rs_link_model *stated = rs_stated_model(network, from, to);
    const rs_link_spec link = {from, to, .model = stated ? stated : network->default_model};
    *result = link.model->connected &&
              (stated || rs_least_distance(network, from, to) <= s->ranges[from]);
    if (!*result || isnan(network->nodes[from].at[0] + network->nodes[to].at[0]))
        return RS_OK;
    rs_channel_model median = link.model->physical;
    median.shadowing_db = 0;
    if (rs_propagate(&network->environment, &median, s->movers[from], s->movers[to], 0, NULL,
                     &s->world, err) != RS_OK) {
        rs_error_prefix(err, "%s: link from %s to %s", link.model->declared->place,
                        network->nodes[from].name, network->nodes[to].name);
        return err->status;
    }
    const double loss_db = s->world.loss_db - 3 * link.model->physical.shadowing_db;
    *result = !(rs_link_snr_db(network, &link, loss_db) < s->min_snr_db);
    return RS_OK;
}

static rs_status add_nodes(search *s, const rs_value *nodes, rs_error *err)
{
    const rs_network *network = s->network;
    if (nodes && (nodes->type != RS_VALUE_TABLE || nodes->field_count > 0))
        return RS_FAIL_AT(err, nodes, "mesh: nodes must be a list of names");
    const double noise_db = rs_least_noise_db(network);
    for (size_t i = 0; i < (nodes ? nodes->item_count : network->node_count); i++) {
        int node = (int)i;
        if (nodes)
            RS_TRY(rs_network_find_node(network, &nodes->items[i], "mesh", &node, err));
        if (!nodes && network->nodes[node].interferer)
            continue;
        if (nodes && s->movers[node])
            return RS_FAIL_AT(err, nodes, "mesh: node '%s' is listed twice",
                              network->nodes[node].name);
        s->movers[node] = rs_mover_create(&network->nodes[node].site, (rs_stream){0});
        if (!s->movers[node])
            return RS_OUT_OF_MEMORY(err);
        s->ranges[node] = rs_default_range(network, node, s->min_snr_db, noise_db);
    }
    return RS_OK;
}

static rs_status list_pairs(search *s, const rs_value *mesh, rs_node_pair **pairs, size_t *count,
                            rs_error *err)
{
    size_t capacity = 0;
    for (int a = 0; (size_t)a < s->network->node_count; a++)
        for (int b = a + 1; s->movers[a] && (size_t)b < s->network->node_count; b++) {
            bool there, back;
            if (!s->movers[b])
                continue;
            RS_TRY(in_range(s, a, b, &there, err));
            RS_TRY(in_range(s, b, a, &back, err));
            if (*count > RS_MAX_GROUPS)
                return RS_FAIL_AT(err, mesh, "mesh: more than %d groups; raise min_snr_db",
                                  RS_MAX_GROUPS);
            if (!RS_RESERVE(*pairs, capacity, *count + 2))
                return RS_OUT_OF_MEMORY(err);
            if (there)
                (*pairs)[(*count)++] = (rs_node_pair){a, b, back};
            if (back)
                (*pairs)[(*count)++] = (rs_node_pair){b, a, there};
        }
    if (*count == 0)
        return RS_FAIL_AT(err, mesh,
                          "mesh: no two of its nodes are joined at min_snr_db = %g dB or more",
                          s->min_snr_db);
    return RS_OK;
}

rs_status rs_mesh_pairs(const rs_network *network, const rs_value *mesh, const rs_value *nodes,
                        double min_snr_db, rs_node_pair **pairs, size_t *count, rs_error *err)
{
    search s = {.network = network,
                .min_snr_db = min_snr_db,
                .movers = calloc(network->node_count, sizeof(rs_mover *)),
                .ranges = calloc(network->node_count, sizeof(double))};
    *pairs = NULL;
    *count = 0;
    rs_status status = s.movers && s.ranges ? add_nodes(&s, nodes, err) : RS_OUT_OF_MEMORY(err);
    if (status == RS_OK)
        status = list_pairs(&s, mesh, pairs, count, err);
    for (size_t i = 0; s.movers && i < network->node_count; i++)
        if (s.movers[i])
            rs_mover_destroy(s.movers[i]);
    free(s.movers);
    free(s.ranges);
    free(s.world.paths);
    return status;
}
