/* Log-likelihood ratios of the partner's bits. */
#ifndef ANC_SOFT_H
#define ANC_SOFT_H

#include "detect.h"

/* noise.c: the variance of spectra[slot][bin] that the terminal and the relays add, as the known
 * links give it. NULL if the replication has failed. */
float *anc_noise_variances(const anc_model *model, rs_node *node, const band_dft *dft);

/* Log-likelihoods, up to an offset in each lane. */
typedef struct scores {
    float at[LANES];
} scores;

/* As anc_trellis. Bit b of a point's label is bit b of its index. */
typedef struct anc_soft_trellis {
    const rs_sample *points;
    size_t states;
    scores *forward;  /* [step][state] */
    scores *backward; /* [2][state] */
} anc_soft_trellis;

/* bcjr.c, for a model with chains and noise of unit variance. Fills ratios[block][subcarrier][bit].
 */
void anc_bcjr(const anc_model *model, const anc_soft_trellis *trellis, float *ratios);

/* soft.c: delivers the ratios, given the hard decisions as symbols[block][subcarrier]. */
void anc_deliver_ratios(const anc_model *model, rs_node *node, const band_dft *dft,
                        const rs_sample *points, const rs_sample *symbols);

#endif
