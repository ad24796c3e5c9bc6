/* Reads flow { FROM, TO, ... }. */
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "mac/traffic/spec.h"

const rs_param rs_flow_params[] = {
    {RS_PARAM(rs_flow_spec, name, TEXT), .help = "its name in the trace; FROM>TO by default"},
    {RS_PARAM(rs_flow_spec, bytes, INT), .fallback = "32", .min = 1, .max = RS_MAX_PACKET_BYTES,
     .help = "size of a packet"},
    {RS_PARAM(rs_flow_spec, queue, INT), .fallback = "256", .min = 1, .max = RS_MAX_QUEUE,
     .help = "packets that may wait to be sent"},
    {RS_PARAM(rs_flow_spec, start, REAL), .fallback = "0", .unit = RS_UNIT_TIME, .min = 0,
     .max = RS_MAX_DURATION_S, .help = "when the flow begins"},
    {RS_PARAM(rs_flow_spec, stop, REAL), .unit = RS_UNIT_TIME, .min = 0, .max = RS_MAX_DURATION_S,
     .help = "when it makes no more packets"},
    {RS_PARAM(rs_flow_spec, deadline, REAL), .unit = RS_UNIT_TIME, .min = 1e-9,
     .max = RS_MAX_DURATION_S, .help = "age beyond which a packet is dropped"},
    {0},
};

const rs_param rs_flow_arrivals_param[] = {
    {.name = "arrivals",
     .type = RS_PARAM_ANY,
     .required = true,
     .help = "when packets are made, as in poisson { rate = 0.1 }"},
    {0},
};

static rs_status read_ends(const rs_network *network, rs_flow_spec *flow, rs_error *err)
{
    const rs_value *declared = flow->declared;
    if (declared->item_count != 2)
        return RS_FAIL_AT(err, declared, "flow needs two nodes, as in flow { \"A\", \"B\", ... }");
    RS_TRY(rs_network_find_node(network, &declared->items[0], "flow", &flow->source, err));
    RS_TRY(rs_network_find_node(network, &declared->items[1], "flow", &flow->destination, err));
    const rs_node_spec *from = &network->nodes[flow->source];
    if (from->membership_count == 0 || from->memberships->member >= RS_FIRST_RELAY)
        return RS_FAIL_AT(err, declared, "flow: '%s' is not a terminal of any group", from->name);
    flow->group = from->memberships->group;
    flow->terminal = from->memberships->member;

    const rs_group_spec *group = &network->groups[flow->group];
    const char *partner = group->info.names[RS_PARTNER(flow->terminal)];
    if (flow->destination != group->nodes[RS_PARTNER(flow->terminal)])
        return RS_FAIL_AT(err, declared,
                          "flow: '%s' can send only to its partner '%s', not to '%s'", from->name,
                          partner, network->nodes[flow->destination].name);
    if (group->wiring.one_way && flow->terminal == RS_B)
        return RS_FAIL_AT(err, declared,
                          "flow: the scheme of group '%s' is one-way, from '%s' to '%s'; swap the "
                          "terminals or choose a two-way scheme",
                          group->name, partner, from->name);
    return RS_OK;
}

/* The name keys the flow's random streams, so flows between the same nodes need different ones. */
static rs_status give_name(const rs_traffic *traffic, rs_flow_spec *flow, const rs_reader *reader)
{
    size_t number = 1;
    for (const rs_flow_spec *earlier = traffic->flows; earlier < flow; earlier++)
        number += earlier->source == flow->source;
    const char *from = traffic->network->nodes[flow->source].name;
    const char *to = traffic->network->nodes[flow->destination].name;
    if (!flow->name)
        flow->name = number == 1 ? rs_arena_format(reader->arena, "%s>%s", from, to)
                                 : rs_arena_format(reader->arena, "%s>%s#%zu", from, to, number);
    if (!flow->name)
        return RS_OUT_OF_MEMORY(reader->err);
    for (const rs_flow_spec *earlier = traffic->flows; earlier < flow; earlier++)
        if (strcmp(earlier->name, flow->name) == 0)
            return RS_FAIL_AT(reader->err, flow->declared, "flow: the name '%s' is taken, at %s",
                              flow->name, earlier->declared->place);
    return RS_OK;
}

static rs_status check_times(const rs_traffic *traffic, const rs_flow_spec *flow, rs_error *err)
{
    if (flow->stop <= flow->start)
        return RS_FAIL_AT(err, flow->declared,
                          "flow: stop is %g s; expected a time after start (%g s)", flow->stop,
                          flow->start);
    const double packets =
        rs_arrivals_work(&flow->arrivals) * (fmin(flow->stop, traffic->duration_s) - flow->start);
    if (packets > RS_MAX_FLOW_PACKETS)
        return RS_FAIL_AT(err, flow->declared,
                          "flow: it would make %.3g packets in a replication, and the limit is "
                          "%.3g; lower its rate or use saturated {}",
                          packets, RS_MAX_FLOW_PACKETS);
    return RS_OK;
}

static rs_status read_flow(const rs_traffic *traffic, rs_flow_spec *flow, const rs_reader *reader)
{
    const rs_value *arrivals;
    const rs_binding bindings[] = {{rs_flow_params, flow}, {rs_flow_arrivals_param, &arrivals}};
    RS_TRY(rs_params_read(reader, flow->declared, "flow", 2, bindings, RS_COUNT(bindings)));
    RS_TRY(read_ends(traffic->network, flow, reader->err));
    RS_TRY(rs_arrivals_read(reader, arrivals, &flow->arrivals));
    RS_TRY(check_times(traffic, flow, reader->err));
    if (flow->arrivals.file && rs_value_field(flow->declared, "bytes"))
        return RS_FAIL_AT(reader->err, flow->declared,
                          "flow: the traffic file gives the sizes; leave out bytes");
    if (flow->arrivals.file)
        flow->bytes = (int)flow->arrivals.file->largest_bytes;
    return give_name(traffic, flow, reader);
}

rs_status rs_flows_read(rs_traffic *traffic, const rs_value_list *flows, const rs_reader *reader)
{
    if (flows->count > RS_MAX_FLOWS)
        return RS_FAIL_AT(reader->err, flows->values[RS_MAX_FLOWS],
                          "flow: a scenario may have at most %d flows", RS_MAX_FLOWS);
    traffic->flow_count = flows->count;
    traffic->flows = RS_NEW(reader->arena, rs_flow_spec, flows->count);
    if (!traffic->flows)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < flows->count; i++) {
        rs_flow_spec *flow = &traffic->flows[i];
        flow->declared = flows->values[i];
        RS_TRY(read_flow(traffic, flow, reader));
        size_t *largest = &traffic->groups[flow->group].largest_packet[flow->terminal];
        *largest = RS_MAX(*largest, (size_t)flow->bytes);
    }
    return RS_OK;
}
