/* The forward-backward algorithm on the chains of bundle.h, in logarithms. Bahl, Cocke, Jelinek and
 * Raviv, "Optimal decoding of linear codes for minimizing symbol error rate", IEEE Transactions on
 * Information Theory, 1974. */
#include "bundle.h"
#include "soft.h"

#include <assert.h>
#include <math.h>

enum { MAX_WIDTH = 10 }; /* bits in a symbol */

RS_INLINE float larger(float a, float b)
{
    return a > b ? a : b;
}

/* ln(e^a + e^b), within 0.02: ln(1 + e^-d) is close to ln 2 (1 - d / 11.1)^8. */
RS_INLINE float log_sum(float a, float b)
{
    const float line = larger(1 - fabsf(a - b) * (1 / 11.1F), 0), square = line * line;
    return larger(a, b) + (float)M_LN2 * (square * square) * (square * square);
}

/* A bin, and the gains in it of a symbol and of its neighbour in the chain. */
typedef struct section {
    lanes bin, own, other;
} section;

/* Carries the neighbour's scores, `from`, across the bin to the symbol's. At a chain's end, `from`
 * is one score of 0 and the other gain is 0. The best of `to` is made 0, against rounding. */
RS_INLINE void recurse(const section *c, const anc_soft_trellis *trellis, const scores *from,
                       size_t count, scores *restrict to)
{
    scores best;
    for (size_t s = 0; s < trellis->states; s++) {
        lanes own, other;
        multiply(&c->own, trellis->points[s], &own);
        for (size_t t = 0; t < count; t++) {
            multiply(&c->other, trellis->points[t], &other);
            scores term;
#pragma omp simd
            for (size_t l = 0; l < LANES; l++) {
                const float re = c->bin.re[l] - own.re[l] - other.re[l];
                const float im = c->bin.im[l] - own.im[l] - other.im[l];
                term.at[l] = from[t].at[l] - re * re - im * im;
            }
            if (t == 0)
                to[s] = term;
#pragma omp simd
            for (size_t l = 0; l < (t ? LANES : 0); l++)
                to[s].at[l] = log_sum(to[s].at[l], term.at[l]);
        }
        if (s == 0)
            best = to[0];
#pragma omp simd
        for (size_t l = 0; l < LANES; l++)
            best.at[l] = larger(best.at[l], to[s].at[l]);
    }
    for (size_t s = 0; s < trellis->states; s++)
#pragma omp simd
        for (size_t l = 0; l < LANES; l++)
            to[s].at[l] -= best.at[l];
}

/* Adds `backward` to `forward`, and stores the ratios of the symbols at the bundle's step. */
RS_INLINE void store_ratios(const bundle *b, size_t states, const scores *backward,
                            scores *restrict forward, float *ratios)
{
    for (size_t s = 0; s < states; s++)
#pragma omp simd
        for (size_t l = 0; l < LANES; l++)
            forward[s].at[l] += backward[s].at[l];
    const int width = __builtin_ctzll(states);
    float bits[MAX_WIDTH][LANES];
    rs_demap_scores(width, (const float *)forward, LANES, (float *)bits);
    for (size_t l = 0; l < b->width; l++)
        for (int bit = 0; bit < width; bit++) /* a label starts with the index's lowest bit */
            ratios[position(b, b->subcarriers, l) * width + bit] = bits[width - 1 - bit][l];
}

RS_VECTOR_LOOP(forward_backward,
               (const anc_model *model, const anc_soft_trellis *trellis, bundle b, float *ratios),
               (model, trellis, b, ratios))
{
    const rs_sample *bins = model->spectra + anc_slot_offset(model, 0, 0);
    const size_t states = trellis->states;
    const scores end = {{0}};
    scores *backward = trellis->backward, *forward = trellis->forward;
    section c = {0};
    for (size_t j = 0; j < b.length; j++, step_forward(&b)) {
        load(&b, bins, b.subcarriers, &c.bin);
        load(&b, model->gains[0], model->gain_stride[0], &c.own);
        recurse(&c, trellis, j ? forward + (j - 1) * states : &end, j ? states : 1,
                forward + j * states);
        load(&b, model->gains[1], model->gain_stride[1], &c.other);
    }
    c = (section){0};
    for (size_t j = b.length; j-- > 0;) {
        const bool last = j + 1 == b.length;
        scores *now = backward + j % 2 * states;
        load(&b, bins, b.subcarriers, &c.bin);
        step_back(&b);
        load(&b, model->gains[1], model->gain_stride[1], &c.own);
        recurse(&c, trellis, last ? &end : backward + (j + 1) % 2 * states, last ? 1 : states, now);
        load(&b, model->gains[0], model->gain_stride[0], &c.other);
        store_ratios(&b, states, now, forward + j * states, ratios);
    }
}

void anc_bcjr(const anc_model *model, const anc_soft_trellis *trellis, float *ratios)
{
    assert(anc_has_chains(model) && trellis->states <= 1 << MAX_WIDTH);
    for (size_t i = 0; i < bundle_count(model); i++)
        forward_backward(model, trellis, bundle_at(model, i), ratios);
}
