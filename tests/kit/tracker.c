/* One-way BPSK that learns its link from one pilot a frame, averaged over all frames so far. It
 * fails if its state is not its own, or does not come in order. */
#include <relaysim/plugin.h>

#include <math.h>

enum { BITS = 200 };

typedef struct state {
    int64_t started, heard;
    rs_sample pilots; /* their sum */
} state;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays > 0)
        return RS_FAIL(err, RS_EINPUT, "it takes no relay");
    wiring->links[RS_A][RS_B] = wiring->one_way = wiring->lanes = true;
    wiring->error_floor = true; /* where every frame has a fade of its own */
    wiring->state_size = sizeof(state);
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)group, (void)err;
    const int64_t delay = rs_plan_link(plan, RS_A, RS_B)->main_delay;
    plan->duration = delay + 1 + BITS;
    plan->sends[RS_A] = (rs_span){0, 1 + BITS};
    plan->listens[RS_B] = (rs_span){delay, plan->duration};
    plan->bits[RS_A] = BITS;
    plan->blocks[RS_A] = 1;
    return RS_OK;
}

static void count_frame(rs_node *node, int64_t *count)
{
    if ((*count)++ != rs_frame_number(node) || node->lanes != 1)
        rs_node_fail(node, "its state is out of step");
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self;
    count_frame(node, &((state *)node->state)->started);
    if (node->index == RS_B) {
        rs_listen(node, node->plan->listens[RS_B].start, 1 + BITS, 0);
        return;
    }
    rs_sample symbols[1 + BITS] = {(float)sqrt(node->group->power[RS_A])};
    for (size_t i = 0; i < BITS; i++)
        symbols[1 + i] = bits[i] ? -symbols[0] : symbols[0];
    rs_send(node, 0, symbols, 1 + BITS);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self;
    state *kept = node->state;
    count_frame(node, &kept->heard);
    /* A pilot far from the mean so far shows a new fade. */
    const rs_sample pilot = window->samples[0];
    if (cabsf(pilot - kept->pilots / (float)kept->heard) > 4 * sqrt(node->group->noise[RS_B]))
        kept->pilots = pilot * (float)(kept->heard - 1);
    kept->pilots += pilot;
    uint8_t bits[BITS];
    for (size_t i = 0; i < BITS; i++)
        bits[i] = crealf(window->samples[1 + i] * conjf(kept->pilots)) < 0;
    rs_deliver(node, bits, BITS);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER, .name = "tracker", .version = "1", .summary = "keeps state between frames",
    .wire = wire,     .plan = plan,      .frame = frame, .heard = heard,
};
