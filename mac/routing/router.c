/* Dijkstra's search runs backwards from the destination, and only as far as the node that asks, so
 * its cost follows the length of the route and not the size of the network. */
#include "mac/routing/router.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

enum { ANY_FERRY = -1, NO_SEARCH = -2 }; /* as destinations */

/* The best path that is known from a node. */
typedef struct path {
    double cost, weakest_db, first_db;
    int hops, edge, node;
} path;

typedef struct label {
    int64_t search; /* in which the rest was set */
    int edge;
} label;

struct rs_router {
    rs_mac_run *run;
    rs_edges edges;
    bool varies;
    int destination;
    int64_t search;
    label *settled; /* [node] */
    path *heap;     /* with room for every edge and node */
    size_t heap_count;
};

rs_router *rs_router_create(rs_mac_run *run)
{
    const rs_traffic *traffic = run->traffic;
    const size_t nodes = traffic->network->node_count, edges = 2 * traffic->network->group_count;
    rs_router *router = RS_NEW(&run->arena, rs_router, 1);
    if (!router)
        return NULL;
    *router = (rs_router){.run = run,
                          .edges = {run, RS_NEW(&run->arena, rs_edge_state, edges), 1, 0},
                          .destination = NO_SEARCH,
                          .settled = RS_NEW(&run->arena, label, nodes),
                          .heap = rs_arena_vectors(&run->arena, edges + nodes, sizeof(path))};
    bool needed = false;
    for (size_t f = 0; f < traffic->flow_count; f++)
        needed |= !rs_flow_needs_no_routing(traffic, &traffic->flows[f]);
    for (size_t g = 0; needed && g < traffic->network->group_count; g++)
        router->varies |= rs_edge_varies(traffic, rs_edge(g, RS_A));
    return router->edges.states && router->settled && router->heap ? router : NULL;
}

rs_edges *rs_router_edges(rs_router *router)
{
    return &router->edges;
}

bool rs_router_varies(const rs_router *router)
{
    return router->varies;
}

void rs_router_update(rs_router *router, double time_s)
{
    router->edges.update++;
    router->edges.time_s = time_s;
    router->destination = NO_SEARCH;
}

/* Ties go to the stronger path, so of several groups between two nodes the best is taken. */
static bool is_better(const rs_router *router, const path *a, const path *b)
{
    const bool by_snr = router->run->traffic->routing.metric_kind == RS_ROUTE_BY_SNR;
    if (by_snr && a->weakest_db != b->weakest_db)
        return a->weakest_db > b->weakest_db;
    if (a->cost != b->cost)
        return a->cost < b->cost;
    if (a->hops != b->hops)
        return a->hops < b->hops;
    if (a->weakest_db != b->weakest_db)
        return a->weakest_db > b->weakest_db;
    return a->first_db != b->first_db ? a->first_db > b->first_db : a->edge < b->edge;
}

static void push(rs_router *router, path item)
{
    size_t at = router->heap_count++;
    for (; at > 0 && is_better(router, &item, &router->heap[(at - 1) / 2]); at = (at - 1) / 2)
        router->heap[at] = router->heap[(at - 1) / 2];
    router->heap[at] = item;
}

static path pop(rs_router *router)
{
    const path best = router->heap[0], last = router->heap[--router->heap_count];
    size_t at = 0;
    for (size_t child = 1; child < router->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < router->heap_count &&
                 is_better(router, &router->heap[child + 1], &router->heap[child]);
        if (!is_better(router, &router->heap[child], &last))
            break;
        router->heap[at] = router->heap[child];
    }
    router->heap[at] = last;
    return best;
}

static path arrived_at(int node)
{
    return (path){0, HUGE_VAL, HUGE_VAL, 0, RS_NO_EDGE, node};
}

/* The path that takes an edge and then `onward`; its edge is RS_NO_EDGE if that is out of range. */
static rs_status path_through(rs_router *router, int edge, const path *onward, path *result,
                              rs_error *err)
{
    const rs_edge_state *state;
    RS_TRY(rs_edge_state_of(&router->edges, edge, &state, err));
    *result = (path){onward->cost + state->cost,
                     fmin(onward->weakest_db, state->snr_db),
                     state->snr_db,
                     onward->hops + 1,
                     state->usable ? edge : RS_NO_EDGE,
                     rs_edge_sender(router->run->traffic->network, edge)};
    return RS_OK;
}

