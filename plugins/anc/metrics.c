/* With y = H x + noise on one subcarrier, the rival x - d is preferred when
 *
 *     |y - H (x - d)|^2 - |y - H x|^2  =  |H d|^2 + 2 Re (H d)^H y - 2 Re x^H H^H H d  <  0.
 *
 * That is linear in x, so the sender states (x, 1), the receiver gives the factors, and the host
 * takes the sum. Its distribution does not depend on x, so the frame carries ordinary data. */
#include "metrics.h"

#include <assert.h>

void anc_pep_truth(rs_node *node, const rs_sample *symbols)
{
    const anc_config *c = node->group->config;
    const size_t n = (size_t)node->plan->subcarriers, blocks = (size_t)c->blocks;
    rs_sample *terms = RS_ALLOC(node, rs_sample, n * (blocks + 1));
    if (!terms)
        return;
    for (size_t k = 0; k < n; k++)
        for (size_t m = 0; m <= blocks; m++)
            terms[k * (blocks + 1) + m] = m < blocks ? symbols[m * n + k] : 1;
    rs_metric_truth(node, ANC_METRIC_PEP, terms, n * (blocks + 1));
}

/* `image` is H d, as [slot][bin]. */
static void find_pep_factors(const anc_model *model, const rs_sample *image, size_t k,
                             rs_sample *factors)
{
    for (size_t m = 0; m < model->blocks; m++) {
        factors[m] = 0;
        for (int r = 0; r < ANC_RELAYS; r++)
            factors[m] -=
                2 * conjf(anc_gain_row(model, r, m)[k]) * image[anc_slot_offset(model, r, m) + k];
    }
    float rest = 0;
    for (size_t i = k; i < (size_t)model->at->slots * model->subcarriers; i += model->subcarriers)
        rest += crealf(conjf(image[i]) * (image[i] + 2 * model->spectra[i]));
    factors[model->blocks] = rest;
}

void anc_pep_estimate(rs_node *node, const anc_model *model)
{
    assert(!model->shift && !model->alamouti);
    const size_t n = model->subcarriers, terms = model->blocks + 1;
    rs_sample *difference = RS_ALLOC(node, rs_sample, n * model->blocks);
    rs_sample *factors = RS_ALLOC(node, rs_sample, n * terms);
    if (!difference || !factors)
        return;
    for (size_t m = 0; m < model->blocks; m++) {
        const float d = (float)anc_pep_difference(node->group->config, (int64_t)m);
        for (size_t k = 0; k < n; k++)
            difference[m * n + k] = d;
    }
    const rs_sample *image = anc_model_spectra(model, node, difference);
    if (!image)
        return;
    for (size_t k = 0; k < n; k++)
        find_pep_factors(model, image, k, factors + k * terms);
    rs_metric_estimate(node, ANC_METRIC_PEP, factors, n * terms);
}

void anc_measure_sinr(rs_node *node, const anc_model *model, const rs_sample *symbols)
{
    const size_t count = (size_t)model->at->slots * model->subcarriers;
    const rs_sample *explained = anc_model_spectra(model, node, symbols);
    if (!explained)
        return;
    rs_metric_truth(node, ANC_METRIC_SINR + node->index, explained, count);
    rs_metric_estimate(node, ANC_METRIC_SINR + node->index, model->spectra, count);
}
