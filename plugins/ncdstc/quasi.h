/* Receiving the quasi-orthogonal code, whose columns interfere in pairs. Arrays are [4][lane]. */
#ifndef PLUGINS_NCDSTC_QUASI_H
#define PLUGINS_NCDSTC_QUASI_H

#include "plugins/common/differential.h"

/* Turns h = X(x)^H y / 4 into X(x)^-1 y, for x with entries of size 1. */
void quasi_decouple(const rs_sample *x, rs_sample *h, size_t lanes);

/* The PSK indices of the s for which X(known s) h, with an entry-wise product, is nearest to y.
 * z is the matched filter's output for y and h, times conj(known). Unless `soft` is NULL, it is
 * offered every choice. */
void quasi_decide(int order_bits, const rs_sample *z, const rs_sample *known, const rs_sample *h,
                  size_t lanes, int32_t *indices, soft_output *soft);

#endif
