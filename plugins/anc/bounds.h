/* The pairwise error probability on one subcarrier, for noiseless relays and two equally strong
 * Rayleigh branches whose copies share slots. Numbers in brackets are the paper's equations. */
#ifndef ANC_BOUNDS_H
#define ANC_BOUNDS_H

#include "config.h"

enum { ANC_MAX_BEM_TERMS = 4, ANC_MAX_BEM_BLOCKS = 32 };

typedef struct anc_pair {
    const anc_config *config; /* for blocks and pep_blocks */
    int block_delay;          /* not 0, and smaller in size than the number of blocks */
    double noise;             /* variance in one bin, over the mean power of one branch */
} anc_pair;

/* (15), for fading that is constant over the frame. */
double anc_static_bound(const anc_pair *pair);

/* (16), for fading that is independent from block to block. */
double anc_block_bound(const anc_pair *pair);

/* The Chernoff bound for a basis expansion of `terms` terms. It is averaged over the uplinks by
 * Monte Carlo, and is NaN where that leaves a standard error above 10 %. */
double anc_bem_bound(const anc_pair *pair, int terms);

/* (20), which takes dependent terms to be independent and so is no bound. */
double anc_bem_approximation(const anc_pair *pair, int terms,
                             const rs_link_info *const downlinks[ANC_RELAYS]);

#endif
