#include "phy/counter.h"

#include <relaysim/vector.h>

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

/* Bits are 0 or 1, so a word's bytes can be summed by one multiplication. */
RS_INLINE int32_t count_ones(const uint8_t *bits, size_t count)
{
    enum { RUN = 248 }; /* the sum of a run fits a byte */
    int32_t ones = 0;
    size_t i = 0;
    while (i + 8 <= count) {
        const size_t words = RS_MIN(count - i, RUN) / 8;
        uint64_t sums = 0;
        for (size_t w = 0; w < words; w++) {
            uint64_t word;
            memcpy(&word, bits + i + 8 * w, 8);
            sums += word;
        }
        ones += (int32_t)(sums * UINT64_C(0x0101010101010101) >> 56);
        i += 8 * words;
    }
    for (; i < count; i++)
        ones += bits[i];
    return ones;
}

RS_VECTOR_LOOP(count_one_lane,
               (const uint8_t *wrong, size_t blocks, size_t block_bits, rs_lane_errors *errors),
               (wrong, blocks, block_bits, errors))
{
    int32_t bit_errors = 0, block_errors = 0;
    for (size_t b = 0; b < blocks; b++) {
        const int32_t ones = count_ones(wrong + b * block_bits, block_bits);
        bit_errors += ones;
        block_errors += ones > 0;
    }
    errors->bits[0] = bit_errors;
    errors->blocks[0] = block_errors;
}

RS_INLINE void spill(uint8_t *restrict counts, size_t lanes, int32_t *restrict totals)
{
    for (size_t lane = 0; lane < lanes; lane++) {
        totals[lane] += counts[lane];
        counts[lane] = 0;
    }
}

/* Counts in bytes, which are spilled into the totals before they can overflow. */
RS_VECTOR_LOOP(count_lanes,
               (const uint8_t *restrict wrong, size_t blocks, size_t block_bits, size_t lanes,
                rs_lane_errors *restrict errors),
               (wrong, blocks, block_bits, lanes, errors))
{
    _Alignas(64) uint8_t bits[RS_MAX_LANES] = {0}, bad_blocks[RS_MAX_LANES] = {0};
    _Alignas(64) uint8_t any[RS_MAX_LANES] = {0};
    memset(errors->bits, 0, lanes * sizeof *errors->bits);
    memset(errors->blocks, 0, lanes * sizeof *errors->blocks);
    for (size_t row = 1, in_block = 1; row <= blocks * block_bits; row++, wrong += lanes) {
        const uint8_t ends_block = in_block == block_bits;
        for (size_t lane = 0; lane < lanes; lane++) {
            const uint8_t seen = any[lane] | wrong[lane];
            bits[lane] = (uint8_t)(bits[lane] + wrong[lane]);
            bad_blocks[lane] = (uint8_t)(bad_blocks[lane] + (seen & ends_block));
            any[lane] = seen & (ends_block ^ 1);
        }
        in_block = ends_block ? 1 : in_block + 1;
        if (row % 128 == 0 || row == blocks * block_bits) {
            spill(bits, lanes, errors->bits);
            spill(bad_blocks, lanes, errors->blocks);
        }
    }
}

RS_VECTOR_LOOP(add_sums,
               (rs_error_sums * sums, size_t n, const int32_t *errors, size_t frames,
                int64_t *in_error),
               (sums, n, errors, frames, in_error))
{
    int64_t total = 0, squares = 0;
    int32_t worst = 0, bad = 0;
    for (size_t i = 0; i < frames; i++) {
        total += errors[i];
        squares += (int64_t)errors[i] * errors[i];
        worst = RS_MAX(worst, errors[i]);
        bad += errors[i] > 0;
    }
    sums->n += (int64_t)(n * frames);
    sums->e += total;
    sums->worst = RS_MAX(sums->worst, worst);
    sums->nn += (double)n * (double)(n * frames);
    sums->ne += (double)n * (double)total;
    sums->ee += (double)squares;
    *in_error = bad;
}

