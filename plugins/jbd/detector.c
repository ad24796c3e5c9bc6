/* From the spectra that a terminal heard to its partner's bits. */
#include "codeword.h"
#include "gains.h"
#include "soft.h"

#include <string.h>

/* (9): group m without the echo, in place. */
static rs_sample *partner_part(const jbd_instance *me, const rs_sample *echo, size_t m)
{
    const jbd_format *f = &me->format;
    rs_sample *group = me->spectra + m * f->group_size;
    if (echo)
        jbd_multiply(f, me->own + m * f->group_size, echo, -1, group, group);
    return group;
}

/* (12) and (19): each group is matched against a reference. That is the known channel, the group
 * before, or a fading sum of all before, carried forward by the decisions. */
static void match_groups(const jbd_instance *me, const rs_sample *echo, rs_sample *symbols,
                         uint8_t *bits, jbd_soft *soft)
{
    const jbd_format *f = &me->format;
    const jbd_config *c = me->config;
    const bool coherent = c->detector == JBD_COHERENT;
    const float memory = (float)c->forgetting * jbd_unitary_gain(f);
    const rs_sample *reference =
        coherent ? jbd_known_channel(me, RS_PARTNER(me->node->index)) : partner_part(me, echo, 0);
    if (!reference)
        return;
    float sum = 1, squares = 1; /* of the weights of the groups in a differential reference */
    for (size_t m = 1; m < f->groups; m++) {
        uint8_t *decided = bits + (m - 1) * f->group_bits;
        rs_sample *group = partner_part(me, echo, m);
        jbd_match(f, group, reference, symbols);
        rs_demodulate(c->modulation, symbols, f->group_size, 1, decided);
        if (c->pep && me->node->index == RS_B)
            jbd_report_pairs(me, symbols, rs_metric_estimate);
        if (soft) {
            const jbd_reference known = {.vector = reference, .gain = 1};
            const jbd_reference heard = {.vector = reference,
                                         .gain = sum / jbd_unitary_gain(f),
                                         .error = squares / (sum * sum)};
            jbd_soft_add(soft, group, coherent ? known : heard, decided);
        }
        if (memory > 0) {
            sum = 1 + (float)c->forgetting * sum;
            squares = 1 + (float)(c->forgetting * c->forgetting) * squares;
            rs_modulate(c->modulation, decided, f->group_size, 1, symbols);
            jbd_multiply(f, symbols, reference, memory, group, group);
        }
        if (!coherent)
            reference = group;
    }
}

/* The partner's part moves on by the decisions alone, and the echo is whatever that leaves. */
static void match_with_feedback(const jbd_instance *me, rs_sample *symbols, uint8_t *bits,
                                jbd_soft *soft)
{
    const jbd_format *f = &me->format;
    const float unitary = jbd_unitary_gain(f);
    const rs_code_tracker tracker = {
        .code = f->code,
        .order_bits = rs_modulation_bits(me->config->modulation),
        .lanes = f->subcarriers,
        .partner = me->spectra + (size_t)RS_PARTNER(me->node->index) * f->group_size,
        .echo = me->spectra + (size_t)me->node->index * f->group_size,
        .echo_step = 1,
        .scratch = RS_ALLOC(me->node, rs_sample, f->group_size),
    };
    int32_t *indices = RS_ALLOC(me->node, int32_t, f->group_size);
    rs_sample *rest = RS_ALLOC(me->node, rs_sample, f->group_size);
    rs_sample *before = RS_ALLOC(me->node, rs_sample, f->group_size);
    if (!tracker.scratch || !indices || !rest || !before)
        return;
    for (size_t m = 1; m < f->groups; m++) {
        const size_t first_bit = (m - 1) * f->group_bits;
        rs_modulate(me->config->modulation, me->bits + first_bit, f->group_size, 1, symbols);
        const rs_sample *group = me->spectra + (m + 1) * f->group_size;
        if (soft) {
            jbd_multiply(f, symbols, tracker.echo, -unitary, group, rest);
            memcpy(before, tracker.partner, f->group_size * sizeof *before);
        }
        rs_code_track(&tracker, group, symbols, indices);
        rs_psk_to_bits(tracker.order_bits, indices, f->group_size, 1, bits + first_bit);
        /* The rest has the noise of this group, the last, and the partner's reference. */
        if (soft)
            jbd_soft_add(soft, rest,
                         (jbd_reference){.vector = before, .gain = 1 / unitary, .error = 1 / 3.0F},
                         bits + first_bit);
    }
}

void jbd_detect(jbd_instance *me)
{
    const size_t count = me->node->plan->bits[RS_PARTNER(me->node->index)];
    if (me->config->detector == JBD_TRACK && !jbd_remove_moving_echo(me))
        return;
    const bool steady = jbd_subtracts_echo() && me->config->detector != JBD_TRACK;
    const rs_sample *echo = steady ? jbd_find_echo(me) : NULL;
    rs_sample *symbols = RS_ALLOC(me->node, rs_sample, me->format.group_size);
    uint8_t *bits = RS_ALLOC(me->node, uint8_t, count);
    jbd_soft statistics, *soft = rs_soft_wanted(me->node) ? &statistics : NULL;
    if ((steady && !echo) || !symbols || !bits || (soft && !jbd_soft_start(soft, me)))
        return;
    if (jbd_scheme.feedback)
        match_with_feedback(me, symbols, bits, soft);
    else
        match_groups(me, echo, symbols, bits, soft);
    if (soft)
        jbd_soft_deliver(soft);
    else
        rs_deliver(me->node, bits, count);
}
