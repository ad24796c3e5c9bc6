/* The steps of rs_network_resolve, in their order. */
#ifndef RS_PHY_NETWORK_RESOLVE_H
#define RS_PHY_NETWORK_RESOLVE_H

#include "phy/network/network.h"

rs_status rs_groups_resolve(rs_network *network, const rs_value_list *groups,
                            const rs_plugin_path *plugin_path, const rs_reader *reader);

rs_status rs_links_resolve(rs_network *network, const rs_network_declarations *declarations,
                           const rs_reader *reader);

/* `merged` is links { } overridden by link { }, and `own` is the last of those declarations. */
rs_status rs_link_model_resolve(const rs_network *network, const rs_value *merged,
                                const rs_value *own, const char *what, const rs_reader *reader,
                                const rs_link_model **result);

/* Whether two links would have the same gains from the same draws. */
bool rs_link_models_match(const rs_link_model *a, const rs_link_model *b);

/* Whether any wired link starts at the node. */
bool rs_node_sends(const rs_network *network, int node);

#endif
