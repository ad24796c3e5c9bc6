/* The steps of rs_network_resolve, in their order, and what they share. */
#ifndef RS_PHY_NETWORK_RESOLVE_H
#define RS_PHY_NETWORK_RESOLVE_H

#include "phy/network/network.h"

/* What link { } declarations say of one direction. */
struct rs_stated_link {
    int to;
    rs_value keys;
    const rs_link_model *model;
    rs_stated_link *next;
};

/* The models of links { } and link { }. */
rs_status rs_links_read(rs_network *network, const rs_network_declarations *declarations,
                        const rs_reader *reader);

rs_status rs_groups_resolve(rs_network *network, const rs_network_declarations *declarations,
                            const rs_plugin_path *plugin_path, const rs_reader *reader);

rs_status rs_memberships_find(rs_network *network, const rs_reader *reader);

/* The links within each group, and each node's neighbours. */
rs_status rs_links_make(rs_network *network, const rs_reader *reader);

rs_status rs_network_warn_of_idle_parts(rs_network *network, const rs_reader *reader);

/* `merged` is links { } overridden by link { }, and `own` is the last of those declarations. */
rs_status rs_link_model_resolve(rs_network *network, const rs_value *merged, const rs_value *own,
                                const char *what, const rs_reader *reader,
                                const rs_link_model **result);

/* Whether two links would have the same gains from the same draws. */
bool rs_link_models_match(const rs_link_model *a, const rs_link_model *b);

/* NULL if no link { } names that direction. */
const rs_link_model *rs_stated_model(const rs_network *network, int from, int to);

/* Between two nodes that stand still; 0 if either moves. */
double rs_least_distance(const rs_network *network, int from, int to);

/* The distance beyond which the default model gives no node this SNR from `from`. */
double rs_default_range(const rs_network *network, int from, double snr_db, double least_noise_db);

double rs_least_noise_db(const rs_network *network);

typedef struct rs_node_pair {
    int from, to;
    bool in_range_back; /* the opposite direction is listed too */
} rs_node_pair;

/* The ordered pairs of a mesh's nodes that are in range, or may come into it. Free *pairs, even if
 * this fails. */
rs_status rs_mesh_pairs(const rs_network *network, const rs_value *mesh, const rs_value *nodes,
                        double min_snr_db, rs_node_pair **pairs, size_t *count, rs_error *err);

#endif
