/* A block of data under any of the codes: its words, their shortening, and the interleaver. */
#include <assert.h>
#include <fec.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/coding/bits.h"
#include "phy/coding/conv.h"
#include "phy/coding/ldpc.h"

enum { RS_DATA = 223, RS_PARITY = 32, USUAL_ITERATIONS = 64 };

struct rs_coder {
    rs_coding code;
    size_t max_data_bits;
    rs_arena arena;
    uint32_t *order; /* the symbol that each place on the channel carries */
    size_t ordered;  /* how many symbols `order` is made for */
    uint8_t *bits, *bytes, *word;
    int16_t *heard, *levels; /* before and after the interleaver is undone */
    int16_t *word_levels, *work;
    int hard_level;
};

static size_t whole(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

/* What word number `word` takes, of data shared evenly. */
static size_t share(size_t data, size_t word, size_t words)
{
    return (data + word) / words;
}

size_t rs_coded_bits(const rs_coding *code, size_t data_bits)
{
    const size_t bytes = whole(data_bits, 8);
    switch (code->fec) {
    case RS_FEC_CONV:
        return rs_conv_bits(code->rate, data_bits);
    case RS_FEC_RS:
        return 8 * (bytes + RS_PARITY * whole(bytes, RS_DATA));
    case RS_FEC_LDPC:
        return data_bits + (rs_ldpc_length(code->ldpc) - code->ldpc->data_bits) *
                               whole(data_bits, code->ldpc->data_bits);
    default:
        return data_bits;
    }
}

/* Sum-product decoding needs the chance that a hard decision is wrong. It is taken to be a tenth of
 * the code's share of parity, which is about where such a code begins to work. */
static int hard_level_for(const rs_ldpc *ldpc)
{
    const double wrong = 0.1 * (1 - (double)ldpc->data_bits / (double)rs_ldpc_length(ldpc));
    return RS_MIN((int)(RS_LDPC_SCALE * log((1 - wrong) / wrong)), ldpc->limit);
}

rs_coder *rs_coder_create(const rs_coding *code, size_t max_data_bits)
{
    assert(max_data_bits >= 1 && max_data_bits <= RS_MAX_FRAME_BITS);
    assert(code->fec <= RS_FEC_LDPC && code->rate <= RS_RATE_3_4 && code->iterations >= 0);
    assert(code->fec != RS_FEC_LDPC || code->ldpc);
    rs_coder *coder = calloc(1, sizeof *coder);
    if (!coder)
        return NULL;
    const bool is_ldpc = code->fec == RS_FEC_LDPC;
    *coder =
        (rs_coder){*code, max_data_bits, .hard_level = is_ldpc ? hard_level_for(code->ldpc) : 1};
    coder->code.interleave &= code->fec != RS_FEC_NONE;
    if (code->iterations == 0)
        coder->code.iterations = USUAL_ITERATIONS;
    const size_t bits = rs_coded_bits(code, max_data_bits);
    const size_t word = is_ldpc ? rs_ldpc_length(code->ldpc) + 1 : 1;
    const size_t work = is_ldpc                    ? rs_ldpc_work_size(code->ldpc)
                        : code->fec == RS_FEC_CONV ? rs_conv_work_size(max_data_bits)
                                                   : 1;
    rs_arena *arena = &coder->arena;
    coder->order = rs_arena_vectors(arena, bits, sizeof *coder->order);
    coder->bits = rs_arena_vectors(arena, bits, 1);
    coder->bytes = rs_arena_vectors(arena, whole(bits, 8), 1);
    coder->word = rs_arena_vectors(arena, word, 1);
    coder->heard = rs_arena_vectors(arena, bits, sizeof(int16_t));
    coder->levels = rs_arena_vectors(arena, bits, sizeof(int16_t));
    coder->word_levels = rs_arena_vectors(arena, word, sizeof(int16_t));
    coder->work = rs_arena_vectors(arena, work, sizeof(int16_t));
    if (bits <= UINT32_MAX && coder->order && coder->bits && coder->bytes && coder->word &&
        coder->heard && coder->levels && coder->word_levels && coder->work)
        return coder;
    rs_coder_destroy(coder);
    return NULL;
}

void rs_coder_destroy(rs_coder *coder)
{
    if (coder)
        rs_arena_free(&coder->arena);
    free(coder);
}

static const uint32_t *order_for(rs_coder *coder, size_t symbols)
{
    if (coder->ordered != symbols)
        rs_shuffle(coder->order, symbols);
    coder->ordered = symbols;
    return coder->order;
}

static void encode_rs(rs_coder *coder, const uint8_t *data, size_t data_bits, uint8_t *bits)
{
    const size_t size = whole(data_bits, 8), words = whole(size, RS_DATA);
    rs_pack_bits(data, data_bits, coder->bytes);
    const uint8_t *bytes = coder->bytes;
    for (size_t w = 0; w < words; w++) {
        const size_t own = share(size, w, words);
        uint8_t word[RS_DATA + RS_PARITY];
        encode_rs_8(word, mempcpy(word, bytes, own), (int)(RS_DATA - own));
        rs_unpack_bits(word, 8 * (own + RS_PARITY), bits);
        bytes += own;
        bits += 8 * (own + RS_PARITY);
    }
}

static bool decode_rs(rs_coder *coder, const uint8_t *bits, size_t data_bits, uint8_t *data)
{
    const size_t size = whole(data_bits, 8), words = whole(size, RS_DATA);
    const size_t symbols = size + RS_PARITY * words;
    const uint32_t *order = coder->code.interleave ? order_for(coder, symbols) : NULL;
    for (size_t i = 0; i < symbols; i++)
        rs_pack_bits(bits + 8 * i, 8, &coder->bytes[order ? order[i] : i]);
    uint8_t *word = coder->bytes, *decoded = coder->bytes;
    bool corrected = true;
    for (size_t w = 0; w < words; w++) {
        const size_t own = share(size, w, words);
        corrected &= decode_rs_8(word, NULL, 0, (int)(RS_DATA - own)) >= 0;
        memmove(decoded, word, own);
        decoded += own;
        word += own + RS_PARITY;
    }
    rs_unpack_bits(coder->bytes, data_bits, data);
    return corrected;
}

/* A shortened LDPC word has zeros for its first data bits, and they are not sent. */
static void encode_ldpc(rs_coder *coder, const uint8_t *data, size_t data_bits, uint8_t *bits)
{
    const rs_ldpc *ldpc = coder->code.ldpc;
    const size_t n = rs_ldpc_length(ldpc), k = ldpc->data_bits, words = whole(data_bits, k);
    const uint32_t *columns = ldpc->data_columns;
    uint8_t *word = coder->word;
    for (size_t w = 0; w < words; w++) {
        const size_t zeros = k - share(data_bits, w, words);
        memset(word, 0, n);
        for (size_t i = zeros; i < k; i++)
            word[columns[i]] = *data++ & 1;
        rs_ldpc_encode(ldpc, word);
        size_t column = 0;
        for (size_t i = 0; i < zeros; i++, column++)
            while (column < columns[i])
                *bits++ = word[column++];
        bits = mempcpy(bits, word + column, n - column);
    }
}

static bool decode_ldpc(rs_coder *coder, const int16_t *levels, size_t data_bits, uint8_t *data)
{
    const rs_ldpc *ldpc = coder->code.ldpc;
    const size_t n = rs_ldpc_length(ldpc), k = ldpc->data_bits, words = whole(data_bits, k);
    const uint32_t *columns = ldpc->data_columns;
    int16_t *word = coder->word_levels;
    bool met = true;
    for (size_t w = 0; w < words; w++) {
        const size_t zeros = k - share(data_bits, w, words);
        size_t column = 0;
        for (size_t i = 0; i < zeros; i++) {
            while (column < columns[i])
                word[column++] = *levels++;
            word[column++] = (int16_t)ldpc->limit;
        }
        memcpy(word + column, levels, (n - column) * sizeof *word);
        levels += n - column;
        met &= rs_ldpc_decode(ldpc, coder->code.iterations, word, coder->work);
        for (size_t i = zeros; i < k; i++)
            *data++ = word[columns[i]] < 0;
    }
    return met;
}

/* The length after coding of a block that the coder has room for. */
static size_t block_bits(const rs_coder *coder, size_t data_bits)
{
    assert(data_bits >= 1 && data_bits <= coder->max_data_bits);
    return rs_coded_bits(&coder->code, data_bits);
}

void rs_encode(rs_coder *coder, const uint8_t *data, size_t data_bits, uint8_t *bits)
{
    const rs_coding *code = &coder->code;
    const size_t count = block_bits(coder, data_bits);
    uint8_t *plain = code->interleave ? coder->bits : bits;
    if (code->fec == RS_FEC_CONV)
        rs_conv_encode(code->rate, data, data_bits, coder->work, plain);
    else if (code->fec == RS_FEC_RS)
        encode_rs(coder, data, data_bits, plain);
    else if (code->fec == RS_FEC_LDPC)
        encode_ldpc(coder, data, data_bits, plain);
    else
        memcpy(plain, data, data_bits);
    if (!code->interleave)
        return;
    const uint32_t *order = order_for(coder, code->fec == RS_FEC_RS ? count / 8 : count);
    if (code->fec == RS_FEC_RS)
        for (size_t i = 0; i < count / 8; i++)
            memcpy(bits + 8 * i, plain + 8 * (size_t)order[i], 8);
    else
        for (size_t i = 0; i < count; i++)
            bits[i] = plain[order[i]];
}

static bool decode_heard(rs_coder *coder, size_t count, size_t data_bits, uint8_t *data)
{
    const int16_t *levels = coder->heard;
    if (coder->code.interleave) {
        const uint32_t *order = order_for(coder, count);
        for (size_t i = 0; i < count; i++)
            coder->levels[order[i]] = levels[i];
        levels = coder->levels;
    }
    if (coder->code.fec == RS_FEC_LDPC)
        return decode_ldpc(coder, levels, data_bits, data);
    rs_conv_decode(coder->code.rate, levels, data_bits, coder->work, data);
    return true;
}

bool rs_decode_hard(rs_coder *coder, const uint8_t *bits, size_t data_bits, uint8_t *data)
{
    const size_t count = block_bits(coder, data_bits);
    if (coder->code.fec == RS_FEC_RS)
        return decode_rs(coder, bits, data_bits, data);
    if (coder->code.fec == RS_FEC_NONE) {
        memcpy(data, bits, data_bits);
        return true;
    }
    rs_levels_of_bits(bits, count, coder->hard_level, coder->heard);
    return decode_heard(coder, count, data_bits, data);
}

bool rs_decode(rs_coder *coder, const float *ratios, size_t data_bits, uint8_t *data)
{
    const size_t count = block_bits(coder, data_bits);
    if (coder->code.fec == RS_FEC_CONV) {
        rs_quantise(ratios, count, RS_CONV_SCALE, RS_CONV_LIMIT, coder->heard);
    } else if (coder->code.fec == RS_FEC_LDPC) {
        rs_quantise(ratios, count, RS_LDPC_SCALE, coder->code.ldpc->limit, coder->heard);
    } else {
        for (size_t i = 0; i < count; i++)
            coder->bits[i] = ratios[i] < 0;
        return rs_decode_hard(coder, coder->bits, data_bits, data);
    }
    return decode_heard(coder, count, data_bits, data);
}
