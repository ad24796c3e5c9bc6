#include <stdlib.h>

#include "phy/coding/bits.h"
#include "tests/coding/channel.h"

enum { MAX_DATA = 4000, MAX_BITS = 3 * MAX_DATA };

static const rs_coding codes[] = {
    {.fec = RS_FEC_CONV},
    {.fec = RS_FEC_RS},
    {.fec = RS_FEC_LDPC},
    {.fec = RS_FEC_CONV, .rate = RS_RATE_2_3},
    {.fec = RS_FEC_CONV, .rate = RS_RATE_3_4},
    {.fec = RS_FEC_NONE},
};

static rs_coding code_number(int index, bool interleave)
{
    static rs_ldpc *ldpc;
    rs_error err;
    ASSERT_OK(rs_ldpc_create(RS_CCSDS_256, &ldpc, &err));
    rs_coding code = codes[index];
    code.interleave = interleave;
    code.ldpc = ldpc;
    return code;
}

TEST_EACH(every_size_comes_back_with_one_wrong_bit, RS_COUNT(codes))
{
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    const rs_coding code = code_number(_i, true);
    rs_coder *coder = rs_coder_create(&code, MAX_DATA);
    static uint8_t sent[MAX_DATA], bits[MAX_BITS], decoded[MAX_DATA];
    static float ratios[MAX_BITS];
    for (size_t size = 1; size <= MAX_DATA; size += size < 140 || size % 1784 < 40 ? 1 : 31) {
        const size_t count = rs_coded_bits(&code, size);
        rs_stream_fill_bits(&random, sent, size);
        memset(bits, 2, sizeof bits);
        rs_encode(coder, sent, size, bits);
        ck_assert_ptr_eq(memchr(bits, 2, sizeof bits), bits + count);
        bits[size / 2] ^= code.fec != RS_FEC_NONE;
        ck_assert(rs_decode_hard(coder, bits, size, decoded));
        ck_assert_mem_eq(sent, decoded, size);
        for (size_t i = 0; i < count; i++)
            ratios[i] = bits[i] ? -3 : 3;
        memset(decoded, 2, size);
        ck_assert(rs_decode(coder, ratios, size, decoded));
        ck_assert_mem_eq(sent, decoded, size);
    }
    rs_coder_destroy(coder);
}

TEST_EACH(interleaver_spreads_a_burst, 6)
{
    const rs_coding code = code_number(_i / 2, _i % 2);
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    rs_coder *coder = rs_coder_create(&code, MAX_DATA);
    static uint8_t sent[MAX_DATA], bits[MAX_BITS], decoded[MAX_DATA];
    rs_stream_fill_bits(&random, sent, MAX_DATA);
    rs_encode(coder, sent, MAX_DATA, bits);
    for (int i = 0; i < (code.fec == RS_FEC_RS ? 8 * 20 : 40); i++)
        bits[800 + i] ^= 1;
    const bool claimed = rs_decode_hard(coder, bits, MAX_DATA, decoded);
    ck_assert_int_eq(memcmp(sent, decoded, MAX_DATA) == 0, code.interleave);
    ck_assert_int_eq(claimed, code.interleave || code.fec == RS_FEC_CONV);
    rs_coder_destroy(coder);
}

TEST_EACH(infinite_ratios_are_certain_and_nan_is_an_erasure, 2)
{
    enum { DATA = 128 };
    const rs_coding code = code_number(2 * _i, true);
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    rs_coder *coder = rs_coder_create(&code, DATA);
    uint8_t sent[DATA], bits[3 * DATA], decoded[DATA];
    float ratios[3 * DATA];
    rs_stream_fill_bits(&random, sent, DATA);
    rs_encode(coder, sent, DATA, bits);
    for (size_t i = 0; i < rs_coded_bits(&code, DATA); i++)
        ratios[i] = i % 4 == 0 ? NAN : bits[i] ? -INFINITY : INFINITY;
    ck_assert(rs_decode(coder, ratios, DATA, decoded));
    ck_assert_mem_eq(sent, decoded, DATA);
    rs_coder_destroy(coder);
}

TEST(crc_has_its_published_check_value_and_sees_any_wrong_bit)
{
    uint8_t bits[72 + 32], check[4];
    rs_unpack_bits((const uint8_t *)"123456789", 72, bits);
    rs_crc_append(bits, 72, 32);
    rs_pack_bits(bits + 72, 32, check);
    ck_assert_mem_eq(check, "\xCB\xF4\x39\x26", 4);

    enum { COUNT = 2501, CRC_BITS = 24 };
    static uint8_t block[COUNT + CRC_BITS];
    rs_stream random = rs_stream_make(1, 0, "test", "data");
    rs_stream_fill_bits(&random, block, COUNT);
    rs_crc_append(block, COUNT, CRC_BITS);
    ck_assert(rs_crc_matches(block, COUNT, CRC_BITS));
    for (size_t i = 0; i < sizeof block; i++) {
        block[i] ^= 1;
        ck_assert(!rs_crc_matches(block, COUNT, CRC_BITS));
        block[i] ^= 1;
    }
}

/* Every path's kernels are in this program, but a process uses only one. */
TEST_EACH(decoders_give_the_same_bits_on_every_path, 2)
{
    enum { DATA = 1000, BLOCKS = 20 };
    const rs_coding code = code_number(2 * _i, true);
    const size_t count = rs_coded_bits(&code, DATA);
    rs_stream random = rs_stream_make(1, 0, "test", "noise");
    rs_coder *coder = rs_coder_create(&code, DATA);
    static uint8_t zeros[MAX_BITS], decoded[BLOCKS][DATA];
    static float ratios[MAX_BITS];
    for (int block = 0; block < BLOCKS; block++) {
        add_noise(&random, zeros, count, -3, ratios);
        rs_decode(coder, ratios, DATA, decoded[block]);
    }
    rs_coder_destroy(coder);
    ck_assert_ptr_nonnull(memchr(decoded, 1, sizeof decoded));
    const char *folder = getenv("DECODED_IN");
    write_bytes(format_text("%s/%d.%s", folder ? folder : ".", _i, folder ? "other" : "own"),
                decoded, sizeof decoded);
    if (!folder)
        run_ok("for path in portable avx2; do DECODED_IN=$PWD RELAYSIM_VECTOR=$path "
               "RS_TEST=on_every_path "
               "'" RS_BUILD_DIR
               "/tests/coding/run' && cmp %d.own %d.other && rm *.other || exit 1; done",
               _i, _i);
}
