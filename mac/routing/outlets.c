#include "mac/routing/outlets.h"

#include "core/array.h"
#include "mac/traffic/route_header.h"

typedef struct opener {
    rs_mac_run *run;
    rs_router *router;
    int *stack;     /* [node]: scratch */
    size_t *opened; /* [node]: the payload for which all that lies beyond it is open */
} opener;

static void open_outlet(rs_mac_run *run, int edge, size_t bytes)
{
    run->outlets[edge].largest_payload = RS_MAX(run->outlets[edge].largest_payload, bytes);
}

static rs_status open_present_route(const opener *self, size_t flow, rs_error *err)
{
    const rs_traffic *traffic = self->run->traffic;
    rs_next_hop next;
    for (int node = traffic->flows[flow].source; node != traffic->flows[flow].destination;
         node = rs_edge_receiver(traffic->network, next.edge)) {
        RS_TRY(rs_router_next(self->router, flow, node, &next, err));
        if (next.edge == RS_NO_EDGE)
            break;
        open_outlet(self->run, next.edge, rs_payload_bytes(self->run, flow, next.edge));
    }
    return RS_OK;
}

/* The edge on which a node sends in one of its groups, if that may ever be in range. */
static rs_status possible_edge(const opener *self, rs_membership place, int *edge, rs_error *err)
{
    const rs_edge_state *state;
    *edge = rs_edge_at(self->run->traffic->network, place, true);
    if (*edge == RS_NO_EDGE)
        return RS_OK;
    RS_TRY(rs_edge_state_of(rs_router_edges(self->router), *edge, &state, err));
    *edge = state->usable || state->varies ? *edge : RS_NO_EDGE;
    return RS_OK;
}

static rs_status open_fixed_route(const opener *self, size_t flow, rs_error *err)
{
    const rs_network *network = self->run->traffic->network;
    const rs_flow_spec *spec = &self->run->traffic->flows[flow];
    for (size_t hop = 1; hop < spec->route_length; hop++) {
        const rs_node_spec *node = &network->nodes[spec->route[hop - 1]];
        for (size_t i = 0; i < node->membership_count; i++) {
            int edge = rs_edge_at(network, node->memberships[i], true);
            if (edge == RS_NO_EDGE || rs_edge_receiver(network, edge) != spec->route[hop])
                continue;
            RS_TRY(possible_edge(self, node->memberships[i], &edge, err));
            if (edge != RS_NO_EDGE)
                open_outlet(self->run, edge, rs_payload_bytes(self->run, flow, edge));
        }
    }
    return RS_OK;
}

/* Opens every edge that the flow's packets could reach as nodes come and go, short of those from
 * `sink`. It stops where an earlier flow has done so for packets as large. */
static rs_status open_possible_routes(const opener *self, size_t flow, int sink, rs_error *err)
{
    const rs_network *network = self->run->traffic->network;
    const int source = self->run->traffic->flows[flow].source;
    const size_t bytes = rs_payload_bytes(self->run, flow, RS_NO_EDGE);
    if (self->opened[source] >= bytes)
        return RS_OK;
    size_t depth = 0;
    self->opened[self->stack[depth++] = source] = bytes;
    while (depth > 0) {
        const rs_node_spec *node = &network->nodes[self->stack[--depth]];
        for (size_t i = 0; i < node->membership_count; i++) {
            int edge;
            RS_TRY(possible_edge(self, node->memberships[i], &edge, err));
            if (edge == RS_NO_EDGE)
                continue;
            open_outlet(self->run, edge, bytes);
            const int receiver = rs_edge_receiver(network, edge);
            if (receiver != sink && self->opened[receiver] < bytes)
                self->opened[self->stack[depth++] = receiver] = bytes;
        }
    }
    return RS_OK;
}

rs_status rs_outlets_open(rs_mac_run *run, rs_router *router, rs_error *err)
{
    const rs_traffic *traffic = run->traffic;
    const opener self = {run, router, RS_NEW(&run->arena, int, traffic->network->node_count),
                         RS_NEW(&run->arena, size_t, traffic->network->node_count)};
    if (!self.stack || !self.opened)
        return RS_OUT_OF_MEMORY(err);
    int sink = traffic->flows[0].destination; /* of every flow, or else -1 */
    for (size_t f = 0; f < traffic->flow_count; f++)
        sink = traffic->flows[f].destination == sink ? sink : -1;
    for (size_t f = 0; f < traffic->flow_count; f++)
        if (!rs_router_varies(router) || rs_flow_needs_no_routing(traffic, &traffic->flows[f]))
            RS_TRY(open_present_route(&self, f, err));
        else if (traffic->flows[f].route)
            RS_TRY(open_fixed_route(&self, f, err));
        else
            RS_TRY(open_possible_routes(&self, f, sink, err));
    return RS_OK;
}
