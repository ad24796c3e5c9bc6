/* One direction of a group: from the sender's queues into a stream of bits, and from the bits that
 * its partner decides to packets handed up. */
#ifndef RS_MAC_LINK_DIRECTION_H
#define RS_MAC_LINK_DIRECTION_H

#include "mac/link/arq_receiver.h"
#include "mac/link/copies.h"
#include "mac/traffic/queue.h"

typedef struct rs_mac_sender {
    const rs_outlet *outlet;
    rs_arq_sender arq;
    uint16_t plain_sequence; /* without ARQ */
    bool owes_ack;           /* for the opposite direction */
    uint8_t *payload, *coded;
    size_t coded_count, coded_sent; /* bits of the MAC frame in hand */
    rs_stream filler;
    int64_t sent_bits, ended_bits; /* in PHY frames that have started, and that have ended */
    size_t frame_bits;             /* in the last of those */
} rs_mac_sender;

typedef struct rs_returning_ack {
    rs_time arrival;
    rs_ack ack;
} rs_returning_ack;

typedef struct rs_mac_receiver {
    rs_arq_receiver arq;
    int64_t received_bits;
    rs_ring returns; /* its acknowledgements on the error-free return path */
} rs_mac_receiver;

typedef struct rs_direction {
    rs_mac_run *run;
    const rs_mac_spec *mac;
    int edge;
    struct rs_direction *opposite; /* it carries the in-band acknowledgements */
    rs_callback changed;           /* there may be more to send, or fewer time-outs */
    rs_mac_totals totals;
    bool has_flows;
    size_t longest_bits; /* of a MAC frame; 0 if there will be none */
    rs_frame_format format;
    rs_framer *framer; /* from the first PHY frame on: many groups of a mesh never have one */
    rs_mac_sender tx;
    rs_mac_receiver rx;
    rs_copies copies;
} rs_direction;

void rs_direction_init(rs_direction *direction, rs_direction *opposite, rs_mac_run *run, int edge,
                       rs_callback changed);
void rs_direction_free(rs_direction *direction);

/* Whether the sender has anything but filler for a PHY frame. */
bool rs_direction_has_work(rs_direction *direction);

/* Before each PHY frame. False when out of memory. */
bool rs_direction_prepare(rs_direction *direction);

/* Gives the sender's bits for a PHY frame that starts now. */
void rs_direction_send(rs_direction *direction, const rs_frame_times *times, uint8_t *bits,
                       size_t count);

/* Takes the next bits that the receiver has decided. */
void rs_direction_receive(rs_direction *direction, const rs_frame_times *times,
                          const rs_decisions *decisions);

#endif
