/* A running flow: it makes packets and keeps them in its bounded queue. */
#ifndef RS_MAC_TRAFFIC_SOURCE_H
#define RS_MAC_TRAFFIC_SOURCE_H

#include "core/ring.h"
#include "mac/traffic/ledger.h"

typedef struct rs_source {
    rs_link_run *run;
    size_t flow;
    rs_callback queued;
    rs_arrivals arrivals;
    size_t next_bytes;
    rs_time end; /* it makes packets before this */
    rs_ring queue;
    struct rs_source *next; /* of the same terminal */
} rs_source;

void rs_source_start(rs_source *source, rs_link_run *run, size_t flow, rs_callback queued);
void rs_source_free(rs_source *source);

/* Of a terminal's sources, the one whose packet has waited longest; NULL if none has one. */
rs_source *rs_source_first_in_line(rs_source *sources);

/* Takes that packet, and the hold on it. */
rs_packet *rs_source_take(rs_source *source);

#endif
