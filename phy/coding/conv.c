/* A state is the last six data bits, the newest lowest. */
#include "phy/coding/conv.h"

#include <relaysim/vector.h>

#include <string.h>

#include "core/array.h"

enum { TAIL = 6, STATES = 64, HALF = STATES / 2 };
enum { FIRST_TAPS = 0x6D, SECOND_TAPS = 0x4F }; /* 133 and 171, with the newest bit lowest */
enum { RUN = 16 };                              /* steps whose decisions share an int16_t */

/* Which of the bits of rate 1/2 are sent. */
static const struct pattern {
    size_t period;
    uint8_t sent[6];
} patterns[] = {
    [RS_RATE_1_2] = {2, {1, 1}},
    [RS_RATE_2_3] = {4, {1, 1, 1, 0}},
    [RS_RATE_3_4] = {6, {1, 1, 1, 0, 0, 1}},
};

size_t rs_conv_bits(rs_conv_rate rate, size_t data_bits)
{
    /* Each period sends one bit more than it has steps, and so does a part of one. */
    const size_t steps = data_bits + TAIL, period = patterns[rate].period / 2;
    return steps + (steps + period - 1) / period;
}

static size_t whole_runs(size_t data_bits)
{
    return (data_bits + TAIL + RUN - 1) / RUN;
}

size_t rs_conv_work_size(size_t data_bits)
{
    return whole_runs(data_bits) * (STATES + 2 * RUN);
}

/* `in` has TAIL bits before the first step. */
RS_VECTOR_LOOP(convolve, (const uint8_t *restrict in, size_t steps, uint8_t *restrict out),
               (in, steps, out))
{
    for (size_t t = 0; t < steps; t++) {
        const uint8_t both = in[t + 6] ^ in[t + 4] ^ in[t + 3] ^ in[t];
        out[2 * t] = (both ^ in[t + 1]) & 1;
        out[2 * t + 1] = (both ^ in[t + 5]) & 1;
    }
}

void rs_conv_encode(rs_conv_rate rate, const uint8_t *data, size_t data_bits, int16_t *work,
                    uint8_t *bits)
{
    const size_t steps = data_bits + TAIL;
    uint8_t *padded = (uint8_t *)work, *all = padded + TAIL + steps;
    memset(padded, 0, TAIL);
    memset(mempcpy(padded + TAIL, data, data_bits), 0, TAIL);
    convolve(padded, steps, rate == RS_RATE_1_2 ? bits : all);
    if (rate == RS_RATE_1_2)
        return;
    const struct pattern *pattern = &patterns[rate];
    for (size_t i = 0, phase = 0; i < 2 * steps; i++) {
        if (pattern->sent[phase])
            *bits++ = all[i];
        phase = phase + 1 == pattern->period ? 0 : phase + 1;
    }
}

/* What a level adds to the cost of the branch from state i to 2 i: itself if that sends a 1. */
#define SIGN(i, taps) (2 * __builtin_parity(2 * (i) & (taps)) - 1)
#define SIGNS_4(i, taps)                                                                           \
    SIGN(i, taps), SIGN((i) + 1, taps), SIGN((i) + 2, taps), SIGN((i) + 3, taps)
#define SIGNS_16(i, taps)                                                                          \
    SIGNS_4(i, taps), SIGNS_4((i) + 4, taps), SIGNS_4((i) + 8, taps), SIGNS_4((i) + 12, taps)
static const int16_t first_signs[HALF] = {SIGNS_16(0, FIRST_TAPS), SIGNS_16(16, FIRST_TAPS)};
static const int16_t second_signs[HALF] = {SIGNS_16(0, SECOND_TAPS), SIGNS_16(16, SECOND_TAPS)};

/* One step of Viterbi's algorithm. States i and i + HALF lead to 2 i and 2 i + 1, whose decisions
 * are shifted into even[i] and odd[i]: a 1 for the branch from i + HALF. */
RS_INLINE void add_compare_select(const int16_t *levels, const int16_t *restrict costs,
                                  int16_t *restrict next, uint16_t *restrict even,
                                  uint16_t *restrict odd)
{
    const int16_t first = levels[0], second = levels[1];
#pragma omp simd
    for (size_t i = 0; i < HALF; i++) {
        const int16_t branch = (int16_t)(first_signs[i] * first + second_signs[i] * second);
        const int16_t low_0 = (int16_t)(costs[i] + branch), low_1 = (int16_t)(costs[i] - branch);
        const int16_t high_0 = (int16_t)(costs[i + HALF] - branch);
        const int16_t high_1 = (int16_t)(costs[i + HALF] + branch);
        next[2 * i] = (int16_t)RS_MIN(low_0, high_0);
        next[2 * i + 1] = (int16_t)RS_MIN(low_1, high_1);
        even[i] = (uint16_t)(2 * even[i] - (high_0 < low_0 ? -1 : 0));
        odd[i] = (uint16_t)(2 * odd[i] - (high_1 < low_1 ? -1 : 0));
    }
}

/* levels is [run][step][2], and decisions [run][state] with a run's last step lowest. Costs differ
 * by at most 24 RS_CONV_LIMIT and move by 32 RS_CONV_LIMIT in a run, so they fit 16 bits. */
RS_VECTOR_LOOP(find_survivors,
               (const int16_t *restrict levels, size_t runs, uint16_t *restrict decisions),
               (levels, runs, decisions))
{
    _Alignas(64) int16_t costs[STATES], next[STATES];
    for (size_t i = 0; i < STATES; i++)
        costs[i] = 24 * RS_CONV_LIMIT + 1;
    costs[0] = 0;
    for (; runs > 0; runs--, decisions += STATES) {
        _Alignas(64) uint16_t even[HALF] = {0}, odd[HALF] = {0};
        for (size_t t = 0; t < RUN; t += 2, levels += 4) {
            add_compare_select(levels, costs, next, even, odd);
            add_compare_select(levels + 2, next, costs, even, odd);
        }
        for (size_t i = 0; i < HALF; i++) {
            decisions[2 * i] = even[i];
            decisions[2 * i + 1] = odd[i];
        }
        const int16_t base = costs[0];
        for (size_t i = 0; i < STATES; i++)
            costs[i] = (int16_t)(costs[i] - base);
    }
}

void rs_conv_decode(rs_conv_rate rate, const int16_t *levels, size_t data_bits, int16_t *work,
                    uint8_t *data)
{
    const size_t steps = data_bits + TAIL, padded = whole_runs(data_bits) * RUN;
    const struct pattern *pattern = &patterns[rate];
    if (rate == RS_RATE_1_2)
        memcpy(work, levels, 2 * steps * sizeof *work);
    else
        for (size_t i = 0, phase = 0; i < 2 * steps; i++) {
            work[i] = (int16_t)(pattern->sent[phase] ? *levels++ : 0);
            phase = phase + 1 == pattern->period ? 0 : phase + 1;
        }
    memset(work + 2 * steps, 0, 2 * (padded - steps) * sizeof *work);
    uint16_t *decisions = (uint16_t *)work + 2 * padded;
    find_survivors(work, padded / RUN, decisions);

    /* A step's decision is the bit that left the state, which is the data bit TAIL steps before. */
    for (size_t t = steps - 1, state = 0; t >= TAIL; t--) {
        const size_t bit = decisions[t / RUN * STATES + state] >> (RUN - 1 - t % RUN) & 1;
        data[t - TAIL] = (uint8_t)bit;
        state = state >> 1 | bit * HALF;
    }
}
