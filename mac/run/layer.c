/* The life cycle of one replication's link layer. */
#include <stdlib.h>

#include "mac/link/exchange.h"

struct rs_link_layer {
    rs_link_run run;
    rs_exchange *exchanges; /* [group] */
    rs_source *sources;     /* [flow] */
};

static rs_status build(rs_link_layer *layer, rs_error *err)
{
    rs_link_run *run = &layer->run;
    const rs_traffic *traffic = run->traffic;
    const size_t groups = traffic->network->group_count;
    rs_access *accesses = RS_NEW(&run->arena, rs_access, groups);
    layer->exchanges = RS_NEW(&run->arena, rs_exchange, groups);
    layer->sources = RS_NEW(&run->arena, rs_source, traffic->flow_count);
    run->ledger = rs_ledger_create(run);
    if (!accesses || !layer->exchanges || !layer->sources || !run->ledger)
        return RS_OUT_OF_MEMORY(err);
    for (size_t g = 0; g < groups; g++) {
        if (!rs_has_flows(&traffic->groups[g]))
            continue;
        RS_TRY(rs_exchange_init(&layer->exchanges[g], run, g, accesses, err));
        run->unfinished_groups++;
    }
    return RS_OK;
}

rs_status rs_link_layer_create(const rs_traffic *traffic, const rs_link_layer_options *options,
                               rs_phy *phy, rs_events *events, rs_link_layer **layer, rs_error *err)
{
    *layer = calloc(1, sizeof **layer);
    if (!*layer)
        return RS_OUT_OF_MEMORY(err);
    (*layer)->run = (rs_link_run){.traffic = traffic,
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

bool rs_link_layer_start(rs_link_layer *layer, size_t domain)
{
    const rs_traffic *traffic = layer->run.traffic;
    bool any = false;
    for (size_t f = 0; f < traffic->flow_count; f++) {
        const int group = traffic->flows[f].group;
        if (domain != RS_EVERY_DOMAIN && traffic->groups[group].domain != domain)
            continue;
        rs_exchange_add_flow(&layer->exchanges[group], &layer->sources[f], f);
        any = true;
    }
    return any;
}

void rs_link_layer_finish(rs_link_layer *layer, rs_time end)
{
    rs_ledger_close(layer->run.ledger, end);
    for (size_t g = 0; g < layer->run.traffic->network->group_count; g++)
        if (layer->exchanges[g].run)
            rs_exchange_record(&layer->exchanges[g]);
}

void rs_link_layer_destroy(rs_link_layer *layer)
{
    if (!layer)
        return;
    const rs_traffic *traffic = layer->run.traffic;
    for (size_t g = 0; layer->exchanges && g < traffic->network->group_count; g++)
        rs_exchange_free(&layer->exchanges[g]);
    for (size_t f = 0; layer->sources && f < traffic->flow_count; f++)
        rs_source_free(&layer->sources[f]);
    rs_arena_free(&layer->run.arena);
    free(layer);
}
