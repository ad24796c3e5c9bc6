#include "mac/run/traffic.h"

rs_status rs_traffic_resolve(const rs_network *network, const rs_traffic_declarations *declarations,
                             double duration_s, rs_arena *arena, rs_traffic **traffic,
                             rs_error *err)
{
    *traffic = RS_NEW(arena, rs_traffic, 1);
    rs_link_group_spec *groups = RS_NEW(arena, rs_link_group_spec, network->group_count);
    if (!*traffic || !groups)
        return RS_OUT_OF_MEMORY(err);
    **traffic = (rs_traffic){.network = network, .duration_s = duration_s, .groups = groups};
    const rs_reader reader = {arena, network->clock.rate, err};
    RS_TRY(rs_routing_read(*traffic, &declarations->routings, &reader));
    RS_TRY(rs_flows_read(*traffic, &declarations->flows, &reader));
    return rs_macs_read(*traffic, &declarations->macs, &reader);
}
