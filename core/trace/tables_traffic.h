/* The link layer's private tables; views_traffic.sql has the public views of them. */
#ifndef RS_CORE_TRACE_TABLES_TRAFFIC_H
#define RS_CORE_TRACE_TABLES_TRAFFIC_H

#include "core/trace/tables.h"

enum {
    RS_TABLE_FLOW = RS_FIRST_TRAFFIC_TABLE,
    RS_TABLE_MAC,
    RS_TABLE_FLOW_TOTAL,
    RS_TABLE_LATENCY_BIN,
    RS_TABLE_MAC_TOTAL,
    RS_TABLE_HOP_TOTAL,
    RS_TABLE_PACKET,
    RS_TABLE_HOP,
};

/* What became of a packet. The numbers are stored, and the view `packets` names them. */
typedef enum rs_fate {
    RS_FATE_DELIVERED = 0,
    RS_FATE_DETECTED = 1,   /* corrupted: its CRC failed */
    RS_FATE_MISSED = 2,     /* corrupted: the receiver did not find its frame */
    RS_FATE_UNDETECTED = 3, /* corrupted: handed up with errors that the CRC let through */
    RS_FATE_QUEUE_FULL = 4, /* dropped */
    RS_FATE_DEADLINE = 5,
    RS_FATE_RETRY_LIMIT = 6,
    RS_FATE_PROTOCOL = 7, /* dropped: acknowledged, yet never handed up */
    RS_FATE_PENDING = 8,
    RS_FATE_HOP_LIMIT = 9, /* dropped */
    RS_FATES,
} rs_fate;

#endif
