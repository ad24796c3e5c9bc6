#include "mac/link/spread_delimiter.h"

#include <relaysim/vector.h>

#include <assert.h>
#include <stdlib.h>

#include "core/array.h"

/* A delimiter is one or more rounds. A round is 8 groups, each with 8 bits of the marker and then
 * 11 of the length's convolutional code word, which is repeated to fill them. */
enum { GROUP_MARKER = 8, GROUP_BITS = 19, ROUND_GROUPS = 8, MAX_ROUNDS = 8 };
enum { MAX_BITS = MAX_ROUNDS * ROUND_GROUPS * GROUP_BITS };
enum { MAX_LENGTH_BITS = 16, MAX_CODED_BITS = 44 };
static const rs_coding length_code = {.fec = RS_FEC_CONV, .interleave = true};

/* Levels x match signs s by sum(s x) / sqrt(sum(x^2)). For random bits that is close to a standard
 * normal variable whatever the levels' sizes. These are the squares of its thresholds: the marker
 * matches by chance once in 700 places, and the whole, with any length, less than once in a
 * million. One true round at an Es/N0 of -4 dB gives 5.3 and 8.2, give or take 0.6. */
enum { MARKER_MATCH = 9, WHOLE_MATCH = 18, MATCH_PER_LENGTH_BIT = 2 };

/* Primes, so that a delimiter does not keep to a few subcarriers. */
static const size_t strides[] = {1,  2,   3,   5,   7,   11,  17,   29,   47,
                                 79, 127, 211, 353, 587, 977, 1627, 2711, 4513};

struct rs_spread_delimiter {
    rs_coding code;
    size_t max_bytes, bits, stride_count;
    rs_coder *length_coder;
    uint8_t pattern[MAX_BITS];           /* the marker, and what scrambles the length */
    int64_t searched[RS_COUNT(strides)]; /* the next first bit to try with each */
};

/* A code of lower rate works at a lower SNR, and gets more rounds. */
size_t rs_spread_delimiter_bits(const rs_coding *code)
{
    size_t rounds = 1;
    if (code->fec == RS_FEC_LDPC)
        rounds = (rs_ldpc_length(code->ldpc) - 1) / (2 * rs_ldpc_data_bits(code->ldpc)) + 1;
    return RS_MIN(rounds, MAX_ROUNDS) * ROUND_GROUPS * GROUP_BITS;
}

static size_t strides_within(size_t delimiter_bits, size_t framed_bits)
{
    size_t count = 1;
    while (count < RS_COUNT(strides) && strides[count] * delimiter_bits <= framed_bits)
        count++;
    return count;
}

size_t rs_spread_delimiter_stride(const rs_coding *code, size_t framed_bits)
{
    return strides[strides_within(rs_spread_delimiter_bits(code), framed_bits) - 1];
}

static size_t strides_for(const rs_spread_delimiter *delimiter, size_t bytes)
{
    return strides_within(delimiter->bits,
                          delimiter->bits + rs_coded_bits(&delimiter->code, 8 * bytes));
}

/* The length has only the bits that frames with this stride can need, and so more repeats in a
 * short frame, whose shortened code is the strongest. */
static size_t length_bits(const rs_spread_delimiter *delimiter, size_t stride_index)
{
    size_t most = delimiter->max_bytes;
    if (stride_index + 1 < RS_COUNT(strides))
        most = RS_MIN(most, (strides[stride_index + 1] - 1) * delimiter->bits / 8);
    return (size_t)(64 - __builtin_clzll(most));
}

rs_spread_delimiter *rs_spread_delimiter_create(const rs_coding *code, size_t max_bytes)
{
    assert(max_bytes > 0 && max_bytes < 1 << MAX_LENGTH_BITS);
    rs_spread_delimiter *delimiter = calloc(1, sizeof *delimiter);
    if (!delimiter)
        return NULL;
    delimiter->code = *code;
    delimiter->max_bytes = max_bytes;
    delimiter->bits = rs_spread_delimiter_bits(code);
    delimiter->stride_count = strides_for(delimiter, max_bytes);
    /* The marker follows the sequence of x^15 + x^14 + 1. */
    for (unsigned i = 0, state = 0x4A80; i < delimiter->bits; i++) {
        state = state << 1 | ((state >> 14 ^ state >> 13) & 1);
        delimiter->pattern[i] = state >> 15 & 1;
    }
    delimiter->length_coder = rs_coder_create(&length_code, MAX_LENGTH_BITS);
    if (delimiter->length_coder)
        return delimiter;
    free(delimiter);
    return NULL;
}

void rs_spread_delimiter_destroy(rs_spread_delimiter *delimiter)
{
    if (delimiter)
        rs_coder_destroy(delimiter->length_coder);
    free(delimiter);
}

static bool is_length_place(size_t place)
{
    return place % GROUP_BITS >= GROUP_MARKER;
}

