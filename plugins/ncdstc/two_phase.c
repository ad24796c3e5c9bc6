/* ncdstc-2phase: the terminals share one phase by packing each pair of symbols, a fine and a coarse
 * one, into a point of a PSK of the squared order. The relays unpack and multiply them. */
#include "plugins/ncdstc/ncdstc.h"

#include <relaysim/vector.h>

#include <math.h>
#include <string.h>

static const rs_param params[] = {
    COMMON_PARAMS,
    COMBINING_PARAMS,
    {RS_PARAM(config, access, CHOICE), .fallback = "simultaneous",
     .choices = "simultaneous|alternating",
     .help = "both terminals send in both halves of their phase, or each in its own"},
    {0},
};

typedef struct instance {
    context cx;
    combining_terminal terminal;
    combining_relay relay;
    rs_sample *step; /* a relay's: [terminal][pair][lane], the turn since the last round */
    int32_t *sliced; /* likewise, as packed points */
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const config *c = group->config;
    RS_TRY(ncdstc_wire(group, true, wiring, err));
    if (c->direct_link && c->access == SIMULTANEOUS)
        return RS_FAIL(err, RS_EINPUT,
                       "direct_link needs access = alternating, as a terminal cannot listen while "
                       "it sends");
    return check_unitary(group, err);
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    const bool together = c->access == SIMULTANEOUS;
    const int size = group->relays;
    const rs_modulation packed[] = {[RS_BPSK] = RS_QPSK, [RS_QPSK] = RS_16PSK};
    const round_layout layout = {
        .slots = {{together ? TERMINALS : ONLY_A, listeners_of(c, RS_A), size / 2},
                  {together ? TERMINALS : ONLY_B, listeners_of(c, RS_B), size / 2},
                  {RELAYS, TERMINALS, size}},
        .modulation = c->modulation <= RS_QPSK ? packed[c->modulation] : RS_64PSK};
    ncdstc_plan(group, layout, 1, plan);
    return RS_OK;
}

/* Alabed's (35), with the radix M: the index of a packed point is fine + M coarse. All are [lane].
 */
RS_VECTOR_LOOP(pack,
               (int order_bits, const int32_t *fine, const int32_t *coarse,
                int32_t *restrict packed, size_t lanes),
               (order_bits, fine, coarse, packed, lanes))
{
    for (size_t l = 0; l < lanes; l++)
        packed[l] = fine[l] + (coarse[l] << order_bits);
}

/* The products of two terminals' symbols. Indices count modulo the order. */
RS_VECTOR_LOOP(unpack_products,
               (int order_bits, const int32_t *a, const int32_t *b, int32_t *restrict fine,
                int32_t *restrict coarse, size_t lanes),
               (order_bits, a, b, fine, coarse, lanes))
{
    for (size_t l = 0; l < lanes; l++) {
        fine[l] = a[l] + b[l];
        coarse[l] = (a[l] >> order_bits) + (b[l] >> order_bits);
    }
}

static void send_block(instance *me, int round)
{
    context *cx = &me->cx;
    const size_t lanes = cx->lanes, half = cx->count / 2;
    const int terminal = cx->node->index;
    if (round > 0) {
        load_block(cx, round);
        for (size_t at = 0; at < half; at += lanes)
            pack(cx->order_bits, cx->own + 2 * at, cx->own + 2 * at + lanes, cx->indices + at,
                 lanes);
        add_indices(2 * cx->order_bits, me->terminal.phases, cx->indices, half);
    }
    rs_psk_points(2 * cx->order_bits, me->terminal.phases, half, cx->work);
    samples_scale(cx->work, cx->amplitude, cx->work, half);
    if (cx->config->access == ALTERNATING) {
        rounds_send(cx->node, (position){round, terminal}, cx->work);
        return;
    }
    rounds_send(cx->node, (position){round, 0}, cx->work);
    if (terminal == RS_B)
        samples_scale(cx->work, -1, cx->work, half);
    rounds_send(cx->node, (position){round, 1}, cx->work);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    context *cx = &me->cx;
    *cx = context_start(node, bits, true);
    if (node->index >= RS_FIRST_RELAY) {
        relay_start(&me->relay, cx);
        me->step = new_vector(cx);
        me->sliced = new_indices(cx);
        return;
    }
    terminal_start(&me->terminal, cx);
    if (!cx->out_of_memory)
        send_block(me, 0);
}

/* The two halves held A + B and A - B. */
static void separate_terminals(const combining_relay *relay, size_t count)
{
    rs_sample *first = relay->now[0], *second = relay->now[1];
    combine(first, 0.5F, second, -0.5F, second, count);
    combine(first, 1, second, -1, first, count);
}

/* Raising a packed point to the PSK's order leaves its fine symbol, undecided. */
static void soft_fine_product(const context *cx, rs_sample *a, rs_sample *b, rs_sample *product)
{
    normalise(a, cx->lanes);
    normalise(b, cx->lanes);
    samples_multiply(a, b, 1, NULL, product, cx->lanes);
    for (int i = 0; i < cx->order_bits; i++)
        samples_multiply(product, product, 1, NULL, product, cx->lanes);
    normalise(product, cx->lanes); /* or rounding would build up in the relay's power */
}

