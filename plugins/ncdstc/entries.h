/* What this family adds to plugins/common/samples.h. An output may be the same array as an input.
 */
#ifndef PLUGINS_NCDSTC_ENTRIES_H
#define PLUGINS_NCDSTC_ENTRIES_H

#include "plugins/common/samples.h"

/* out = gain_a a + gain_b b */
void combine(const rs_sample *a, float gain_a, const rs_sample *b, float gain_b, rs_sample *out,
             size_t count);

/* x = x / |x|; zero stays zero. */
void normalise(rs_sample *x, size_t count);

/* Multiplies PSK points, given by their indices: sum = (sum + step) mod 2^order_bits. */
void add_indices(int order_bits, int32_t *sum, const int32_t *step, size_t count);

#endif
