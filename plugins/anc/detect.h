/* Estimates of the partner's symbols, for slicing. */
#ifndef ANC_DETECT_H
#define ANC_DETECT_H

#include "model.h"

/* The constellation and the working memory of a search along the chains. */
typedef struct anc_trellis {
    const rs_sample *points;
    size_t states; /* one for each point */
    void *memory;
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

size_t anc_trellis_bytes(const anc_model *model, size_t states);

/* The points that explain the spectra best, in the sense of least squares. trellis->memory is of
 * anc_trellis_bytes. */
void anc_viterbi(const anc_model *model, const anc_trellis *trellis, rs_sample *estimates);

/* For a model with no chains. */
void anc_combine(const anc_model *model, rs_sample *estimates);

#endif
