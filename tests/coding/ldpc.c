#include "phy/coding/ldpc.h"

#include <stdlib.h>

#include "tests/coding/channel.h"

static bool is_word(const uint8_t *ones, size_t rows, size_t columns, const uint8_t *bits)
{
    for (size_t row = 0; row < rows; row++) {
        int sum = 0;
        for (size_t column = 0; column < columns; column++)
            sum ^= ones[row * columns + column] & bits[column];
        if (sum)
            return false;
    }
    return true;
}

static void bits_of(unsigned value, size_t count, uint8_t *bits)
{
    for (size_t i = 0; i < count; i++)
        bits[i] = value >> i & 1;
}

/* Small random matrices have empty, repeated and dependent rows and columns, and some have more
 * rows than columns. */
TEST(encoder_gives_each_word_of_any_matrix_once)
{
    enum { COLUMNS = 10, MOST_ROWS = 14 };
    rs_stream random = rs_stream_make(1, 0, "test", "matrices");
    int deficient = 0, full = 0;
    for (size_t trial = 0; trial < 200; trial++) {
        const size_t rows = 1 + trial % MOST_ROWS;
        uint8_t ones[MOST_ROWS * COLUMNS] = {1}, bits[COLUMNS], data[COLUMNS], decoded[COLUMNS];
        for (size_t i = 1; i < rows * COLUMNS; i++)
            ones[i] = rs_stream_uniform(&random) < (trial % 3 ? 0.2 : 0.5);
        unsigned words = 0;
        for (unsigned value = 0; value < 1 << COLUMNS; value++) {
            bits_of(value, COLUMNS, bits);
            words += is_word(ones, rows, COLUMNS, bits);
        }
        write_alist("h.alist", ones, rows, COLUMNS, trial % 5 < 2);
        rs_ldpc *ldpc;
        rs_error err;
        if (words == 1) {
            ck_assert_int_eq(rs_ldpc_load("h.alist", &ldpc, &err), RS_EINPUT);
            ASSERT_CONTAINS(err.message, "no bit for data");
            full++;
            continue;
        }
        ASSERT_OK(rs_ldpc_load("h.alist", &ldpc, &err));
        const size_t k = rs_ldpc_data_bits(ldpc);
        ck_assert_uint_eq(1U << k, words);
        deficient += k + rows > COLUMNS;
        rs_coder *coder = rs_coder_create(&(rs_coding){RS_FEC_LDPC, .ldpc = ldpc}, k);
        bool right = true;
        for (unsigned value = 0; value < words; value++) {
            bits_of(value, k, data);
            rs_encode(coder, data, k, bits);
            right &= is_word(ones, rows, COLUMNS, bits) &&
                     rs_decode_hard(coder, bits, k, decoded) && memcmp(data, decoded, k) == 0;
        }
        ck_assert_msg(right, "matrix %zu", trial);
        rs_coder_destroy(coder);
        rs_ldpc_destroy(ldpc);
    }
    ck_assert(deficient > 0 && full > 0);
}

/* Against sums over all words. Each of the decoder's approximations may be off by 0.05, and about
 * six lead to a level. */
TEST(decoder_gives_exact_ratios_on_a_tree)
{
    enum { ROWS = 3, COLUMNS = 8 };
    static const uint8_t ones[ROWS * COLUMNS] = {1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 1,
                                                 1, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1};
    write_alist("h.alist", ones, ROWS, COLUMNS, false);
    rs_ldpc *ldpc;
    rs_error err;
    ASSERT_OK(rs_ldpc_load("h.alist", &ldpc, &err));
    rs_stream random = rs_stream_make(1, 0, "test", "noise");
    int compared = 0;
    for (int trial = 0; trial < 1000; trial++) {
        uint8_t bits[COLUMNS] = {0};
        float ratios[COLUMNS];
        int16_t levels[COLUMNS + 1], work[256];
        ck_assert_uint_le(rs_ldpc_work_size(ldpc), RS_COUNT(work));
        add_noise(&random, bits, COLUMNS, -3, ratios);
        for (size_t i = 0; i < COLUMNS; i++)
            levels[i] = (int16_t)lroundf(ratios[i] * RS_LDPC_SCALE);
        if (rs_ldpc_decode(ldpc, 5, levels, work))
            continue; /* it stopped before every message had crossed the tree */
        double chances[COLUMNS][2] = {0};
        for (unsigned value = 0; value < 1 << COLUMNS; value++) {
            bits_of(value, COLUMNS, bits);
            for (size_t i = 0; i < COLUMNS && is_word(ones, ROWS, COLUMNS, bits); i++)
                chances[i][bits[i]] += exp(-cost_of(bits, ratios, COLUMNS));
        }
        for (size_t i = 0; i < COLUMNS; i++)
            ck_assert_double_eq_tol((double)levels[i] / RS_LDPC_SCALE,
                                    log(chances[i][0] / chances[i][1]), 0.3);
        compared++;
    }
    ck_assert_int_gt(compared, 100);
    rs_ldpc_destroy(ldpc);
}

/* As CCSDS 231.0-B has them: a number is a shifted identity, - is zero, and + a sum. */
static const char *const ccsds[] = {
    "0+7 2 14 6 - 0 13 0 6 0+15 0 1 0 - 0 7 4 1 0+15 14 11 0 - 3 0 1 9 0+13 14 1 0 -",
    "0+31 15 25 0 - 20 12 0 28 0+30 29 24 0 - 1 20 8 0 0+28 1 29 0 - 21 18 30 0 0+30 25 26 0 -",
    "0+63 30 50 25 - 43 62 0 56 0+61 50 23 0 - 37 26 16 0 0+55 27 56 0 - 43 35 56 62 0+11 58 3 0 -",
};

TEST_EACH(ccsds_words_begin_with_their_data_and_meet_the_standard_checks, 3)
{
    const size_t size = (size_t)16 << _i, k = 4 * size, n = 2 * k;
    static uint8_t ones[256 * 512], data[256], bits[512];
    char *blocks = format_text("%s", ccsds[_i]);
    for (size_t b = 0; blocks; b++)
        for (char *terms = strsep(&blocks, " "); terms && *terms != '-';) {
            const size_t shift = strtoul(strsep(&terms, "+"), NULL, 10);
            for (size_t i = 0; i < size; i++)
                ones[(b / 8 * size + i) * n + b % 8 * size + (i + shift) % size] = 1;
        }
    rs_ldpc *ldpc;
    rs_error err;
    ASSERT_OK(rs_ldpc_create((rs_ldpc_name)_i, &ldpc, &err));
    ck_assert_uint_eq(rs_ldpc_length(ldpc), n);
    ck_assert_uint_eq(rs_ldpc_data_bits(ldpc), k);
    rs_coder *coder = rs_coder_create(&(rs_coding){RS_FEC_LDPC, .ldpc = ldpc}, k);
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    for (int trial = 0; trial < 20; trial++) {
        rs_stream_fill_bits(&random, data, k);
        rs_encode(coder, data, k, bits);
        ck_assert_mem_eq(bits, data, k);
        ck_assert(is_word(ones, k, n, bits));
    }
    rs_coder_destroy(coder);
    rs_ldpc_destroy(ldpc);
}
