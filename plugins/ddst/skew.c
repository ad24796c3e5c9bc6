/* ddst-skew: relays with several antennas cancel each terminal's echo, knowing no channel. */
#include "plugins/ddst/ddst.h"

static const rs_param params[] = {
    COMMON_PARAMS,
    {RS_PARAM(config, antennas, INT_LIST), .fallback = "2", .min = 1, .max = RS_MAX_ANTENNAS,
     .help = "antennas of a relay, an even number: one value for all, or one each"},
    {RS_PARAM(config, spatial, CHOICE), .fallback = "block_j", .choices = "block_j|random|identity",
     .help = "the matrix that mixes a relay's antennas; identity leaves an echo"},
    {RS_PARAM(config, zeta, REAL), .fallback = "1", .min = 0, .max = 1,
     .help = "share of the echo's amplitude that spatial = identity leaves"},
    {0},
};

typedef struct instance {
    terminal terminal;
    rs_sample *matrix, *outgoing; /* a relay's */
    float gain;
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const config *c = group->config;
    RS_TRY(ddst_wire(group, wiring, err));
    if (c->zeta != 1 && c->spatial != IDENTITY)
        return RS_FAIL(err, RS_EINPUT, "zeta is %g, which needs spatial = identity", c->zeta);
    if (c->antennas.count != 1 && c->antennas.count != (size_t)group->relays)
        return RS_FAIL(err, RS_EINPUT,
                       "antennas has %zu values; give one, or one for each of the %d relays",
                       c->antennas.count, group->relays);
    for (int r = 0; r < group->relays; r++) {
        wiring->antennas[RS_RELAY(r)] = antennas_of(c, r);
        if (antennas_of(c, r) % 2 != 0 && echo_share(c) != 1)
            return RS_FAIL(err, RS_EINPUT,
                           "antennas is %d at %s; cancelling takes an even number (an odd one "
                           "needs spatial = identity and zeta = 1)",
                           antennas_of(c, r), group->names[RS_RELAY(r)]);
    }
    wiring->error_floor = echo_share(c) > 0;
    return RS_OK;
}

static void check_links(const rs_group_info *group, int relay, rs_plan *plan)
{
    const rs_link_info *a = rs_plan_link(plan, RS_A, relay), *b = rs_plan_link(plan, RS_B, relay);
    if ((a->mean_gain > 0 && !a->reciprocal) || (b->mean_gain > 0 && !b->reciprocal))
        rs_plan_warn(plan, "a link of %s is not reciprocal, so a terminal's echo does not cancel",
                     group->names[relay]);
    if (a->fading == RS_FADING_NONE && b->fading == RS_FADING_NONE)
        rs_plan_warn(plan,
                     "the links of %s do not fade, so its antennas cannot tell the terminals apart "
                     "and it cancels both; set fading = \"static\"",
                     group->names[relay]);
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    ddst_plan(group, c->code == RS_ALAMOUTI || c->code == RS_SP2, 0, plan);
    for (int r = 0; r < group->relays && echo_share(c) < 1; r++)
        check_links(group, RS_RELAY(r), plan);
    return RS_OK;
}

static rs_status open_node(void *self, rs_node *node, rs_error *err)
{
    instance *me = self;
    if (node->index < RS_FIRST_RELAY)
        return terminal_open(&me->terminal, node, err);
    me->matrix = RS_ALLOC(node, rs_sample, (size_t)(node->antennas * node->antennas));
    if (!me->matrix)
        return RS_OUT_OF_MEMORY(err);
    rs_stream stream = rs_node_stream(node, "spatial matrix");
    spatial_matrix(node->group->config, node->antennas, &stream, me->matrix);
    return RS_OK;
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    const rs_group_info *group = node->group;
    rounds_start(node);
    if (node->index >= RS_FIRST_RELAY) {
        me->gain = rounds_gain_to(node, UPLINK, group->power[node->index] / node->antennas);
        me->outgoing =
            RS_ALLOC(node, rs_sample, (size_t)(node->antennas * group->relays) * node->lanes);
    } else if (terminal_start(&me->terminal, node, bits)) {
        terminal_send(&me->terminal, node, 0);
    }
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    instance *me = self;
    const config *c = node->group->config;
    const int block = rounds_heard(node, window).round;
    if (node->index >= RS_FIRST_RELAY) {
        spatial_forward(node, me->matrix, me->gain, window->samples, window->count, me->outgoing);
        rounds_send(node, (position){block, DOWNLINK}, me->outgoing);
        return;
    }
    terminal_receive(&me->terminal, node, block, window->samples);
    if (block + 1 < c->blocks)
        terminal_send(&me->terminal, node, block + 1);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ddst-skew",
    .version = "1.0",
    .summary = "two-way differential space-time coding; multi-antenna relays cancel the echo",
    .citation = "S. Bameri, S. Talebi, R. H. Gohary and H. Yanikomeroglu, \"A novel "
                "self-interference cancellation scheme for channel-unaware differential space-time "
                "two-way relay networks\", IEEE Transactions on Wireless Communications, 2018",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .open = open_node,
    .frame = frame,
    .heard = heard,
    .theory = skew_theory,
};
