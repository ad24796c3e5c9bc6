/* The source and the relays. */
#include <relaysim/coding.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

#include "plugins/cooperative/cooperative.h"

/* samples[count][lane] *= weights[lane] */
RS_VECTOR_LOOP(weigh,
               (rs_sample *restrict samples, const rs_sample *restrict weights, size_t count,
                size_t lanes),
               (samples, weights, count, lanes))
{
    for (size_t i = 0; i < count; i++)
        for (size_t lane = 0; lane < lanes; lane++)
            samples[i * lanes + lane] *= weights[lane];
}

/* Sends a slot of unit power, in the lanes that are `active`. */
static void send_slot(rs_node *node, rs_sample *samples, const bool *active)
{
    const rs_span slot = node->plan->sends[node->index];
    const float amplitude = (float)sqrt(node->group->power[node->index]);
    rs_sample weights[RS_MAX_LANES];
    bool any = false;
    for (size_t lane = 0; lane < node->lanes; lane++) {
        weights[lane] = !active || active[lane] ? amplitude : 0;
        any |= !active || active[lane];
    }
    if (!any)
        return;
    weigh(samples, weights, rs_span_length(slot), node->lanes);
    rs_send(node, slot.start, samples, rs_span_length(slot));
}

static void copy_bits(const uint8_t *from, size_t from_step, uint8_t *to, size_t to_step,
                      size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i * to_step] = from[i * from_step];
}

/* The bits of a slot: data, CRC, and zeros up to a whole symbol. NULL when out of memory. */
static const uint8_t *with_crc(rs_node *node, const uint8_t *data)
{
    const coop_config *c = node->group->config;
    const size_t count = node->plan->bits[RS_A], lanes = node->lanes;
    const size_t total = coop_slot_length(c) * (size_t)rs_modulation_bits(c->modulation);
    uint8_t *bits = RS_ALLOC(node, uint8_t, total * lanes), *word = RS_ALLOC(node, uint8_t, total);
    if (!bits || !word)
        return NULL;
    memcpy(bits, data, count * lanes);
    memset(word, 0, total);
    for (size_t lane = 0; lane < lanes; lane++) {
        copy_bits(data + lane, lanes, word, 1, count);
        rs_crc_append(word, count, c->crc_bits);
        copy_bits(word + count, 1, bits + count * lanes + lane, lanes, total - count);
    }
    return bits;
}

static void send_data(rs_node *node, const uint8_t *data)
{
    const coop_config *c = node->group->config;
    const uint8_t *bits = coop_decodes(c) ? with_crc(node, data) : data;
    rs_sample *symbols = RS_ALLOC(node, rs_sample, coop_slot_length(c) * node->lanes);
    if (!bits || !symbols)
        return;
    rs_modulate(c->modulation, bits, coop_slot_length(c), node->lanes, symbols);
    send_slot(node, symbols, NULL);
}

/* Under af it brings the samples to unit power, and under df it divides them by their gain. */
static void normalise_input(rs_node *node, const rs_window *window)
{
    const bool decodes = coop_decodes(node->group->config);
    const size_t coherence = coop_is_constant(node, RS_A, node->index) ? window->count : 1;
    rs_sample gain[RS_MAX_LANES], weights[RS_MAX_LANES];
    float factor[RS_MAX_LANES];
    for (size_t i = 0; i < window->count; i += coherence) {
        if (decodes) {
            coop_gain(node, RS_A, node->index, i, gain);
            for (size_t lane = 0; lane < node->lanes; lane++)
                weights[lane] = (rs_sample)(conj(gain[lane]) / (rs_abs2(gain[lane]) + 1e-60));
        } else {
            coop_amplification(node, node->index, i, factor);
            for (size_t lane = 0; lane < node->lanes; lane++)
                weights[lane] = factor[lane];
        }
        weigh(window->samples + i * node->lanes, weights, coherence, node->lanes);
    }
}

/* Decides the block and modulates it afresh. Lanes whose CRC fails are no longer active. In place
 * of the CRC go symbols of 1, by which the destination tells a block from silence. */
static bool regenerate(rs_node *node, const rs_window *window, bool *active)
{
    const coop_config *c = node->group->config;
    const size_t count = node->plan->bits[RS_A], lanes = node->lanes;
    const size_t total = window->count * (size_t)rs_modulation_bits(c->modulation);
    uint8_t *bits = RS_ALLOC(node, uint8_t, total * lanes), *word = RS_ALLOC(node, uint8_t, total);
    if (!bits || !word)
        return false;
    rs_demodulate(c->modulation, window->samples, window->count, lanes, bits);
    for (size_t lane = 0; lane < lanes; lane++)
        if (active[lane]) {
            copy_bits(bits + lane, lanes, word, 1, total);
            active[lane] = rs_crc_matches(word, count, c->crc_bits);
        }
    rs_modulate(c->modulation, bits, (size_t)c->block_length, lanes, window->samples);
    for (size_t i = (size_t)c->block_length * lanes; i < window->count * lanes; i++)
        window->samples[i] = 1;
    return true;
}

bool coop_passes(rs_node *node, const rs_window *window)
{
    assert(node->lanes == 1 && coop_decodes(node->group->config));
    bool passes[RS_MAX_LANES] = {true};
    normalise_input(node, window);
    return regenerate(node, window, passes) && passes[0];
}

static void forward(rs_node *node, const rs_window *window)
{
    const coop_config *c = node->group->config;
    int best[RS_MAX_LANES];
    bool active[RS_MAX_LANES] = {0};
    if (c->combining == COOP_BEST)
        coop_best_relay(node, best);
    for (size_t lane = 0; lane < node->lanes; lane++)
        active[lane] = c->combining != COOP_BEST || best[lane] == node->index;
    normalise_input(node, window);
    if (!coop_decodes(c) || regenerate(node, window, active))
        send_slot(node, window->samples, active);
}

void coop_frame(void *self, rs_node *node, const uint8_t *bits)
{
    const rs_span listens = node->plan->listens[node->index];
    if (node->index == RS_A)
        send_data(node, bits);
    else if (node->index == RS_B)
        coop_destination_listen(self, node);
    else
        rs_listen(node, listens.start, rs_span_length(listens), 0);
}

void coop_heard(void *self, rs_node *node, const rs_window *window)
{
    if (node->index == RS_B)
        coop_destination_heard(self, node, window);
    else
        forward(node, window);
}
