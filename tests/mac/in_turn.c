/* A two-way scheme whose errors are known and independent: A sends BPSK to B, and once that has
 * arrived B sends to A. With `varying`, the size of a frame depends on the delay. */
#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

#include <string.h>

typedef struct config {
    int bits, antennas;
    bool varying, full_duplex;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, bits, INT), .fallback = "40", .min = 1, .max = 100000, .help = "each way"},
    {RS_PARAM(config, varying, BOOL), .fallback = "false", .help = "add the delay, modulo 32"},
    {RS_PARAM(config, antennas, INT), .fallback = "1", .min = 1, .max = 4,
     .help = "at the second terminal, which uses only the first of them"},
    {RS_PARAM(config, full_duplex, BOOL), .fallback = "false", .help = "both terminals are"},
    {0},
};

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    wiring->antennas[RS_B] = c->antennas;
    wiring->full_duplex[RS_A] = wiring->full_duplex[RS_B] = c->full_duplex;
    wiring->links[RS_A][RS_B] = wiring->links[RS_B][RS_A] = true;
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    for (int from = RS_A; from <= RS_B; from++) {
        const int64_t delay = rs_plan_link(plan, from, RS_PARTNER(from))->delay;
        const int64_t start = plan->duration, bits = c->bits + (c->varying ? delay % 32 : 0);
        plan->bits[from] = (size_t)bits;
        plan->blocks[from] = 1;
        plan->duration = start + delay + bits;
        plan->sends[from] = (rs_span){start, start + bits};
        plan->listens[RS_PARTNER(from)] = (rs_span){start + delay, plan->duration};
    }
    return RS_OK;
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self;
    const rs_plan *plan = node->plan;
    const size_t count = plan->bits[node->index];
    rs_sample *symbols = RS_ALLOC(node, rs_sample, count * (size_t)node->antennas);
    if (!symbols)
        return;
    memset(symbols, 0, count * (size_t)node->antennas * sizeof *symbols);
    rs_modulate(RS_BPSK, bits, count, 1, symbols);
    rs_send(node, plan->sends[node->index].start, symbols, count);
    rs_listen(node, plan->listens[node->index].start, plan->bits[RS_PARTNER(node->index)], 0);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self;
    uint8_t *bits = RS_ALLOC(node, uint8_t, window->count);
    if (!bits)
        return;
    rs_demodulate(RS_BPSK, window->samples, window->count, 1, bits);
    rs_deliver(node, bits, window->count);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER, .name = "in-turn",
    .version = "1",   .summary = "two terminals take turns",
    .params = params, .config_size = sizeof(config),
    .wire = wire,     .plan = plan,
    .frame = frame,   .heard = heard,
};
