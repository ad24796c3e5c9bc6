#include <relaysim/constellation.h>
#include <relaysim/random.h>

#include <float.h>
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

enum { MODULATIONS = RS_1024QAM + 1, MAX_WIDTH = 10, MAX_ORDER = 1 << MAX_WIDTH, VALUES = 140 };

/* From the log-likelihoods of all labels; bit 0 is the most significant. */
static double brute_force(int width, const double *scores, int bit)
{
    double sums[2] = {-HUGE_VAL, -HUGE_VAL};
    for (int label = 0; label < 1 << width; label++) {
        double *sum = &sums[label >> (width - 1 - bit) & 1];
        *sum = fmax(*sum, scores[label]) + log1p(exp(-fabs(*sum - scores[label])));
    }
    return fmax(-1e4, fmin(sums[0] - sums[1], 1e4));
}

TEST_EACH(ratios_are_those_of_brute_force, 3 * MODULATIONS)
{
    const rs_modulation modulation = (rs_modulation)(_i / 3);
    const size_t lanes = (size_t[]){1, 7, 70}[_i % 3];
    const size_t width = (size_t)rs_modulation_bits(modulation), order = (size_t)1 << width;
    static uint8_t labels[MAX_WIDTH * MAX_ORDER];
    rs_sample points[MAX_ORDER], symbols[VALUES];
    float snr[VALUES], ratios[MAX_WIDTH * VALUES];
    for (size_t i = 0; i < order * width; i++)
        labels[i] = (i / width) >> (width - 1 - i % width) & 1;
    rs_modulate(modulation, labels, order, 1, points);
    rs_stream stream = rs_stream_make(1, 0, "test", "symbols");
    for (size_t s = 0; s < VALUES; s++) {
        symbols[s] = (rs_sample)CMPLX(rs_stream_gaussian(&stream), rs_stream_gaussian(&stream));
        snr[s] = (float)pow(10, 6 * rs_stream_uniform(&stream) - 2);
    }
    rs_demap(modulation, symbols, snr, VALUES / lanes, lanes, ratios);
    for (size_t s = 0; s < VALUES; s++) {
        double scores[MAX_ORDER];
        for (size_t i = 0; i < order; i++)
            scores[i] = -snr[s] * pow(cabs((rs_complex)symbols[s] - points[i]), 2);
        /* The points and scores are rounded to floats. */
        const double tolerance = 16 * FLT_EPSILON * (1 + snr[s] * (1 + cabsf(symbols[s])));
        for (size_t b = 0; b < width; b++)
            ck_assert_double_eq_tol(ratios[(s / lanes * width + b) * lanes + s % lanes],
                                    brute_force((int)width, scores, (int)b), tolerance);
    }
}

TEST_EACH(ratios_are_finite_for_any_input, MODULATIONS)
{
    const rs_modulation modulation = (rs_modulation)_i;
    const float values[] = {0, 1e-40F, 0.3F, -1, 1e20F, FLT_MAX, -INFINITY, INFINITY, NAN};
    const size_t n = RS_COUNT(values);
    for (size_t i = 0; i < n * n * n; i++) {
        const rs_sample symbol = CMPLXF(values[i % n], values[i / n % n]);
        const float snr = values[i / n / n];
        float ratios[MAX_WIDTH];
        rs_demap(modulation, &symbol, &snr, 1, 1, ratios);
        for (int b = 0; b < rs_modulation_bits(modulation); b++)
            if (!(fabsf(ratios[b]) <= (snr > 0 ? 1e4F : 0)))
                ck_abort_msg("case %zu gives %g", i, ratios[b]);
    }
}

TEST_EACH(without_noise_the_signs_are_the_decisions, MODULATIONS)
{
    const rs_modulation modulation = (rs_modulation)_i;
    const rs_sample symbol = CMPLXF(-0.83F, 0.41F);
    float ratios[MAX_WIDTH];
    uint8_t bits[MAX_WIDTH];
    rs_demap(modulation, &symbol, &(float){INFINITY}, 1, 1, ratios);
    rs_demodulate(modulation, &symbol, 1, 1, bits);
    for (int b = 0; b < rs_modulation_bits(modulation); b++)
        ck_assert_float_eq(ratios[b], bits[b] ? -1e4F : 1e4F);
}

TEST(any_scores_give_ratios)
{
    enum { WIDTH = 7, LANES = 70 };
    static float scores[1 << WIDTH][LANES], ratios[WIDTH][LANES];
    rs_stream stream = rs_stream_make(1, 0, "test", "scores");
    for (int i = 0; i < LANES << WIDTH; i++)
        scores[i / LANES][i % LANES] = (float)(rs_stream_gaussian(&stream) * (i % LANES) - 200);
    rs_demap_scores(WIDTH, (const float *)scores, LANES, (float *)ratios);
    for (int lane = 0; lane < LANES; lane++) {
        double column[1 << WIDTH];
        for (int label = 0; label < 1 << WIDTH; label++)
            column[label] = scores[label][lane];
        for (int b = 0; b < WIDTH; b++)
            ck_assert_double_eq_tol(ratios[b][lane], brute_force(WIDTH, column, b), 1e-4);
    }
}
