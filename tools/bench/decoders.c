/* decoders viterbi WORDS EBN0_DB: soft Viterbi decoding here and in libfec, of the same words.
 * decoders ldpc WORDS EBN0_DB ALIST FILE: the decoder of ccsds-512. It leaves the matrix and the
 * words in the two files, for peers/itpp_ldpc.cc.
 *
 * Each decoder prints its word errors and its data bits for each second of CPU time. */
#include <fec.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/random.h"
#include "phy/coding/bits.h"
#include "phy/coding/ldpc.h"

enum { CONV_DATA_BITS = 1024, CONV_TAIL = 6 };

/* Random words, sent as BPSK through white noise. */
typedef struct words {
    size_t count, data_bits, coded_bits;
    uint8_t *data, *bits; /* [word][bit] */
    float *ratios;
} words;

static void *required(void *pointer, const char *what)
{
    if (pointer)
        return pointer;
    fprintf(stderr, "decoders: %s failed\n", what);
    exit(1);
}

static words send(rs_coder *coder, const rs_coding *code, size_t count, size_t data_bits,
                  double ebn0_db, rs_arena *arena)
{
    const size_t n = rs_coded_bits(code, data_bits);
    const words w = {count,
                     data_bits,
                     n,
                     required(RS_NEW(arena, uint8_t, count * data_bits), "allocation"),
                     required(RS_NEW(arena, uint8_t, count * n), "allocation"),
                     required(RS_NEW(arena, float, count *n), "allocation")};
    rs_stream bits = rs_stream_make(1, 0, "bench", "bits");
    rs_stream noise = rs_stream_make(1, 0, "bench", "noise");
    rs_stream_fill_bits(&bits, w.data, count * data_bits);
    for (size_t i = 0; i < count; i++)
        rs_encode(coder, w.data + i * data_bits, data_bits, w.bits + i * n);
    const double variance = (double)n / (2 * (double)data_bits * pow(10, ebn0_db / 10));
    for (size_t i = 0; i < count * n; i++)
        w.ratios[i] = (float)(2 / variance *
                              (1 - 2 * w.bits[i] + sqrt(variance) * rs_stream_gaussian(&noise)));
    return w;
}

static void report(const char *decoder, const words *w, size_t errors, clock_t start)
{
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%s %zu %.4g\n", decoder, errors, (double)(w->count * w->data_bits) / seconds);
}

static void decode_here(rs_coder *coder, const words *w)
{
    uint8_t data[CONV_DATA_BITS];
    size_t errors = 0;
    const clock_t start = clock();
    for (size_t i = 0; i < w->count; i++) {
        rs_decode(coder, w->ratios + i * w->coded_bits, w->data_bits, data);
        errors += memcmp(data, w->data + i * w->data_bits, w->data_bits) != 0;
    }
    report("relaysim", w, errors, start);
}

/* Its bytes are made beforehand, and are not timed. */
static void decode_in_libfec(const words *w, rs_arena *arena)
{
    uint8_t *levels = required(RS_NEW(arena, uint8_t, w->count * w->coded_bits), "allocation");
    for (size_t i = 0; i < w->count * w->coded_bits; i++)
        levels[i] = (uint8_t)fmin(fmax(128 - 8 * w->ratios[i], 0), 255);
    set_viterbi27_polynomial((int[2]){0x6D, 0x4F});
    void *decoder = required(create_viterbi27(CONV_DATA_BITS), "create_viterbi27");
    size_t errors = 0;
    const clock_t start = clock();
    for (size_t i = 0; i < w->count; i++) {
        uint8_t decoded[CONV_DATA_BITS / 8], sent[CONV_DATA_BITS / 8];
        init_viterbi27(decoder, 0);
        update_viterbi27_blk(decoder, levels + i * w->coded_bits, CONV_DATA_BITS + CONV_TAIL);
        chainback_viterbi27(decoder, decoded, CONV_DATA_BITS, 0);
        rs_pack_bits(w->data + i * CONV_DATA_BITS, CONV_DATA_BITS, sent);
        errors += memcmp(decoded, sent, sizeof sent) != 0;
    }
    report("libfec", w, errors, start);
    delete_viterbi27(decoder);
}

static void write_alist(const rs_sparse *rows, const char *path, rs_arena *arena)
{
    rs_sparse sides[2] = {{0}, *rows};
    FILE *file = required(rs_sparse_transpose(rows, arena, sides) ? fopen(path, "w") : NULL, path);
    fprintf(file, "%zu %zu\n", rows->columns, rows->rows);
    for (const rs_sparse *side = sides; side < sides + 2; side++) {
        size_t heaviest = 0;
        for (size_t i = 0; i < side->rows; i++)
            heaviest = rs_row_weight(side, i) > heaviest ? rs_row_weight(side, i) : heaviest;
        fprintf(file, "%zu%c", heaviest, side == sides ? ' ' : '\n');
    }
    for (const rs_sparse *side = sides; side < sides + 2; side++)
        for (size_t i = 0; i < side->rows; i++)
            fprintf(file, "%zu%c", rs_row_weight(side, i), i + 1 < side->rows ? ' ' : '\n');
    for (const rs_sparse *side = sides; side < sides + 2; side++)
        for (size_t i = 0; i < side->rows; i++)
            for (size_t one = side->starts[i]; one < side->starts[i + 1]; one++)
                fprintf(file, "%u%c", side->ones[one] + 1,
                        one + 1 < side->starts[i + 1] ? ' ' : '\n');
    fclose(file);
}

/* Each word's bits, a byte each, and then its ratios. */
static void write_words(const words *w, const char *path)
{
    FILE *file = required(fopen(path, "wb"), path);
    for (size_t at = 0; at < w->count * w->coded_bits; at += w->coded_bits) {
        fwrite(w->bits + at, 1, w->coded_bits, file);
        fwrite(w->ratios + at, sizeof *w->ratios, w->coded_bits, file);
    }
    fclose(file);
}

int main(int argc, char **argv)
{
    const bool ldpc = argc == 6 && strcmp(argv[1], "ldpc") == 0;
    if (!ldpc && !(argc == 4 && strcmp(argv[1], "viterbi") == 0)) {
        fputs("usage: decoders viterbi WORDS EBN0_DB | ldpc WORDS EBN0_DB ALIST FILE\n", stderr);
        return 2;
    }
    rs_arena arena = {0};
    rs_error err;
    rs_ldpc *matrix = NULL;
    required(rs_ldpc_build_named(RS_CCSDS_512, &arena, &matrix, &err) ? NULL : matrix, "the code");
    const rs_coding code = {ldpc ? RS_FEC_LDPC : RS_FEC_CONV, .ldpc = matrix};
    const size_t data_bits = ldpc ? rs_ldpc_data_bits(matrix) : CONV_DATA_BITS;
    rs_coder *coder = required(rs_coder_create(&code, data_bits), "allocation");
    const words w =
        send(coder, &code, strtoul(argv[2], NULL, 10), data_bits, strtod(argv[3], NULL), &arena);
    decode_here(coder, &w);
    if (ldpc) {
        write_alist(&matrix->checks, argv[4], &arena);
        write_words(&w, argv[5]);
    } else {
        decode_in_libfec(&w, &arena);
    }
    rs_coder_destroy(coder);
    rs_arena_free(&arena);
    return 0;
}
