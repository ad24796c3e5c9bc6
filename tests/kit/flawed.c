/* One-way BPSK that is right, or has the one flaw that its parameter names. */
#include <relaysim/plugin.h>

#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { BITS = 64 };

typedef enum flaw {
    NONE,
    REFUSES,
    WITHHOLDS,
    DEAF,
    LATE,
    CRASHES,
    BLUNDERS,
    CHEATS,
    STUBBORN,
    RESTLESS,
    COUNTS,
    MIXES_LANES,
    ASSUMES_GAIN,
    ASSUMES_DELAY,
    FLIPS_RATIOS,
} flaw;

static const rs_param params[] = {
    {.name = "flaw",
     .type = RS_PARAM_CHOICE,
     .fallback = "none",
     .choices = "none|refuses|withholds|deaf|late|crashes|blunders|cheats|stubborn|restless|counts|"
                "mixes-lanes|assumes-gain|assumes-delay|flips-ratios",
#ifndef WITHOUT_HELP
     .help = "what is wrong with it"
#endif
    },
    {0},
};

static const uint8_t *smuggled;
static volatile int frames_seen;

static bool has(const rs_group_info *group, flaw which)
{
    return *(const flaw *)group->config == which;
}

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays > 0 || has(group, REFUSES))
        return RS_FAIL(err, RS_EINPUT, "not like this");
    wiring->links[RS_A][RS_B] = wiring->one_way = wiring->lanes = true;
    wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->error_floor = has(group, STUBBORN);
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)group, (void)err;
    plan->duration = rs_plan_link(plan, RS_A, RS_B)->main_delay + BITS;
    plan->bits[RS_A] = BITS;
    plan->blocks[RS_A] = 1;
    return RS_OK;
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    const rs_group_info *group = node->group;
    rs_sample *symbols = RS_ALLOC(node, rs_sample, BITS * node->lanes);
    struct timespec now;
    (void)self;
    if (!symbols || !timespec_get(&now, TIME_UTC))
        return;
    const float jitter = has(group, RESTLESS) ? 1 + (float)now.tv_nsec * 1e-11F : 1;
    for (size_t i = 0; i < BITS * node->lanes; i++)
        symbols[i] = (bits && bits[i] ? -jitter : jitter) * (float)sqrt(group->power[RS_A]);
    if (node->index == RS_A || has(group, DEAF))
        rs_send(node, 0, symbols, BITS);
    if (node->index == RS_B)
        rs_listen(node, has(group, ASSUMES_DELAY) ? 0 : node->plan->duration - BITS, BITS, 0);
    if (bits && has(group, CHEATS))
        smuggled = bits;
    if (has(group, COUNTS))
        frames_seen = frames_seen + 1;
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    const rs_group_info *group = node->group;
    rs_sample gains[RS_MAX_LANES];
    uint8_t *bits = RS_ALLOC(node, uint8_t, BITS * node->lanes);
    (void)self;
    if (!bits)
        return;
    if (has(group, CRASHES))
        abort();
    if (has(group, LATE))
        rs_listen(node, 0, 1, 0);
    rs_known_main_gain(node, RS_A, RS_B, 0, gains);
    const float threshold =
        has(group, ASSUMES_GAIN) ? 1e-7F + (float)fabs(1 - group->power[RS_A]) : 0;
    for (size_t i = 0; i < BITS * node->lanes; i++) {
        const rs_sample gain = gains[has(group, MIXES_LANES) ? 0 : i % node->lanes];
        bits[i] = crealf(window->samples[i] * conjf(gain)) < threshold && !has(group, STUBBORN);
    }
    bits[0] ^= has(group, BLUNDERS);
    if (has(group, FLIPS_RATIOS) && rs_soft_wanted(node)) {
        float *ratios = RS_ALLOC(node, float, BITS * node->lanes);
        for (size_t i = 0; ratios && i < BITS * node->lanes; i++)
            ratios[i] = bits[i] ? 1 : -1;
        rs_deliver_soft(node, ratios, BITS);
        return;
    }
    rs_deliver(node, has(group, CHEATS) ? smuggled : bits, BITS - has(group, WITHHOLDS));
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER, .name = "flawed",
    .version = "1",   .summary = "fails the conformance check that it is asked to",
    .params = params, .config_size = sizeof(flaw),
    .wire = wire,     .plan = plan,
    .frame = frame,   .heard = heard,
};
