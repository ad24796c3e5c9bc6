/* Reads flow { FROM, TO, ... }. */
#include <math.h>
#include <stdlib.h>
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

typedef struct flow_values {
    const rs_value *arrivals, *route;
} flow_values;

const rs_param rs_flow_value_params[] = {
    {RS_PARAM(flow_values, arrivals, ANY), .required = true,
     .help = "when packets are made, as in poisson { rate = 0.1 }"},
    {RS_PARAM(flow_values, route, ANY),
     .help = "the nodes that its packets pass, with both ends; by default they are routed"},
    {0},
};

/* Counts the edges from one node to another, or to any if `to` is -1. *last gets one of them. */
static size_t count_edges(const rs_network *network, int from, int to, int *last)
{
    size_t count = 0;
    for (size_t i = 0; i < network->nodes[from].membership_count; i++) {
        const int edge = rs_edge_at(network, network->nodes[from].memberships[i], true);
        if (edge != RS_NO_EDGE && (to < 0 || rs_edge_receiver(network, edge) == to)) {
            *last = edge;
            count++;
        }
    }
    return count;
}

/* A node that a mesh has left out for being out of range is no mistake in the script. */
static rs_status check_terminal(const rs_network *network, const rs_flow_spec *flow, int index,
                                rs_error *err)
{
    const rs_node_spec *node = &network->nodes[index];
    bool terminal = network->groups[network->group_count - 1].of_mesh;
    for (size_t i = 0; i < node->membership_count && !terminal; i++)
        terminal = node->memberships[i].member <= RS_B;
    if (terminal)
        return RS_OK;
    return RS_FAIL_AT(err, flow->declared, "flow: '%s' is not a terminal of any group", node->name);
}

static rs_status read_ends(const rs_network *network, rs_flow_spec *flow, rs_error *err)
{
    const rs_value *declared = flow->declared;
    if (declared->item_count != 2)
        return RS_FAIL_AT(err, declared, "flow needs two nodes, as in flow { \"A\", \"B\", ... }");
    RS_TRY(rs_network_find_node(network, &declared->items[0], "flow", &flow->source, err));
    RS_TRY(rs_network_find_node(network, &declared->items[1], "flow", &flow->destination, err));
    RS_TRY(check_terminal(network, flow, flow->source, err));
    RS_TRY(check_terminal(network, flow, flow->destination, err));
    const rs_node_spec *from = &network->nodes[flow->source];
    if (flow->source == flow->destination)
        return RS_FAIL_AT(err, declared, "flow: it goes from '%s' to itself", from->name);
    int edge;
    if (count_edges(network, flow->source, -1, &edge) == 0 &&
        count_edges(network, flow->destination, flow->source, &edge) > 0 &&
        !network->groups[edge / 2].of_mesh)
        return RS_FAIL_AT(err, declared,
                          "flow: the scheme of group '%s' is one-way, from '%s' to '%s'; swap the "
                          "terminals, add a group the other way or choose a two-way scheme",
                          network->groups[edge / 2].name, network->nodes[flow->destination].name,
                          from->name);
    return RS_OK;
}

static rs_status read_route(const rs_traffic *traffic, rs_flow_spec *flow, const rs_value *names,
                            const rs_reader *reader)
{
    const rs_network *network = traffic->network;
    const size_t length = names->item_count;
    if (names->type != RS_VALUE_TABLE || names->field_count > 0 || length < 2)
        return RS_FAIL_AT(reader->err, names,
                          "flow: route must be a list of nodes, with both ends");
    if (length - 1 > (size_t)traffic->routing.hop_limit)
        return RS_FAIL_AT(reader->err, names,
                          "flow: route has %zu hops, and routing's hop_limit is %d", length - 1,
                          traffic->routing.hop_limit);
    int *route = RS_NEW(reader->arena, int, length), edge;
    if (!route)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < length; i++) {
        RS_TRY(
            rs_network_find_node(network, &names->items[i], "flow: route", &route[i], reader->err));
        for (size_t j = 0; j < i; j++)
            if (route[j] == route[i])
                return RS_FAIL_AT(reader->err, names, "flow: route passes '%s' twice",
                                  names->items[i].text);
        if (i > 0 && count_edges(network, route[i - 1], route[i], &edge) == 0)
            return RS_FAIL_AT(
                reader->err, names,
                "flow: route goes from '%s' to '%s', and no group sends that way between them",
                names->items[i - 1].text, names->items[i].text);
    }
    if (route[0] != flow->source || route[length - 1] != flow->destination)
        return RS_FAIL_AT(reader->err, names, "flow: route must begin at '%s' and end at '%s'",
                          network->nodes[flow->source].name,
                          network->nodes[flow->destination].name);
    flow->route = route;
    flow->route_length = length;
    return RS_OK;
}

