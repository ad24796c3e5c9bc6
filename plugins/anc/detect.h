/* Estimates of the partner's symbols, for slicing. */
#ifndef ANC_DETECT_H
#define ANC_DETECT_H

#include "model.h"

enum { LANES = 16 }; /* chains that are searched at once; see bundle.h */

typedef struct lanes {
    float re[LANES], im[LANES];
} lanes;

/* The best sequence that ends in one point, and what that point adds to the next bin. */
typedef struct survivor {
    float cost[LANES];
    lanes isi;
} survivor;

typedef struct predecessors {
    int32_t state[LANES];
} predecessors;

/* The constellation, and the working memory for anc_longest_chain steps. */
typedef struct anc_trellis {
    const rs_sample *points;
    size_t states;         /* one for each point */
    survivor *survivors;   /* [2][state] */
    predecessors *history; /* [step][state] */
} anc_trellis;

/* Whether symbols share their bins with others, in chains that take a Viterbi search. */
static inline bool anc_has_chains(const anc_model *model)
{
    return !model->at->apart && (model->at->block_delay != 0 || model->shift);
}

static inline size_t anc_longest_chain(const anc_model *model)
{
    return model->at->block_delay ? model->blocks : model->subcarriers;
}

/* The points that explain the spectra best, in the sense of least squares. */
void anc_viterbi(const anc_model *model, const anc_trellis *trellis, rs_sample *estimates);

/* For a model with no chains. */
void anc_combine(const anc_model *model, rs_sample *estimates);

#endif
