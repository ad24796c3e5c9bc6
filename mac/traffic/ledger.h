/* The truth about packets, which no protocol decision may read. A packet is held by its queue or
 * window, by each copy on the channel and by the receiver's buffer. It is recorded once, when the
 * last of them lets go. */
#ifndef RS_MAC_TRAFFIC_LEDGER_H
#define RS_MAC_TRAFFIC_LEDGER_H

#include "core/trace/tables_traffic.h"
#include "mac/traffic/run.h"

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
    rs_time created, deadline, first_sent, delivered;
    rs_time parts[RS_LATENCY_PARTS];
    int attempts, holders;
    rs_fate fate; /* so far */
    bool handed_up;
    struct rs_packet *next_free, *next_made;
} rs_packet;

/* One copy of a packet, as the receiver decoded it. */
typedef struct rs_receipt {
    rs_packet *packet; /* held; NULL for a frame that nobody sent */
    bool damaged;
    rs_time access, transmission, propagation; /* from this copy's first bit to its decoding */
} rs_receipt;

/* What happened in one direction of a group. */
typedef struct rs_mac_totals {
    int64_t phy_frames, overlapped;
    int64_t data_frames, control_frames, retransmissions, timeouts;
    int64_t intact, detected, missed, undetected;
    int64_t delivered_twice, out_of_order;
} rs_mac_totals;

typedef struct rs_ledger rs_ledger;

/* It lives in the run's arena. NULL when out of memory. */
rs_ledger *rs_ledger_create(rs_link_run *run);

/* Made now, and held once. NULL when out of memory. */
rs_packet *rs_ledger_make(rs_ledger *ledger, size_t flow, size_t bytes);

void rs_ledger_release(rs_ledger *ledger, rs_packet *packet);

/* Releases it too. The fate stands unless a copy is, or has been, handed up. */
void rs_ledger_lose(rs_ledger *ledger, rs_packet *packet, rs_fate fate);

/* The receiver hands a packet to its user now, and releases it. */
void rs_ledger_hand_up(rs_ledger *ledger, const rs_receipt *receipt, rs_mac_totals *totals);

/* Records the packets that are still held, and each flow's totals. */
void rs_ledger_close(rs_ledger *ledger, rs_time end);

#endif