void rs_counter_add(rs_counter *counter, const rs_frame_errors *frame, rs_lane_errors *errors)
{
    assert(frame->counted >= 1 && frame->counted <= frame->lanes);
    const size_t bits = frame->plan->bits[frame->sender];
    const size_t blocks = frame->plan->blocks[frame->sender];
    if (frame->lanes == 1)
        count_one_lane(frame->wrong, blocks, bits / blocks, errors);
    else
        count_lanes(frame->wrong, blocks, bits / blocks, frame->lanes, errors);
    int64_t in_error;
    add_sums(&counter->bits, bits, errors->bits, frame->counted, &in_error);
    add_sums(&counter->blocks, blocks, errors->blocks, frame->counted, &in_error);
    counter->frames += (int64_t)frame->counted;
    counter->error_frames += in_error;
    counter->energy += frame->energy * (double)frame->counted;
    counter->samples += (double)frame->duration * (double)frame->counted;
}

/* The frame's bits go to the places first..first + places - 1 in turn, `run` at a time.
 * Places are numbered modulo `wrap`, unless that is 0. */
static bool add_places(rs_place_counts *counts, const rs_frame_errors *frame, size_t run,
                       size_t first, size_t places, size_t wrap)
{
    if (!RS_RESERVE(counts->places, counts->capacity, first + places))
        return false;
    for (; counts->count < first + places; counts->count++)
        counts->places[counts->count] = (struct rs_place_count){0};
    const size_t bits = frame->plan->bits[frame->sender];
    for (size_t bit = 0, place = 0; bit < bits; place = place + 1 == places ? 0 : place + 1) {
        const size_t count = RS_MIN(run, bits - bit);
        struct rs_place_count *at = &counts->places[wrap ? (first + place) % wrap : first + place];
        at->bits += (int64_t)(count * frame->counted);
        if (frame->counted == frame->lanes)
            at->errors += count_ones(frame->wrong + bit * frame->lanes, count * frame->lanes);
        else
            for (size_t i = bit; i < bit + count; i++)
                at->errors += count_ones(frame->wrong + i * frame->lanes, frame->counted);
        bit += count;
    }
    return true;
}

bool rs_counter_add_places(rs_counter *counter, const rs_frame_errors *frame)
{
    const rs_plan *plan = frame->plan;
    const size_t blocks = plan->blocks[frame->sender];
    return add_places(&counter->by_block, frame, plan->bits[frame->sender] / blocks, 0, blocks,
                      0) &&
           (plan->subcarriers == 0 ||
            add_places(&counter->by_subcarrier, frame, (size_t)plan->bits_per_symbol,
                       (size_t)plan->first_subcarrier, (size_t)plan->subcarriers,
                       (size_t)plan->dft_size));
}

static void record_places(const rs_place_counts *counts, int64_t group, int receiver,
                          bool is_subcarrier, rs_recorder *recorder)
{
    for (size_t i = 0; i < counts->count; i++)
        if (counts->places[i].bits > 0)
            RS_RECORD(recorder, RS_TABLE_ERROR_PLACE, {.i = receiver}, {.i = is_subcarrier},
                      {.i = (int64_t)i}, {.i = counts->places[i].bits},
                      {.i = counts->places[i].errors}, {.i = group});
}

void rs_counter_record(const rs_counter *counter, int64_t group, int receiver,
                       rs_recorder *recorder)
{
    const rs_error_sums *bits = &counter->bits, *blocks = &counter->blocks;
    RS_RECORD(recorder, RS_TABLE_ERROR_TOTAL, {.i = receiver}, {.i = counter->frames},
              {.i = counter->error_frames}, {.i = bits->n}, {.i = bits->e}, {.r = bits->nn},
              {.r = bits->ne}, {.r = bits->ee}, {.i = bits->worst}, {.i = blocks->n},
              {.i = blocks->e}, {.r = blocks->nn}, {.r = blocks->ne}, {.r = blocks->ee},
              {.i = blocks->worst}, {.i = group}, {.r = counter->energy}, {.r = counter->samples});
    record_places(&counter->by_block, group, receiver, false, recorder);
    record_places(&counter->by_subcarrier, group, receiver, true, recorder);
}

void rs_counter_free(rs_counter *counter)
{
    free(counter->by_block.places);
    free(counter->by_subcarrier.places);
}
