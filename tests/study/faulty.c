/* A BPSK link that misbehaves on request, in the replications whose own draw is below `chance`. */
#include <relaysim/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { BITS = 16 };
enum { NONE, CRASH, EXIT, SPIN, SLEEP, NOT_A_NUMBER, REMEMBER, IN_WIRE, IN_PLAN, IN_THEORY };

typedef struct config {
    int fault, nap_ms;
    double chance;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, fault, CHOICE), .fallback = "none", .help = "what goes wrong",
     .choices = "none|crash|exit|spin|sleep|nan|remember|in-wire|in-plan|in-theory"},
    {RS_PARAM(config, chance, REAL), .fallback = "1", .help = "that a replication has the fault"},
    {RS_PARAM(config, nap_ms, INT), .fallback = "0", .help = "longest pause in a replication"},
    {0},
};

static void spin(void)
{
    for (volatile bool always = true; always;)
        continue;
}

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    (void)err;
    if (((const config *)group->config)->fault == IN_WIRE && !getenv("FAULTY_IS_CURED"))
        abort();
    wiring->links[RS_A][RS_B] = wiring->one_way = true;
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    if (c->fault == IN_PLAN)
        spin();
    plan->bits[RS_A] = BITS;
    plan->blocks[RS_A] = 1;
    plan->duration = BITS;
    return RS_OK;
}

static void theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    (void)plan, (void)theory;
    if (((const config *)group->config)->fault == IN_THEORY)
        _exit(0);
}

/* Returns the amplitude to send with. */
static float misbehave(const rs_node *node)
{
    static int replications_seen;
    const config *c = node->group->config;
    rs_stream stream = rs_node_stream(node, "fault");
    const bool chosen = rs_stream_uniform(&stream) < c->chance;
    usleep((useconds_t)(1000 * c->nap_ms * rs_stream_uniform(&stream)));
    switch (chosen ? c->fault : NONE) {
    case CRASH:
        abort();
    case EXIT:
        _exit(0);
    case SPIN:
        spin();
        return 1;
    case SLEEP:
        for (;;)
            pause();
    case NOT_A_NUMBER:
        return NAN;
    case REMEMBER:
        return replications_seen++ ? -100 : 100;
    default:
        return 1;
    }
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self;
    if (!bits) {
        rs_listen(node, 0, BITS, 0);
        return;
    }
    const float amplitude = rs_frame_number(node) == 3 ? misbehave(node) : 1;
    rs_sample samples[BITS];
    for (int i = 0; i < BITS; i++)
        samples[i] = bits[i] ? -amplitude : amplitude;
    rs_send(node, 0, samples, BITS);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self;
    uint8_t bits[BITS];
    for (int i = 0; i < BITS; i++)
        bits[i] = crealf(window->samples[i]) < 0;
    rs_deliver(node, bits, BITS);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER, .name = "faulty",
    .version = "1.0", .summary = "misbehaves on request",
    .params = params, .config_size = sizeof(config),
    .wire = wire,     .plan = plan,
    .frame = frame,   .heard = heard,
    .theory = theory,
};
