/* The sending end of selective repeat. Stop-and-wait is a window of one. */
#ifndef RS_MAC_LINK_ARQ_SENDER_H
#define RS_MAC_LINK_ARQ_SENDER_H

#include "core/ring.h"
#include "mac/link/frame.h"
#include "mac/traffic/ledger.h"

/* Just short of the wrap of 16 bits, so that every run crosses it. */
enum { RS_FIRST_SEQUENCE = 0xFFF0 };

/* When an answer is overdue: once the opposite stream has come as far as `bit`, or at `time`. */
typedef struct rs_timeout {
    rs_time time;
    int64_t bit;
} rs_timeout;

typedef struct rs_arq_sender {
    rs_mac_run *run;
    const rs_mac_spec *mac;
    rs_mac_totals *totals;
    rs_ring window;    /* from the oldest packet that is neither acknowledged nor given up */
    int64_t oldest;    /* its sequence number, without the wrap */
    int64_t confirmed; /* the receiver is known to have moved past every number before this */
    rs_ring due;       /* sequence numbers to send again */
    rs_ring waits;     /* frames that await an answer, in the order of sending */
    size_t timed;      /* how many of those, from the first, have a time-out */
    int polls_left;
    bool polling;
} rs_arq_sender;

rs_arq_sender rs_arq_sender_make(rs_mac_run *run, const rs_mac_spec *mac, rs_mac_totals *totals);
void rs_arq_sender_free(rs_arq_sender *sender);

/* The next packet to send again, or NULL. */
rs_hop *rs_arq_due(rs_arq_sender *sender, int64_t *sequence);

bool rs_arq_has_room(const rs_arq_sender *sender);

/* Takes over the hold on a new packet, and returns its sequence number. */
int64_t rs_arq_admit(rs_arq_sender *sender, rs_hop *hop);

/* Whether a frame without data must tell the receiver to stop waiting for a packet given up. */
bool rs_arq_must_poll(const rs_arq_sender *sender);
enum { RS_POLL = -1 }; /* the sequence number of such a frame */

/* The frame is being sent, and ends at `end_bit` of the stream. */
void rs_arq_sent(rs_arq_sender *sender, int64_t sequence, int64_t end_bit);

/* Starts the time-outs of the frames that end at or before `arrived_bit`. */
void rs_arq_start_timeouts(rs_arq_sender *sender, int64_t arrived_bit, rs_timeout timeout);

/* The time-out of the oldest frame that has one, or NULL. */
const rs_timeout *rs_arq_next_timeout(rs_arq_sender *sender);

/* That frame has timed out. Returns how often it has been sent. */
int rs_arq_time_out(rs_arq_sender *sender);

void rs_arq_acknowledge(rs_arq_sender *sender, const rs_ack *ack);

#endif
