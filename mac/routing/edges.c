#include "mac/routing/edges.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

bool rs_edge_varies(const rs_traffic *traffic, int edge)
{
    const rs_group_spec *group = &traffic->network->groups[edge / 2];
    if (traffic->routing.metric_kind == RS_ROUTE_BY_COST &&
        rs_value_field(traffic->routing.declared, "update"))
        return true;
    for (size_t i = 0; i < group->link_count; i++)
        if (group->links[i].wired && rs_link_moves(traffic->network, &group->links[i]))
            return true;
    return false;
}

/* NaN if none is stated. */
static double least_snr_db(const rs_traffic *traffic, int edge)
{
    const double own = traffic->network->groups[edge / 2].min_snr_db;
    return isnan(own) ? traffic->routing.min_snr_db : own;
}

bool rs_flow_needs_no_routing(const rs_traffic *traffic, const rs_flow_spec *flow)
{
    return flow->only_edge != RS_NO_EDGE && isnan(least_snr_db(traffic, flow->only_edge)) &&
           traffic->routing.metric_kind != RS_ROUTE_BY_COST;
}

static rs_status ask_cost(const rs_edges *edges, int edge, const rs_link_quality *quality,
                          double *cost, rs_error *err)
{
    const rs_network *network = edges->run->traffic->network;
    const rs_group_spec *group = &network->groups[edge / 2];
    rs_value fields[] = {
        {RS_VALUE_TEXT, .key = "from", .text = group->info.names[edge % 2]},
        {RS_VALUE_TEXT, .key = "to", .text = group->info.names[RS_PARTNER(edge % 2)]},
        {RS_VALUE_TEXT, .key = "group", .text = group->name},
        {RS_VALUE_TEXT, .key = "scheme", .text = group->module.plugin.name},
        {RS_VALUE_NUMBER, .key = "snr_db", .number = quality->snr_db},
        {RS_VALUE_NUMBER, .key = "distance_m", .number = quality->distance_m},
        {RS_VALUE_NUMBER, .key = "delay_s", .number = quality->delay_s},
        {RS_VALUE_NUMBER, .key = "time_s", .number = edges->time_s},
    };
    const rs_value hop = {RS_VALUE_TABLE, .fields = fields, .field_count = RS_COUNT(fields)};
    const rs_function *function = &edges->run->traffic->routing.metric->function;
    if (function->cost(function->context, &hop, cost, err) == RS_OK)
        return RS_OK;
    rs_error_prefix(err, "routing, for the hop from %s to %s at %g s", fields[0].text,
                    fields[1].text, edges->time_s);
    return err->status;
}

rs_status rs_edge_state_of(rs_edges *edges, int edge, const rs_edge_state **result, rs_error *err)
{
    assert(edge != RS_NO_EDGE);
    const rs_traffic *traffic = edges->run->traffic;
    rs_edge_state *state = &edges->states[edge];
    *result = state;
    if (state->update == edges->update || (state->update > 0 && !state->varies))
        return RS_OK;
    rs_link_quality quality;
    RS_TRY(rs_phy_hop_quality(edges->run->phy, (size_t)edge / 2, edge % 2, edges->time_s, &quality,
                              err));
    const double least_db = least_snr_db(traffic, edge);
    *state = (rs_edge_state){
        .usable = quality.snr_db >=
                  (isnan(least_db) ? traffic->network->interference_floor_db : least_db),
        .varies = rs_edge_varies(traffic, edge),
        .snr_db = quality.snr_db,
        .cost = 1,
        .update = edges->update};
    if (state->usable && traffic->routing.metric_kind == RS_ROUTE_BY_COST)
        RS_TRY(ask_cost(edges, edge, &quality, &state->cost, err));
    state->usable &= isfinite(state->cost);
    return RS_OK;
}