/* The length is scrambled by the marker's sequence, or a run of zeros would match it well. */
void rs_spread_delimiter_write(rs_spread_delimiter *delimiter, size_t bytes, size_t stride,
                               uint8_t *bits)
{
    const size_t count = length_bits(delimiter, strides_for(delimiter, bytes) - 1);
    const size_t coded_count = rs_coded_bits(&length_code, count);
    uint8_t length[MAX_LENGTH_BITS], coded[MAX_CODED_BITS];
    for (size_t i = 0; i < count; i++)
        length[i] = bytes >> i & 1;
    rs_encode(delimiter->length_coder, length, count, coded);
    for (size_t place = 0, next = 0; place < delimiter->bits; place++)
        bits[place * stride] =
            delimiter->pattern[place] ^ (is_length_place(place) ? coded[next++ % coded_count] : 0);
}

/* The normalised correlation above, over the marker's bits: matches[i] says whether it begins at
 * levels[i], for RS_SEARCH_RUN places. Reads (bits - 1) * stride + RS_SEARCH_RUN levels at most. */
RS_VECTOR_LOOP(match_marker,
               (const rs_spread_delimiter *delimiter, const int16_t *levels, size_t stride,
                uint8_t *restrict matches),
               (delimiter, levels, stride, matches))
{
    int16_t sums[RS_SEARCH_RUN] = {0}, squares[RS_SEARCH_RUN] = {0};
    for (size_t group = 0; group < delimiter->bits; group += GROUP_BITS)
        for (size_t place = group; place < group + GROUP_MARKER; place++) {
            const int16_t sign = delimiter->pattern[place] ? -1 : 1, *at = levels + place * stride;
#pragma omp simd
            for (size_t i = 0; i < RS_SEARCH_RUN; i++) {
                sums[i] = (int16_t)(sums[i] + sign * at[i]);
                squares[i] = (int16_t)(squares[i] + at[i] * at[i]);
            }
        }
    for (size_t i = 0; i < RS_SEARCH_RUN; i++)
        matches[i] = (sums[i] > 0) & (sums[i] * sums[i] > MARKER_MATCH * squares[i]);
}

/* The frame's bytes, or 0 if this is no delimiter with stride number `index`. */
static size_t read_length(rs_spread_delimiter *delimiter, const int16_t *levels, size_t index)
{
    const size_t stride = strides[index], count = length_bits(delimiter, index);
    const size_t coded_count = rs_coded_bits(&length_code, count);
    float ratios[MAX_CODED_BITS] = {0};
    for (size_t place = 0, next = 0; place < delimiter->bits; place++)
        if (is_length_place(place))
            ratios[next++ % coded_count] +=
                (float)levels[place * stride] * (delimiter->pattern[place] ? -0.125F : 0.125F);
    uint8_t bits[MAX_BITS];
    rs_decode(delimiter->length_coder, ratios, count, bits);
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes |= (size_t)bits[i] << i;
    if (bytes == 0 || bytes > delimiter->max_bytes || strides_for(delimiter, bytes) != index + 1)
        return 0;
    rs_spread_delimiter_write(delimiter, bytes, 1, bits);
    int sum = 0, squares = 0;
    for (size_t place = 0; place < delimiter->bits; place++) {
        const int level = levels[place * stride];
        sum += bits[place] ? -level : level;
        squares += level * level;
    }
    const int threshold = WHOLE_MATCH + MATCH_PER_LENGTH_BIT * (int)count;
    return sum > 0 && sum * sum > threshold * squares ? bytes : 0;
}

/* How many more first bits could be tried with a stride, in a stream that ends at `to`. */
static int64_t places_left(const rs_spread_delimiter *delimiter, size_t index, int64_t to)
{
    return to - (int64_t)((delimiter->bits - 1) * strides[index]) - delimiter->searched[index];
}

/* The stride that is furthest behind goes next, so that frames are found in their order. */
bool rs_spread_delimiter_find(rs_spread_delimiter *delimiter, const int16_t *levels, int64_t from,
                              int64_t to, int64_t *first_bit, size_t *bytes)
{
    int64_t *searched = delimiter->searched;
    for (;;) {
        size_t next = SIZE_MAX;
        for (size_t i = 0; i < delimiter->stride_count; i++)
            if (places_left(delimiter, i, to) > 0 &&
                (next == SIZE_MAX || searched[i] <= searched[next]))
                next = i;
        if (next == SIZE_MAX)
            return false;
        uint8_t matches[RS_SEARCH_RUN];
        const int64_t places = RS_MIN(places_left(delimiter, next, to), RS_SEARCH_RUN);
        match_marker(delimiter, levels + (searched[next] - from), strides[next], matches);
        for (int64_t i = 0; i < places; i++) {
            *first_bit = searched[next]++;
            if (matches[i] && (*bytes = read_length(delimiter, levels + (*first_bit - from), next)))
                return true;
        }
    }
}

int64_t rs_spread_delimiter_searched(const rs_spread_delimiter *delimiter)
{
    int64_t least = INT64_MAX;
    for (size_t i = 0; i < delimiter->stride_count; i++)
        least = RS_MIN(least, delimiter->searched[i]);
    return least;
}

void rs_spread_delimiter_skip_to(rs_spread_delimiter *delimiter, int64_t bit)
{
    for (size_t i = 0; i < delimiter->stride_count; i++)
        delimiter->searched[i] = RS_MAX(delimiter->searched[i], bit);
}
