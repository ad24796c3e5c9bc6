/* The link layer that carries the flows in one replication. */
#ifndef RS_MAC_RUN_LAYER_H
#define RS_MAC_RUN_LAYER_H

#include "mac/traffic/run.h"

typedef struct rs_link_layer rs_link_layer;

/* With a frame limit, it stops the event queue once every group in use has ended that many frames.
 * `events` may be NULL for a layer that is only looked at. */
rs_status rs_link_layer_create(const rs_traffic *traffic, const rs_link_layer_options *options,
                               rs_phy *phy, rs_events *events, rs_link_layer **layer,
                               rs_error *err);

/* Records the tables that describe the point's flows and link layers, and their assumptions. */
void rs_link_layer_describe(const rs_link_layer *layer, rs_recorder *recorder);

/* For a layer that is only looked at: whether any flow may use the group, and the edge that a
 * flow's packets would take from a node at some time, or RS_NO_EDGE. */
bool rs_link_layer_uses(const rs_link_layer *layer, size_t group);
rs_status rs_link_layer_next_edge(rs_link_layer *layer, size_t flow, int node, double time_s,
                                  int *edge, rs_error *err);

/* Schedules the first packets of a domain: groups that can affect each other, directly or through
 * others. Domains are numbered up to and including the number of groups. False if that one has no
 * flow. */
#define RS_EVERY_DOMAIN SIZE_MAX
bool rs_link_layer_start(rs_link_layer *layer, size_t domain);

/* When the run is over: records packets still pending, and the totals. */
void rs_link_layer_finish(rs_link_layer *layer, rs_time end);
void rs_link_layer_destroy(rs_link_layer *layer);

#endif
