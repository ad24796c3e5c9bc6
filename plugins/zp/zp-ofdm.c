/* A point-to-point modem that is given nothing: B finds the frame, its Doppler and its channel from
 * the samples. This file joins the modem to the host. */
#include <math.h>

#include "plugins/zp/plan.h"

enum { MISSED, SPEED_ACCURACY, ARRIVAL_ACCURACY };

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 0)
        return RS_FAIL(err, RS_EINPUT, "it takes no relay, and the group has %d", group->relays);
    wiring->links[RS_A][RS_B] = true;
    wiring->antennas[RS_B] = ((const zp_config *)group->config)->antennas;
    wiring->one_way = true;
    wiring->metrics[MISSED] = (rs_metric){"missed", RS_METRIC_PROBABILITY, 0};
    wiring->metrics[SPEED_ACCURACY] = (rs_metric){"speed_accuracy", RS_METRIC_ERROR_DB, 0};
    wiring->metrics[ARRIVAL_ACCURACY] = (rs_metric){"arrival_accuracy", RS_METRIC_ERROR_DB, 0};
    return RS_OK;
}

static rs_stream frame_stream(const rs_node *node, const char *purpose)
{
    rs_stream stream = rs_node_stream(node, purpose);
    return rs_stream_make(rs_stream_bits(&stream), (uint64_t)rs_frame_number(node),
                          node->group->names[RS_A], purpose);
}

static void finish(zp_modem *modem, rs_node *node)
{
    if (modem->out_of_memory)
        rs_node_fail(node, "out of memory");
    zp_close(modem);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    (void)self;
    const zp_config *c = node->group->config;
    const zp_schedule *s = node->plan->schedule;
    if (node->index == RS_B) {
        rs_stream stream = frame_stream(node, "early");
        const int early =
            c->early != RS_UNSET ? c->early : (int)(rs_stream_uniform(&stream) * (s->search + 1));
        rs_listen(node, s->latest_opening - early, (size_t)s->window, 0);
        return;
    }
    const rs_span sends = node->plan->sends[RS_A];
    zp_modem modem = {.format = &s->format};
    const rs_sample *samples = zp_open(&modem, node->group->names[RS_A])
                                   ? zp_transmit(&modem, bits, node->group->power[RS_A])
                                   : NULL;
    if (samples)
        rs_send(node, sends.start, samples, rs_span_length(sends));
    finish(&modem, node);
    rs_metric_truth(node, SPEED_ACCURACY, &(rs_sample){(float)s->true_speed}, 1);
    /* From the last opening, as a float would not hold a long delay to a fraction of a sample. */
    rs_metric_truth(node, ARRIVAL_ACCURACY,
                    &(rs_sample){(float)(s->true_arrival - (double)s->latest_opening)}, 1);
}

/* Automatic gain control. */
static void normalise(rs_sample *samples, size_t count)
{
    double energy = 0;
#pragma omp simd reduction(+ : energy)
    for (size_t i = 0; i < count; i++)
        energy += creal(samples[i] * conj(samples[i]));
    const double gain = energy > 0 && isfinite(energy) ? sqrt((double)count / energy) : 0;
    for (size_t i = 0; i < count; i++)
        samples[i] = gain > 0 ? (rs_sample)(samples[i] * gain) : 0;
}

/* False if it finds no frame. */
static bool receive(zp_modem *modem, const zp_recording *heard, zp_timing *timing,
                    rs_sample *symbols, float *snr)
{
    zp_timing candidates[ZP_MAX_CANDIDATES];
    const int count = zp_find_chirps(modem, heard, candidates);
    const rs_sample *spectra =
        count > 0 ? zp_undo_doppler(modem, heard, candidates, count, timing) : NULL;
    return spectra && zp_equalise(modem, spectra, heard->antennas, timing->first_lag, symbols, snr);
}

/* With no symbols, it delivers ratios of 0 or random bits. */
static void deliver(zp_modem *modem, rs_node *node, const rs_sample *symbols, const float *snr)
{
    const zp_format *f = modem->format;
    const size_t count = node->plan->bits[RS_A], symbol_count = (size_t)f->blocks * (size_t)f->data;
    if (rs_soft_wanted(node)) {
        float *ratios = ZP_CALLOC(modem, float, count);
        if (ratios && symbols)
            rs_demap(f->modulation, symbols, snr, symbol_count, 1, ratios);
        if (ratios)
            rs_deliver_soft(node, ratios, count);
        return;
    }
    uint8_t *bits = ZP_CALLOC(modem, uint8_t, count);
    if (!bits)
        return;
    if (symbols) {
        rs_demodulate(f->modulation, symbols, symbol_count, 1, bits);
    } else {
        rs_stream stream = frame_stream(node, "guesses");
        for (size_t i = 0; i < count; i++)
            bits[i] = rs_stream_bits(&stream) & 1;
    }
    rs_deliver(node, bits, count);
}

static void report(rs_node *node, const rs_window *window, const zp_timing *timing)
{
    const zp_schedule *s = node->plan->schedule;
    const double arrival = (double)(window->start - s->latest_opening) +
                           zp_arrival(&s->format, timing, 0) + timing->strongest_lag;
    const double speed = -timing->drift * node->group->wave_speed;
    rs_metric_estimate(node, SPEED_ACCURACY, &(rs_sample){(float)speed}, 1);
    rs_metric_estimate(node, ARRIVAL_ACCURACY, &(rs_sample){(float)arrival}, 1);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    (void)self;
    const zp_format *f = &((const zp_schedule *)node->plan->schedule)->format;
    zp_modem modem = {.format = f};
    zp_open(&modem, node->group->names[RS_A]);
    rs_sample *symbols = ZP_CALLOC(&modem, rs_sample, f->blocks * f->data);
    float *snr = ZP_CALLOC(&modem, float, f->blocks * f->data);
    if (!modem.out_of_memory) {
        normalise(window->samples, window->count * (size_t)node->antennas);
        const zp_recording recording = {window->samples, node->antennas, (int)window->count};
        zp_timing timing;
        const bool found = receive(&modem, &recording, &timing, symbols, snr);
        deliver(&modem, node, found ? symbols : NULL, snr);
        rs_metric_values(node, MISSED, &(float){found ? 0.0F : 1.0F}, 1);
        if (found)
            report(node, window, &timing);
    }
    finish(&modem, node);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "zp-ofdm",
    .version = "1.0",
    .summary = "one-way zero-padded OFDM modem that finds timing, Doppler and channel itself",
    .citation =
        "Li, Zhou, Stojanovic, Freitag and Willett, \"Multicarrier communication over "
        "underwater acoustic channels with nonuniform Doppler shifts\", IEEE J. Oceanic Eng.",
    .params = zp_params,
    .config_size = sizeof(zp_config),
    .schedule_size = sizeof(zp_schedule),
    .wire = wire,
    .plan = zp_plan,
    .frame = frame,
    .heard = heard,
};
