/* Physical-layer network coding. A and B send BPSK so that it reaches the relay together and in
 * phase. The relay decides only whether the two bits differ, and broadcasts that. Each terminal
 * then undoes its own bit. */
#include <relaysim/plugin.h>

#include <math.h>

#include "plugins/common/flat.h"

enum { RELAY = RS_RELAY(0) };

typedef struct config {
    int block_length;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, block_length, INT), .fallback = "100", .min = 1, .max = 1000000,
     .help = "bits in a frame"},
    {0},
};

typedef struct instance {
    const uint8_t *own_bits;
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 1)
        return RS_FAIL(err, RS_EINPUT, "it takes one relay, and the group has %d", group->relays);
    for (int t = RS_A; t <= RS_B; t++)
        wiring->links[t][RELAY] = wiring->links[RELAY][t] = true;
    for (int member = 0; member < group->members; member++)
        wiring->knows[member] = RS_KNOWS_TAPS;
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const int n = ((const config *)group->config)->block_length;
    const int64_t from_a = rs_plan_link(plan, RS_A, RELAY)->main_delay;
    const int64_t from_b = rs_plan_link(plan, RS_B, RELAY)->main_delay;
    const int64_t meet = from_a > from_b ? from_a : from_b;
    plan->listens[RELAY] = (rs_span){meet, meet + n};
    plan->sends[RELAY] = (rs_span){meet + n, meet + n + n};
    for (int t = RS_A; t <= RS_B; t++) {
        const rs_link_info *up = rs_plan_link(plan, t, RELAY), *down = rs_plan_link(plan, RELAY, t);
        const int64_t start = meet - up->main_delay; /* the nearer terminal waits */
        const int64_t back = meet + n + down->main_delay;
        plan->sends[t] = (rs_span){start, start + n};
        plan->listens[t] = (rs_span){back, back + n};
        plan->duration = back + n > plan->duration ? back + n : plan->duration;
        plan->bits[t] = (size_t)n;
        plan->blocks[t] = 1;
    }
    for (int t = RS_A; t <= RS_B; t++) {
        flat_warn(group, plan, (flat_hop){t, RELAY, RS_BPSK});
        flat_warn(group, plan, (flat_hop){RELAY, t, RS_BPSK});
    }
    return RS_OK;
}

/* What symbol i of `from` is multiplied by on its way to `to`, its amplitude included. */
static rs_sample gain_of(rs_node *node, int from, int to, size_t i)
{
    rs_sample gain;
    rs_known_main_gain(node, from, to, node->plan->sends[from].start + (int64_t)i, &gain);
    return gain * (float)sqrt(node->group->power[from]);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    const int me = node->index;
    const size_t n = node->plan->bits[RS_A];
    ((instance *)self)->own_bits = bits;
    rs_listen(node, node->plan->listens[me].start, n, 0);
    rs_sample *symbols = me == RELAY ? NULL : RS_ALLOC(node, rs_sample, n);
    if (!symbols)
        return;
    const float amplitude = (float)sqrt(node->group->power[me]);
    for (size_t i = 0; i < n; i++) {
        const rs_sample gain = gain_of(node, me, RELAY, i);
        const rs_sample in_phase = gain != 0 ? conjf(gain) / cabsf(gain) : 1;
        symbols[i] = in_phase * (bits[i] ? -amplitude : amplitude);
    }
    rs_send(node, node->plan->sends[me].start, symbols, n);
}

/* Equal bits arrive at +-(a + b) and unequal ones at +-(a - b); halfway is the larger of a, b. */
static void broadcast_xor(rs_node *node, const rs_window *window)
{
    const float amplitude = (float)sqrt(node->group->power[RELAY]);
    for (size_t i = 0; i < window->count; i++) {
        const float a = cabsf(gain_of(node, RS_A, RELAY, i)),
                    b = cabsf(gain_of(node, RS_B, RELAY, i));
        const bool differ = fabsf(crealf(window->samples[i])) < fmaxf(a, b);
        window->samples[i] = differ ? -amplitude : amplitude;
    }
    rs_send(node, node->plan->sends[RELAY].start, window->samples, window->count);
}

