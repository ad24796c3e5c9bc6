#include "mac/routing/forwarder.h"

typedef struct routed_queue {
    rs_queue queue;
    bool had_route;
    struct routed_queue *next;
} routed_queue;

typedef struct flow_state {
    routed_queue *queues; /* the source's is first */
    size_t source_load;
} flow_state;

struct rs_forwarder {
    rs_mac_run *run;
    rs_router *router;
    flow_state *flows;
    size_t *loads; /* [node]: packets that wait to be forwarded */
    int64_t updates;
};

rs_forwarder *rs_forwarder_create(rs_mac_run *run, rs_router *router)
{
    rs_forwarder *forwarder = RS_NEW(&run->arena, rs_forwarder, 1);
    flow_state *flows = RS_NEW(&run->arena, flow_state, run->traffic->flow_count);
    size_t *loads = RS_NEW(&run->arena, size_t, run->traffic->network->node_count);
    if (!forwarder || !flows || !loads)
        return NULL;
    *forwarder = (rs_forwarder){run, router, flows, loads, 0};
    return forwarder;
}

void rs_forwarder_free(rs_forwarder *forwarder)
{
    for (size_t f = 0; forwarder && f < forwarder->run->traffic->flow_count; f++)
        for (routed_queue *at = forwarder->flows[f].queues; at; at = at->next)
            rs_ring_free(&at->queue.hops);
}

/* A damaged header can put a packet where its flow has no outlet; it then waits. */
static bool route(rs_forwarder *forwarder, routed_queue *at)
{
    rs_mac_run *run = forwarder->run;
    const size_t flow = at->queue.flow;
    rs_next_hop next;
    rs_error err;
    if (rs_router_next(forwarder->router, flow, at->queue.node, &next, &err) != RS_OK) {
        rs_events_fail(run->events, &err);
        return false;
    }
    const bool open = next.edge != RS_NO_EDGE && run->outlets[next.edge].largest_payload >=
                                                     rs_payload_bytes(run, flow, next.edge);
    at->had_route |= next.complete;
    at->queue.reroute = (rs_callback){0};
    rs_queue_route(&at->queue, open ? next.edge : RS_NO_EDGE);
    return true;
}

static void reroute(void *context)
{
    routed_queue *at = context;
    route(at->queue.run->forwarder, at);
}

/* Most queues are empty at most updates, and their searches wait until a packet comes. */
static void update(void *context)
{
    rs_forwarder *forwarder = context;
    rs_router_update(forwarder->router, rs_time_seconds(rs_run_now(forwarder->run)));
    for (size_t f = 0; f < forwarder->run->traffic->flow_count; f++)
        for (routed_queue *at = forwarder->flows[f].queues; at; at = at->next) {
            rs_queue_drop_expired(&at->queue);
            if (at->had_route && at->queue.hops.count == 0)
                at->queue.reroute = (rs_callback){reroute, at};
            else if (!route(forwarder, at))
                return;
        }
    rs_forwarder_start(forwarder);
}

void rs_forwarder_start(rs_forwarder *forwarder)
{
    const rs_mac_run *run = forwarder->run;
    if (rs_router_varies(forwarder->router))
        rs_run_schedule(
            run, rs_time_after(0, (double)++forwarder->updates * run->traffic->routing.update),
            RS_PRIORITY_FRAME_END, update, forwarder);
}

rs_queue *rs_forwarder_queue(rs_forwarder *forwarder, size_t flow, int node)
{
    rs_mac_run *run = forwarder->run;
    routed_queue **place = &forwarder->flows[flow].queues;
    while (*place && (*place)->queue.node != node)
        place = &(*place)->next;
    if (*place)
        return &(*place)->queue;
    if (!rs_run_allocated(run, (*place = RS_NEW(&run->arena, routed_queue, 1))))
        return NULL;
    const bool at_source = node == run->traffic->flows[flow].source;
    (*place)->queue = (rs_queue){
        .run = run,
        .flow = flow,
        .node = node,
        .edge = RS_NO_EDGE,
        .hops = RS_RING_OF(rs_hop *),
        .load = at_source ? &forwarder->flows[flow].source_load : &forwarder->loads[node],
        .limit =
            (size_t)(at_source ? run->traffic->flows[flow].queue : run->traffic->routing.queue)};
    return route(forwarder, *place) ? &(*place)->queue : NULL;
}

static void forward(rs_forwarder *forwarder, const rs_receipt *receipt, int node)
{
    rs_mac_run *run = forwarder->run;
    rs_route_header header = receipt->header;
    header.hops++;
    rs_hop *next = rs_ledger_forward(run->ledger, receipt->hop, &header);
    if (!rs_run_allocated(run, next))
        return;
    if (header.hops > run->traffic->routing.hop_limit) {
        rs_ledger_lose(run->ledger, next, RS_FATE_HOP_LIMIT);
        return;
    }
    rs_queue *queue = rs_forwarder_queue(forwarder, header.flow, node);
    if (queue)
        rs_queue_push(queue, next);
}

void rs_forwarder_accept(rs_forwarder *forwarder, const rs_receipt *receipt, rs_mac_totals *totals)
{
    const rs_mac_run *run = forwarder->run;
    rs_hop *hop = receipt->hop;
    if (!hop)
        return;
    if (hop->handed_up) {
        totals->delivered_twice++;
    } else {
        const int node = rs_edge_receiver(run->traffic->network, hop->edge);
        rs_ledger_arrive(run->ledger, receipt);
        if (receipt->routed && receipt->readable &&
            run->traffic->flows[receipt->header.flow].destination != node)
            forward(forwarder, receipt, node);
        else
            rs_ledger_end(run->ledger, hop, totals);
    }
    rs_ledger_release(run->ledger, hop);
}

/* The node beyond which the flow never had a way, or -1. A routed packet may be carried, so a
 * route from any node that one reached will do. */
static int dead_end(const rs_flow_spec *flow, const routed_queue *queues)
{
    for (const routed_queue *at = queues; at; at = at->next)
        if (flow->route ? !at->had_route : at->had_route)
            return flow->route ? at->queue.node : -1;
    return flow->route || !queues ? -1 : flow->source;
}

void rs_forwarder_warn(const rs_forwarder *forwarder)
{
    enum { MOST_WARNINGS = 8 };
    const rs_traffic *traffic = forwarder->run->traffic;
    for (size_t f = 0, count = 0; f < traffic->flow_count && count < MOST_WARNINGS; f++) {
        const rs_flow_spec *flow = &traffic->flows[f];
        const int node = dead_end(flow, forwarder->flows[f].queues);
        if (node < 0)
            continue;
        count++;
        rs_phy_warn_of_network(
            forwarder->run->phy,
            "flow %.80s never has a route from %s to %s: no chain of groups in range "
            "joins them, so its packets wait",
            flow->name, traffic->network->nodes[node].name,
            traffic->network->nodes[flow->destination].name);
    }
}
