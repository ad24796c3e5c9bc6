/* The fast detectors against exhaustive search. */
#include "plugins/ncdstc/ncdstc.h"
#include "plugins/ncdstc/quasi.h"
#include "tests/support/test.h"

#include <math.h>

enum { LANES = 21, VALUES = 4 * LANES, ORDERS = 3 };

static rs_sample psk(double index, int order)
{
    return (rs_sample)cexp(2 * RS_PI * I * index / order);
}

static void fill(const char *name, rs_sample *values)
{
    rs_stream stream = rs_stream_make(1, 0, name, "detectors");
    for (int i = 0; i < VALUES; i++)
        values[i] =
            (rs_sample)(2 * rs_stream_uniform(&stream) * psk(rs_stream_uniform(&stream), 1));
}

static void fill_rotated(int order, rs_sample *x)
{
    rs_stream stream = rs_stream_make(1, 0, "word", "detectors");
    for (int i = 0; i < VALUES; i++)
        x[i] = psk((double)(rs_stream_bits(&stream) % 8) + (i < 2 * LANES ? 0 : 0.5), order);
}

TEST_EACH(a_rotated_codeword_can_be_inverted, ORDERS)
{
    rs_sample x[VALUES], h[VALUES], y[VALUES];
    fill_rotated(2 << _i, x);
    fill("h", h);
    rs_code_multiply(RS_QUASI_ORTHOGONAL, x, h, 1, NULL, y, LANES);
    rs_code_adjoint(RS_QUASI_ORTHOGONAL, x, y, 0.25F, NULL, y, LANES);
    quasi_decouple(x, y, LANES);
    for (int i = 0; i < VALUES; i++)
        ck_assert_double_lt(cabsf(y[i] - h[i]), 1e-4);
}

/* |y - X(known s) h|^2 in one lane, where s has the digits of `word` as its indices. */
static double misfit(int order_bits, int word, const rs_sample *known, const rs_sample *h,
                     const rs_sample *y)
{
    rs_sample x[4], channel[4];
    for (int i = 0; i < 4; i++) {
        x[i] = known[i * LANES] * psk(word >> (i * order_bits), 1 << order_bits);
        channel[i] = h[i * LANES];
    }
    rs_code_multiply(RS_QUASI_ORTHOGONAL, x, channel, 1, NULL, x, 1);
    double sum = 0;
    for (int i = 0; i < 4; i++)
        sum += pow(cabsf(y[i * LANES] - x[i]), 2);
    return sum;
}

TEST_EACH(pairwise_search_finds_the_nearest_quasi_orthogonal_word, ORDERS)
{
    const int order_bits = _i + 1;
    rs_sample known[VALUES], h[VALUES], y[VALUES], z[VALUES];
    int32_t indices[VALUES];
    fill_rotated(1 << order_bits, known);
    fill("h", h);
    fill("y", y);
    rs_code_match(RS_QUASI_ORTHOGONAL, y, h, 1, NULL, z, LANES);
    samples_multiply_conjugate(known, z, 1, NULL, z, VALUES);
    quasi_decide(order_bits, z, known, h, LANES, indices, NULL);
    for (int l = 0; l < LANES; l++) {
        int decided = 0;
        for (int i = 0; i < 4; i++)
            decided |= indices[i * LANES + l] << (i * order_bits);
        double least = INFINITY;
        for (int word = 0; word < 1 << 4 * order_bits; word++)
            least = fmin(least, misfit(order_bits, word, known + l, h + l, y + l));
        ck_assert_double_eq_tol(misfit(order_bits, decided, known + l, h + l, y + l), least, 1e-4);
    }
}

TEST_EACH(pairwise_search_finds_the_best_packed_point, ORDERS)
{
    const int order = 2 << _i;
    rs_sample z[VALUES];
    int32_t fine[LANES], coarse[LANES];
    fill("z", z);
    const symbol_pair pair = {z, z + LANES, z + 2 * LANES, -2 * RS_PI / (order * order)};
    decide_pair(_i + 1, &pair, LANES, fine, coarse);
    for (int l = 0; l < LANES; l++) {
        int best = 0;
        double most = -INFINITY;
        for (int point = 0; point < order * order; point++) {
            const int m = point % order, n = point / order;
            const double score = crealf(conjf(psk(m, order)) * pair.first[l] +
                                        conjf(psk(n, order)) * pair.second[l] +
                                        conjf(psk(point, order * order)) * pair.coupling[l]);
            best = score > most ? point : best;
            most = fmax(most, score);
        }
        ck_assert_int_eq(fine[l] + order * coarse[l], best);
    }
}
