#include "plugins/dlcstc/echo_code.h"

#include "plugins/dlcstc/gains.h"

rs_status dlc_echo_place(const dlc_config *c, const rs_link_info *source, dlc_turn *turn,
                         rs_error *err)
{
    (void)err;
    const dlc_delay_range delays = dlc_delays_of(source);
    const int64_t start = c->align ? delays.first : 0, end = delays.last + c->block_length;
    *turn = (dlc_turn){{start, end},
                       {start + c->relay_delay, end + (int64_t)c->code_length * c->relay_delay},
                       c->code_length,
                       c->relay_delay};
    return RS_OK;
}

static rs_complex loop_gain(dlc_channels *channels, int k, int64_t shift)
{
    const dlc_channel *loop = dlc_channel_of(channels, RS_RELAY(k), RS_RELAY(k));
    const int64_t time = shift + dlc_schedule_of(channels->node)->turns[k].sends.start;
    return dlc_gains(loop, RS_SENT_AT, time)[loop->link->main_tap];
}

void dlc_echo_design(dlc_channels *channels, int64_t shift, int from, int to, dlc_code *codes)
{
    const rs_node *node = channels->node;
    const int length = dlc_config_of(node)->code_length;
    for (int k = from; k < to; k++) {
        const rs_complex loop = loop_gain(channels, k, shift);
        const double level = dlc_levelling_gain(node, k, dlc_mean_input(node, k));
        const double beta = level * dlc_loop_gain(rs_abs2(loop * level), length);
        codes[k].taps[0] = beta;
        for (int m = 1; m < length; m++)
            codes[k].taps[m] = codes[k].taps[m - 1] * loop * beta;
    }
}

/* The recursive form amplifies what it hears, echo and all, and takes out only the echo that has
 * gone round code_length times: Liu's (47). */
rs_complex dlc_echo_forward(dlc_relay *relay, size_t i, rs_sample heard)
{
    if (!dlc_schedule_of(relay->channels->node)->recursive)
        return dlc_relay_filter(relay, i);
    const rs_complex *code = relay->codes[relay->number].taps;
    const size_t taps = (size_t)relay->turn->taps, age = taps * (size_t)relay->turn->spacing;
    const rs_complex spent = i < age ? 0 : code[taps - 1] * relay->input[i - age];
    return code[0] * (heard - relay->loop->gains[0] * spent);
}

rs_status dlc_echo_plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    RS_TRY(dlc_plan(group, plan, err));
    const dlc_config *c = group->config;
    dlc_schedule *s = plan->schedule;
    s->recursive = c->loop_form == DLC_RECURSIVE;
    for (int k = 0; s->recursive && k < s->scheme->relays; k++) {
        const rs_link_info *loop = rs_plan_link(plan, RS_RELAY(k), RS_RELAY(k));
        s->recursive = loop->constant && loop->delay + loop->spread == 0 &&
                       dlc_latency(&s->turns[k]) == c->relay_delay;
        if (!s->recursive)
            rs_plan_warn(plan,
                         "the echo at %s is not one constant tap that returns after relay_delay "
                         "samples, so the relays use loop_form = fir",
                         group->names[RS_RELAY(k)]);
    }
    return RS_OK;
}
