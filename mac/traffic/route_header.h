/* What a forwarder needs to know. It goes before the payload, unless the packet crosses from its
 * source straight to its destination. Numbers are big-endian:
 *
 *     flow (2)   hops (1)   deadline (4, if that flow has one) */
#ifndef RS_MAC_TRAFFIC_ROUTE_HEADER_H
#define RS_MAC_TRAFFIC_ROUTE_HEADER_H

#include "mac/traffic/run.h"

typedef struct rs_route_header {
    size_t flow;      /* it stands for the two ends, and for a fixed route */
    int hops;         /* that the packet has crossed once it arrives */
    rs_time deadline; /* sent in 2^-32 of the run's duration, rounded up */
} rs_route_header;

/* On that edge, or at most if it is RS_NO_EDGE; 0 if none is needed. */
size_t rs_route_header_size(const rs_mac_run *run, size_t flow, int edge);

/* Of the flow's largest packet with that header. */
static inline size_t rs_payload_bytes(const rs_mac_run *run, size_t flow, int edge)
{
    return (size_t)run->traffic->flows[flow].bytes + rs_route_header_size(run, flow, edge);
}

void rs_route_header_write(const rs_mac_run *run, const rs_route_header *header, uint8_t *bytes);

/* Takes any bytes. False unless they begin with a header that some flow could have sent. */
bool rs_route_header_parse(const rs_mac_run *run, const uint8_t *bytes, size_t size,
                           rs_route_header *header);

#endif
