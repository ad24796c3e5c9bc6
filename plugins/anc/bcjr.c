/* The forward-backward algorithm on the chains that viterbi.c describes, in logarithms. Bahl,
 * Cocke, Jelinek and Raviv, "Optimal decoding of linear codes for minimizing symbol error rate",
 * IEEE Transactions on Information Theory, 1974.
 *
 * A cost is minus the logarithm of a likelihood, up to a constant. Arrays of costs are [state]. */
#include "soft.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A likelihood this many nepers below the best adds less than 1e-4 to it. */
#define NEGLIGIBLE 9.3F

/* The cost of any of `count` exclusive events. */
static float any_of(const float *costs, size_t count)
{
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = costs[i] < costs[best] ? i : best;
    float others = 0;
    for (size_t i = 0; i < count; i++)
        if (i != best && costs[i] - costs[best] < NEGLIGIBLE)
            others += expf(costs[best] - costs[i]);
    return others > 0 ? costs[best] - logf(1 + others) : costs[best];
}

typedef struct chain {
    const anc_model *model;
    const rs_sample *points;
    size_t states, width; /* the latter in bits */
    float *forward;  /* [step][state]: of the bins up to a symbol's copy from the first relay */
    float *backward; /* of all later bins, for the present step */
    float *passed, *terms;
    ptrdiff_t block; /* of the first symbol */
    size_t bin, length;
} chain;

typedef struct place {
    ptrdiff_t block;
    size_t bin;
} place;

static place place_of(const chain *c, size_t step)
{
    return (place){c->block + (ptrdiff_t)step * c->model->at->block_delay,
                   (c->bin + step * c->model->shift) % c->model->subcarriers};
}

/* The bin that holds a step's symbol from the first relay, and the one before from the second. */
static rs_sample bin_at(const chain *c, size_t step)
{
    const place p = place_of(c, step);
    const size_t slot = (size_t)(c->model->at->first_slot[0] + p.block);
    return c->model->spectra[slot * c->model->subcarriers + p.bin];
}

static rs_sample gain_at(const chain *c, int relay, size_t step)
{
    const place p = place_of(c, step);
    return anc_gain_row(c->model, relay, (size_t)p.block)[p.bin];
}

/* Carries the `costs` of a neighbour across the bin that it shares with a symbol. They are NULL at
 * the chain's ends. The least of `out` is made 0, so that rounding does not build up. */
static void pass_bin(const chain *c, rs_sample bin, rs_sample gain, rs_sample neighbour_gain,
                     const float *costs, float *out)
{
    float least = INFINITY;
    for (size_t s = 0; s < c->states; s++) {
        const rs_sample rest = bin - gain * c->points[s];
        for (size_t t = 0; costs && t < c->states; t++)
            c->terms[t] = costs[t] + anc_energy(rest - neighbour_gain * c->points[t]);
        out[s] = costs ? any_of(c->terms, c->states) : anc_energy(rest);
        least = out[s] < least ? out[s] : least;
    }
    for (size_t s = 0; s < c->states; s++)
        out[s] -= least;
}

static void find_ratios(const chain *c, const float *forward, float *ratios)
{
    const size_t half = c->states / 2;
    for (size_t b = 0; b < c->width; b++) {
        size_t next[2] = {0, half};
        for (size_t s = 0; s < c->states; s++)
            c->terms[next[s >> b & 1]++] = forward[s] + c->backward[s];
        const float ratio = any_of(c->terms + half, half) - any_of(c->terms, half);
        ratios[b] = isnan(ratio) ? 0 : ratio;
    }
}

static void weigh_chain(const chain *c, float *ratios)
{
    for (size_t j = 0; j < c->length; j++) {
        float *forward = c->forward + j * c->states;
        pass_bin(c, bin_at(c, j), gain_at(c, 0, j), j ? gain_at(c, 1, j - 1) : 0,
                 j ? forward - c->states : NULL, forward);
    }
    for (size_t j = c->length; j-- > 0;) {
        const bool last = j + 1 == c->length;
        pass_bin(c, bin_at(c, j + 1), gain_at(c, 1, j), last ? 0 : gain_at(c, 0, j + 1),
                 last ? NULL : c->backward, c->passed);
        memcpy(c->backward, c->passed, c->states * sizeof *c->backward);
        const place p = place_of(c, j);
        find_ratios(c, c->forward + j * c->states,
                    ratios + ((size_t)p.block * c->model->subcarriers + p.bin) * c->width);
    }
}

size_t anc_bcjr_bytes(const anc_model *model, size_t states)
{
    return (3 + anc_longest_chain(model)) * states * sizeof(float);
}

void anc_weigh_chains(const anc_model *model, const anc_trellis *trellis, float *ratios)
{
    const size_t states = trellis->states, blocks = model->blocks;
    const size_t stride = (size_t)llabs(model->at->block_delay);
    float *memory = trellis->memory;
    chain c = {.model = model,
               .points = trellis->points,
               .states = states,
               .width = (size_t)__builtin_ctzll(states),
               .backward = memory,
               .passed = memory + states,
               .terms = memory + 2 * states,
               .forward = memory + 3 * states};
    for (size_t m = 0; m < (stride ? stride : blocks); m++) {
        c.block = (ptrdiff_t)(model->at->block_delay < 0 ? blocks - 1 - m : m);
        c.length = stride ? (blocks - m + stride - 1) / stride : model->subcarriers;
        for (c.bin = 0; c.bin < (stride ? model->subcarriers : 1); c.bin++)
            weigh_chain(&c, ratios);
    }
}
