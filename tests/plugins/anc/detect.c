/* The detectors against a search through every sequence, on spectra that are pure noise. */
#include "plugins/anc/soft.h"

#include <math.h>
#include <stdlib.h>

#include "tests/support/test.h"

enum { MAX_BINS = 512, MAX_POINTS = 8, MAX_STEPS = 9 };

typedef struct trial {
    int subcarriers, blocks, block_delay, shift, points;
} trial;

typedef struct problem {
    trial size;
    anc_reception at;
    rs_sample points[MAX_POINTS], spectra[MAX_BINS], gains[ANC_RELAYS][MAX_BINS];
} problem;

static void draw(rs_stream *stream, rs_sample *values)
{
    for (int i = 0; i < 2 * MAX_BINS; i++)
        ((float *)values)[i] = (float)rs_stream_gaussian(stream);
}

static void pose(problem *p, trial size, int seed)
{
    const bool apart = abs(size.block_delay) >= size.blocks;
    const int lag = apart ? size.blocks : size.block_delay;
    p->size = size;
    p->at = (anc_reception){.block_delay = size.block_delay,
                            .apart = apart,
                            .first_slot = {lag < 0 ? -lag : 0, lag < 0 ? 0 : lag},
                            .slots = size.blocks + abs(lag),
                            .weight = {1, 1}};
    for (int i = 0; i < size.points; i++)
        p->points[i] = (rs_sample)cexp(CMPLX(0, 2 * RS_PI * i / size.points));
    rs_stream stream = rs_stream_make((uint64_t)seed, 0, "anc", "spectra");
    draw(&stream, p->spectra);
    draw(&stream, p->gains[0]);
    draw(&stream, p->gains[1]);
    for (int m = 0; size.shift && m < size.blocks; m++) /* the empty subcarrier */
        p->gains[0][m * size.subcarriers] = p->gains[1][m * size.subcarriers] = 0;
}

/* The symbols on subcarriers first..first + width - 1 are the digits of `sequence`. */
static double distance(const problem *p, int first, int width, int sequence)
{
    const int n = p->size.subcarriers;
    rs_complex rest[32];
    for (int i = 0; i < p->at.slots * width; i++)
        rest[i] = p->spectra[i / width * n + first + i % width];
    for (int i = 0; i < p->size.blocks * width; i++, sequence /= p->size.points) {
        const int m = i / width, k = i % width;
        for (int r = 0; r < ANC_RELAYS; r++)
            rest[(p->at.first_slot[r] + m) * width + (k + r * p->size.shift) % width] -=
                p->gains[r][m * n + first + k] * p->points[sequence % p->size.points];
    }
    double sum = 0;
    for (int i = 0; i < p->at.slots * width; i++)
        sum += creal(rest[i] * conj(rest[i]));
    return sum;
}

static int best_sequence(const problem *p, int first, int width)
{
    const int count = (int)lround(pow(p->size.points, p->size.blocks * width));
    int best = 0;
    double least = INFINITY;
    for (int sequence = 0; sequence < count; sequence++) {
        const double d = distance(p, first, width, sequence);
        best = d < least ? sequence : best;
        least = fmin(d, least);
    }
    return best;
}

static anc_model model_of(problem *p)
{
    const size_t n = (size_t)p->size.subcarriers;
    return (anc_model){.subcarriers = n,
                       .blocks = (size_t)p->size.blocks,
                       .shift = (size_t)p->size.shift,
                       .at = &p->at,
                       .spectra = p->spectra,
                       .gains = {p->gains[0], p->gains[1]},
                       .gain_stride = {n, n}};
}

static void detect(problem *p, rs_sample *estimates)
{
    const anc_model model = model_of(p);
    static survivor survivors[2 * MAX_POINTS];
    static predecessors history[MAX_STEPS * MAX_POINTS];
    const anc_trellis trellis = {p->points, (size_t)p->size.points, survivors, history};
    if (anc_has_chains(&model))
        anc_viterbi(&model, &trellis, estimates);
    else
        anc_combine(&model, estimates);
}

/* 19 subcarriers fill one bundle of chains and part of another. */
static const trial trials[] = {
    {19, 6, -3, 0, 4}, {19, 6, -2, 0, 4}, {19, 6, -1, 0, 4}, {19, 6, 0, 0, 4}, {19, 6, 1, 0, 4},
    {19, 6, 2, 0, 4},  {19, 6, 3, 0, 4},  {19, 6, 4, 0, 4},  {19, 6, 7, 0, 4}, {19, 4, 1, 0, 8},
    {19, 9, -2, 0, 2}, {3, 2, 0, 1, 4},   {7, 1, 0, 1, 4},   {4, 2, 1, 1, 4},  {3, 4, -1, 1, 2},
    {3, 5, 2, 1, 2},   {3, 2, 2, 1, 4},
};

TEST_EACH(decisions_equal_those_of_an_exhaustive_search, sizeof trials / sizeof *trials)
{
    static problem p;
    static rs_sample estimates[MAX_BINS];
    const trial size = trials[_i];
    pose(&p, size, _i);
    detect(&p, estimates);
    const int width = size.shift ? size.subcarriers : 1;
    for (int first = 0; first < size.subcarriers; first += width) {
        int sequence = best_sequence(&p, first, width);
        for (int i = 0; i < size.blocks * width; i++, sequence /= size.points) {
            const rs_sample estimate = estimates[i / width * size.subcarriers + first + i % width];
            const double angle = cargf(estimate * conjf(p.points[sequence % size.points]));
            if (!size.shift || i % width)
                ck_assert_double_lt(fabs(angle), RS_PI / size.points);
        }
    }
}

/* sums[bit of the sequence's number][its value] takes the likelihood of every sequence. */
static void sum_likelihoods(const problem *p, int first, int width, int bits, double sums[][2])
{
    for (int sequence = 0; sequence < 1 << bits; sequence++) {
        const double likelihood = exp(-distance(p, first, width, sequence));
        for (int bit = 0; bit < bits; bit++)
            sums[bit][sequence >> bit & 1] += likelihood;
    }
}

TEST_EACH(ratios_of_chains_equal_sums_over_every_sequence, sizeof trials / sizeof *trials)
{
    static problem p;
    static float ratios[3 * MAX_BINS];
    const trial size = trials[_i];
    pose(&p, size, _i);
    const anc_model model = model_of(&p);
    if (!anc_has_chains(&model))
        return;
    const size_t states = (size_t)size.points;
    static scores forward[MAX_STEPS * MAX_POINTS], backward[2 * MAX_POINTS];
    anc_bcjr(&model, &(anc_soft_trellis){p.points, states, forward, backward}, ratios);
    const int width = size.shift ? size.subcarriers : 1, each = __builtin_ctzll(states);
    for (int first = 0; first < size.subcarriers; first += width) {
        double sums[16][2] = {{0}};
        sum_likelihoods(&p, first, width, size.blocks * width * each, sums);
        for (int bit = 0; bit < size.blocks * width * each; bit++) {
            const int i = bit / each, symbol = i / width * size.subcarriers + first + i % width;
            ck_assert_double_eq_tol(ratios[symbol * each + bit % each],
                                    log(sums[bit][0] / sums[bit][1]),
                                    0.05); /* a few of log_sum's errors */
        }
    }
}
