/* The detectors against their definitions, which solve a whole system for each symbol. */
#include "plugins/dlcstc/detector.h"

#include <gsl/gsl_randist.h>
#include <relaysim/solve.h>

#include "core/arena.h"
#include "tests/plugins/dlcstc/scenario.h"

enum { MOST = 48, STRIDE = MOST / DLC_CHUNK };

static const double WHITE = 0.05;

typedef struct storage {
    dlc_chunk chunks[MOST * STRIDE];
    dlc_extent extents[MOST];
} storage;

static rs_arena arena;

/* NaN, wherever it is read unwritten. */
static void *allocate(rs_node *node, size_t count, size_t size)
{
    (void)node;
    return memset(rs_arena_vectors(&arena, count, size), 0xff, count * size);
}

static rs_complex gaussian(gsl_rng *random)
{
    const double re = gsl_ran_ugaussian(random);
    return CMPLX(re, gsl_ran_ugaussian(random));
}

/* Input n reaches `band` samples, from about n on. */
static dlc_responses draw(gsl_rng *random, storage *memory, size_t count, size_t samples,
                          size_t band, double variance)
{
    const dlc_responses r = {memory->chunks, memory->extents, count, dlc_chunks(samples), variance};
    for (size_t n = 0; n < count; n++) {
        const size_t first = n + gsl_rng_uniform_int(random, 2) * (samples > count);
        r.extents[n] = (dlc_extent){first, first + band < samples ? first + band : samples};
        for (size_t i = first; i < r.extents[n].end; i++)
            dlc_set(r.chunks + n * r.stride, i, gaussian(random) + (i == first ? 3 : 0));
    }
    return r;
}

static rs_complex entry(const dlc_responses *r, size_t n, size_t i)
{
    return dlc_get(r->chunks + n * r->stride, i);
}

/* The best unbiased linear estimate of symbol n, when those from `first` on interfere with the
 * given power. Zero forcing is the limit of a large one. */
static rs_complex best_estimate(const dlc_responses *h, const dlc_responses *noise, size_t samples,
                                const rs_complex *y, size_t n, size_t first, double power)
{
    rs_complex covariance[MOST * MOST], weights[MOST], output = 0, gain = 0;
    for (size_t i = 0; i < samples; i++) {
        weights[i] = entry(h, n, i);
        for (size_t j = 0; j <= i; j++) {
            rs_complex sum = i == j ? WHITE : 0;
            for (const dlc_responses *g = noise; g < noise + 2; g++)
                for (size_t m = 0; m < g->count; m++)
                    sum += g->variance * entry(g, m, i) * conj(entry(g, m, j));
            for (size_t m = first; m < h->count; m++)
                sum += m == n ? 0 : power * entry(h, m, i) * conj(entry(h, m, j));
            covariance[i * samples + j] = sum;
        }
    }
    ck_assert_uint_eq(rs_solve_hermitian(covariance, weights, samples), samples);
    for (size_t i = 0; i < samples; i++) {
        output += conj(weights[i]) * y[i];
        gain += conj(weights[i]) * entry(h, n, i);
    }
    return output / gain;
}

static const struct {
    size_t samples, symbols, band;
} shapes[] = {{1, 1, 1}, {5, 3, 2}, {24, 20, MOST}, {27, 20, 3}, {47, 13, 9}, {41, 38, 2}};

TEST_EACH(detectors_match_their_definitions, 3 * COUNT(shapes))
{
    static storage memory[3];
    const size_t samples = shapes[_i / 3].samples, band = shapes[_i / 3].band;
    dlc_detector d = {.kind = (dlc_detector_kind)(_i % 3),
                      .modulation = RS_16QAM,
                      .samples = samples,
                      .symbols = shapes[_i / 3].symbols};
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    const dlc_responses h = draw(random, &memory[0], d.symbols, samples, band, 1);
    const dlc_responses noise[2] = {draw(random, &memory[1], samples, samples, band, 0.02),
                                    draw(random, &memory[2], samples / 2, samples, 2, 0.3)};
    rs_sample window[MOST];
    rs_complex y[MOST];
    for (size_t i = 0; i < samples; i++)
        y[i] = window[i] = (rs_sample)(2 * gaussian(random));

    uint8_t bits[4 * MOST], expected_bits[4];
    ck_assert(dlc_detector_start(&d, NULL, allocate));
    dlc_detector_prepare(&d, &h, noise, 2, WHITE);
    dlc_detect(&d, window, bits);

    for (size_t n = 0; n < d.symbols; n++) {
        const bool feedback = d.kind == DLC_MMSE_DFE;
        rs_sample expected = (rs_sample)best_estimate(&h, noise, samples, y, n, feedback ? n : 0,
                                                      d.kind == DLC_ZF ? 1e8 : 1);
        ck_assert_double_lt(cabsf(d.estimates[n] - expected), 1e-4 * (1 + cabsf(expected)));
        rs_demodulate(RS_16QAM, &expected, 1, 1, expected_bits);
        ck_assert_mem_eq(bits + 4 * n, expected_bits, 4);
        rs_modulate(RS_16QAM, expected_bits, 1, 1, &expected);
        for (size_t i = 0; feedback && i < samples; i++)
            y[i] -= entry(&h, n, i) * expected;
    }
    rs_arena_free(&arena);
    gsl_rng_free(random);
}
