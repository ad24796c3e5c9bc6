#include "mac/traffic/traffic.h"

#include "core/trace/tables_traffic.h"
#include "mac/traffic/spec.h"

rs_status rs_traffic_resolve(const rs_network *network, const rs_value_list *flows,
                             const rs_value_list *macs, double duration_s, rs_arena *arena,
                             rs_traffic **traffic, rs_error *err)
{
    *traffic = RS_NEW(arena, rs_traffic, 1);
    rs_link_group_spec *groups = RS_NEW(arena, rs_link_group_spec, network->group_count);
    if (!*traffic || !groups)
        return RS_OUT_OF_MEMORY(err);
    **traffic = (rs_traffic){.network = network, .duration_s = duration_s, .groups = groups};
    const rs_reader reader = {arena, network->clock.rate, err};
    RS_TRY(rs_flows_read(*traffic, flows, &reader));
    RS_TRY(rs_macs_read(*traffic, macs, &reader));
    return rs_domains_find(*traffic, arena, err);
}

void rs_traffic_describe(const rs_traffic *traffic, rs_recorder *recorder)
{
    for (size_t f = 0; f < traffic->flow_count; f++) {
        const rs_flow_spec *flow = &traffic->flows[f];
        RS_RECORD(recorder, RS_TABLE_FLOW, {.i = (int64_t)f}, {.t = flow->name}, {.i = flow->group},
                  {.i = flow->source}, {.i = flow->destination}, {.t = flow->arrivals.name});
    }
    for (size_t g = 0; g < traffic->network->group_count; g++)
        rs_mac_describe(&traffic->groups[g].mac, g, recorder);
}
