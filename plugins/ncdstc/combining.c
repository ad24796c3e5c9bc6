/* Relays that hear the terminals apart and broadcast the product of their symbols, and terminals
 * that divide their own out again. */
#include "plugins/ncdstc/ncdstc.h"

#include <assert.h>
#include <math.h>
#include <string.h>

void relay_start(combining_relay *me, context *cx)
{
    for (int i = 0; i < RELAY_SLOT; i++) {
        me->now[i] = new_vector(cx);
        me->before[i] = new_vector(cx);
        me->gain[i] = rounds_gain_to(cx->node, i, 1);
    }
    me->state = new_vector(cx);
    me->muted_count = 0;
}

bool relay_keep(combining_relay *me, const context *cx, int slot_index, const rs_window *window)
{
    assert(slot_index < RELAY_SLOT && window->count <= cx->size);
    rs_sample *oldest = me->before[slot_index];
    me->before[slot_index] = me->now[slot_index];
    me->now[slot_index] = oldest;
    samples_scale(window->samples, me->gain[slot_index], oldest, window->count * cx->lanes);
    return slot_index + 1 == RELAY_SLOT;
}

static double mean_power(const rs_sample *x, size_t entries, size_t lanes)
{
    double sum = 0;
    for (size_t i = 0; i < entries; i++)
        sum += rs_abs2f(x[i * lanes]);
    return sum / (double)entries;
}

void relay_judge(combining_relay *me, const context *cx, size_t entries, double noise_share)
{
    if (isnan(cx->config->mute_db))
        return;
    const double noise = noise_share * cx->node->group->noise[cx->node->index];
    const double threshold = pow(10, cx->config->mute_db / 10) * noise;
    for (size_t l = 0; l < cx->lanes; l++) {
        me->muted[l] = false;
        for (int i = 0; i < RELAY_SLOT; i++)
            me->muted[l] |= mean_power(me->now[i] + l, entries, cx->lanes) <
                            threshold * me->gain[i] * me->gain[i];
        me->muted_count += me->muted[l];
    }
}

void relay_send(const combining_relay *me, const context *cx, int round, rs_sample *x)
{
    if (me->muted_count == cx->lanes)
        return;
    for (size_t l = 0; l < cx->lanes && me->muted_count > 0; l++)
        for (size_t i = 0; i < cx->size && me->muted[l]; i++)
            x[i * cx->lanes + l] = 0;
    rounds_send(cx->node, (position){round, RELAY_SLOT}, x);
}

void relay_send_matrix(combining_relay *me, const context *cx, int round)
{
    const float root = sqrtf((float)cx->size);
    if (round == 0) {
        /* Each relay starts in an entry of its own, so that their states are orthogonal. */
        rs_sample *entry = me->state + (size_t)(cx->node->index - RS_FIRST_RELAY) * cx->lanes;
        for (size_t l = 0; l < cx->lanes; l++)
            entry[l] = root * cx->amplitude;
    } else {
        rotate(cx, cx->work);
        rs_code_multiply(cx->code, cx->work, me->state, 1 / root, NULL, me->state, cx->lanes);
    }
    relay_send(me, cx, round, me->state);
}

void terminal_start(combining_terminal *me, context *cx)
{
    me->phases = new_indices(cx);
    me->last = new_vector(cx);
    me->statistic = new_vector(cx);
    if (cx->config->direct_link) {
        me->last_direct = new_vector(cx);
        me->direct = new_vector(cx);
    }
}

bool terminal_overhear(combining_terminal *me, const context *cx, position at,
                       const rs_window *window)
{
    if (at.slot == RELAY_SLOT)
        return false;
    const size_t count = window->count * cx->lanes;
    if (cx->soft && at.round > 0)
        soft_observe(cx->soft, window->samples, me->last_direct, 1, window->count);
    samples_multiply_conjugate(me->last_direct, window->samples, 1, NULL, me->direct, count);
    memcpy(me->last_direct, window->samples, count * sizeof *me->last_direct);
    return true;
}

void terminal_match(combining_terminal *me, const context *cx, const rs_sample *y)
{
    rs_code_match(cx->code, y, me->last, 1 / sqrtf((float)cx->size), NULL, me->statistic,
                  cx->lanes);
    if (cx->soft)
        soft_observe(cx->soft, y, me->last, 1, cx->size);
    rotated_points(cx, cx->own, cx->work);
    samples_multiply_conjugate(cx->work, me->statistic, 1, NULL, me->statistic, cx->count);
}
