#include "phy/coding/coding.h"

#include <fec.h>
#include <stdlib.h>
#include <string.h>

enum { CONV_TAIL = 6, RS_DATA = 223, RS_PARITY = 32 };

struct rs_coder {
    rs_fec fec;
    bool interleave;
    void *viterbi;
    /* A symbol is a bit of the convolutional code, or a byte of Reed-Solomon. */
    uint8_t *symbols;
    uint32_t *order; /* the symbol that each place on the channel carries */
    size_t ordered;  /* how many symbols `order` is made for */
};

static size_t codewords(size_t bytes)
{
    return (bytes + RS_DATA - 1) / RS_DATA;
}

static size_t symbol_count(rs_fec fec, size_t bytes)
{
    if (fec == RS_FEC_CONV)
        return 2 * (8 * bytes + CONV_TAIL);
    return fec == RS_FEC_RS ? bytes + RS_PARITY * codewords(bytes) : bytes;
}

size_t rs_coded_bits(rs_fec fec, size_t bytes)
{
    return symbol_count(fec, bytes) * (fec == RS_FEC_CONV ? 1 : 8);
}

rs_coder *rs_coder_create(rs_fec fec, bool interleave, size_t max_bytes)
{
    rs_coder *coder = calloc(1, sizeof *coder);
    if (!coder)
        return NULL;
    coder->fec = fec;
    coder->interleave = interleave && fec != RS_FEC_NONE;
    coder->symbols = malloc(symbol_count(fec, max_bytes));
    coder->order = calloc(symbol_count(fec, max_bytes), sizeof *coder->order);
    if (fec == RS_FEC_CONV) {
        /* libfec keeps the polynomials in a global, and its releases differ in their order. Its
         * portable decoder is the one that gives the same answer on every processor. */
        set_viterbi27_polynomial_port((int[]){V27POLYA, V27POLYB});
        coder->viterbi = create_viterbi27_port((int)(8 * max_bytes));
    }
    if (coder->symbols && coder->order && (fec != RS_FEC_CONV || coder->viterbi))
        return coder;
    rs_coder_destroy(coder);
    return NULL;
}

void rs_coder_destroy(rs_coder *coder)
{
    if (!coder)
        return;
    if (coder->viterbi)
        delete_viterbi27_port(coder->viterbi);
    free(coder->symbols);
    free(coder->order);
    free(coder);
}

/* A fixed pseudo-random shuffle. A regular interleaver would, at some frame sizes, put neighbouring
 * symbols on one subcarrier. */
static const uint32_t *order_for(rs_coder *coder, size_t count)
{
    if (coder->ordered == count)
        return coder->order;
    uint64_t state = count;
    for (uint32_t i = 0; i < count; i++) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        const size_t other = coder->interleave ? (state >> 32) * (i + 1) >> 32 : i;
        coder->order[i] = coder->order[other];
        coder->order[other] = i;
    }
    coder->ordered = count;
    return coder->order;
}

static void encode_conv(const uint8_t *bytes, size_t size, uint8_t *symbols)
{
    unsigned state = 0;
    for (size_t i = 0; i < 8 * size + CONV_TAIL; i++) {
        state = state << 1 | (i < 8 * size && (bytes[i / 8] << i % 8 & 0x80));
        *symbols++ = (uint8_t)__builtin_parity(state & V27POLYA);
        *symbols++ = (uint8_t)__builtin_parity(state & V27POLYB);
    }
}

static void decode_conv(rs_coder *coder, size_t size, uint8_t *bytes)
{
    /* libfec favours the known first state by only 63, which is less than one wrong bit if
     * decisions are given as 0 and 255. As 127 and 128, a wrong bit costs 1. */
    for (size_t i = 0; i < symbol_count(RS_FEC_CONV, size); i++)
        coder->symbols[i] += 127;
    init_viterbi27_port(coder->viterbi, 0);
    update_viterbi27_blk_port(coder->viterbi, coder->symbols, (int)(8 * size + CONV_TAIL));
    chainback_viterbi27_port(coder->viterbi, bytes, (unsigned)(8 * size), 0);
}

/* The data are shared evenly between shortened (255, 223) codewords. */
static size_t codeword_data(size_t size, size_t word)
{
    return (size + word) / codewords(size);
}

static void encode_rs(const uint8_t *bytes, size_t size, uint8_t *symbols)
{
    for (size_t word = 0; word < codewords(size); word++) {
        const size_t data = codeword_data(size, word);
        memcpy(symbols, bytes, data);
        encode_rs_8(symbols, symbols + data, (int)(RS_DATA - data));
        bytes += data;
        symbols += data + RS_PARITY;
    }
}

static void decode_rs(uint8_t *symbols, size_t size, uint8_t *bytes)
{
    for (size_t word = 0; word < codewords(size); word++) {
        const size_t data = codeword_data(size, word);
        decode_rs_8(symbols, NULL, 0, (int)(RS_DATA - data));
        bytes = mempcpy(bytes, symbols, data);
        symbols += data + RS_PARITY;
    }
}

void rs_coder_encode(rs_coder *coder, const uint8_t *bytes, size_t size, uint8_t *bits)
{
    const size_t count = symbol_count(coder->fec, size);
    const uint32_t *order = order_for(coder, count);
    if (coder->fec == RS_FEC_CONV) {
        encode_conv(bytes, size, coder->symbols);
        for (size_t i = 0; i < count; i++)
            bits[i] = coder->symbols[order[i]];
        return;
    }
    if (coder->fec == RS_FEC_RS) {
        encode_rs(bytes, size, coder->symbols);
        bytes = coder->symbols;
    }
    for (size_t i = 0; i < count; i++)
        for (int byte = bytes[order[i]], bit = 7; bit >= 0; bit--)
            *bits++ = byte >> bit & 1;
}

void rs_coder_decode(rs_coder *coder, const uint8_t *bits, size_t size, uint8_t *bytes)
{
    const size_t count = symbol_count(coder->fec, size);
    const uint32_t *order = order_for(coder, count);
    if (coder->fec == RS_FEC_CONV) {
        for (size_t i = 0; i < count; i++)
            coder->symbols[order[i]] = bits[i] & 1;
        decode_conv(coder, size, bytes);
        return;
    }
    uint8_t *symbols = coder->fec == RS_FEC_RS ? coder->symbols : bytes;
    for (size_t i = 0; i < count; i++) {
        unsigned byte = 0;
        for (int bit = 0; bit < 8; bit++)
            byte = byte << 1 | (*bits++ & 1U);
        symbols[order[i]] = (uint8_t)byte;
    }
    if (coder->fec == RS_FEC_RS)
        decode_rs(symbols, size, bytes);
}
