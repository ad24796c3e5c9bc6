/* ncdstc-3phase: A sends, B sends, and the relays broadcast a codeword of the products. */
#include "plugins/ncdstc/ncdstc.h"
#include "plugins/ncdstc/quasi.h"

#include <math.h>
#include <string.h>

static const rs_param params[] = {
    COMMON_PARAMS,
    COMBINING_PARAMS,
    {RS_PARAM(config, scaling, CHOICE), .fallback = "unit", .choices = "unit|constant",
     .help = "an af relay gives each product unit size, or applies a fixed gain"},
    {RS_PARAM(config, encoding, CHOICE), .fallback = "symbol", .choices = "symbol|matrix",
     .help = "relays code each block of products alone, or differentially as in ncdstc-2phase"},
    {RS_PARAM(config, detector, CHOICE), .fallback = "standard", .choices = "standard|averaged",
     .help = "take the channel from the last block, or from a running mean"},
    {0},
};

typedef struct instance {
    context cx;
    combining_terminal terminal;
    combining_relay relay;
    int32_t *product;          /* of the two terminals' blocks, as decided so far */
    rs_sample *word;           /* its rotated points, or a relay's soft value of them */
    rs_sample *channel, *mean; /* from the relays: as the last block shows it, and averaged */
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const config *c = group->config;
    RS_TRY(ncdstc_wire(group, true, wiring, err));
    if (c->scaling == CONSTANT && (c->protocol == DECODE || c->encoding == MATRIX))
        return RS_FAIL(err, RS_EINPUT,
                       "scaling = constant needs protocol = af and encoding = symbol");
    if (c->detector == AVERAGED && c->encoding == MATRIX)
        return RS_FAIL(err, RS_EINPUT, "detector = averaged needs encoding = symbol");
    return c->encoding == MATRIX ? check_unitary(group, err) : RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const int size = group->relays;
    const round_layout layout = {.slots = {{ONLY_A, listeners_of(group->config, RS_A), size},
                                           {ONLY_B, listeners_of(group->config, RS_B), size},
                                           {RELAYS, TERMINALS, size}}};
    ncdstc_plan(group, layout, 1, plan);
    return RS_OK;
}

static void send_block(instance *me, int round)
{
    context *cx = &me->cx;
    if (round > 0) {
        load_block(cx, round);
        add_indices(cx->order_bits, me->terminal.phases, cx->own, cx->count);
    }
    rs_psk_points(cx->order_bits, me->terminal.phases, cx->count, cx->work);
    samples_scale(cx->work, cx->amplitude, cx->work, cx->count);
    rounds_send(cx->node, (position){round, cx->node->index}, cx->work);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    context *cx = &me->cx;
    *cx = context_start(node, bits, true);
    me->product = new_indices(cx);
    me->word = new_vector(cx);
    if (node->index >= RS_FIRST_RELAY) {
        relay_start(&me->relay, cx);
        return;
    }
    terminal_start(&me->terminal, cx);
    me->channel = new_vector(cx);
    me->mean = cx->config->detector == AVERAGED ? new_vector(cx) : me->channel;
    if (!cx->out_of_memory)
        send_block(me, 0);
}

/* Fills `word` with the product of the terminals' blocks. */
static void relay_combine(instance *me, int round)
{
    const context *cx = &me->cx;
    const combining_relay *relay = &me->relay;
    if (cx->config->protocol == AMPLIFY) {
        samples_multiply(relay->now[RS_A], relay->now[RS_B], 1, NULL, me->word, cx->count);
        if (cx->config->scaling == UNIT)
            normalise(me->word, cx->count);
        return;
    }
    for (int terminal = RS_A; terminal <= RS_B && round > 0; terminal++) {
        samples_multiply_conjugate(relay->before[terminal], relay->now[terminal], 1, NULL, me->word,
                                   cx->count);
        rs_psk_slice(cx->order_bits, me->word, cx->count, cx->indices);
        add_indices(cx->order_bits, me->product, cx->indices, cx->count);
    }
    rs_psk_points(cx->order_bits, me->product, cx->count, me->word);
}

