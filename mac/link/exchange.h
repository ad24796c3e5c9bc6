/* The link layer of one group: its two directions, the PHY frames that carry both, and the
 * time-outs that follow from those frames. */
#ifndef RS_MAC_LINK_EXCHANGE_H
#define RS_MAC_LINK_EXCHANGE_H

#include "mac/access/access.h"
#include "mac/link/direction.h"

typedef struct rs_exchange {
    rs_mac_run *run;
    size_t group;
    struct rs_exchange *answering; /* that of its reverse group, or else itself */
    rs_access access;
    rs_direction directions[2]; /* [sender] */
    uint8_t *bits;              /* of the PHY frame that is starting: A's, then B's */
    size_t bit_capacity;
    rs_ring flights;
    int64_t started, ended; /* PHY frames */
    rs_time total_waited;
    rs_event_id timer;
    rs_time timer_at;
} rs_exchange;

/* `exchange` starts as zeros; free it even if this fails. */
rs_status rs_exchange_init(rs_exchange *exchange, rs_exchange *answering, rs_mac_run *run,
                           size_t group, rs_shared_channel *channel, rs_error *err);
void rs_exchange_free(rs_exchange *exchange);

void rs_exchange_record(const rs_exchange *exchange);

#endif
