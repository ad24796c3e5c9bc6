/* One direction of a group: from the sender's queues into a stream of bits, and from the bits that
 * its partner decides to packets handed up. */
#ifndef RS_MAC_LINK_DIRECTION_H
#define RS_MAC_LINK_DIRECTION_H

#include "mac/link/arq_receiver.h"
#include "mac/link/framer.h"
#include "mac/traffic/queue.h"

/* A PHY frame, as the accounts of one direction need it. */
typedef struct rs_frame_times {
    rs_time start;
    rs_time waited;       /* for the channel, just before it */
    rs_time total_waited; /* before all of the group's frames so far */
    double travel_s, return_s;
} rs_frame_times;

typedef struct rs_direction {
    rs_mac_run *run;
    const rs_mac_spec *mac;
    int edge;
    struct rs_direction *opposite; /* it carries the in-band acknowledgements */
    rs_callback changed;           /* there may be more to send, or fewer time-outs */
    rs_mac_totals totals;
    bool has_flows;
    size_t longest_bits; /* of a MAC frame; 0 if there will be none */
    rs_framer *framer;

    /* At the sender: */
    const rs_outlet *outlet;
    rs_arq_sender arq;
    uint16_t plain_sequence; /* without ARQ */
    bool owes_ack;           /* for the opposite direction */
    uint8_t *payload, *coded;
    size_t coded_count, coded_sent; /* bits of the MAC frame in hand */
    rs_stream filler;
    int64_t sent_bits, ended_bits; /* in PHY frames that have started, and that have ended */
    size_t frame_bits;             /* in the last of those */

    /* Between the two: */
    rs_ring copies;  /* the truth about each MAC frame that has not yet arrived */
    rs_ring returns; /* acknowledgements on the error-free return path */

    /* At the receiver: */
    rs_arq_receiver reorder;
    int64_t received_bits;
} rs_direction;

/* A MAC frame as it was sent. */
typedef struct rs_copy {
    int64_t first_bit, end_bit;
    uint64_t digest;
    rs_hop *hop; /* held; NULL without data, or once the receiver has it */
    rs_time start, total_waited;
    bool found, passed; /* by the receiver, and through its CRC */
} rs_copy;

typedef struct rs_returning_ack {
    rs_time arrival;
    rs_ack ack;
} rs_returning_ack;

/* `direction` starts as zeros; free it even if this fails. False when out of memory. */
bool rs_direction_init(rs_direction *direction, rs_direction *opposite, rs_mac_run *run, int edge,
                       rs_callback changed);
void rs_direction_free(rs_direction *direction);

/* Whether the sender has anything but filler for a PHY frame. */
bool rs_direction_has_work(rs_direction *direction);

/* Gives the sender's bits for a PHY frame that starts now. */
void rs_direction_send(rs_direction *direction, const rs_frame_times *times, uint8_t *bits,
                       size_t count);

/* Takes the next bits that the receiver has decided. */
void rs_direction_receive(rs_direction *direction, const rs_frame_times *times,
                          const rs_decisions *decisions);

#endif
