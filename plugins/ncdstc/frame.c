#include "plugins/ncdstc/ncdstc.h"

#include <assert.h>
#include <math.h>
#include <string.h>

rs_status ncdstc_wire(const rs_group_info *group, bool takes_four_relays, rs_wiring *wiring,
                      rs_error *err)
{
    const config *c = group->config;
    const rs_int_list skew = c->relay_skew;
    if (group->relays != 2 && !(takes_four_relays && group->relays == 4))
        return RS_FAIL(err, RS_EINPUT, "it takes %s relays, and the group has %d",
                       takes_four_relays ? "2 or 4" : "2", group->relays);
    if (skew.count != (size_t)group->relays && !(skew.count == 1 && skew.values[0] == 0))
        return RS_FAIL(err, RS_EINPUT,
                       "relay_skew needs one value for each of the %d relays, and has %zu",
                       group->relays, skew.count);
    rounds_wire(group, wiring);
    wiring->links[RS_A][RS_B] = wiring->links[RS_B][RS_A] = c->direct_link;
    for (size_t r = 0; r < skew.count; r++)
        wiring->error_floor |= skew.values[r] != 0;
    return RS_OK;
}

rs_status check_unitary(const rs_group_info *group, rs_error *err)
{
    const config *c = group->config;
    if (group->relays == 4 && (c->modulation != RS_BPSK || c->protocol != DECODE))
        return RS_FAIL(err, RS_EINPUT,
                       "with 4 relays, their matrix recursion is unitary only for modulation = "
                       "bpsk and protocol = df");
    return RS_OK;
}

void ncdstc_plan(const rs_group_info *group, round_layout layout, int reference_rounds,
                 rs_plan *plan)
{
    const config *c = group->config;
    layout.relay_skew = c->relay_skew;
    layout.modulation = layout.modulation > c->modulation ? layout.modulation : c->modulation;
    layout.memory = fmax(layout.memory, c->detector == AVERAGED ? 1 / AVERAGING_STEP : 1);
    rounds_plan(group, &layout, reference_rounds + c->blocks, plan);
    plan->blocks[RS_A] = plan->blocks[RS_B] = (size_t)c->blocks;
    plan->bits[RS_A] = plan->bits[RS_B] =
        (size_t)c->blocks * (size_t)(group->relays * rs_modulation_bits(c->modulation));
}

unsigned listeners_of(const config *c, int terminal)
{
    return RELAYS | (c->direct_link ? 1U << RS_PARTNER(terminal) : 0);
}

static void *new_zeros(context *cx, size_t item_size)
{
    void *memory = rs_alloc(cx->node, cx->count, item_size);
    if (!memory) {
        cx->out_of_memory = true;
        return NULL;
    }
    return memset(memory, 0, cx->count * item_size);
}

rs_sample *new_vector(context *cx)
{
    return new_zeros(cx, sizeof(rs_sample));
}

int32_t *new_indices(context *cx)
{
    return new_zeros(cx, sizeof(int32_t));
}

context context_start(rs_node *node, const uint8_t *bits, bool decisions_inside)
{
    const rs_group_info *group = node->group;
    const config *c = group->config;
    context cx = {.node = node,
                  .config = c,
                  .code = group->relays == 2 ? RS_ALAMOUTI : RS_QUASI_ORTHOGONAL,
                  .order_bits = rs_modulation_bits(c->modulation),
                  .size = (size_t)group->relays,
                  .lanes = node->lanes,
                  .count = (size_t)group->relays * node->lanes,
                  .amplitude = (float)sqrt(group->power[node->index]),
                  .bits = bits};
    cx.work = new_vector(&cx);
    cx.indices = new_indices(&cx);
    if (node->index < RS_FIRST_RELAY) {
        cx.own = new_indices(&cx);
        cx.decided = new_zeros(&cx, (size_t)cx.order_bits);
        cx.soft = soft_start(node, decisions_inside);
    }
    rounds_start(node);
    return cx;
}

void load_block(context *cx, int block)
{
    assert(cx->bits && block >= 1 && block <= cx->config->blocks);
    const uint8_t *bits = cx->bits + (size_t)(block - 1) * (size_t)cx->order_bits * cx->count;
    rs_psk_from_bits(cx->order_bits, bits, cx->size, cx->lanes, cx->own);
}

void deliver_block(context *cx, const int32_t *indices)
{
    if (cx->soft) {
        soft_end_block(cx->soft);
        return;
    }
    rs_psk_to_bits(cx->order_bits, indices, cx->size, cx->lanes, cx->decided);
    rs_deliver(cx->node, cx->decided, cx->size * (size_t)cx->order_bits);
}

void slice_block(context *cx, const rs_sample *z)
{
    rs_psk_slice(cx->order_bits, z, cx->count, cx->indices);
    if (cx->soft)
        soft_offer_psk(cx->soft, cx->order_bits, z);
}

void rotate(const context *cx, rs_sample *x)
{
    if (cx->size == 2)
        return;
    const int32_t one_step = 1;
    rs_sample turn;
    rs_psk_points(cx->order_bits + 1, &one_step, 1, &turn);
    for (size_t i = 2 * cx->lanes; i < cx->count; i++)
        x[i] *= turn;
}

void rotated_points(const context *cx, const int32_t *indices, rs_sample *x)
{
    rs_psk_points(cx->order_bits, indices, cx->count, x);
    rotate(cx, x);
}
