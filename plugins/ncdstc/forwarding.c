/* Terminals that encode with Alamouti matrices, and relays that permute and amplify. */
#include "plugins/ncdstc/ncdstc.h"

#include <assert.h>
#include <math.h>

void forward(const context *cx, position heard_at, const rs_window *window)
{
    rs_node *node = cx->node;
    const float gain = rounds_gain_to(node, heard_at.slot, node->group->power[node->index]);
    rs_code_permute(cx->code, node->index - RS_FIRST_RELAY, window->samples, gain, cx->work,
                    cx->lanes);
    rounds_send(node, (position){heard_at.round, heard_at.slot + 1}, cx->work);
}

void encode_block(context *cx, int block, rs_sample *state)
{
    assert(cx->code == RS_ALAMOUTI);
    if (block == 0) {
        for (size_t i = 0; i < cx->count; i++)
            state[i] = i < cx->lanes ? sqrtf(2) * cx->amplitude : 0;
        return;
    }
    load_block(cx, block);
    rs_psk_points(cx->order_bits, cx->own, cx->count, cx->work);
    rs_code_multiply(cx->code, cx->work, state, sqrtf(0.5F), NULL, state, cx->lanes);
}
