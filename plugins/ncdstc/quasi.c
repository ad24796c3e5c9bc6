#include "plugins/ncdstc/quasi.h"

#include "plugins/ncdstc/pairs.h"

#include <relaysim/plan.h>
#include <relaysim/vector.h>

/* 2 Re(conj(a) b - conj(c) d) */
RS_INLINE float interference(rs_sample a, rs_sample b, rs_sample c, rs_sample d)
{
    return 2 * crealf(conjf(a) * b - conjf(c) * d);
}

/* Applies the inverse of the matrix [1 b; b 1]. */
RS_INLINE void unmix(float b, rs_sample *u, rs_sample *v)
{
    const float gain = 1 / (1 - b * b);
    const rs_sample first = gain * (*u - b * *v), second = gain * (*v - b * *u);
    *u = first;
    *v = second;
}

/* X(x)^H X(x) / 4 is two blocks [1 b; b 1], with opposite signs of b. */
RS_VECTOR_LOOP(decouple, (const rs_sample *x, rs_sample *h, size_t lanes), (x, h, lanes))
{
#pragma omp simd
    for (size_t l = 0; l < lanes; l++) {
        const float b = interference(x[l], x[3 * lanes + l], x[lanes + l], x[2 * lanes + l]) / 4;
        unmix(b, &h[l], &h[lanes + l]);
        unmix(-b, &h[2 * lanes + l], &h[3 * lanes + l]);
    }
}

void quasi_decouple(const rs_sample *x, rs_sample *h, size_t lanes)
{
    decouple(x, h, lanes);
}

/* What |X h|^2 adds to the score of a pair of symbols, as symbol_pair.coupling[lane]. */
RS_VECTOR_LOOP(find_coupling,
               (const rs_sample *h, const rs_sample *first, const rs_sample *second, float sign,
                size_t lanes, rs_sample *restrict coupling),
               (h, first, second, sign, lanes, coupling))
{
    for (size_t l = 0; l < lanes; l++)
        coupling[l] = sign * interference(h[l], h[lanes + l], h[2 * lanes + l], h[3 * lanes + l]) *
                      (first[l] * conjf(second[l]));
}

void quasi_decide(int order_bits, const rs_sample *z, const rs_sample *known, const rs_sample *h,
                  size_t lanes, int32_t *indices, soft_output *soft)
{
    rs_sample coupling[RS_MAX_LANES];
    for (size_t entry = 0; entry < 2; entry++) {
        const size_t first = entry * lanes, second = (3 - entry) * lanes;
        find_coupling(h, known + first, known + second, entry == 0 ? -1 : 1, lanes, coupling);
        const symbol_pair pair = {z + first, z + second, coupling, 2 * RS_PI / (1 << order_bits)};
        decide_pair(order_bits, &pair, lanes, indices + first, indices + second);
        if (soft)
            offer_pair(order_bits, &pair, lanes, entry, 3 - entry, soft);
    }
}
