#include "plugins/dlcstc/soft.h"

#include <math.h>
#include <string.h>

/* If the model holds, the mean residual of a symbol and its neighbours on both sides is at most 1,
 * and passes this bound about once in 1000. */
enum { NEIGHBOURS = 4 };
#define LIKELY_RESIDUAL 2.5F

bool dlc_soft_start(dlc_soft *me, rs_node *node, const dlc_detector *d)
{
    const size_t n = d->symbols, width = (size_t)rs_modulation_bits(d->modulation);
    if (!(me->model_snr = RS_ALLOC(node, float, n)) || !(me->snr = RS_ALLOC(node, float, n)) ||
        !(me->residual = RS_ALLOC(node, float, n)) || !(me->variance = RS_ALLOC(node, float, n)) ||
        !(me->estimates = RS_ALLOC(node, rs_sample, n)) ||
        !(me->decided = RS_ALLOC(node, rs_sample, n)) ||
        !(me->error = RS_ALLOC(node, rs_sample, n)) ||
        !(me->points = RS_ALLOC(node, rs_sample, (size_t)1 << width)) ||
        !(me->ratios = RS_ALLOC(node, float, n *width)))
        return false;
    for (size_t label = 0; label < (size_t)1 << width; label++) {
        uint8_t bits[DLC_MAX_SYMBOL_BITS];
        for (size_t b = 0; b < width; b++)
            bits[b] = label >> b & 1;
        rs_modulate(d->modulation, bits, 1, 1, &me->points[label]);
    }
    return true;
}

/* The model leaves out other blocks and senders, errors in the known gains, and cross-talk that is
 * believed cancelled. Where the estimates stray further than it allows, their scatter counts. */
static void allow_for_residual(dlc_soft *me, const dlc_detector *d)
{
    for (size_t n = 0; n < d->symbols; n++)
        me->residual[n] = me->model_snr[n] * (float)rs_abs2(d->estimates[n] - me->decided[n]);
    for (size_t n = 0; n < d->symbols; n++) {
        const size_t first = n > NEIGHBOURS ? n - NEIGHBOURS : 0;
        const size_t end = n + NEIGHBOURS < d->symbols ? n + NEIGHBOURS + 1 : d->symbols;
        float mean = 0;
        for (size_t k = first; k < end; k++)
            mean += me->residual[k] / (float)(end - first);
        me->snr[n] = me->model_snr[n] / (mean > LIKELY_RESIDUAL ? mean : 1);
    }
}

/* The mean and variance of symbol n over the points, each as likely as its estimate makes it. */
static void find_moments(dlc_soft *me, const dlc_detector *d, size_t n)
{
    const size_t order = (size_t)1 << rs_modulation_bits(d->modulation);
    double nearest = HUGE_VAL, total = 0, squares = 0;
    rs_complex sum = 0;
    for (size_t i = 0; i < order; i++)
        nearest = fmin(nearest, rs_abs2(me->estimates[n] - me->points[i]));
    for (size_t i = 0; i < order; i++) {
        const double score = me->snr[n] * (nearest - rs_abs2(me->estimates[n] - me->points[i]));
        const double weight = score < -30 ? 0 : score < 0 ? exp(score) : 1; /* 1 for NaN too */
        const rs_complex error = me->points[i] - me->decided[n];
        total += weight;
        sum += weight * error;
        squares += weight * rs_abs2(error);
    }
    me->error[n] = (rs_sample)(sum / total);
    me->variance[n] = (float)fmax(0, squares / total - rs_abs2(sum / total));
}

/* Soft feedback: each earlier symbol is taken out as its mean in place of its decision, and its
 * variance adds to the noise. */
static void allow_for_wrong_decisions(dlc_soft *me, const dlc_detector *d)
{
    for (size_t n = 0; n < d->symbols; n++) {
        double variance = 1 / (double)me->snr[n];
        for (size_t k = 0; k < n; k++) {
            const rs_complex feedback = dlc_detector_feedback(d, k, n);
            me->estimates[n] -= (rs_sample)(feedback * me->error[k]);
            variance += rs_abs2(feedback) * me->variance[k];
        }
        me->snr[n] = (float)(1 / variance);
        find_moments(me, d, n);
    }
}

const float *dlc_soft_ratios(dlc_soft *me, const dlc_detector *d, const uint8_t *bits)
{
    rs_modulate(d->modulation, bits, d->symbols, 1, me->decided);
    memcpy(me->estimates, d->estimates, d->symbols * sizeof *me->estimates);
    allow_for_residual(me, d);
    if (d->kind == DLC_MMSE_DFE)
        allow_for_wrong_decisions(me, d);
    rs_demap(d->modulation, me->estimates, me->snr, d->symbols, 1, me->ratios);
    return me->ratios;
}
