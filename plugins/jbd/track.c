/* An echo that changes within the frame. It comes by a few pairs of paths, each with one delay and
 * one Doppler shift, so the points U of echo.c are sparse in their two-dimensional DFT, where the
 * partner's data are white. Iterative thresholding finds those pairs: Daubechies, Defrise and De
 * Mol, "An iterative thresholding algorithm for linear inverse problems with a sparsity
 * constraint", Communications on Pure and Applied Mathematics, 2004. Once decisions are of use,
 * they take the partner out of U, and weaker pairs come into view. */
#include "codeword.h"
#include "gains.h"

#include <assert.h>
#include <string.h>

enum { PASSES = 20, BLIND_PASSES = 6 }; /* the first of them use no decisions */

/* Over the mean power in a bin of the DFT. White data exceed it in 0.7 % of the bins. */
#define THRESHOLD 5.0

typedef struct tracker {
    const jbd_instance *me;
    size_t delays, shifts;
    rs_sample *cleared; /* [group][entry][subcarrier]: the spectra without the echo found so far */
    rs_sample *rest;    /* likewise: what is left of the echo's vector, and later the vector */
    rs_sample *spreading;         /* [entry][delay][shift]: the echo in delay and Doppler */
    rs_sample *taps;              /* [group][delay] */
    rs_sample *series, *spectrum; /* [shift]: one delay over time, padded, and its DFT */
    rs_sample *symbols;           /* of a group */
    uint8_t *bits;
} tracker;

/* Makes t->rest from `cleared` spectra, less the partner's part as the groups on both sides of each
 * predict it. */
static void remove_partner(const tracker *t, const rs_sample *cleared)
{
    const jbd_format *f = &t->me->format;
    const rs_modulation modulation = t->me->config->modulation;
    const float half = jbd_unitary_gain(f) / 2;
    memcpy(t->rest, cleared, f->groups * f->group_size * sizeof *t->rest);
    for (size_t m = 1; m < f->groups; m++) {
        const rs_sample *now = cleared + m * f->group_size, *before = now - f->group_size;
        rs_sample *rest = t->rest + m * f->group_size, *earlier = rest - f->group_size;
        jbd_match(f, now, before, t->symbols);
        rs_demodulate(modulation, t->symbols, f->group_size, 1, t->bits);
        rs_modulate(modulation, t->bits, f->group_size, 1, t->symbols);
        jbd_multiply(f, t->symbols, before, m + 1 == f->groups ? -2 * half : -half, rest, rest);
        jbd_adjoint(f, t->symbols, now, m == 1 ? -2 * half : -half, earlier, earlier);
    }
}

/* One step for one delay: adds the rest's DFT over time to spreading[shift], shrinks those that do
 * not stand out from `least`, and puts what they give in place of the rest. */
static void refine_delay(const tracker *t, size_t delay, float least, rs_sample *spreading)
{
    const size_t groups = t->me->format.groups;
    for (size_t m = 0; m < t->shifts; m++)
        t->series[m] = m < groups ? t->taps[m * t->delays + delay] : 0;
    rs_dft_forward(t->me->doppler_dft, t->series, 0, t->spectrum, 0, 1, 1);
    for (size_t i = 0; i < t->shifts; i++) {
        const rs_sample value = spreading[i] + t->spectrum[i];
        const float power = (float)rs_abs2(value);
        spreading[i] = power > least ? value * (1 - least / power) : 0;
    }
    rs_dft_inverse(t->me->doppler_dft, spreading, 0, t->series, 0, 1, 1);
    for (size_t m = 0; m < groups; m++)
        t->taps[m * t->delays + delay] = t->series[m];
}

