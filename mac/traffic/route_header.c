#include "mac/traffic/route_header.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

enum { FIXED_BYTES = 3, DEADLINE_BYTES = 4 };

static size_t size_for(const rs_flow_spec *flow)
{
    return FIXED_BYTES + (isnan(flow->deadline) ? 0 : DEADLINE_BYTES);
}

static rs_time tick_of(const rs_mac_run *run)
{
    return run->options.duration / (UINT32_MAX - 1) + 1;
}

size_t rs_route_header_size(const rs_mac_run *run, size_t flow, int edge)
{
    const rs_flow_spec *spec = &run->traffic->flows[flow];
    const bool straight = edge != RS_NO_EDGE &&
                          rs_edge_sender(run->traffic->network, edge) == spec->source &&
                          rs_edge_receiver(run->traffic->network, edge) == spec->destination;
    return straight ? 0 : size_for(spec);
}

void rs_route_header_write(const rs_mac_run *run, const rs_route_header *header, uint8_t *bytes)
{
    assert(header->flow < run->traffic->flow_count && header->hops <= UINT8_MAX);
    const int64_t ticks = RS_MIN((header->deadline - 1) / tick_of(run) + 1, UINT32_MAX);
    const uint64_t fields =
        (uint64_t)header->flow << 40 | (uint64_t)header->hops << 32 | (uint64_t)ticks;
    for (size_t i = 0; i < size_for(&run->traffic->flows[header->flow]); i++)
        bytes[i] = (uint8_t)(fields >> 8 * (FIXED_BYTES + DEADLINE_BYTES - 1 - i));
}

bool rs_route_header_parse(const rs_mac_run *run, const uint8_t *bytes, size_t size,
                           rs_route_header *header)
{
    if (size < FIXED_BYTES)
        return false;
    *header = (rs_route_header){(size_t)bytes[0] << 8 | bytes[1], bytes[2], RS_NEVER};
    if (header->flow >= run->traffic->flow_count)
        return false;
    const rs_flow_spec *flow = &run->traffic->flows[header->flow];
    if (size <= size_for(flow) || size > size_for(flow) + (size_t)flow->bytes)
        return false;
    int64_t ticks = 0;
    for (size_t i = FIXED_BYTES; i < size_for(flow); i++)
        ticks = ticks << 8 | bytes[i];
    if (!isnan(flow->deadline) && ticks < UINT32_MAX)
        header->deadline = ticks * tick_of(run);
    return true;
}
