#include "phy/medium/radio.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

bool rs_radio_init(rs_radio *radio, size_t antennas, double noise_variance, const rs_stream *noise)
{
    *radio = (rs_radio){
        .antennas = antennas, .noise_deviation = (float)sqrt(noise_variance), .noise_alpha = 2};
    radio->noise = calloc(antennas, sizeof *radio->noise);
    for (size_t a = 0; radio->noise && a < antennas; a++)
        rs_gaussians_init(&radio->noise[a], rs_stream_branch(noise, a));
    return radio->noise != NULL;
}

void rs_radio_free(rs_radio *radio)
{
    free(radio->noise);
    free(radio->heard.items);
    free(radio->own.items);
}

/* The first burst that ends after `time`. Windows mostly come in order, so it is near the last. */
static const rs_burst *first_ending_after(rs_incoming *incoming, int64_t time)
{
    const rs_emission *source = incoming->source;
    size_t i = incoming->cursor;
    while (i > 0 && source->bursts[i - 1].span.end > time)
        i--;
    while (i < source->count && source->bursts[i].span.end <= time)
        i++;
    incoming->cursor = i;
    return source->bursts + i;
}

/* Gaussian noise times the root of a positive stable variable of index alpha / 2 is isotropic
 * alpha-stable. The variable is drawn by Kanter's formula. An impulse is cut at 120 dB over the
 * noise or over unit power, whichever is more, so that a scheme's products stay within a float. */
static void make_impulsive(const rs_radio *radio, size_t antenna, uint64_t first, size_t count,
                           rs_sample *noise)
{
    const double index = radio->noise_alpha / 2;
    const double most = 1e6 / fmin(radio->noise_deviation, 1);
    rs_stream draws = rs_stream_branch(&radio->impulses, antenna);
    rs_stream_skip(&draws, 2 * first);
    for (size_t i = 0; i < count; i++) {
        const double angle = RS_PI * rs_stream_uniform(&draws);
        const double exponential = -log(rs_stream_uniform(&draws));
        const double power =
            log(sin((1 - index) * angle) / exponential) * (1 - index) - log(sin(angle));
        noise[i] *= (float)fmin(sqrt(sin(index * angle) * exp(power / index)), most);
    }
}

void rs_render_noise(const rs_rendering *window, rs_radio *radio)
{
    const size_t lanes = window->workspace->lanes, row = rs_span_length(window->span) * lanes;
    assert(window->antennas <= radio->antennas);
    if (radio->noise_deviation == 0) {
        memset(window->samples, 0, window->antennas * row * sizeof *window->samples);
        return;
    }
    const uint64_t first = (uint64_t)window->span.start * lanes;
    for (size_t a = 0; a < window->antennas; a++) {
        rs_sample *noise = window->samples + a * row;
        rs_gaussians_read(&radio->noise[a], first, row, radio->noise_deviation, noise);
        if (radio->noise_alpha < 2)
            make_impulsive(radio, a, first, row, noise);
    }
}

/* The times of sending, in the emission's frame, that the link brings into the window. */
static rs_span sent_into(rs_span window, const rs_link_info *link, const rs_resampler *retuning)
{
    const int64_t slack = retuning ? 3 + (int64_t)fabs(retuning->drift * (double)window.end) : 0;
    return (rs_span){window.start - link->delay - link->spread - slack,
                     window.end - link->delay - link->lags[0] + slack};
}

__attribute__((noinline)) static bool render_adapted(const rs_rendering *window,
                                                     const rs_channel *channel,
                                                     const rs_resampler *retuning,
                                                     const rs_ports *ports)
{
    assert(window->antennas <= channel->to_antennas);
    rs_channel adapted = *channel;
    adapted.to_antennas = window->antennas;
    adapted.retuning = retuning;
    return rs_channel_pass(&adapted, window->workspace, ports);
}

bool rs_render_signal(const rs_rendering *window, rs_incoming *incoming, const rs_channel *channel,
                      const rs_resampler *retuning, size_t *reached)
{
    const rs_emission *source = incoming->source;
    const rs_link_info *link = &channel->profile->state.info;
    *reached = 0;
    if (source->count == 0 || link->mean_gain == 0)
        return true;
    const rs_span span = rs_span_shift(window->span, -source->start);
    const rs_span sent = sent_into(span, link, retuning);
    for (const rs_burst *burst = first_ending_after(incoming, sent.start);
         burst < source->bursts + source->count && burst->span.start < sent.end; burst++) {
        const rs_ports ports = {burst->samples, burst->span, window->samples, span};
        if (!(retuning || window->antennas != channel->to_antennas
                  ? render_adapted(window, channel, retuning, &ports)
                  : rs_channel_pass(channel, window->workspace, &ports)))
            return false;
        *reached += rs_span_length(rs_span_overlap(burst->span, sent));
    }
    return true;
}

size_t rs_render_deafness(const rs_rendering *window, rs_incoming *own)
{
    if (own->source->count == 0)
        return 0;
    const rs_span span = rs_span_shift(window->span, -own->source->start);
    const size_t length = rs_span_length(span), lanes = window->workspace->lanes;
    const rs_burst *end = own->source->bursts + own->source->count;
    size_t deaf = 0;
    for (const rs_burst *burst = first_ending_after(own, span.start);
         burst < end && burst->span.start < span.end; burst++) {
        const size_t from = (size_t)(RS_MAX(burst->span.start, span.start) - span.start);
        const size_t to = (size_t)(RS_MIN(burst->span.end, span.end) - span.start);
        for (size_t a = 0; a < window->antennas; a++)
            memset(window->samples + (a * length + from) * lanes, 0,
                   (to - from) * lanes * sizeof *window->samples);
        deaf += to - from;
    }
    return deaf;
}
