/* Entry-wise arithmetic on arrays of `count` values. An output may be the same array as an input.
 */
#ifndef PLUGINS_NCDSTC_ENTRIES_H
#define PLUGINS_NCDSTC_ENTRIES_H

#include <relaysim/api.h>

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

#endif