/* Fills cx->work with the products of the terminals' symbols. */
static void relay_combine(instance *me)
{
    const context *cx = &me->cx;
    const combining_relay *relay = &me->relay;
    const size_t lanes = cx->lanes, half = cx->count / 2;
    samples_multiply_conjugate(relay->before[RS_A], relay->now[RS_A], 1, NULL, me->step, half);
    samples_multiply_conjugate(relay->before[RS_B], relay->now[RS_B], 1, NULL, me->step + half,
                               half);
    rs_psk_slice(2 * cx->order_bits, me->step, cx->count, me->sliced);
    for (size_t at = 0; at < half; at += lanes)
        unpack_products(cx->order_bits, me->sliced + at, me->sliced + half + at,
                        cx->indices + 2 * at, cx->indices + 2 * at + lanes, lanes);
    rs_psk_points(cx->order_bits, cx->indices, cx->count, cx->work);
    for (size_t at = 0; at < half && cx->config->protocol == AMPLIFY; at += lanes)
        soft_fine_product(cx, me->step + at, me->step + half + at, cx->work + 2 * at);
}

static void relay_answer(instance *me, int round)
{
    const context *cx = &me->cx;
    const bool together = cx->config->access == SIMULTANEOUS;
    if (together)
        separate_terminals(&me->relay, cx->count / 2);
    if (round == 0)
        relay_judge(&me->relay, cx, cx->size / 2, together ? 0.5 : 1);
    else
        relay_combine(me);
    relay_send_matrix(&me->relay, cx, round);
}

/* Alabed's (53). The direct link carries the packed point, which couples its two symbols. */
static void detect(instance *me, const rs_sample *y)
{
    context *cx = &me->cx;
    const size_t lanes = cx->lanes;
    const rs_sample *z = me->terminal.statistic;
    terminal_match(&me->terminal, cx, y);
    if (cx->config->direct_link)
        for (size_t at = 0; at < cx->count; at += 2 * lanes) {
            const symbol_pair pair = {z + at, z + at + lanes, me->terminal.direct + at / 2,
                                      -2 * RS_PI / (1 << 2 * cx->order_bits)};
            decide_pair(cx->order_bits, &pair, lanes, cx->indices + at, cx->indices + at + lanes);
            if (cx->soft)
                offer_pair(cx->order_bits, &pair, lanes, at / lanes, at / lanes + 1, cx->soft);
        }
    else
        slice_block(cx, z);
    deliver_block(cx, cx->indices);
}

static void terminal_hear(instance *me, position at, const rs_window *window)
{
    if (terminal_overhear(&me->terminal, &me->cx, at, window))
        return;
    if (at.round > 0)
        detect(me, window->samples);
    memcpy(me->terminal.last, window->samples, me->cx.count * sizeof *window->samples);
    if (at.round < me->cx.config->blocks)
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

/* The power that each relay brings to a terminal, if it is the same and Rayleigh; otherwise 0. */
static double branch_power(const rs_group_info *group, const rs_plan *plan, int receiver)
{
    double power[2];
    for (int r = 0; r < 2; r++) {
        const rs_link_info *link = rs_plan_link(plan, RS_RELAY(r), receiver);
        power[r] = is_rayleigh(link) ? group->power[RS_RELAY(r)] * link->mean_gain : 0;
    }
    return fabs(power[0] - power[1]) <= 1e-6 * power[0] ? power[0] : 0;
}

static bool relays_are_right(const rs_group_info *group, const rs_plan *plan)
{
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        for (int terminal = RS_A; terminal <= RS_B; terminal++)
            if (group->noise[relay] > 0 ||
                group->power[terminal] * rs_plan_link(plan, terminal, relay)->mean_gain == 0)
                return false;
    return true;
}

/* Differential Alamouti BPSK on the relays' links; their own errors can only add to it. */
static void theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const config *c = group->config;
    const timetable *table = plan->schedule;
    if (!table->ideal || group->relays != 2 || c->modulation != RS_BPSK || c->direct_link ||
        !isnan(c->mute_db))
        return;
    const rs_theory_kind kind =
        relays_are_right(group, plan) ? RS_THEORY_EXACT : RS_THEORY_LOWER_BOUND;
    for (int receiver = RS_A; receiver <= RS_B; receiver++) {
        const double signal = 2 * branch_power(group, plan, receiver);
        if (signal == 0 || group->noise[receiver] == 0)
            continue;
        const double a = signal / (signal + group->noise[receiver]), mu = a / sqrt(2 - a * a);
        rs_theory_add(theory, receiver, "ber", kind, "error-free relays",
                      (2 + mu) * (1 - mu) * (1 - mu) / 4);
    }
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ncdstc-2phase",
    .version = "1.0",
    .summary = "non-coherent two-way space-time coding of the terminals' products, in two phases",
    .citation = ALABED_CITATION,
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
    .theory = theory,
};
