/* Central routing: the next edge for a flow's packets, from the true mean SNR of every edge. */
#ifndef RS_MAC_ROUTING_ROUTER_H
#define RS_MAC_ROUTING_ROUTER_H

#include "mac/routing/edges.h"

typedef struct rs_router rs_router;

/* It starts at time 0, and lives in the run's arena. NULL when out of memory. */
rs_router *rs_router_create(rs_mac_run *run);

rs_edges *rs_router_edges(rs_router *router);

/* Whether routes can change, so that they need updates. */
bool rs_router_varies(const rs_router *router);
void rs_router_update(rs_router *router, double time_s);

typedef struct rs_next_hop {
    int edge;      /* or RS_NO_EDGE */
    bool complete; /* it begins a route to the destination, or is the next of a fixed route */
} rs_next_hop;

/* Between two updates, following the answers from node to node never leads in a circle. */
rs_status rs_router_next(rs_router *router, size_t flow, int node, rs_next_hop *next,
                         rs_error *err);

#endif
