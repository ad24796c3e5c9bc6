/* The packets of one flow that wait at one node. */
#ifndef RS_MAC_TRAFFIC_QUEUE_H
#define RS_MAC_TRAFFIC_QUEUE_H

#include "core/ring.h"
#include "mac/traffic/ledger.h"

typedef struct rs_queue {
    rs_mac_run *run;
    size_t flow;
    int node, edge; /* RS_NO_EDGE while it has no route */
    rs_ring hops;
    size_t *load, limit; /* packets, in this queue and in those that share its room */
    rs_callback emptied; /* optional */
    rs_callback reroute; /* set while it is empty and `edge` may be out of date */
    struct rs_queue *next_at_outlet;
} rs_queue;

/* Both take over the hold on the hop, which is lost if there is no room. The second first brings
 * the route up to date and drops what has expired, and then wakes the outlet. */
void rs_queue_add(rs_queue *queue, rs_hop *hop);
void rs_queue_push(rs_queue *queue, rs_hop *hop);

void rs_queue_drop_expired(rs_queue *queue);

/* Sends its packets along another edge from now on. */
void rs_queue_route(rs_queue *queue, int edge);

/* Of an outlet's queues, the one whose packet has waited longest; NULL if none has one. */
rs_queue *rs_outlet_first_in_line(const rs_outlet *outlet);

/* Takes that packet's hop, and the hold on it. */
rs_hop *rs_queue_take(rs_queue *queue);

#endif
