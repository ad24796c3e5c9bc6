#include "mac/routing/routing_spec.h"

#include <string.h>

#include "core/bounds.h"

#define KEY(member, kind) RS_PARAM(rs_routing_spec, member, kind)

const rs_param rs_routing_params[] = {
    {KEY(metric, ANY), .help = "hops (the default), snr, or function(hop) return cost end"},
    {KEY(update, REAL), .fallback = "10 s", .unit = RS_UNIT_TIME, .min = 1e-9,
     .max = RS_MAX_DURATION_S, .help = "time between choices of routes, while nodes move"},
    {KEY(min_snr_db, REAL), .unit = RS_UNIT_DECIBEL, .min = -RS_MAX_LEVEL_DB,
     .max = RS_MAX_LEVEL_DB,
     .help = "mean SNR below which a group that states none is out of range"},
    {KEY(hop_limit, INT), .fallback = "64", .min = 1, .max = UINT8_MAX,
     .help = "the most hops that a packet may cross"},
    {KEY(queue, INT), .fallback = "256", .min = 1, .max = RS_MAX_QUEUE,
     .help = "packets that may wait at a node to be forwarded"},
    {KEY(carry, BOOL), .fallback = "true",
     .help = "with no route between still nodes, hand packets to one that moves"},
    {0},
};

rs_status rs_routing_read(rs_traffic *traffic, const rs_value_list *routings,
                          const rs_reader *reader)
{
    rs_routing_spec *routing = &traffic->routing;
    rs_value *table;
    RS_TRY(rs_declarations_merge(routings, "routing", traffic->network->medium->place,
                                 reader->arena, &table, reader->err));
    RS_TRY(rs_params_read_one(reader, table, "routing", rs_routing_params, routing));
    routing->declared = table;
    if (traffic->duration_s / routing->update > RS_MAX_ROUTE_UPDATES)
        return RS_FAIL_AT(reader->err, table,
                          "routing: update is %g s, which is more than %g updates in a replication",
                          routing->update, RS_MAX_ROUTE_UPDATES);
    const rs_value *metric = routing->metric;
    const char *word = !metric ? "hops" : metric->type == RS_VALUE_TEXT ? metric->text : "";
    char brief[RS_VALUE_BRIEF];
    if (metric && metric->type == RS_VALUE_FUNCTION)
        routing->metric_kind = RS_ROUTE_BY_COST;
    else if (strcmp(word, "snr") == 0)
        routing->metric_kind = RS_ROUTE_BY_SNR;
    else if (metric && strcmp(word, "hops") != 0)
        return RS_FAIL_AT(
            reader->err, metric,
            "routing: metric is %s; expected \"hops\", \"snr\" or function(hop) return cost end",
            rs_value_brief(metric, brief));
    return RS_OK;
}
