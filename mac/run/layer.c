#include "mac/run/layer.h"

#include <assert.h>
#include <stdlib.h>

#include "mac/link/exchange.h"
#include "mac/link/mac_spec.h"
#include "mac/routing/forwarder.h"
#include "mac/routing/outlets.h"
#include "mac/traffic/source.h"

struct rs_link_layer {
    rs_mac_run run;
    rs_router *router;
    rs_shared_channel channel;
    rs_exchange **exchanges; /* [group]; NULL for one that is not in use */
    rs_source *sources;      /* [flow] */
    size_t *first_flow;      /* [domain]; flow_count if it has none */
    size_t *next_flow;       /* [flow]: in its domain, likewise */
};

/* Updates of routes concern every flow, so with them all is one domain. */
static size_t domain_of(const rs_link_layer *layer, const rs_flow_spec *flow)
{
    const rs_network *network = layer->run.traffic->network;
    const rs_node_spec *source = &network->nodes[flow->source];
    for (size_t i = 0; i < source->membership_count && !rs_router_varies(layer->router); i++)
        if (layer->exchanges[source->memberships[i].group])
            return layer->channel.contention[source->memberships[i].group].domain;
    return network->group_count;
}

static void list_flows_by_domain(rs_link_layer *layer)
{
    const rs_traffic *traffic = layer->run.traffic;
    for (size_t domain = 0; domain <= traffic->network->group_count; domain++)
        layer->first_flow[domain] = traffic->flow_count;
    for (size_t f = traffic->flow_count; f-- > 0;) {
        size_t *first = &layer->first_flow[domain_of(layer, &traffic->flows[f])];
        layer->next_flow[f] = *first;
        *first = f;
    }
}

static rs_status make_exchanges(rs_link_layer *layer, rs_error *err)
{
    rs_mac_run *run = &layer->run;
    const rs_network *network = run->traffic->network;
    for (size_t g = 0; g < network->group_count; g++)
        if (rs_group_in_use(run, g) && !(layer->exchanges[g] = RS_NEW(&run->arena, rs_exchange, 1)))
            return RS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < network->group_count; g++) {
        const int reverse = run->traffic->macs[g].reverse;
        if (layer->exchanges[g])
            RS_TRY(rs_exchange_init(layer->exchanges[g],
                                    layer->exchanges[reverse < 0 ? g : (size_t)reverse], run, g,
                                    &layer->channel, err));
        else if (!network->groups[g].of_mesh)
            rs_phy_warn(run->phy, g,
                        "no flow's route crosses group %s, so it never carries a signal",
                        network->groups[g].name);
        run->unfinished_groups += layer->exchanges[g] != NULL;
    }
    return RS_OK;
}

/* Frames record only where their own members are, and in a network many nodes are mostly silent. */
static rs_status record_tracks(const rs_mac_run *run, rs_error *err)
{
    enum { STEPS = 1024 };
    const rs_network *network = run->traffic->network;
    if (!network->shares_nodes || !rs_recording(run->options.recorder, RS_TRACE_FRAMES))
        return RS_OK;
    for (int node = 0; (size_t)node < network->node_count; node++)
        for (int step = 0; step <= (network->nodes[node].site.moves ? STEPS : 0); step++) {
            const double time_s = run->traffic->duration_s * step / STEPS;
            RS_TRY(rs_phy_record_position(run->phy, node, time_s, err));
        }
    return RS_OK;
}

static rs_status build(rs_link_layer *layer, rs_error *err)
{
    rs_mac_run *run = &layer->run;
    const rs_traffic *traffic = run->traffic;
    const size_t groups = traffic->network->group_count;
    run->outlets = RS_NEW(&run->arena, rs_outlet, 2 * groups);
    run->ledger = rs_ledger_create(run);
    layer->router = rs_router_create(run);
    run->forwarder = rs_forwarder_create(run, layer->router);
    layer->exchanges = RS_NEW(&run->arena, rs_exchange *, groups);
    layer->sources = RS_NEW(&run->arena, rs_source, traffic->flow_count);
    layer->first_flow = RS_NEW(&run->arena, size_t, groups + 1);
    layer->next_flow = RS_NEW(&run->arena, size_t, traffic->flow_count);
    if (!run->outlets || !run->ledger || !layer->router || !run->forwarder || !layer->exchanges ||
        !layer->sources || !layer->first_flow || !layer->next_flow)
        return RS_OUT_OF_MEMORY(err);
    RS_TRY(rs_outlets_open(run, layer->router, err));
    RS_TRY(rs_shared_channel_init(&layer->channel, run, err));
    RS_TRY(make_exchanges(layer, err));
    list_flows_by_domain(layer);
    return record_tracks(run, err);
}

