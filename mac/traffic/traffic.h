/* The link layer: flows of packets, and how each group frames, protects and schedules them. */
#ifndef RS_MAC_TRAFFIC_TRAFFIC_H
#define RS_MAC_TRAFFIC_TRAFFIC_H

#include "phy/phy.h"

/* flow { } and mac { }, checked. It is constant, and lives in the arena. */
typedef struct rs_traffic rs_traffic;

rs_status rs_traffic_resolve(const rs_network *network, const rs_value_list *flows,
                             const rs_value_list *macs, double duration_s, rs_arena *arena,
                             rs_traffic **traffic, rs_error *err);

/* Records the tables that describe the point's flows and link layers. */
void rs_traffic_describe(const rs_traffic *traffic, rs_recorder *recorder);

typedef struct rs_link_layer_options {
    uint64_t seed, replication;
    rs_time duration, warmup;
    int64_t frame_limit; /* a group starts no more frames than this; 0 for no limit */
    rs_recorder *recorder;
} rs_link_layer_options;

/* The link layer of one replication. */
typedef struct rs_link_layer rs_link_layer;

/* With a frame limit, it stops the event queue once every group that has flows has ended that many
 * frames. */
rs_status rs_link_layer_create(const rs_traffic *traffic, const rs_link_layer_options *options,
                               rs_phy *phy, rs_events *events, rs_link_layer **layer,
                               rs_error *err);

/* Schedules the first packets of a domain: groups that links join, directly or through others,
 * under the index of the first of them. False if there is no such domain with a flow. */
#define RS_EVERY_DOMAIN SIZE_MAX
bool rs_link_layer_start(rs_link_layer *layer, size_t domain);

/* When the run is over: records packets still pending, and the totals. */
void rs_link_layer_finish(rs_link_layer *layer, rs_time end);
void rs_link_layer_destroy(rs_link_layer *layer);

#endif
