#include "model.h"

#include <math.h>
#include <string.h>

#include "plugins/common/samples.h"

/* The way from the partner through one relay to this terminal. */
typedef struct branch {
    rs_node *node;
    const band_dft *dft;
    const anc_schedule *schedule;
    const anc_reception *at;
    const anc_relay_schedule *relay;
    const rs_link_info *up, *down;
    int r, partner;
    int64_t size;                   /* of the DFT */
    float amplitude;                /* all that scales the signal, besides the links */
    rs_sample *up_taps, *down_taps; /* [tap] */
    rs_sample *up_row, *down_row;   /* [subcarrier]; the second repeats its first, for a shift */
    rs_sample *impulse;             /* [size]: the response of both links, wrapped around */
} branch;

/* The amplitude, with the phase that the relay's mixer has at `time` if it shifts. */
static rs_sample branch_factor(const branch *p, int64_t time)
{
    if (p->relay->rule != ANC_SHIFT)
        return p->amplitude;
    const double turn = (double)anc_mod(time, p->size) / (double)p->size;
    return p->amplitude * (rs_sample)cexp(CMPLX(0, 2 * RS_PI * turn));
}

/* When a block of the partner's, after its prefix, starts to reach the relay. */
static int64_t body_arrival(const branch *p, int64_t block)
{
    return anc_train_item(&p->schedule->blocks, block).end - p->size + p->up->delay;
}

/* The diagonal of (8), as gains[subcarrier]: a relay that works on whole blocks multiplies the
 * responses of its two links. Each is taken in the middle of the block. */
static void gains_through_windows(const branch *p, int block, rs_sample *gains)
{
    const anc_relay_schedule *relay = p->relay;
    const int64_t burst =
        (relay->departure[p->partner] - relay->sends.start) / relay->sends.period + block;
    const int64_t source = anc_source_window(relay, burst), half = p->size / 2;
    const int64_t heard = anc_train_item(&relay->listens, source).start;
    const int64_t sent = anc_train_item(&relay->sends, burst).end - p->size;
    const int64_t origin = anc_slot_origin(p->at, p->at->first_slot[p->r] + block);
    const bool folded = p->schedule->scheme == ANC_HD;

    rs_known_taps(p->node, p->partner, RS_RELAY(p->r), RS_ARRIVING_AT, heard + half, p->up_taps);
    rs_known_taps(p->node, RS_RELAY(p->r), p->node->index, folded ? RS_SENT_AT : RS_ARRIVING_AT,
                  (folded ? sent : origin) + half, p->down_taps);
    const rs_sample factor = branch_factor(p, heard);
    for (int t = 0; t < p->down->tap_count; t++)
        p->down_taps[t] *= factor;
    band_response(p->dft, p->up, p->up_taps, body_arrival(p, block + source - burst) - heard,
                  p->up_row);
    band_response(p->dft, p->down, p->down_taps, sent + p->down->delay - origin, p->down_row);

    const size_t used = p->dft->band.used;
    p->down_row[used] = p->down_row[0];
    if (relay->rule == ANC_ALAMOUTI)
        samples_multiply_conjugate(p->up_row, p->down_row, 1, NULL, gains, used);
    else
        samples_multiply(p->up_row, p->down_row + (relay->rule == ANC_SHIFT), 1, NULL, gains, used);
}

/* A relay that repeats a stream shows each downlink tap the uplink as it was at another time, so
 * the two are joined tap by tap, as they are for the middle of the slot. */
static void gains_through_stream(const branch *p, int block, rs_sample *gains)
{
    const int64_t middle = anc_train_item(&p->at->copies[p->r], block).start + p->size / 2;
    const int64_t origin = anc_slot_origin(p->at, p->at->first_slot[p->r] + block);
    memset(p->impulse, 0, (size_t)p->size * sizeof *p->impulse);
    rs_known_taps(p->node, RS_RELAY(p->r), p->node->index, RS_ARRIVING_AT, middle, p->down_taps);
    for (int d = 0; d < p->down->tap_count; d++) {
        const int64_t onward = p->relay->sends.start + p->down->delay + p->down->lags[d];
        const rs_sample factor = p->down_taps[d] * branch_factor(p, origin - onward);
        const int64_t delay = anc_mod(body_arrival(p, block) + onward - origin, p->size);
        rs_known_taps(p->node, p->partner, RS_RELAY(p->r), RS_ARRIVING_AT, middle - onward,
                      p->up_taps);
        for (int u = 0; u < p->up->tap_count; u++)
            p->impulse[(delay + p->up->lags[u]) % p->size] += factor * p->up_taps[u];
    }
    band_forward(p->dft, p->impulse, 0, gains, 1, sqrtf((float)p->size));
}

