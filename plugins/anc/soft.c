#include "soft.h"

#include <math.h>

/* Beside a signal of unit power. It keeps the ratios finite where there is no noise. */
#define LEAST_NOISE 1e-12

/* The SNR of the estimate that anc_combine gives for a symbol, in noise of unit variance. */
static float combined_snr(const anc_model *model, size_t m, size_t k)
{
    const rs_sample a = anc_gain_row(model, 0, m)[k], b = anc_gain_row(model, 1, m)[k];
    if (!model->alamouti)
        return model->at->apart ? rs_abs2f(a) + rs_abs2f(b) : rs_abs2f(a + b);
    /* The symbol has the gains a and d, and the other of its pair has c and b. */
    const rs_sample c = anc_gain_row(model, 0, m ^ 1)[k], d = anc_gain_row(model, 1, m ^ 1)[k];
    const float other = rs_abs2f(c) + rs_abs2f(b);
    return other > 0 ? rs_abs2f(a * conjf(c) + b * conjf(d)) / other : 0;
}

/* The power that the decisions leave unexplained, as [slot][bin]. An Alamouti pair is not decided
 * jointly, so its bins would show too much; its estimates stand in. */
static float *find_residuals(const anc_model *model, rs_node *node, const rs_sample *symbols)
{
    const size_t n = model->subcarriers, count = (size_t)model->at->slots * n;
    float *residuals = RS_ALLOC(node, float, count);
    rs_sample *estimates = model->alamouti ? RS_ALLOC(node, rs_sample, count) : NULL;
    const rs_sample *explained = model->alamouti ? NULL : anc_model_spectra(model, node, symbols);
    if (!residuals || (!estimates && !explained))
        return NULL;
    if (estimates)
        anc_combine(model, estimates);
    for (size_t i = 0; i < count; i++)
        residuals[i] = estimates
                           ? rs_abs2f(estimates[i] - symbols[i]) * combined_snr(model, i / n, i % n)
                           : rs_abs2f(explained[i] - model->spectra[i]);
    return residuals;
}

/* The mean residual beyond the known noise: errors of the known gains, leaks between subcarriers,
 * and other senders. */
static double find_excess(const float *residuals, const float *noise, size_t count)
{
    double sum = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
        sum += residuals[i] - noise[i];
        squares += (double)noise[i] * noise[i];
    }
    /* The known noise alone gives a sum of this standard deviation. */
    return sum > 2 * sqrt(squares) ? sum / (double)count : 0;
}

/* Makes `white`, the same model with noise of unit variance. */
static bool whiten(const anc_model *model, rs_node *node, const float *noise,
                   const float *residuals, anc_model *white)
{
    const size_t n = model->subcarriers, count = (size_t)model->at->slots * n;
    const double excess = find_excess(residuals, noise, count);
    float *factors = RS_ALLOC(node, float, count);
    white->spectra = RS_ALLOC(node, rs_sample, count);
    for (int r = 0; r < ANC_RELAYS; r++) {
        white->gains[r] = RS_ALLOC(node, rs_sample, model->blocks * n);
        white->gain_stride[r] = n;
    }
    if (!factors || !white->spectra || !white->gains[0] || !white->gains[1])
        return false;
    for (size_t i = 0; i < count; i++) {
        factors[i] = 1 / sqrtf(noise[i] + (float)(excess + LEAST_NOISE));
        white->spectra[i] = factors[i] * model->spectra[i];
    }
    for (int r = 0; r < ANC_RELAYS; r++)
        for (size_t m = 0; m < model->blocks; m++) {
            const float *row = factors + anc_slot_offset(model, r, m);
            const rs_sample *gains = anc_gain_row(model, r, m);
            for (size_t k = 0, bin = r ? model->shift : 0; k < n; k++, bin++)
                white->gains[r][m * n + k] = row[bin < n ? bin : 0] * gains[k];
        }
    return true;
}

static bool demap_combined(const anc_model *white, rs_node *node, float *ratios)
{
    const anc_schedule *s = node->plan->schedule;
    const size_t n = white->subcarriers, count = white->blocks * n;
    rs_sample *estimates = RS_ALLOC(node, rs_sample, count);
    float *snr = RS_ALLOC(node, float, count);
    if (!estimates || !snr)
        return false;
    anc_combine(white, estimates);
    for (size_t m = 0; m < white->blocks; m++)
        for (size_t k = 0; k < n; k++)
            snr[m * n + k] = combined_snr(white, m, k);
    rs_demap(s->modulation, estimates, snr, count, 1, ratios);
    return true;
}

static bool demap_chains(const anc_model *white, rs_node *node, const rs_sample *points,
                         float *ratios)
{
    const size_t states = (size_t)1 << node->plan->bits_per_symbol;
    const anc_soft_trellis trellis = {.points = points,
                                      .states = states,
                                      .forward =
                                          RS_ALLOC(node, scores, anc_longest_chain(white) * states),
                                      .backward = RS_ALLOC(node, scores, 2 * states)};
    if (!trellis.forward || !trellis.backward)
        return false;
    anc_bcjr(white, &trellis, ratios);
    return true;
}

void anc_deliver_ratios(const anc_model *model, rs_node *node, const band_dft *dft,
                        const rs_sample *points, const rs_sample *symbols)
{
    const size_t n = model->subcarriers, width = (size_t)node->plan->bits_per_symbol;
    const float *noise = anc_noise_variances(model, node, dft);
    const float *residuals = find_residuals(model, node, symbols);
    float *ratios = RS_ALLOC(node, float, model->blocks *n *width);
    anc_reception at = *model->at;
    at.weight[0] = at.weight[1] = 1;
    anc_model white = *model;
    white.at = &at;
    if (!noise || !ratios || !residuals || !whiten(model, node, noise, residuals, &white) ||
        !(anc_has_chains(model) ? demap_chains(&white, node, points, ratios)
                                : demap_combined(&white, node, ratios)))
        return;
    for (size_t m = 0; m < model->blocks; m++)
        rs_deliver_soft(node, ratios + (m * n + anc_first_data(node->plan->schedule)) * width,
                        (size_t)node->plan->subcarriers * width);
}
