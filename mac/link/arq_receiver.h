/* The receiving end of selective repeat: hands packets up in order, once each. */
#ifndef RS_MAC_LINK_ARQ_RECEIVER_H
#define RS_MAC_LINK_ARQ_RECEIVER_H

#include "mac/link/arq_sender.h"

typedef struct rs_arq_receiver {
    rs_mac_run *run;
    rs_mac_totals *totals;
    int window;
    uint16_t next; /* the sequence number that it waits for */
    rs_ring held;  /* from that one to the last that it has */
} rs_arq_receiver;

rs_arq_receiver rs_arq_receiver_make(rs_mac_run *run, int window, rs_mac_totals *totals);
void rs_arq_receiver_free(rs_arq_receiver *receiver);

/* Takes a frame that wants an acknowledgement. If it has data, this takes over the receipt. */
void rs_arq_accept(rs_arq_receiver *receiver, const rs_mac_frame *frame, const rs_receipt *receipt);

void rs_arq_write_ack(const rs_arq_receiver *receiver, rs_ack *ack);

#endif
