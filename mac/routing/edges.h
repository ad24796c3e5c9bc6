/* What routing knows of each edge: its mean SNR and its cost, as of the last update. */
#ifndef RS_MAC_ROUTING_EDGES_H
#define RS_MAC_ROUTING_EDGES_H

#include "mac/traffic/run.h"

typedef struct rs_edge_state {
    bool usable, varies;
    double snr_db, cost;
    int64_t update; /* at which it was found; 0 for never */
} rs_edge_state;

typedef struct rs_edges {
    const rs_mac_run *run;
    rs_edge_state *states; /* [edge] */
    int64_t update;        /* counts from 1 */
    double time_s;
} rs_edges;

/* Whether the edge's state can differ from one update to the next. */
bool rs_edge_varies(const rs_traffic *traffic, int edge);

/* Whether the flow takes its only edge whatever the state of that. */
bool rs_flow_needs_no_routing(const rs_traffic *traffic, const rs_flow_spec *flow);

rs_status rs_edge_state_of(rs_edges *edges, int edge, const rs_edge_state **result, rs_error *err);

#endif
