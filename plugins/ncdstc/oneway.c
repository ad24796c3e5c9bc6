/* ddst-oneway: differential Alamouti relaying from A to B, and then from B to A. */
#include "plugins/ncdstc/ncdstc.h"

#include <math.h>
#include <string.h>

static const rs_param params[] = {COMMON_PARAMS, {0}};

typedef struct instance {
    context cx;
    rs_sample *state, *last; /* a terminal's last blocks sent and heard */
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    return ncdstc_wire(group, false, wiring, err);
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const round_layout layout = {
        .slots = {
            {ONLY_A, RELAYS, 2}, {RELAYS, ONLY_B, 2}, {ONLY_B, RELAYS, 2}, {RELAYS, ONLY_A, 2}}};
    ncdstc_plan(group, layout, 1, plan);
    return RS_OK;
}

static void send_block(instance *me, int round)
{
    rs_node *node = me->cx.node;
    encode_block(&me->cx, round, me->state);
    rounds_send(node, (position){round, node->index == RS_A ? 0 : 2}, me->state);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    me->cx = context_start(node, bits, false);
    if (node->index >= RS_FIRST_RELAY)
        return;
    me->state = new_vector(&me->cx);
    me->last = new_vector(&me->cx);
    if (!me->cx.out_of_memory)
        send_block(me, 0);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    instance *me = self;
    context *cx = &me->cx;
    const position at = rounds_heard(node, window);
    if (node->index >= RS_FIRST_RELAY) {
        forward(cx, at, window);
        return;
    }
    if (at.round > 0) {
        rs_code_match(cx->code, window->samples, me->last, sqrtf(0.5F), NULL, cx->work, cx->lanes);
        slice_block(cx, cx->work);
        if (cx->soft)
            soft_observe(cx->soft, window->samples, me->last, 1, cx->size);
        deliver_block(cx, cx->indices);
    }
    memcpy(me->last, window->samples, cx->count * sizeof *me->last);
    if (at.round < cx->config->blocks)
        send_block(me, at.round + 1);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ddst-oneway",
    .version = "1.0",
    .summary = "differential Alamouti relaying, one direction at a time",
    .citation = "Y. Jing and H. Jafarkhani, \"Distributed differential space-time coding in "
                "wireless relay networks\", IEEE Transactions on Communications, 2008",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
};
