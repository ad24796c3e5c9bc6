/* @NAME@: one-way decode-and-forward over one relay.
 *
 * A sends a block. The relay decides its bits and sends them afresh, and B decides them again.
 * Times are samples from the start of the frame. The headers in relaysim/ describe every call. */
#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

#include <math.h>

enum { RELAY = RS_RELAY(0) };

/* The scheme's keys in group { }. The table checks them and is their help. */
typedef struct config {
    rs_modulation modulation;
    int block_length;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, modulation, CHOICE), .fallback = "qpsk", .choices = RS_MODULATION_NAMES,
     .help = "constellation"},
    {RS_PARAM(config, block_length, INT), .fallback = "100", .min = 1, .max = 1000000,
     .help = "symbols in a frame"},
    {0},
};

/* Once: who hears whom, and what each may know. The host enforces both. */
static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 1)
        return RS_FAIL(err, RS_EINPUT, "it takes one relay, and the group has %d", group->relays);
    wiring->one_way = true;
    wiring->links[RS_A][RELAY] = wiring->links[RELAY][RS_B] = true;
    wiring->knows[RELAY] = wiring->knows[RS_B] = RS_KNOWS_TAPS;
    return RS_OK;
}

/* Whenever the links change: who sends and listens when. */
static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err; /* Refuse links that cannot work with RS_FAIL, as in `wire`. */
    const config *c = group->config;
    const int path[] = {RS_A, RELAY, RS_B};
    for (int hop = 0; hop < 2; hop++) {
        const rs_link_info *link = rs_plan_link(plan, path[hop], path[hop + 1]);
        const int64_t start = plan->duration, arrival = start + link->main_delay;
        plan->duration = arrival + c->block_length;
        plan->sends[path[hop]] = (rs_span){start, start + c->block_length};
        plan->listens[path[hop + 1]] = (rs_span){arrival, plan->duration};
        if (link->tap_count > 1)
            rs_plan_warn(plan, "it has no equaliser, and a link has several taps; for a lone path "
                               "between samples, set tracking = \"resample\"");
    }
    plan->bits[RS_A] = (size_t)c->block_length * (size_t)rs_modulation_bits(c->modulation);
    plan->blocks[RS_A] = 1;
    return RS_OK;
}

static void send_bits(rs_node *node, const uint8_t *bits)
{
    const config *c = node->group->config;
    const size_t count = (size_t)c->block_length;
    rs_sample *symbols = RS_ALLOC(node, rs_sample, count); /* freed when the frame ends */
    if (!symbols)
        return;
    rs_modulate(c->modulation, bits, count, 1, symbols);
    for (size_t i = 0; i < count; i++)
        symbols[i] *= (float)sqrt(node->group->power[node->index]);
    rs_send(node, node->plan->sends[node->index].start, symbols, count);
}

/* At every node, when a frame starts. */
static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self; /* What a node remembers during a frame goes here; see instance_size. */
    const rs_span window = node->plan->listens[node->index];
    if (node->index == RS_A)
        send_bits(node, bits);
    else
        rs_listen(node, window.start, rs_span_length(window), 0);
}

/* At a node whose window has closed. */
static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self;
    const config *c = node->group->config;
    const int sender = node->index == RELAY ? RS_A : RELAY;
    uint8_t *bits = RS_ALLOC(node, uint8_t, node->plan->bits[RS_A]);
    if (!bits)
        return;
    const float amplitude = (float)sqrt(node->group->power[sender]);
    for (int64_t i = 0; i < c->block_length; i++) {
        rs_sample gain;
        rs_known_main_gain(node, sender, node->index, node->plan->sends[sender].start + i, &gain);
        window->samples[i] /= amplitude * gain;
    }
    rs_demodulate(c->modulation, window->samples, window->count, 1, bits);
    if (node->index == RELAY)
        send_bits(node, bits);
    else
        rs_deliver(node, bits, node->plan->bits[RS_A]);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER, .name = "@NAME@",
    .version = "0.1", .summary = "one-way decode-and-forward over one relay",
    .params = params, .config_size = sizeof(config),
    .wire = wire,     .plan = plan,
    .frame = frame,   .heard = heard,
};
