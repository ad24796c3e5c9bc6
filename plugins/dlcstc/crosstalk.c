/* dlcstc-crosstalk: two full-duplex relays forward all that they hear, each other included, and
 * the ring between them forms the code. */
#include "plugins/dlcstc/gains.h"
#include "plugins/dlcstc/instance.h"

#include <inttypes.h>

static const rs_param params[] = {
    DLC_BLOCK_PARAMS("6"),
    DLC_DIRECT_LINK_PARAM,
    DLC_RELAY_DELAY_PARAM("2"),
    {RS_PARAM(dlc_config, relay_gain, CHOICE), .fallback = "average", .choices = "average|instant",
     .help = "level each relay to the mean power of its input, or to this block's"},
    {0},
};

/* The relay is silent for the first relay_delay samples of a period, which flushes the ring. */
static rs_status place(const dlc_config *c, const rs_link_info *source, dlc_turn *turn,
                       rs_error *err)
{
    const dlc_delay_range delays = dlc_delays_of(source);
    const int64_t start = c->align ? delays.first : 0;
    const int64_t end = (c->align ? delays.last : 0) + c->block_length + c->padding;
    const int64_t needed = c->relay_delay + delays.first - start;
    if (c->padding < needed)
        return RS_FAIL(err, RS_EINPUT,
                       "padding is %d, so a relay would never forward the last symbol; it needs "
                       "%" PRId64 " or more",
                       c->padding, needed);
    *turn = (dlc_turn){{start, end - c->relay_delay}, {start + c->relay_delay, end}, 1, 1};
    return RS_OK;
}

/* The power gain of those taps that bring some of `sends` into `hears`. */
static double power_into(const dlc_channel *channel, rs_span sends, rs_span hears, int64_t shift)
{
    const rs_link_info *link = channel->link;
    const rs_sample *gains = dlc_gains(channel, RS_SENT_AT, shift + (sends.start + sends.end) / 2);
    double power = 0;
    for (int tap = 0; tap < link->tap_count; tap++) {
        const int64_t delay = link->delay + link->lags[tap];
        if (sends.start + delay < hears.end && sends.end + delay > hears.start)
            power += rs_abs2(gains[tap]);
    }
    return power;
}

static double input_power(dlc_channels *channels, int k, int64_t shift)
{
    const rs_node *node = channels->node;
    const dlc_config *c = dlc_config_of(node);
    if (c->relay_gain == DLC_AVERAGE)
        return dlc_mean_input(node, k);
    const double gain =
        power_into(dlc_channel_of(channels, RS_A, RS_RELAY(k)), (rs_span){0, c->block_length},
                   dlc_schedule_of(node)->turns[k].hears, shift);
    return node->group->power[RS_A] * gain + node->group->noise[RS_RELAY(k)];
}

/* The gains are solved for inputs and outputs scaled to unit power, and always as a pair. */
static void design(dlc_channels *channels, int64_t shift, int from, int to, dlc_code *codes)
{
    const rs_node *node = channels->node;
    const dlc_turn *turns = dlc_schedule_of(node)->turns;
    double input[2], crosstalk[2], beta[2];
    int64_t round_trip = 0, longest = 0;
    for (int k = 0; k < 2; k++) {
        const dlc_channel *across = dlc_channel_of(channels, RS_RELAY(1 - k), RS_RELAY(k));
        /* Equation (32) counts cross-talk up to the end of the period, forwarded or not. */
        const rs_span period = {turns[k].hears.start,
                                turns[k].hears.end + dlc_config_of(node)->relay_delay};
        const double heard = node->group->power[RS_RELAY(1 - k)] *
                             power_into(across, turns[1 - k].sends, period, shift);
        input[k] = input_power(channels, k, shift);
        if (input[k] < 1e-12 * heard) /* nothing but the other relay: keep the ratio finite */
            input[k] = 1e-12 * heard;
        crosstalk[k] = heard > 0 ? heard / input[k] : 0;
        round_trip += dlc_latency(&turns[k]) + across->link->delay + across->link->lags[0];
        longest = max64(longest, dlc_length(turns[k].hears));
    }
    dlc_ring_gains(crosstalk, (int)((longest - 1) / round_trip), beta);
    for (int k = from; k < to; k++)
        codes[k].taps[0] = beta[k] * dlc_levelling_gain(node, k, input[k]);
}

const dlc_scheme dlc_this_scheme = {
    .relays = 2, .crosstalk = true, .place = place, .design = design};

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    RS_TRY(dlc_plan(group, plan, err));
    const dlc_config *c = group->config;
    const dlc_schedule *s = plan->schedule;
    for (int k = 0; k < 2; k++) {
        const rs_link_info *link = rs_plan_link(plan, RS_RELAY(1 - k), RS_RELAY(k));
        const int64_t late = s->turns[1 - k].sends.start + link->main_delay -
                             s->turns[k].hears.start - c->relay_delay;
        if (late != 0 && link->mean_gain > 0)
            rs_plan_warn(plan,
                         "cross-talk reaches %s %" PRId64 " samples %s; what misses its block "
                         "adds no diversity",
                         group->names[RS_RELAY(k)], max64(late, -late),
                         late > 0 ? "late" : "early");
    }
    return RS_OK;
}

const rs_plugin relaysim_plugin = {
    DLC_PLUGIN_COMMON,
    .name = "dlcstc-crosstalk",
    .summary = "one-way; two full-duplex relays whose cross-talk forms a convolutional code",
    .citation = DLC_CITATION,
    .params = params,
    .wire = dlc_wire,
    .plan = plan,
    .frame = dlc_frame,
    .heard = dlc_heard,
};
