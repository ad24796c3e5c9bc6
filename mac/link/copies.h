/* The truth about one direction's MAC frames on the channel. It tells the ledger and the totals
 * what became of each, and no protocol decision may read it. */
#ifndef RS_MAC_LINK_COPIES_H
#define RS_MAC_LINK_COPIES_H

#include "core/ring.h"
#include "mac/link/framer.h"
#include "mac/traffic/ledger.h"

/* A PHY frame, as the accounts of one direction need it. */
typedef struct rs_frame_times {
    rs_time start;
    rs_time waited;       /* for the channel, just before it */
    rs_time total_waited; /* before all of the group's frames so far */
    double travel_s, return_s;
} rs_frame_times;

/* A MAC frame as it was sent. */
typedef struct rs_copy {
    int64_t first_bit, end_bit;
    uint64_t digest;
    rs_hop *hop; /* held; NULL without data, or once the receiver has it */
    rs_time start, total_waited;
    bool found, passed; /* by the receiver, and through its CRC */
} rs_copy;

typedef struct rs_copies {
    const rs_mac_run *run;
    rs_mac_totals *totals;
    bool retransmitted; /* ARQ, and not the loss of a copy, decides a hop's fate */
    rs_ring sent;       /* of rs_copy: those whose last bit has not yet been received */
} rs_copies;

/* Matches what the receiver has found, in the PHY frame of `times`, with what was sent. */
rs_receipt rs_copies_match(rs_copies *copies, const rs_frame_times *times,
                           const rs_found_frame *found);

/* The receiver has had its chance at the copies that end by this bit. */
void rs_copies_retire(rs_copies *copies, int64_t received_bits);

#endif
