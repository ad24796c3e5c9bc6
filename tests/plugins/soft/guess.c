/* A scheme that sends nothing, and guesses that every bit is 0 in the way that it is told to. */
#include <relaysim/plugin.h>

#include <math.h>

enum { BITS = 8 };

typedef struct config {
    enum { AS_BITS, AS_NAN, AS_CERTAIN } way;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, way, CHOICE), .choices = "bits|nan|certain", .help = "what is delivered"},
    {0},
};

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    (void)group, (void)err;
    wiring->links[RS_A][RS_B] = wiring->one_way = true;
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)group, (void)err;
    plan->duration = 1;
    plan->bits[RS_A] = BITS;
    plan->blocks[RS_A] = 1;
    return RS_OK;
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self, (void)bits;
    const config *c = node->group->config;
    for (int i = 0; node->index == RS_B && i < BITS; i++)
        if (c->way == AS_BITS)
            rs_deliver(node, &(uint8_t){0}, 1);
        else
            rs_deliver_soft(node, &(float){c->way == AS_NAN && i == 5 ? NAN : INFINITY}, 1);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self, (void)node, (void)window;
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,     .name = "guess",  .version = "1",
    .summary = "guesses", .params = params, .config_size = sizeof(config),
    .wire = wire,         .plan = plan,     .frame = frame,
    .heard = heard,
};
