/* @NAME@: two-way amplify-and-forward over one relay.
 *
 * A and B send a block at the same time. The relay hears the sum and sends it back, amplified.
 * Each terminal knows the channels, takes away the echo of its own block, and decides the rest.
 * Times are samples from the start of the frame. The headers in relaysim/ describe every call. */
#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

#include <math.h>
#include <string.h>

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

/* What the whole group agrees on before a frame. */
typedef struct schedule {
    float relay_gain;
} schedule;

/* What one node remembers during a frame. There are no globals: nodes meet only on the air. */
typedef struct instance {
    rs_sample *sent;
} instance;

/* Once: who hears whom, and what each may know. The host enforces both. */
static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 1)
        return RS_FAIL(err, RS_EINPUT, "it takes one relay, and the group has %d", group->relays);
    for (int t = RS_A; t <= RS_B; t++) {
        wiring->links[t][RELAY] = wiring->links[RELAY][t] = true;
        wiring->knows[t] = RS_KNOWS_TAPS;
    }
    return RS_OK;
}

/* Whenever the links change: who sends and listens when. */
static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err; /* Refuse links that cannot work with RS_FAIL, as in `wire`. */
    const config *c = group->config;
    rs_span heard = {INT64_MAX, 0};
    double heard_power = group->noise[RELAY];
    for (int t = RS_A; t <= RS_B; t++) {
        const rs_link_info *up = rs_plan_link(plan, t, RELAY);
        const int64_t first = up->main_delay, end = first + c->block_length;
        heard =
            (rs_span){first < heard.start ? first : heard.start, end > heard.end ? end : heard.end};
        heard_power += group->power[t] * up->mean_gain;
        plan->sends[t] = (rs_span){0, c->block_length};
        plan->bits[t] = (size_t)c->block_length * (size_t)rs_modulation_bits(c->modulation);
        plan->blocks[t] = 1;
    }
    plan->listens[RELAY] = heard;
    plan->sends[RELAY] = (rs_span){heard.end, 2 * heard.end - heard.start};
    for (int t = RS_A; t <= RS_B; t++) {
        const rs_link_info *up = rs_plan_link(plan, RS_PARTNER(t), RELAY);
        const rs_link_info *down = rs_plan_link(plan, RELAY, t);
        const int64_t held = heard.end - heard.start; /* how long the relay keeps each sample */
        const int64_t first = up->main_delay + held + down->main_delay;
        plan->listens[t] = (rs_span){first, first + c->block_length};
        if (plan->listens[t].end > plan->duration)
            plan->duration = plan->listens[t].end;
        if (up->tap_count > 1 || down->tap_count > 1)
            rs_plan_warn(plan, "it has no equaliser, and a link has several taps; for a lone path "
                               "between samples, set tracking = \"resample\"");
    }
    schedule *s = plan->schedule;
    s->relay_gain = heard_power > 0 ? (float)sqrt(group->power[RELAY] / heard_power) : 0;
    return RS_OK;
}

/* At every node, when a frame starts. */
static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    const config *c = node->group->config;
    const rs_span window = node->plan->listens[node->index];
    rs_listen(node, window.start, rs_span_length(window), 0);

    const size_t count = (size_t)c->block_length;
    if (node->index == RELAY || !(me->sent = RS_ALLOC(node, rs_sample, count)))
        return;
    rs_modulate(c->modulation, bits, count, 1, me->sent);
    for (size_t i = 0; i < count; i++)
        me->sent[i] *= (float)sqrt(node->group->power[node->index]);
    rs_send(node, 0, me->sent, count);
}

static void amplify(rs_sample *samples, size_t count, float gain)
{
    for (size_t i = 0; i < count; i++)
        samples[i] *= gain;
}

static void decide(const instance *me, rs_node *node, const rs_window *window)
{
    const config *c = node->group->config;
    const rs_plan *plan = node->plan;
    const float gain = ((const schedule *)plan->schedule)->relay_gain;
    const int self = node->index, partner = RS_PARTNER(self);
    const size_t held = rs_span_length(plan->listens[RELAY]);
    rs_sample *echo = RS_ALLOC(node, rs_sample, held); /* freed when the frame ends */
    uint8_t *bits = RS_ALLOC(node, uint8_t, plan->bits[partner]);
    if (!echo || !bits)
        return;

    /* Our own block takes the same way as the real one, with the opposite sign. */
    memset(echo, 0, held * sizeof *echo);
    rs_known_pass(node, self, RELAY, me->sent, plan->sends[self], echo, plan->listens[RELAY]);
    amplify(echo, held, -gain);
    rs_known_pass(node, RELAY, self, echo, plan->sends[RELAY], window->samples,
                  plan->listens[self]);

    const float scale = gain * (float)sqrt(node->group->power[partner]);
    const int64_t forwarded = window->start - rs_known_link(node, RELAY, self)->main_delay;
    for (int64_t i = 0; i < c->block_length; i++) {
        rs_sample up, down;
        rs_known_main_gain(node, partner, RELAY, i, &up);
        rs_known_main_gain(node, RELAY, self, forwarded + i, &down);
        window->samples[i] /= scale * up * down;
    }
    rs_demodulate(c->modulation, window->samples, window->count, 1, bits);
    rs_deliver(node, bits, plan->bits[partner]);
}

/* At a node whose window has closed. */
static void heard(void *self, rs_node *node, const rs_window *window)
{
    if (node->index != RELAY) {
        decide(self, node, window);
        return;
    }
    amplify(window->samples, window->count, ((const schedule *)node->plan->schedule)->relay_gain);
    rs_send(node, node->plan->sends[RELAY].start, window->samples, window->count);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "@NAME@",
    .version = "0.1",
    .summary = "two-way amplify-and-forward over one relay",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(schedule),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
};
