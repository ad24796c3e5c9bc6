#include "plugins/ncdstc/pairs.h"

#include <relaysim/constellation.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>

enum { MAX_ORDER = 64 };

RS_INLINE float dot(rs_sample a, rs_sample b)
{
    return crealf(a) * crealf(b) + cimagf(a) * cimagf(b);
}

/* M trials in place of M^2: for each m, the best n is a slice. Every array is [lane]. */
RS_VECTOR_LOOP(search_pair,
               (int order_bits, const symbol_pair *pair, size_t lanes, int32_t *restrict m,
                int32_t *restrict n),
               (order_bits, pair, lanes, m, n))
{
    const rs_sample *first = pair->first, *second = pair->second, *coupling = pair->coupling;
    const rs_complex psk_step = cexp(CMPLX(0, 2 * RS_PI / (1 << order_bits)));
    const rs_complex turn_step = cexp(CMPLX(0, pair->turn));
    rs_complex psk = 1, turned = 1;
    rs_sample target[RS_MAX_LANES], nearest[RS_MAX_LANES];
    int32_t sliced[RS_MAX_LANES];
    float best[RS_MAX_LANES];
    for (size_t l = 0; l < lanes; l++) {
        best[l] = -INFINITY;
        m[l] = n[l] = 0;
    }
    for (int32_t trial = 0; trial < 1 << order_bits; trial++) {
        for (size_t l = 0; l < lanes; l++)
            target[l] = second[l] + coupling[l] * (rs_sample)turned;
        rs_psk_slice(order_bits, target, lanes, sliced);
        rs_psk_points(order_bits, sliced, lanes, nearest);
        for (size_t l = 0; l < lanes; l++) {
            const float score = dot((rs_sample)psk, first[l]) + dot(nearest[l], target[l]);
            const int32_t gains = -(score > best[l]);
            m[l] ^= (m[l] ^ trial) & gains;
            n[l] ^= (n[l] ^ sliced[l]) & gains;
            best[l] = score > best[l] ? score : best[l];
        }
        psk *= psk_step;
        turned *= turn_step;
    }
}

void decide_pair(int order_bits, const symbol_pair *pair, size_t lanes, int32_t *m, int32_t *n)
{
    search_pair(order_bits, pair, lanes, m, n);
}

void offer_pair(int order_bits, const symbol_pair *pair, size_t lanes, size_t m_entry,
                size_t n_entry, soft_output *soft)
{
    assert(1 << order_bits <= MAX_ORDER);
    const size_t width = (size_t)order_bits;
    rs_sample points[MAX_ORDER];
    for (int32_t i = 0; i < 1 << order_bits; i++)
        rs_psk_points(order_bits, &i, 1, &points[i]);
    float scores[RS_MAX_LANES];
    for (size_t m = 0; m < (size_t)1 << width; m++) {
        const rs_sample turned = (rs_sample)cexp(CMPLX(0, (double)m * pair->turn));
        for (size_t n = 0; n < (size_t)1 << width; n++) {
            for (size_t l = 0; l < lanes; l++)
                scores[l] = dot(points[m], pair->first[l]) +
                            dot(points[n], pair->second[l] + pair->coupling[l] * turned);
            soft_offer(soft, (soft_run){m_entry * width, order_bits, 2 * order_bits}, m ^ m >> 1,
                       scores);
            soft_offer(soft, (soft_run){n_entry * width, order_bits, 2 * order_bits}, n ^ n >> 1,
                       scores);
        }
    }
}