static int find_only_edge(const rs_network *network, const rs_flow_spec *flow)
{
    int edge;
    const bool single =
        count_edges(network, flow->source, flow->route ? flow->route[1] : -1, &edge) == 1;
    return single && rs_edge_receiver(network, edge) == flow->destination ? edge : RS_NO_EDGE;
}

static int compare_ends(const rs_flow_spec *a, const rs_flow_spec *b)
{
    return a->source != b->source ? a->source - b->source : a->destination - b->destination;
}

/* Both orders keep equal flows in that of the script. */
static int by_ends(const void *first, const void *second)
{
    const rs_flow_spec *a = *(rs_flow_spec *const *)first, *b = *(rs_flow_spec *const *)second;
    return compare_ends(a, b) != 0 ? compare_ends(a, b) : (int)(a - b);
}

static int by_name(const void *first, const void *second)
{
    const rs_flow_spec *a = *(rs_flow_spec *const *)first, *b = *(rs_flow_spec *const *)second;
    const int order = strcmp(a->name, b->name);
    return order != 0 ? order : (int)(a - b);
}

/* The name keys the flow's random streams, so flows between the same nodes need different ones. */
static rs_status give_names(rs_traffic *traffic, const rs_reader *reader)
{
    const size_t count = traffic->flow_count;
    rs_flow_spec **sorted = RS_NEW(reader->arena, rs_flow_spec *, count);
    if (!sorted)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < count; i++)
        sorted[i] = &traffic->flows[i];
    qsort(sorted, count, sizeof(rs_flow_spec *), by_ends);
    for (size_t i = 0, number = 0; i < count; i++) {
        rs_flow_spec *flow = sorted[i];
        const char *from = traffic->network->nodes[flow->source].name;
        const char *to = traffic->network->nodes[flow->destination].name;
        number = i > 0 && compare_ends(sorted[i - 1], flow) == 0 ? number + 1 : 1;
        if (!flow->name)
            flow->name = number == 1
                             ? rs_arena_format(reader->arena, "%s>%s", from, to)
                             : rs_arena_format(reader->arena, "%s>%s#%zu", from, to, number);
        if (!flow->name)
            return RS_OUT_OF_MEMORY(reader->err);
    }
    qsort(sorted, count, sizeof(rs_flow_spec *), by_name);
    for (size_t i = 1; i < count; i++)
        if (strcmp(sorted[i - 1]->name, sorted[i]->name) == 0)
            return RS_FAIL_AT(reader->err, sorted[i]->declared,
                              "flow: the name '%s' is taken, at %s", sorted[i]->name,
                              sorted[i - 1]->declared->place);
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
    flow_values values;
    const rs_binding bindings[] = {{rs_flow_params, flow}, {rs_flow_value_params, &values}};
    RS_TRY(rs_params_read(reader, flow->declared, "flow", 2, bindings, RS_COUNT(bindings)));
    RS_TRY(read_ends(traffic->network, flow, reader->err));
    if (values.route)
        RS_TRY(read_route(traffic, flow, values.route, reader));
    flow->only_edge = find_only_edge(traffic->network, flow);
    RS_TRY(rs_arrivals_read(reader, values.arrivals, &flow->arrivals));
    RS_TRY(check_times(traffic, flow, reader->err));
    if (flow->arrivals.file && rs_value_field(flow->declared, "bytes"))
        return RS_FAIL_AT(reader->err, flow->declared,
                          "flow: the traffic file gives the sizes; leave out bytes");
    if (flow->arrivals.file)
        flow->bytes = (int)flow->arrivals.file->largest_bytes;
    return RS_OK;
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
    }
    return give_names(traffic, reader);
}