/* The chance that noise of this variance, along one axis, exceeds x. */
static double tail(double x, double variance)
{
    return erfc(x / sqrt(variance)) / 2;
}

/* ln(P(equal) / P(unequal)) for bit i, from the sample y. The relay may have erred either way. */
static double ratio_of_xor(rs_node *node, size_t i, rs_sample y)
{
    const double *noise = node->group->noise, tiny = 1e-100, up = noise[RELAY] + tiny;
    const double a = cabsf(gain_of(node, RS_A, RELAY, i)), b = cabsf(gain_of(node, RS_B, RELAY, i));
    const double weak = fmin(a, b), strong = fmax(a, b);
    const double if_equal = tail(weak, up) - tail(2 * strong + weak, up);
    const double if_unequal = tail(weak, up) + tail(2 * strong - weak, up);
    const double along = crealf(y * conjf(gain_of(node, RELAY, node->index, i)));
    const double odds = exp(fmax(-100, fmin(4 * along / (noise[node->index] + tiny), 100)));
    return log((odds * (1 - if_equal) + if_equal) / (odds * if_unequal + (1 - if_unequal)));
}

static void deliver_ratios(const instance *me, rs_node *node, const rs_window *window)
{
    float *ratios = RS_ALLOC(node, float, window->count);
    if (!ratios)
        return;
    for (size_t i = 0; i < window->count; i++)
        ratios[i] =
            (float)ratio_of_xor(node, i, window->samples[i]) * (me->own_bits[i] ? -1.0F : 1.0F);
    rs_deliver_soft(node, ratios, window->count);
}

static void deliver_bits(const instance *me, rs_node *node, const rs_window *window)
{
    uint8_t *bits = RS_ALLOC(node, uint8_t, window->count);
    if (!bits)
        return;
    for (size_t i = 0; i < window->count; i++) {
        const rs_sample gain = gain_of(node, RELAY, node->index, i);
        const bool differ = crealf(window->samples[i] * conjf(gain)) < 0;
        bits[i] = me->own_bits[i] ^ differ;
    }
    rs_deliver(node, bits, window->count);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    if (node->index == RELAY)
        broadcast_xor(node, window);
    else if (rs_soft_wanted(node))
        deliver_ratios(self, node, window);
    else
        deliver_bits(self, node, window);
}

static double amplitude_at(const rs_group_info *group, const rs_plan *plan, int from, int to)
{
    const rs_link_info *link = rs_plan_link(plan, from, to);
    const bool white = link->fading == RS_FADING_NONE && link->tap_count == 1;
    return white ? sqrt(group->power[from] * link->mean_gain) : nan("");
}

/* In white noise, a bit is wrong if just one of the two hops errs. The host drops a NaN. */
static void theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const double a = amplitude_at(group, plan, RS_A, RELAY),
                 b = amplitude_at(group, plan, RS_B, RELAY);
    const double weak = a < b ? a : b, strong = a + b - weak, noise = group->noise[RELAY];
    const double up =
        tail(weak, noise) + (tail(2 * strong - weak, noise) - tail(2 * strong + weak, noise)) / 2;
    for (int t = RS_A; t <= RS_B; t++) {
        const double down = tail(amplitude_at(group, plan, RELAY, t), group->noise[t]);
        rs_theory_add(theory, t, "ber", RS_THEORY_EXACT, "white noise", up + down - 2 * up * down);
    }
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "pnc-xor",
    .version = "1.0",
    .summary = "physical-layer network coding: the relay decodes and broadcasts the XOR",
    .citation = "S. Zhang and S. C. Liew, \"Applying Physical-Layer Network Coding in Wireless "
                "Networks\", EURASIP Journal on Wireless Communications and Networking, 2010",
    .params = params,
    .config_size = sizeof(config),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
    .theory = theory,
};
