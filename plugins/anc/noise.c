/* The noise in a terminal's bins: its own, folded, and each relay's, coloured by the downlink. */
#include "soft.h"

#include <math.h>
#include <string.h>

/* What one relay sends into a slot. */
typedef struct forwarded_noise {
    double share; /* of the noise of one whole window */
    int64_t sent; /* a time in the middle of it, at the relay */
} forwarded_noise;

static forwarded_noise find_forwarded(const anc_schedule *s, int r, const rs_link_info *down,
                                      rs_span slot)
{
    const anc_train *sends = &s->relay[r].sends;
    const rs_span heard = {slot.start - down->delay, slot.end - down->delay};
    rs_span sent = anc_train_span(sends);
    int64_t whole = heard.end - heard.start, middle = heard.start + whole / 2;
    if (s->scheme == ANC_HD) { /* a slot is too short to meet two bursts of one relay */
        const int64_t burst = anc_div(heard.end - 1 - sends->start, sends->period);
        sent = anc_train_item(sends, max64(0, min64(burst, sends->count - 1)));
        middle = sent.start + sends->length / 2;
        whole = sends->length + down->spread;
    }
    const int64_t overlap =
        min64(heard.end, sent.end + down->spread) - max64(heard.start, sent.start);
    return (forwarded_noise){(double)max64(overlap, 0) / (double)whole, max64(middle, 0)};
}

/* Room for one downlink's power gain on white noise, as the real parts of `gains`. */
typedef struct noise_gain {
    rs_sample *taps, *correlation, *gains;
} noise_gain;

/* Noise that was sent in blocks meets |H|^2. Of a stream, a window of N samples sees the DFT of the
 * taps' autocorrelation under a triangle of half-width N. */
static void find_noise_gain(const noise_gain *c, const band_dft *dft, const rs_link_info *down,
                            bool stream)
{
    if (!stream) {
        band_response(dft, down, c->taps, 0, c->gains);
        for (size_t k = 0; k < dft->band.used; k++)
            c->gains[k] = rs_abs2f(c->gains[k]);
        return;
    }
    const int size = (int)dft->band.size;
    memset(c->correlation, 0, (size_t)size * sizeof *c->correlation);
    for (int early = 0; early < down->tap_count; early++)
        for (int late = early; late < down->tap_count; late++) {
            const int lag = down->lags[late] - down->lags[early];
            if (lag >= size)
                break;
            const float weight = lag ? 2 * (1 - (float)lag / (float)size) : 1; /* with -lag */
            c->correlation[lag] += weight * c->taps[late] * conjf(c->taps[early]);
        }
    band_forward(dft, c->correlation, 0, c->gains, 1, sqrtf((float)size));
}

static bool add_forwarded(const anc_model *model, rs_node *node, const band_dft *dft, int r,
                          float *noise)
{
    const anc_schedule *s = node->plan->schedule;
    const rs_link_info *down = rs_known_link(node, RS_RELAY(r), node->index);
    const noise_gain c = {.taps = down ? RS_ALLOC(node, rs_sample, (size_t)down->tap_count) : NULL,
                          .correlation = RS_ALLOC(node, rs_sample, dft->band.size),
                          .gains = RS_ALLOC(node, rs_sample, dft->band.used)};
    if (!c.taps || !c.correlation || !c.gains)
        return false;
    const double amplitude = (double)s->relay[r].gain * model->at->scale;
    const double variance = node->group->noise[RS_RELAY(r)] * amplitude * amplitude;
    for (int slot = 0; slot < model->at->slots; slot++, noise += model->subcarriers) {
        const forwarded_noise e = find_forwarded(s, r, down, anc_slot_span(model->at, slot));
        if (slot == 0 || !down->constant) {
            rs_known_taps(node, RS_RELAY(r), node->index, RS_SENT_AT, e.sent, c.taps);
            find_noise_gain(&c, dft, down, s->scheme == ANC_FD);
        }
        for (size_t k = 0; k < model->subcarriers; k++)
            noise[k] += (float)(e.share * variance * crealf(c.gains[k]));
    }
    return true;
}

float *anc_noise_variances(const anc_model *model, rs_node *node, const band_dft *dft)
{
    const anc_reception *at = model->at;
    float *noise = RS_ALLOC(node, float, (size_t)at->slots * model->subcarriers);
    if (!noise)
        return NULL;
    const double per_sample =
        node->group->noise[node->index] * at->scale * at->scale / (double)dft->band.size;
    for (int slot = 0; slot < at->slots; slot++) {
        const double own = per_sample * (double)rs_span_length(anc_slot_span(at, slot));
        for (size_t k = 0; k < model->subcarriers; k++)
            noise[(size_t)slot * model->subcarriers + k] = (float)own;
    }
    return add_forwarded(model, node, dft, 0, noise) && add_forwarded(model, node, dft, 1, noise)
               ? noise
               : NULL;
}
