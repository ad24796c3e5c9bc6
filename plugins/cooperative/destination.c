/* The destination: maximal-ratio combining, and the capacity of the links as it knows them. */
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

#include "plugins/cooperative/cooperative.h"

/* The SNR of the best code that gets through under df. It reaches the destination directly, or is
 * decoded by some relay, and so by all that hear the source as well. Arrays are [member][lane]. */
static double decoded_snr(const rs_node *node, const double *first, const double *second)
{
    const size_t lanes = node->lanes, members = (size_t)node->group->members;
    double highest = second[RS_A];
    for (size_t weakest = RS_FIRST_RELAY; weakest < members; weakest++) {
        double sum = second[RS_A];
        for (size_t relay = RS_FIRST_RELAY; relay < members; relay++)
            sum += first[relay * lanes] >= first[weakest * lanes] ? second[relay * lanes] : 0;
        highest = fmax(highest, fmin(first[weakest * lanes], sum));
    }
    return highest;
}

static void report_capacity(const coop_destination *me, rs_node *node)
{
    const coop_config *c = node->group->config;
    const size_t lanes = node->lanes, size = (size_t)node->group->members * lanes;
    double *first = RS_ALLOC(node, double, size), *second = RS_ALLOC(node, double, size);
    if (!first || !second)
        return;
    memset(second, 0, size * sizeof *second);
    double sum[RS_MAX_LANES] = {0}, noise[RS_MAX_LANES];
    rs_sample gain[RS_MAX_LANES];
    for (int via = c->direct ? RS_A : RS_FIRST_RELAY; via < node->group->members; via++) {
        if (via == RS_B)
            continue;
        coop_branch(node, via, 0, gain, noise);
        if (via != RS_A && coop_decodes(c))
            coop_link_snr(node, RS_A, via, first + (size_t)via * lanes);
        for (size_t lane = 0; lane < lanes; lane++)
            if (via == RS_A || !me->best || me->best[lane] == via)
                sum[lane] += second[(size_t)via * lanes + lane] =
                    coop_snr(rs_abs2(gain[lane]), noise[lane]);
    }
    float capacity[RS_MAX_LANES], outage[RS_MAX_LANES];
    for (size_t lane = 0; lane < lanes; lane++) {
        const double snr =
            coop_decodes(c) ? decoded_snr(node, first + lane, second + lane) : sum[lane];
        capacity[lane] = (float)(log2(1 + snr) / coop_slots(node->group));
        outage[lane] = capacity[lane] < c->rate ? 1.0F : 0.0F;
    }
    rs_metric_values(node, COOP_OUTAGE, outage, 1);
    rs_metric_values(node, COOP_CAPACITY, capacity, 1);
}

static void listen_to(coop_destination *me, rs_node *node, int via)
{
    const rs_link_info *link = rs_known_link(node, via, RS_B);
    const rs_span slot = node->plan->sends[via];
    if (link)
        rs_listen(node, slot.start + link->main_delay, rs_span_length(slot), via);
    me->slots_left++;
}

void coop_destination_listen(coop_destination *me, rs_node *node)
{
    const coop_config *c = node->group->config;
    const size_t size = (size_t)c->block_length * node->lanes;
    const bool selects = c->combining == COOP_BEST && node->group->relays > 0;
    *me = (coop_destination){.sum = RS_ALLOC(node, rs_sample, size),
                             .snr = RS_ALLOC(node, float, size),
                             .best = selects ? RS_ALLOC(node, int, node->lanes) : NULL};
    if (!me->sum || !me->snr || (selects && !me->best))
        return;
    memset(me->sum, 0, size * sizeof *me->sum);
    memset(me->snr, 0, size * sizeof *me->snr);
    if (c->direct)
        listen_to(me, node, RS_A);
    for (int slot = 1; slot < coop_slots(node->group); slot++)
        listen_to(me, node, RS_RELAY(slot - 1));
}

/* Maximal-ratio combining of one branch. Weights and branch_snr are [lane], the rest [count][lane].
 */
RS_VECTOR_LOOP(accumulate,
               (const rs_sample *restrict samples, const rs_sample *restrict weights,
                const float *restrict branch_snr, size_t count, size_t lanes,
                rs_sample *restrict sum, float *restrict snr),
               (samples, weights, branch_snr, count, lanes, sum, snr))
{
    for (size_t i = 0; i < count; i++)
        for (size_t lane = 0; lane < lanes; lane++) {
            sum[i * lanes + lane] += weights[lane] * samples[i * lanes + lane];
            snr[i * lanes + lane] += branch_snr[lane];
        }
}

