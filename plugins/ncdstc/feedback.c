/* ddst-feedback: each terminal sends a reference alone. Then both send at once, and each follows
 * its own echo and its partner's signal from block to block. */
#include "plugins/ncdstc/ncdstc.h"

#include <math.h>
#include <string.h>

enum { REFERENCE_ROUNDS = 2 }; /* A's, then B's */

static const rs_param params[] = {
    COMMON_PARAMS,
    {RS_PARAM(config, detector, CHOICE), .fallback = "standard",
     .choices = "standard|averaged|openloop",
     .help = "what a block corrects: the echo, both signals a little, or the partner's signal"},
    {0},
};

typedef struct instance {
    context cx;
    rs_sample *state, *own_points; /* a terminal's last block, and the symbols that made it */
    rs_code_tracker tracker;
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    return ncdstc_wire(group, false, wiring, err);
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    /* Only `averaged` corrects both signals; otherwise one is as its reference showed it. */
    const round_layout layout = {.slots = {{TERMINALS, RELAYS, 2}, {RELAYS, TERMINALS, 2}},
                                 .memory = c->detector == AVERAGED ? 0 : c->blocks / 2.0};
    ncdstc_plan(group, layout, REFERENCE_ROUNDS, plan);
    return RS_OK;
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    context *cx = &me->cx;
    *cx = context_start(node, bits, ((const config *)node->group->config)->detector != OPEN_LOOP);
    if (node->index >= RS_FIRST_RELAY)
        return;
    me->state = new_vector(cx);
    me->own_points = new_vector(cx);
    me->tracker = (rs_code_tracker){
        .code = cx->code, .order_bits = cx->order_bits, .lanes = cx->lanes, .scratch = cx->work};
    me->tracker.partner = new_vector(cx);
    me->tracker.echo = new_vector(cx);
    if (cx->out_of_memory)
        return;
    encode_block(cx, 0, me->state);
    rounds_send(node, (position){node->index, 0}, me->state);
}

/* What the tracker is about to decide on: the block without its predicted echo. */
static void offer_scores(instance *me, const rs_sample *y)
{
    const context *cx = &me->cx;
    const rs_code_tracker *tracker = &me->tracker;
    rs_code_multiply(cx->code, me->own_points, tracker->echo, -sqrtf(0.5F), y, cx->work, cx->lanes);
    soft_observe(cx->soft, cx->work, tracker->partner, 1, cx->size);
    rs_code_match(cx->code, cx->work, tracker->partner, sqrtf(0.5F), NULL, cx->work, cx->lanes);
    soft_offer_psk(cx->soft, cx->order_bits, cx->work);
}

static void detect(instance *me, int block, const rs_sample *y)
{
    context *cx = &me->cx;
    rs_code_tracker *tracker = &me->tracker;
    if (cx->config->detector == AVERAGED) {
        tracker->partner_step = tracker->echo_step = fmaxf(1 / (float)(block + 1), AVERAGING_STEP);
    } else {
        tracker->partner_step = cx->config->detector == OPEN_LOOP ? 1 : 0;
        tracker->echo_step = 1 - tracker->partner_step;
    }
    rs_psk_points(cx->order_bits, cx->own, cx->count, me->own_points);
    if (cx->soft)
        offer_scores(me, y);
    rs_code_track(tracker, y, me->own_points, cx->indices);
    deliver_block(cx, cx->indices);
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
    const int block = at.round + 1 - REFERENCE_ROUNDS;
    if (block > 0)
        detect(me, block, window->samples);
    else
        memcpy(at.round == node->index ? me->tracker.echo : me->tracker.partner, window->samples,
               cx->count * sizeof *window->samples);
    if (block >= 0 && block < cx->config->blocks) {
        encode_block(cx, block + 1, me->state);
        rounds_send(node, (position){at.round + 1, 0}, me->state);
    }
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ddst-feedback",
    .version = "1.0",
    .summary = "two-way differential Alamouti relaying with decision feedback, on one carrier",
    .citation = "after Z. Utkovski, G. Yammine and J. Lindner, \"A distributed differential "
                "space-time coding scheme for two-way wireless relay networks\", ISIT, 2009",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
};
