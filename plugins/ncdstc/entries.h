/* Entry-wise arithmetic on arrays of `count` values. An output may be the same array as an input.
 */
#ifndef PLUGINS_NCDSTC_ENTRIES_H
#define PLUGINS_NCDSTC_ENTRIES_H

#include "plugins/common/differential.h"

void scale(const rs_sample *x, float gain, rs_sample *out, size_t count);

/* out = gain_a a + gain_b b */
void combine(const rs_sample *a, float gain_a, const rs_sample *b, float gain_b, rs_sample *out,
             size_t count);

void multiply(const rs_sample *a, const rs_sample *b, rs_sample *out, size_t count);

/* out = a conj(b) */
void multiply_conjugate(const rs_sample *a, const rs_sample *b, rs_sample *out, size_t count);

/* x = x / |x|; zero stays zero. */
void normalise(rs_sample *x, size_t count);

/* Multiplies PSK points, given by their indices: sum = (sum + step) mod 2^order_bits. */
void add_indices(int order_bits, int32_t *sum, const int32_t *step, size_t count);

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