rs_status rs_link_layer_create(const rs_traffic *traffic, const rs_link_layer_options *options,
                               rs_phy *phy, rs_events *events, rs_link_layer **layer, rs_error *err)
{
    *layer = calloc(1, sizeof **layer);
    if (!*layer)
        return RS_OUT_OF_MEMORY(err);
    (*layer)->run = (rs_mac_run){.traffic = traffic,
                                 .clock = &traffic->network->clock,
                                 .options = *options,
                                 .phy = phy,
                                 .events = events};
    const rs_status status = build(*layer, err);
    if (status != RS_OK) {
        rs_link_layer_destroy(*layer);
        *layer = NULL;
    }
    return status;
}

static void record_assumptions(const rs_link_layer *layer, size_t g, bool routed,
                               rs_recorder *recorder)
{
    const rs_mac_spec *mac = &layer->run.traffic->macs[g];
    if (mac->arq != RS_ARQ_NONE && !rs_acks_in_band(mac))
        RS_RECORD(recorder, RS_TABLE_ASSUMPTION, {.i = (int64_t)g}, {.t = "error_free_return"},
                  {.t = "Acknowledgements take no channel time and are never lost; mac { "
                        "return_path = \"in-band\" } lifts "
                        "this, with a group in the opposite direction if the scheme is one-way."});
    if (rs_takes_turns(mac) && layer->channel.contention[g].contends)
        RS_RECORD(recorder, RS_TABLE_ASSUMPTION, {.i = (int64_t)g}, {.t = "central_access"},
                  {.t = "A scheduler knows every group's requests and delays, at no cost; mac { "
                        "access = \"csma\" } or \"aloha\" lifts this."});
    if (routed)
        RS_RECORD(recorder, RS_TABLE_ASSUMPTION, {.i = (int64_t)g}, {.t = "central_routing"},
                  {.t = "Routes and ranges are known from the true mean SNR of every hop, with no "
                        "messages or delay; a flow's "
                        "route lifts this, where it leaves no choice of group and no min_snr_db "
                        "applies."});
}

/* Whether anything but the script decides where the flow's packets go. */
static bool is_routed(const rs_link_layer *layer, const rs_flow_spec *flow)
{
    return !rs_flow_needs_no_routing(layer->run.traffic, flow) &&
           (!flow->route || rs_router_varies(layer->router));
}

void rs_link_layer_describe(const rs_link_layer *layer, rs_recorder *recorder)
{
    const rs_traffic *traffic = layer->run.traffic;
    bool routed = false;
    for (size_t f = 0; f < traffic->flow_count; f++) {
        const rs_flow_spec *flow = &traffic->flows[f];
        routed |= is_routed(layer, flow);
        RS_RECORD(recorder, RS_TABLE_FLOW, {.i = (int64_t)f}, {.t = flow->name},
                  {.i = flow->only_edge == RS_NO_EDGE ? RS_NULL_INT : flow->only_edge / 2},
                  {.i = flow->source}, {.i = flow->destination}, {.t = flow->arrivals.name});
    }
    for (size_t g = 0; g < traffic->network->group_count; g++) {
        rs_mac_describe(&traffic->macs[g], g, recorder);
        if (layer->exchanges[g])
            record_assumptions(layer, g, routed, recorder);
    }
}

bool rs_link_layer_uses(const rs_link_layer *layer, size_t group)
{
    return layer->exchanges[group] != NULL;
}

rs_status rs_link_layer_next_edge(rs_link_layer *layer, size_t flow, int node, double time_s,
                                  int *edge, rs_error *err)
{
    rs_next_hop next;
    rs_router_update(layer->router, time_s);
    RS_TRY(rs_router_next(layer->router, flow, node, &next, err));
    *edge = next.edge;
    return RS_OK;
}

bool rs_link_layer_start(rs_link_layer *layer, size_t domain)
{
    assert(layer->run.events);
    const rs_traffic *traffic = layer->run.traffic;
    const bool every = domain == RS_EVERY_DOMAIN;
    const size_t first = every ? 0 : layer->first_flow[domain];
    if (first == traffic->flow_count)
        return false;
    for (size_t f = first; f < traffic->flow_count; f = every ? f + 1 : layer->next_flow[f]) {
        rs_queue *queue = rs_forwarder_queue(layer->run.forwarder, f, traffic->flows[f].source);
        if (queue)
            rs_source_start(&layer->sources[f], queue);
    }
    rs_forwarder_start(layer->run.forwarder);
    return true;
}

void rs_link_layer_finish(rs_link_layer *layer, rs_time end)
{
    rs_ledger_close(layer->run.ledger, end);
    rs_forwarder_warn(layer->run.forwarder);
    for (size_t g = 0; g < layer->run.traffic->network->group_count; g++)
        if (layer->exchanges[g])
            rs_exchange_record(layer->exchanges[g]);
}

void rs_link_layer_destroy(rs_link_layer *layer)
{
    if (!layer)
        return;
    for (size_t g = 0; layer->exchanges && g < layer->run.traffic->network->group_count; g++)
        if (layer->exchanges[g])
            rs_exchange_free(layer->exchanges[g]);
    rs_ledger_free(layer->run.ledger);
    rs_forwarder_free(layer->run.forwarder);
    rs_arena_free(&layer->run.arena);
    free(layer);
}
