#include "plugins/dlcstc/relay.h"

#include <assert.h>
#include <math.h>

/* A relay that has become unstable saturates here, so that its samples stay finite. */
static const double LARGEST_AMPLITUDE = 1e15;

double dlc_levelling_gain(const rs_node *node, int k, double input_power)
{
    return input_power > 0 ? sqrt(node->group->power[RS_RELAY(k)] / input_power) : 0;
}

double dlc_mean_input(const rs_node *node, int k)
{
    return node->group->power[RS_A] * rs_mean_gain(node, RS_A, RS_RELAY(k)) +
           node->group->noise[RS_RELAY(k)];
}

static void listen_from(const dlc_relay *relay, int64_t done)
{
    const dlc_turn *turn = relay->turn;
    rs_listen(relay->channels->node, relay->shift + turn->hears.start + done,
              (size_t)min64(dlc_latency(turn), dlc_length(turn->hears) - done), 0);
}

static void begin_turn(dlc_relay *relay, int turn)
{
    const dlc_schedule *s = dlc_schedule_of(relay->channels->node);
    relay->current = turn;
    relay->shift = turn * s->period;
    relay->output = relay->sent + turn * dlc_length(relay->turn->sends);
    if (turn == 0 || !s->constant)
        s->scheme->design(relay->channels, relay->shift, relay->number, relay->number + 1,
                          relay->codes);
    listen_from(relay, 0);
}

void dlc_relay_start(dlc_relay *relay, dlc_channels *channels)
{
    rs_node *node = channels->node;
    const dlc_schedule *s = dlc_schedule_of(node);
    relay->channels = channels;
    relay->number = node->index - RS_FIRST_RELAY;
    relay->turn = &s->turns[relay->number];
    relay->turns = s->scheme->continuous ? 1 : dlc_config_of(node)->blocks;
    relay->loop =
        s->scheme->half_duplex ? NULL : dlc_channel_of(channels, node->index, node->index);
    const size_t length = (size_t)dlc_length(relay->turn->sends);
    relay->input = RS_ALLOC(node, rs_sample, length);
    relay->sent = RS_ALLOC(node, rs_sample, length * (size_t)relay->turns);
    if (!relay->input || !relay->sent)
        return;
    /* While the filter empties, its input is silence. */
    for (size_t i = (size_t)dlc_length(relay->turn->hears); i < length; i++)
        relay->input[i] = 0;
    begin_turn(relay, 0);
}

/* What this relay sent at `time`, which has passed. */
static rs_sample sent_at(const dlc_relay *relay, int64_t time)
{
    const int64_t length = dlc_length(relay->turn->sends);
    const int64_t since = time - relay->turn->sends.start, within = since - relay->shift;
    if (within >= 0)
        return within < length ? relay->output[within] : 0;
    if (since < 0)
        return 0;
    const int64_t period = dlc_schedule_of(relay->channels->node)->period;
    return since % period < length ? relay->sent[since / period * length + since % period] : 0;
}

static rs_sample echo_at(const dlc_relay *relay, int64_t time)
{
    const rs_link_info *link = relay->loop->link;
    const rs_sample *gains = dlc_gains(relay->loop, RS_ARRIVING_AT, time);
    rs_sample echo = 0;
    for (int tap = 0; tap < link->tap_count; tap++)
        echo += gains[tap] * sent_at(relay, time - link->delay - link->lags[tap]);
    return echo;
}

rs_complex dlc_relay_filter(const dlc_relay *relay, size_t i)
{
    const rs_complex *code = relay->codes[relay->number].taps;
    const size_t taps = (size_t)relay->turn->taps, spacing = (size_t)relay->turn->spacing;
    rs_complex sum = code[0] * relay->input[i];
    for (size_t m = 1; m < taps && m * spacing <= i; m++)
        sum += code[m] * relay->input[i - m * spacing];
    return sum;
}

static rs_sample saturate(rs_complex value)
{
    const double power = rs_abs2(value);
    if (power <= LARGEST_AMPLITUDE * LARGEST_AMPLITUDE)
        return (rs_sample)value;
    return isfinite(power) ? (rs_sample)(value * (LARGEST_AMPLITUDE / sqrt(power))) : 0;
}

void dlc_relay_heard(dlc_relay *relay, const rs_window *window)
{
    rs_node *node = relay->channels->node;
    const dlc_scheme *scheme = dlc_schedule_of(node)->scheme;
    const dlc_turn *turn = relay->turn;
    const int64_t done = window->start - relay->shift - turn->hears.start;
    assert(done >= 0 && done + (int64_t)window->count <= dlc_length(turn->hears));
    const size_t first = (size_t)done;
    size_t end = first;
    for (size_t j = 0; j < window->count; j++, end++) {
        const rs_sample heard = window->samples[j];
        relay->input[end] =
            relay->loop ? heard - echo_at(relay, window->start + (int64_t)j) : heard;
        relay->output[end] = saturate(scheme->forward ? scheme->forward(relay, end, heard)
                                                      : dlc_relay_filter(relay, end));
    }
    const bool last = (int64_t)end == dlc_length(turn->hears);
    for (; last && (int64_t)end < dlc_length(turn->sends); end++)
        relay->output[end] = saturate(dlc_relay_filter(relay, end));
    rs_send(node, relay->shift + turn->sends.start + done, relay->output + first, end - first);
    if (!last)
        listen_from(relay, (int64_t)end);
    else if (relay->current + 1 < relay->turns)
        begin_turn(relay, relay->current + 1);
}