static void relay_answer(instance *me, int round)
{
    const context *cx = &me->cx;
    if (round == 0)
        relay_judge(&me->relay, cx, cx->size, 1);
    if (cx->config->encoding == MATRIX) {
        memcpy(cx->work, me->word, cx->count * sizeof *cx->work);
        relay_combine(me, round);
        samples_multiply_conjugate(cx->work, me->word, 1, NULL, cx->work, cx->count);
        relay_send_matrix(&me->relay, cx, round);
        return;
    }
    relay_combine(me, round);
    rotate(cx, me->word);
    rs_code_permute(cx->code, cx->node->index - RS_FIRST_RELAY, me->word, cx->amplitude, cx->work,
                    cx->lanes);
    relay_send(&me->relay, cx, round, cx->work);
}

/* Alabed's (31): X(product)^-1 y, from the block y of `round` and the product decided for it. */
static void estimate_channel(instance *me, int round, const rs_sample *y)
{
    const context *cx = &me->cx;
    rotated_points(cx, me->product, me->word);
    rs_code_adjoint(cx->code, me->word, y, 1 / (float)cx->size, NULL, me->channel, cx->lanes);
    if (cx->code == RS_QUASI_ORTHOGONAL)
        quasi_decouple(me->word, me->channel, cx->lanes);
    if (cx->config->detector == AVERAGED) {
        const float step = fmaxf(1 / (float)(round + 1), AVERAGING_STEP);
        combine(me->mean, 1 - step, me->channel, step, me->mean, cx->count);
    }
}

/* Fills the statistic, and leaves in `word` the product as far as this terminal knows it. */
static void match_symbols(instance *me, const rs_sample *y)
{
    const context *cx = &me->cx;
    rs_sample *z = me->terminal.statistic;
    add_indices(cx->order_bits, me->product, cx->own, cx->count);
    rotated_points(cx, me->product, me->word);
    rs_code_match(cx->code, y, me->mean, 1, NULL, z, cx->lanes);
    samples_multiply_conjugate(me->word, z, 1, NULL, z, cx->count);
    if (cx->soft)
        soft_observe(cx->soft, y, me->mean, (float)cx->size, cx->size);
}

/* Alabed's (32), or (34) with the direct link: a matched filter, then slices or pairs. */
static void detect(instance *me, const rs_sample *y)
{
    context *cx = &me->cx;
    const bool by_symbol = cx->config->encoding == SYMBOL;
    rs_sample *z = me->terminal.statistic;
    if (by_symbol)
        match_symbols(me, y);
    else
        terminal_match(&me->terminal, cx, y);
    if (cx->config->direct_link)
        combine(z, 1, me->terminal.direct, 1, z, cx->count);
    if (by_symbol && cx->code == RS_QUASI_ORTHOGONAL)
        quasi_decide(cx->order_bits, z, me->word, me->mean, cx->lanes, cx->indices, cx->soft);
    else
        slice_block(cx, z);
    add_indices(cx->order_bits, me->product, cx->indices, cx->count);
    deliver_block(cx, cx->indices);
}

static void terminal_hear(instance *me, position at, const rs_window *window)
{
    const context *cx = &me->cx;
    if (terminal_overhear(&me->terminal, cx, at, window))
        return;
    if (at.round > 0)
        detect(me, window->samples);
    if (at.round == cx->config->blocks)
        return;
    if (cx->config->encoding == SYMBOL)
        estimate_channel(me, at.round, window->samples);
    else
        memcpy(me->terminal.last, window->samples, cx->count * sizeof *window->samples);
    send_block(me, at.round + 1);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    instance *me = self;
    const position at = rounds_heard(node, window);
    if (node->index < RS_FIRST_RELAY)
        terminal_hear(me, at, window);
    else if (relay_keep(&me->relay, &me->cx, at.slot, window))
        relay_answer(me, at.round);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ncdstc-3phase",
    .version = "1.0",
    .summary = "non-coherent two-way space-time coding of the terminals' products, in three phases",
    .citation = ALABED_CITATION,
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
};