static void refine_entry(const tracker *t, size_t entry)
{
    const jbd_format *f = &t->me->format;
    rs_sample *rest = t->rest + entry * f->subcarriers;
    double energy = 0;
    for (size_t m = 0; m < f->groups; m++) {
        for (size_t k = 0; k < f->subcarriers; k++)
            energy += rs_abs2(rest[m * f->group_size + k]);
        band_inverse(&t->me->dft, rest + m * f->group_size, t->taps + m * t->delays, 0, 1, 1);
    }
    const size_t count = t->delays * t->shifts;
    const float least = (float)(THRESHOLD * energy / (double)count);
    for (size_t delay = 0; delay < t->delays; delay++)
        refine_delay(t, delay, least, t->spreading + entry * count + delay * t->shifts);
    for (size_t m = 0; m < f->groups; m++)
        band_forward(&t->me->dft, t->taps + m * t->delays, 0, rest + m * f->group_size, 1, 1);
}

static void refine(const tracker *t, bool with_decisions)
{
    const jbd_instance *me = t->me;
    const jbd_format *f = &me->format;
    const size_t count = f->groups * f->group_size;
    if (with_decisions)
        remove_partner(t, t->cleared);
    else
        memcpy(t->rest, t->cleared, count * sizeof *t->rest);
    for (size_t at = 0; at < count; at += f->group_size)
        jbd_adjoint(f, me->own + at, t->rest + at, 1 / (float)f->group_blocks, NULL, t->rest + at);
    for (size_t entry = 0; entry < f->group_blocks; entry++)
        refine_entry(t, entry);
    for (size_t at = 0; at < count; at += f->group_size)
        jbd_multiply(f, me->own + at, t->rest + at, -1, me->spectra + at, t->cleared + at);
}

/* A steady echo by many paths is not sparse, and the fit of echo.c does better. Leaves in
 * me->spectra, on each subcarrier, the version of which the decisions explain more. */
static bool keep_the_better(const tracker *t)
{
    const jbd_instance *me = t->me;
    const jbd_format *f = &me->format;
    const size_t n = f->subcarriers, count = f->groups * f->group_size;
    const rs_sample *steady = jbd_find_echo(me);
    double *lead = JBD_ZEROS(me, double, n); /* of the tracked version */
    if (!steady || !lead)
        return false;
    for (size_t at = 0; at < count; at += f->group_size)
        jbd_multiply(f, me->own + at, steady, -1, me->spectra + at, me->spectra + at);
    for (int tracked = 0; tracked < 2; tracked++) {
        remove_partner(t, tracked ? t->cleared : me->spectra);
        for (size_t at = 0; at < count; at += n)
            jbd_add_powers(t->rest + at, n, tracked ? -1 : 1, lead);
    }
    for (size_t at = 0; at < count; at += n)
        for (size_t k = 0; k < n; k++)
            if (lead[k] > 0)
                me->spectra[at + k] = t->cleared[at + k];
    return true;
}

bool jbd_remove_moving_echo(jbd_instance *me)
{
    assert(me->doppler_dft);
    rs_node *node = me->node;
    const jbd_format *f = &me->format;
    const size_t count = f->groups * f->group_size, delays = me->dft.band.size;
    const size_t shifts = jbd_shift_count(me->config), cells = f->group_blocks * delays * shifts;
    const tracker t = {.me = me,
                       .delays = delays,
                       .shifts = shifts,
                       .cleared = RS_ALLOC(node, rs_sample, count),
                       .rest = RS_ALLOC(node, rs_sample, count),
                       .spreading = JBD_ZEROS(me, rs_sample, cells),
                       .taps = RS_ALLOC(node, rs_sample, f->groups * delays),
                       .series = RS_ALLOC(node, rs_sample, shifts),
                       .spectrum = RS_ALLOC(node, rs_sample, shifts),
                       .symbols = RS_ALLOC(node, rs_sample, f->group_size),
                       .bits = RS_ALLOC(node, uint8_t, f->group_bits)};
    if (!t.cleared || !t.rest || !t.spreading || !t.taps || !t.series || !t.spectrum ||
        !t.symbols || !t.bits)
        return false;
    memcpy(t.cleared, me->spectra, count * sizeof *t.cleared);
    for (int pass = 0; pass < PASSES; pass++)
        refine(&t, pass >= BLIND_PASSES);
    return keep_the_better(&t);
}
