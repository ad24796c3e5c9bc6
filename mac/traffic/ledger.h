/* The truth about packets, which no protocol decision may read. Each hop of a packet is held by
 * its queue or window, by each copy on the channel and by the receiver's buffer. It is recorded
 * once, when the last of them lets go, and the packet with the last of its hops. */
#ifndef RS_MAC_TRAFFIC_LEDGER_H
#define RS_MAC_TRAFFIC_LEDGER_H

#include "core/trace/tables_traffic.h"
#include "mac/traffic/route_header.h"

/* They add up to the latency. */
typedef enum rs_latency_part {
    RS_QUEUEING,
    RS_ACCESS,
    RS_TRANSMISSION,
    RS_PROPAGATION,
    RS_RETRANSMISSION,
    RS_LATENCY_PARTS,
} rs_latency_part;

typedef struct rs_packet {
    int64_t id;
    size_t flow, bytes;
    rs_stream payload;
    rs_time created, deadline, delivered;
    rs_time parts[RS_LATENCY_PARTS]; /* over the hops that it has crossed */
    int attempts, hops, holders;
    int last_node;
    rs_fate fate; /* so far */
    bool damaged;
    struct rs_packet *next_free;
} rs_packet;

/* A packet on its way from one node to the next. */
typedef struct rs_hop {
    rs_route_header header; /* what its sender knows of it, and may act on */
    int64_t serial;         /* in the order of queueing */
    int attempts;

    rs_packet *packet;
    int number, sender, edge; /* the edge is RS_NO_EDGE until it is sent */
    rs_time queued, first_sent, arrived;
    rs_time access; /* of the time before it was first sent */
    int holders;
    rs_fate fate; /* so far */
    bool handed_up;
    struct rs_hop *next_free, *next_made;
} rs_hop;

/* One copy of a hop, as the receiver decoded it. */
typedef struct rs_receipt {
    rs_hop *hop; /* held; NULL for a frame that nobody sent */
    bool damaged;
    rs_time access, transmission, propagation; /* from this copy's first bit to its decoding */
    bool routed, readable; /* it says that it has a route header; and that makes sense */
    rs_route_header header;
} rs_receipt;

/* What happened in one direction of a group. */
typedef struct rs_mac_totals {
    int64_t phy_frames, overlapped;
    int64_t data_frames, control_frames, retransmissions, timeouts;
    int64_t intact, detected, missed, undetected;
    int64_t delivered_twice, out_of_order;
} rs_mac_totals;

typedef struct rs_ledger rs_ledger;

/* It lives in the run's arena, but for its histograms. NULL when out of memory. */
rs_ledger *rs_ledger_create(rs_mac_run *run);
void rs_ledger_free(rs_ledger *ledger);

/* A new packet's first hop, queued now and held once. NULL when out of memory. */
rs_hop *rs_ledger_make(rs_ledger *ledger, size_t flow, size_t bytes);

/* The hop after one that has arrived, likewise. */
rs_hop *rs_ledger_forward(rs_ledger *ledger, const rs_hop *arrived, const rs_route_header *header);

void rs_ledger_release(rs_ledger *ledger, rs_hop *hop);

/* Releases it too. The fate stands unless a copy is, or has been, handed up. */
void rs_ledger_lose(rs_ledger *ledger, rs_hop *hop, rs_fate fate);

/* The receiver has the hop now, for the first time. It forwards the packet or ends it, and then
 * releases the hop. */
void rs_ledger_arrive(rs_ledger *ledger, const rs_receipt *receipt);
void rs_ledger_end(rs_ledger *ledger, const rs_hop *arrived, rs_mac_totals *totals);

/* Records the packets that are still held, and each flow's totals. */
void rs_ledger_close(rs_ledger *ledger, rs_time end);

#endif
