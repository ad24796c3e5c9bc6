#include <fec.h>

#include "phy/coding/bits.h"
#include "tests/coding/channel.h"

enum { DATA = 8, WORDS = 1 << DATA, MAX_BITS = 2 * (DATA + 6) };

/* The generators 133 and 171, bit by bit, and then what the puncturing of IEEE 802.11 leaves. */
TEST_EACH(one_bit_gives_the_generators, 3)
{
    static const char *const expected[] = {"11011111001011", "11011100111", "1101110011"};
    const rs_coding code = {RS_FEC_CONV, .rate = (rs_conv_rate)_i};
    rs_coder *coder = rs_coder_create(&code, 1);
    uint8_t bits[15] = {0};
    rs_encode(coder, &(uint8_t){1}, 1, bits);
    for (size_t i = 0; i < rs_coded_bits(&code, 1); i++)
        bits[i] += '0';
    ck_assert_str_eq((const char *)bits, expected[_i]);
    rs_coder_destroy(coder);
}

/* No word may be likelier than the decoded one, with ratios that the decoder holds exactly. */
TEST_EACH(viterbi_decoder_is_maximum_likelihood, 3)
{
    static const int free_distances[] = {10, 6, 5};
    const rs_coding code = {RS_FEC_CONV, .rate = (rs_conv_rate)_i};
    const size_t count = rs_coded_bits(&code, DATA);
    rs_stream random = rs_stream_make(1, 0, "test", "noise");
    rs_coder *coder = rs_coder_create(&code, DATA);
    uint8_t words[WORDS][MAX_BITS], data[DATA], decoded;
    int free_distance = MAX_BITS;
    for (int value = 0; value < WORDS; value++) {
        rs_unpack_bits(&(uint8_t){(uint8_t)value}, DATA, data);
        rs_encode(coder, data, DATA, words[value]);
        int weight = 0;
        for (size_t i = 0; i < count; i++)
            weight += words[value][i];
        free_distance = value > 0 ? RS_MIN(free_distance, weight) : free_distance;
    }
    ck_assert_int_eq(free_distance, free_distances[_i]);
    for (int trial = 0; trial < 600; trial++) {
        float ratios[MAX_BITS];
        add_noise(&random, words[trial % WORDS], count, -5, ratios);
        for (size_t i = 0; i < count; i++)
            ratios[i] = trial % 2 ? roundf(16 * ratios[i]) / 16 : copysignf(31, ratios[i]);
        rs_decode(coder, ratios, DATA, data);
        rs_pack_bits(data, DATA, &decoded);
        double least = INFINITY;
        for (int value = 0; value < WORDS; value++)
            least = fmin(least, cost_of(words[value], ratios, count));
        ck_assert_double_eq(cost_of(words[decoded], ratios, count), least);
    }
    rs_coder_destroy(coder);
}

/* Ties and all, which keeps hard results as they were. At the largest ratios, costs that outgrew
 * their 16 bits would show. */
TEST(long_blocks_decode_as_in_libfec)
{
    enum { LONG = 20000, BITS = 2 * (LONG + 6) };
    static uint8_t data[LONG], bits[BITS], symbols[BITS], ours[LONG / 8], theirs[LONG / 8];
    static float ratios[BITS];
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    rs_stream noise = rs_stream_make(1, 0, "test", "noise");
    rs_coder *coder = rs_coder_create(&(rs_coding){.fec = RS_FEC_CONV}, LONG);
    rs_stream_fill_bits(&random, data, LONG);
    rs_encode(coder, data, LONG, bits);
    for (size_t i = 0; i < BITS; i++) {
        bits[i] ^= rs_stream_uniform(&noise) < 0.2 * (double)i / BITS;
        symbols[i] = (uint8_t)(127 + bits[i]);
        ratios[i] = bits[i] ? -1e4F : 1e4F;
    }
    set_viterbi27_polynomial_port((int[]){0x6D, 0x4F});
    void *viterbi = create_viterbi27_port(LONG);
    update_viterbi27_blk_port(viterbi, symbols, LONG + 6);
    chainback_viterbi27_port(viterbi, theirs, LONG, 0);
    delete_viterbi27_port(viterbi);
    rs_decode_hard(coder, bits, LONG, data);
    rs_pack_bits(data, LONG, ours);
    ck_assert_mem_eq(ours, theirs, sizeof ours);
    rs_decode(coder, ratios, LONG, data);
    rs_pack_bits(data, LONG, ours);
    ck_assert_mem_eq(ours, theirs, sizeof ours);
    rs_coder_destroy(coder);
}