static bool is_ferry(const rs_network *network, int index)
{
    const rs_node_spec *node = &network->nodes[index];
    for (size_t i = 0; node->site.moves && i < node->membership_count; i++)
        if (rs_edge_at(network, node->memberships[i], true) != RS_NO_EDGE)
            return true;
    return false;
}

static void begin_search(rs_router *router, int destination)
{
    const rs_network *network = router->run->traffic->network;
    router->destination = destination;
    router->search++;
    router->heap_count = 0;
    if (destination != ANY_FERRY)
        push(router, arrived_at(destination));
    for (int node = 0; destination == ANY_FERRY && (size_t)node < network->node_count; node++)
        if (is_ferry(network, node))
            push(router, arrived_at(node));
}

/* Goes on with the last search if that had the same destination. */
static rs_status search(rs_router *router, int from, int destination, int *edge, rs_error *err)
{
    const rs_network *network = router->run->traffic->network;
    if (router->destination != destination)
        begin_search(router, destination);
    while (router->settled[from].search != router->search && router->heap_count > 0) {
        const path best = pop(router);
        const rs_node_spec *node = &network->nodes[best.node];
        if (router->settled[best.node].search == router->search)
            continue;
        router->settled[best.node] = (label){router->search, best.edge};
        for (size_t i = 0; i < node->membership_count; i++) {
            const int inward = rs_edge_at(network, node->memberships[i], false);
            if (inward == RS_NO_EDGE ||
                router->settled[rs_edge_sender(network, inward)].search == router->search)
                continue;
            path longer;
            RS_TRY(path_through(router, inward, &best, &longer, err));
            if (longer.edge != RS_NO_EDGE)
                push(router, longer);
        }
    }
    *edge =
        router->settled[from].search == router->search ? router->settled[from].edge : RS_NO_EDGE;
    return RS_OK;
}

/* The node after `node` on a fixed route, or -1. */
static int next_on_route(const rs_flow_spec *flow, int node)
{
    for (size_t i = 0; i + 1 < flow->route_length; i++)
        if (flow->route[i] == node)
            return flow->route[i + 1];
    return -1;
}

static rs_status best_edge_between(rs_router *router, int from, int to, int *edge, rs_error *err)
{
    const rs_network *network = router->run->traffic->network;
    const path end = arrived_at(to);
    path best = end, other;
    for (size_t i = 0; i < network->nodes[from].membership_count; i++) {
        const int outward = rs_edge_at(network, network->nodes[from].memberships[i], true);
        if (outward == RS_NO_EDGE || rs_edge_receiver(network, outward) != to)
            continue;
        RS_TRY(path_through(router, outward, &end, &other, err));
        if (other.edge != RS_NO_EDGE &&
            (best.edge == RS_NO_EDGE || is_better(router, &other, &best)))
            best = other;
    }
    *edge = best.edge;
    return RS_OK;
}

rs_status rs_router_next(rs_router *router, size_t flow, int node, rs_next_hop *next, rs_error *err)
{
    const rs_traffic *traffic = router->run->traffic;
    const rs_flow_spec *spec = &traffic->flows[flow];
    const rs_node_spec *nodes = traffic->network->nodes;
    assert(node != spec->destination);
    if (node == spec->source && rs_flow_needs_no_routing(traffic, spec))
        next->edge = spec->only_edge;
    else if (spec->route)
        RS_TRY(best_edge_between(router, node, next_on_route(spec, node), &next->edge, err));
    else
        RS_TRY(search(router, node, spec->destination, &next->edge, err));
    next->complete = next->edge != RS_NO_EDGE;
    /* A destination that moves may come by itself, and is waited for. */
    if (next->complete || spec->route || !traffic->routing.carry || !router->varies ||
        nodes[node].site.moves || nodes[spec->destination].site.moves)
        return RS_OK;
    return search(router, node, ANY_FERRY, &next->edge, err);
}
