/* Joint decisions on two symbols of a block. */
#ifndef PLUGINS_NCDSTC_PAIRS_H
#define PLUGINS_NCDSTC_PAIRS_H

#include "plugins/common/differential.h"

/* Two PSK symbols, m and n, that have to be decided together. The score of a choice is
 * Re(conj(psk(m)) first + conj(psk(n)) (second + coupling exp(j m turn))). */
typedef struct symbol_pair {
    const rs_sample *first, *second, *coupling; /* [lane] */
    double turn;                                /* radians */
} symbol_pair;

/* Tries each m with the n that suits it best. */
void decide_pair(int order_bits, const symbol_pair *pair, size_t lanes, int32_t *m, int32_t *n);

/* Offers every choice, as entries `m_entry` and `n_entry` of a block. */
void offer_pair(int order_bits, const symbol_pair *pair, size_t lanes, size_t m_entry,
                size_t n_entry, soft_output *soft);

#endif