static bool find_branch(branch *p, rs_node *node, const band_dft *dft, int r)
{
    const anc_schedule *s = node->plan->schedule;
    const int partner = RS_PARTNER(node->index);
    *p = (branch){
        .node = node,
        .dft = dft,
        .schedule = s,
        .at = &s->at[node->index],
        .relay = &s->relay[r],
        .up = rs_known_link(node, partner, RS_RELAY(r)),
        .down = rs_known_link(node, RS_RELAY(r), node->index),
        .r = r,
        .partner = partner,
        .size = s->relay[r].listens.length,
    };
    if (!p->up || !p->down)
        return false;
    p->amplitude = (float)(sqrt(band_boost(&s->band) * node->group->power[partner]) *
                           p->relay->gain * p->at->scale);
    p->up_taps = RS_ALLOC(node, rs_sample, (size_t)p->up->tap_count);
    p->down_taps = RS_ALLOC(node, rs_sample, (size_t)p->down->tap_count);
    p->up_row = RS_ALLOC(node, rs_sample, (size_t)p->size);
    p->down_row = RS_ALLOC(node, rs_sample, (size_t)p->size + 1);
    p->impulse = RS_ALLOC(node, rs_sample, (size_t)p->size);
    return p->up_taps && p->down_taps && p->up_row && p->down_row && p->impulse;
}

static bool find_gains(anc_model *model, rs_node *node, const band_dft *dft, int r)
{
    branch p;
    if (!find_branch(&p, node, dft, r))
        return false;
    const bool constant = p.up->constant && p.down->constant && p.relay->rule != ANC_SHIFT;
    const size_t rows = constant ? 1 : model->blocks;
    model->gain_stride[r] = constant ? 0 : model->subcarriers;
    model->gains[r] = RS_ALLOC(node, rs_sample, rows * model->subcarriers);
    for (size_t m = 0; model->gains[r] && m < rows; m++) {
        rs_sample *row = model->gains[r] + m * model->subcarriers;
        (p.schedule->scheme == ANC_FD ? gains_through_stream : gains_through_windows)(&p, (int)m,
                                                                                      row);
        if (model->shift)
            row[anc_first_data(p.schedule) ? 0 : model->subcarriers - 1] = 0;
    }
    return model->gains[r] != NULL;
}

bool anc_model_make(anc_model *model, rs_node *node, const band_dft *dft)
{
    const anc_config *c = node->group->config;
    const anc_schedule *s = node->plan->schedule;
    *model = (anc_model){
        .subcarriers = s->band.used,
        .blocks = (size_t)c->blocks,
        .shift = c->subcarrier_diversity,
        .at = &s->at[node->index],
        .alamouti = s->relay[1].rule == ANC_ALAMOUTI,
    };
    model->spectra = RS_ALLOC(node, rs_sample, (size_t)model->at->slots * model->subcarriers);
    return model->spectra && find_gains(model, node, dft, 0) && find_gains(model, node, dft, 1);
}

void anc_model_add(const anc_model *model, const rs_sample *symbols, rs_sample *spectra)
{
    const size_t n = model->subcarriers, shift = model->shift;
    for (size_t m = 0; m < model->blocks; m++) {
        const rs_sample *x = symbols + m * n, *gains = anc_gain_row(model, 1, m);
        rs_sample *first = spectra + anc_slot_offset(model, 0, m);
        rs_sample *second = spectra + anc_slot_offset(model, 1, m);
        samples_multiply(x, anc_gain_row(model, 0, m), 1, first, first, n);
        if (model->alamouti) {
            samples_multiply_conjugate(symbols + (m ^ 1) * n, gains, m % 2 ? 1 : -1, second, second,
                                       n);
        } else {
            samples_multiply(x, gains, 1, second + shift, second + shift, n - shift);
            samples_multiply(x + n - shift, gains + n - shift, 1, second, second, shift);
        }
    }
}

rs_sample *anc_model_spectra(const anc_model *model, rs_node *node, const rs_sample *symbols)
{
    const size_t count = (size_t)model->at->slots * model->subcarriers;
    rs_sample *spectra = RS_ALLOC(node, rs_sample, count);
    if (spectra) {
        memset(spectra, 0, count * sizeof *spectra);
        anc_model_add(model, symbols, spectra);
    }
    return spectra;
}
