/* crosstalk-cancel: each relay estimates the symbols and takes its own estimates for the other's,
 * to subtract the cross-talk. The difference between the two grows from symbol to symbol, so it
 * fails unless the cross-talk is weak. It is here to show that. */
#include "plugins/dlcstc/instance.h"

#include <inttypes.h>
#include <math.h>

#include "plugins/common/flat.h"

enum { RELAY_SNR };

static const rs_param params[] = {
    DLC_BLOCK_PARAMS("3"),
    DLC_DIRECT_LINK_PARAM,
    DLC_RELAY_DELAY_PARAM("2"),
    {RS_PARAM(dlc_config, estimator, CHOICE), .fallback = "zf", .choices = "zf|mmse",
     .help = "how a relay estimates a symbol"},
    {0},
};

static rs_status place(const dlc_config *c, const rs_link_info *source, dlc_turn *turn,
                       rs_error *err)
{
    const int64_t arrival = source->main_delay;
    const int64_t start = (c->align ? arrival : 0) + c->relay_delay;
    if (start <= arrival)
        return RS_FAIL(err, RS_EINPUT,
                       "relay_delay is %d, so a relay would send a symbol before it has heard it; "
                       "it needs %" PRId64 " or more, or align = true",
                       c->relay_delay, arrival + 1);
    *turn =
        (dlc_turn){{arrival, arrival + c->block_length}, {start, start + c->block_length}, 1, 1};
    return RS_OK;
}

static double amplitude_of(const rs_node *node, int member)
{
    return sqrt(node->group->power[member]);
}

static void design(dlc_channels *channels, int64_t shift, int from, int to, dlc_code *codes)
{
    const rs_node *node = channels->node;
    const dlc_config *c = dlc_config_of(node);
    for (int k = from; k < to; k++) {
        const dlc_channel *source = dlc_channel_of(channels, RS_A, RS_RELAY(k));
        const rs_sample *gains = dlc_gains(source, RS_SENT_AT, shift + c->block_length / 2);
        const rs_complex gain = amplitude_of(node, RS_A) * gains[source->link->main_tap];
        const double power =
            rs_abs2(gain) +
            (c->estimator == DLC_MMSE_ESTIMATE ? node->group->noise[RS_RELAY(k)] : 0);
        codes[k].taps[0] = power > 0 ? amplitude_of(node, RS_RELAY(k)) * conj(gain) / power : 0;
    }
}

static rs_complex forward(dlc_relay *relay, size_t i, rs_sample heard)
{
    (void)heard;
    const rs_node *node = relay->channels->node;
    const int other = 1 - relay->number;
    const dlc_channel *across = dlc_channel_of(relay->channels, RS_RELAY(other), node->index);
    const rs_link_info *link = across->link;
    const int64_t time = relay->turn->hears.start + (int64_t)i;
    const int64_t newest = time - link->delay - dlc_schedule_of(node)->turns[other].sends.start;
    const rs_sample *gains = dlc_gains(across, RS_ARRIVING_AT, relay->shift + time);
    rs_complex guess = 0;
    for (int tap = 0; tap < link->tap_count; tap++) {
        const int64_t symbol = newest - link->lags[tap];
        if (symbol >= 0 && symbol < (int64_t)i)
            guess += (rs_complex)gains[tap] * relay->output[symbol];
    }
    guess *= dlc_levelling_gain(node, other, node->group->power[node->index]);
    return relay->codes[relay->number].taps[0] * (relay->input[i] - guess);
}

const dlc_scheme dlc_this_scheme = {.relays = 2,
                                    .crosstalk = true,
                                    .cancels = true,
                                    .place = place,
                                    .design = design,
                                    .forward = forward};

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    RS_TRY(dlc_wire(group, wiring, err));
    wiring->error_floor = true; /* rounding errors grow as noise does */
    wiring->free_relay_power = true;
    wiring->metrics[RELAY_SNR] = (rs_metric){"relay_snr_db", RS_METRIC_ERROR_DB, 1};
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    RS_TRY(dlc_plan(group, plan, err));
    const dlc_schedule *s = plan->schedule;
    const dlc_config *c = group->config;
    for (int k = 0; k < 2; k++) {
        flat_warn(group, plan, (flat_hop){RS_A, RS_RELAY(k), c->modulation});
        const rs_link_info *link = rs_plan_link(plan, RS_RELAY(1 - k), RS_RELAY(k));
        const int64_t early =
            s->turns[k].hears.start + 1 - s->turns[1 - k].sends.start - link->delay - link->lags[0];
        if (early > 0 && link->mean_gain > 0)
            rs_plan_warn(plan,
                         "cross-talk reaches %s %" PRId64 " samples too early to be cancelled",
                         group->names[RS_RELAY(k)], early);
    }
    return RS_OK;
}

/* The relay SNR is that of the first block. */
static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    dlc_frame(self, node, bits);
    const dlc_config *c = dlc_config_of(node);
    rs_sample *symbols = bits ? RS_ALLOC(node, rs_sample, (size_t)c->block_length) : NULL;
    if (!symbols)
        return;
    rs_modulate(c->modulation, bits, (size_t)c->block_length, 1, symbols);
    rs_metric_truth(node, RELAY_SNR, symbols, (size_t)c->block_length);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    dlc_heard(self, node, window);
    const dlc_relay *relay = &((dlc_instance *)self)->relay;
    if (node->index == RS_B || window->start + (int64_t)window->count != relay->turn->hears.end)
        return;
    const size_t count = (size_t)dlc_config_of(node)->block_length;
    const double amplitude = amplitude_of(node, node->index);
    rs_sample *estimates = RS_ALLOC(node, rs_sample, count);
    if (!estimates)
        return;
    for (size_t i = 0; i < count; i++)
        estimates[i] = amplitude > 0 ? (rs_sample)(relay->sent[i] / amplitude) : 0;
    rs_metric_estimate(node, RELAY_SNR, estimates, count);
}

const rs_plugin relaysim_plugin = {
    DLC_PLUGIN_COMMON,
    .name = "crosstalk-cancel",
    .summary = "one-way; two full-duplex relays that try, and fail, to cancel their cross-talk",
    .citation = DLC_CITATION,
    .params = params,
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
};
