/* Stores packets at the nodes that they pass, and keeps each queue pointed along its route. */
#ifndef RS_MAC_ROUTING_FORWARDER_H
#define RS_MAC_ROUTING_FORWARDER_H

#include "mac/routing/router.h"
#include "mac/traffic/queue.h"

typedef struct rs_forwarder rs_forwarder;

/* It lives in the run's arena, but for its queues' packets. NULL when out of memory. */
rs_forwarder *rs_forwarder_create(rs_mac_run *run, rs_router *router);
void rs_forwarder_free(rs_forwarder *forwarder);

/* Schedules the updates of routes, if they can change. */
void rs_forwarder_start(rs_forwarder *forwarder);

/* The flow's queue at a node. NULL if the run has failed. */
rs_queue *rs_forwarder_queue(rs_forwarder *forwarder, size_t flow, int node);

/* The receiver of a hop hands it up now, to its user or to its own queue, and releases it. */
void rs_forwarder_accept(rs_forwarder *forwarder, const rs_receipt *receipt, rs_mac_totals *totals);

/* When the run is over: warns of the flows that never had a route. */
void rs_forwarder_warn(const rs_forwarder *forwarder);

#endif
