/* A running flow: it makes packets and puts them in its queue. */
#ifndef RS_MAC_TRAFFIC_SOURCE_H
#define RS_MAC_TRAFFIC_SOURCE_H

#include "mac/traffic/queue.h"

typedef struct rs_source {
    rs_queue *queue;
    rs_arrivals arrivals;
    size_t next_bytes;
    rs_time end; /* it makes packets before this */
} rs_source;

void rs_source_start(rs_source *source, rs_queue *queue);

#endif
