/* The partner's symbols as a terminal sees them, once its echo is gone and its slots are spectra:
 * (9) and (10). Each symbol appears once for each relay, times a gain, and noise is added. */
#ifndef ANC_MODEL_H
#define ANC_MODEL_H

#include <relaysim/node.h>

#include "schedule.h"

/* Symbol (m, k) appears in spectra[at->first_slot[r] + m][k], except that the second relay moves
 * it `shift` bins up, cyclically. Symbols and their estimates are [block][subcarrier]. */
typedef struct anc_model {
    size_t subcarriers, blocks, shift; /* the first are those of the band */
    const anc_reception *at;
    /* The second relay's block m holds -conj(x[m + 1]) for even m, and conj(x[m - 1]) for odd m. */
    bool alamouti;
    rs_sample *spectra;             /* [slot][bin] */
    rs_sample *gains[ANC_RELAYS];   /* [block][subcarrier] */
    size_t gain_stride[ANC_RELAYS]; /* 0 if all blocks share one row */
} anc_model;

static inline const rs_sample *anc_gain_row(const anc_model *model, int relay, size_t block)
{
    return model->gains[relay] + block * model->gain_stride[relay];
}

/* Where the slot that holds a relay's block starts within [slot][bin]. */
static inline size_t anc_slot_offset(const anc_model *model, int relay, size_t block)
{
    return ((size_t)model->at->first_slot[relay] + block) * model->subcarriers;
}

/* Builds the model from what the node knows of the links, with room for spectra that the caller
 * fills. Returns false if the replication has failed. */
bool anc_model_make(anc_model *model, rs_node *node, const band_dft *dft);

/* Adds to spectra[slot][bin] what `symbols` would bring. */
void anc_model_add(const anc_model *model, const rs_sample *symbols, rs_sample *spectra);

/* What `symbols` would bring with no noise, as [slot][bin]; NULL when out of memory. */
rs_sample *anc_model_spectra(const anc_model *model, rs_node *node, const rs_sample *symbols);

#endif