/* Leaves `active` those lanes in which a df relay's closing symbols are likelier 1 than silence. */
static void detect_block(rs_node *node, int relay, const rs_window *window, bool *active)
{
    const size_t first = (size_t)((const coop_config *)node->group->config)->block_length;
    const bool constant = coop_is_constant(node, relay, RS_B);
    float evidence[RS_MAX_LANES] = {0};
    rs_sample gain[RS_MAX_LANES];
    for (size_t i = first; i < window->count; i++) {
        if (i == first || !constant)
            coop_gain(node, relay, RS_B, i, gain);
        for (size_t lane = 0; lane < node->lanes; lane++)
            evidence[lane] += crealf(conjf(gain[lane]) *
                                     (2 * window->samples[i * node->lanes + lane] - gain[lane]));
    }
    for (size_t lane = 0; lane < node->lanes; lane++)
        active[lane] &= evidence[lane] > 0;
}

static void add_branch(const coop_destination *me, rs_node *node, int via, const rs_window *window)
{
    const coop_config *c = node->group->config;
    const size_t lanes = node->lanes, count = (size_t)c->block_length;
    bool active[RS_MAX_LANES] = {0};
    for (size_t lane = 0; lane < lanes; lane++)
        active[lane] = via == RS_A || !me->best || me->best[lane] == via;
    if (via != RS_A && coop_decodes(c))
        detect_block(node, via, window, active);
    const bool constant = coop_is_constant(node, via, RS_B) &&
                          (via == RS_A || coop_decodes(c) || coop_is_constant(node, RS_A, via));
    const size_t coherence = constant ? count : 1;
    rs_sample gain[RS_MAX_LANES], weights[RS_MAX_LANES];
    double noise[RS_MAX_LANES];
    float snr[RS_MAX_LANES];
    for (size_t i = 0; i < count; i += coherence) {
        coop_branch(node, via, i, gain, noise);
        for (size_t lane = 0; lane < lanes; lane++) {
            const double signal = rs_abs2(gain[lane]);
            snr[lane] = active[lane] ? (float)coop_snr(signal, noise[lane]) : 0;
            weights[lane] =
                snr[lane] > 0 ? (rs_sample)(conj(gain[lane]) * (snr[lane] / signal)) : 0;
        }
        accumulate(window->samples + i * lanes, weights, snr, coherence, lanes, me->sum + i * lanes,
                   me->snr + i * lanes);
    }
}

RS_VECTOR_LOOP(divide, (rs_sample *restrict sum, const float *restrict snr, size_t count),
               (sum, snr, count))
{
    for (size_t i = 0; i < count; i++)
        sum[i] *= 1 / (snr[i] + 1e-30F);
}

static void deliver(const coop_destination *me, rs_node *node)
{
    const coop_config *c = node->group->config;
    const size_t count = (size_t)c->block_length, bit_count = node->plan->bits[RS_A];
    divide(me->sum, me->snr, count * node->lanes);
    if (rs_soft_wanted(node)) {
        float *ratios = RS_ALLOC(node, float, bit_count * node->lanes);
        if (!ratios)
            return;
        rs_demap(c->modulation, me->sum, me->snr, count, node->lanes, ratios);
        rs_deliver_soft(node, ratios, bit_count);
    } else {
        uint8_t *bits = RS_ALLOC(node, uint8_t, bit_count * node->lanes);
        if (!bits)
            return;
        rs_demodulate(c->modulation, me->sum, count, node->lanes, bits);
        rs_deliver(node, bits, bit_count);
    }
}

void coop_destination_heard(coop_destination *me, rs_node *node, const rs_window *window)
{
    assert(me->slots_left > 0);
    if (window->tag != RS_A && me->best) {
        coop_best_relay(node, me->best);
        for (int relay = RS_FIRST_RELAY; relay < node->group->members; relay++)
            add_branch(me, node, relay, window);
    } else {
        add_branch(me, node, window->tag, window);
    }
    const coop_config *c = node->group->config;
    const bool suffices = c->incremental && window->tag == RS_A && coop_passes(node, window);
    if (suffices) {
        rs_end_frame(node, coop_answered_at(node->plan, RS_A));
        if (me->best)
            coop_best_relay(node, me->best); /* for the capacity */
    }
    if (--me->slots_left == 0 || suffices) {
        deliver(me, node);
        report_capacity(me, node);
    }
}
