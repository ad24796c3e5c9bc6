/* Log-likelihood ratios of the partner's bits. */
#ifndef ANC_SOFT_H
#define ANC_SOFT_H

#include "detect.h"

/* noise.c: the variance of spectra[slot][bin] that the terminal and the relays add, as the known
 * links give it. NULL if the replication has failed. */
float *anc_noise_variances(const anc_model *model, rs_node *node, const band_dft *dft);

/* bcjr.c, for a model with chains and noise of unit variance. Fills ratios[block][subcarrier][bit].
 * Bit b of a point's label is bit b of its index. trellis->memory is of anc_bcjr_bytes. */
size_t anc_bcjr_bytes(const anc_model *model, size_t states);
void anc_bcjr(const anc_model *model, const anc_trellis *trellis, float *ratios);

/* soft.c: delivers the ratios, given the hard decisions as symbols[block][subcarrier]. */
void anc_deliver_ratios(const anc_model *model, rs_node *node, const band_dft *dft,
                        const rs_sample *points, const rs_sample *symbols);

#endif
