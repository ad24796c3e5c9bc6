#include <stdlib.h>

#include "core/random.h"
#include "mac/link/framer.h"
#include "tests/mac/rig.h"

static const rs_mac_frame full_frame = {
    .has_data = true,
    .wants_ack = true,
    .has_ack = true,
    .sequence = 0x0102,
    .oldest = 0x0304,
    .ack = {0x0506, 2, {0x07, 0x08}},
    .payload = (const uint8_t *)"abc",
    .payload_bytes = 3,
};

TEST(frame_has_the_documented_layout)
{
    /* The CRC is that of Python's binascii.crc32. */
    static const uint8_t expected[] = {7, 1,   2,   3,   4,    5,    6,    2,   7,
                                       8, 'a', 'b', 'c', 0xDC, 0x1C, 0xA9, 0x01};
    const rs_crc crc = {0, 4};
    uint8_t bytes[sizeof expected];
    ck_assert_uint_eq(rs_mac_frame_size(&full_frame, crc), sizeof expected);
    rs_mac_frame_write(&full_frame, crc, bytes);
    ck_assert_mem_eq(bytes, expected, sizeof expected);
}

TEST(any_wrong_bit_or_another_receiver_fails_the_crc)
{
    const rs_crc crc = {rs_crc_address("A", "B"), 4}, other = {rs_crc_address("B", "A"), 4};
    const size_t size = rs_mac_frame_size(&full_frame, crc);
    uint8_t bytes[32];
    rs_mac_frame parsed;
    rs_mac_frame_write(&full_frame, crc, bytes);
    ck_assert(rs_mac_frame_parse(bytes, size, crc, &parsed));
    ck_assert(!rs_mac_frame_parse(bytes, size, other, &parsed));
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= 1 << bit % 8;
        ck_assert(!rs_mac_frame_parse(bytes, size, crc, &parsed));
        bytes[bit / 8] ^= 1 << bit % 8;
    }
}

TEST(whatever_parses_is_written_back_the_same)
{
    rs_stream random = rs_stream_make(1, 0, "test", "bytes");
    const rs_crc none = {0, 0};
    int accepted = 0;
    for (int trial = 0; trial < 5000; trial++) {
        const size_t size = 1 + rs_stream_bits(&random) % 12;
        uint8_t *bytes = malloc(size), again[12];
        for (size_t i = 0; i < size; i++)
            bytes[i] = rs_stream_bits(&random) % 9;
        rs_mac_frame frame;
        if (rs_mac_frame_parse(bytes, size, none, &frame)) {
            ck_assert_uint_eq(rs_mac_frame_size(&frame, none), size);
            rs_mac_frame_write(&frame, none, again);
            ck_assert_mem_eq(bytes, again, size);
            accepted++;
        }
        free(bytes);
    }
    ck_assert_int_gt(accepted, 500);
}

static rs_frame_format format_of(rs_fec fec, bool soft, rs_ldpc_name name, size_t max_bytes)
{
    static rs_ldpc *ldpc;
    rs_error err;
    ASSERT_OK(rs_ldpc_create(name, &ldpc, &err));
    return (rs_frame_format){{fec, true, .ldpc = ldpc}, soft, {1, 4}, max_bytes};
}

/* Frames of many sizes at odd places in random filler, fed in pieces of any size. Every third is
 * cut short, so that its delimiter promises bits that belong to the next one. */
TEST_EACH(receiver_finds_every_whole_frame, 6)
{
    enum { FRAMES = 60, MOST_BITS = FRAMES * 4000 };
    static const rs_fec codes[] = {RS_FEC_NONE, RS_FEC_CONV, RS_FEC_RS,
                                   RS_FEC_LDPC, RS_FEC_LDPC, RS_FEC_CONV};
    static uint8_t bits[MOST_BITS], payload[200];
    static float ratios[MOST_BITS];
    rs_stream random = rs_stream_make(1, 0, "test", "sizes");
    rs_stream filler = rs_stream_make(1, 0, "test", "filler");
    const rs_frame_format format = format_of(codes[_i], _i >= 4, RS_CCSDS_128, 220);
    rs_framer *framer = rs_framer_create(&format);
    rs_stream_fill_bits(&filler, bits, sizeof bits);
    int64_t first_bits[FRAMES];
    size_t end = 0;
    for (int i = 0; i < FRAMES; i++) {
        rs_mac_frame frame = full_frame;
        frame.sequence = (uint16_t)i;
        frame.payload = payload;
        frame.payload_bytes = 1 + rs_stream_bits(&random) % (i % 4 ? 20 : sizeof payload);
        end += i % 2 ? 0 : rs_stream_bits(&random) % 300;
        first_bits[i] = (int64_t)end;
        const size_t count = rs_framer_write(framer, &frame, bits + end, &(uint64_t){0});
        const size_t kept = i % 3 == 0 ? count / 2 : count;
        rs_stream_fill_bits(&filler, bits + end + kept, count - kept);
        end += kept;
    }
    for (size_t i = 0; i < MOST_BITS; i++)
        ratios[i] = bits[i] ? -5 : 5;
    int expected = 1;
    for (size_t fed = 0, piece; fed < end; fed += piece) {
        piece = 1 + rs_stream_bits(&random) % 700;
        ck_assert(rs_framer_feed(framer, bits + fed, ratios + fed, piece));
        for (rs_found_frame found; rs_framer_find(framer, &found);) {
            if (!found.valid)
                continue;
            ck_assert_int_lt(expected, FRAMES);
            ck_assert_int_eq(found.frame.sequence, expected);
            ck_assert_int_eq(found.first_bit, first_bits[expected]);
            expected += expected % 3;
        }
    }
    ck_assert_int_eq(expected, FRAMES + 1);
    rs_framer_destroy(framer);
}

/* A fade erases a quarter of each frame, which the code can bear, at every place in turn. */
TEST(spread_delimiter_outlasts_a_fade)
{
    static uint8_t bits[2000], payload[60];
    static float ratios[2000];
    const rs_frame_format format = format_of(RS_FEC_LDPC, true, RS_CCSDS_512, 100);
    rs_framer *framer = rs_framer_create(&format);
    const rs_mac_frame frame = {.has_data = true, .payload = payload, .payload_bytes = 57};
    const size_t count = rs_framer_write(framer, &frame, bits, &(uint64_t){0});
    for (size_t start = 0; start < count; start += 20) {
        for (size_t i = 0; i < count; i++)
            ratios[i] = i >= start && i < start + count / 4 ? 0 : bits[i] ? -9.0F : 9.0F;
        ck_assert(rs_framer_feed(framer, bits, ratios, count));
        rs_found_frame found;
        ck_assert_msg(rs_framer_find(framer, &found) && found.valid, "fade at %zu", start);
    }
    rs_framer_destroy(framer);
}

/* At this error rate a damaged frame is as good as random, so 1 in 256 passes a CRC of 8 bits. */
TEST_EACH(trace_tells_undetected_errors_from_detected_ones, 2)
{
    simulate("channel(3, 0) one_way(5000) mac { crc_bits = %d } flow { 'A', 'B', bytes = 40, "
             "arrivals = saturated {} } study { duration = 5000, replications = 1 }",
             _i ? 32 : 8);
    const double undetected = NUMBER(
        "SELECT count(*) FROM packets WHERE outcome = 'corrupted' AND reason = 'undetected'");
    const double detected =
        NUMBER("SELECT count(*) FROM packets WHERE outcome = 'corrupted' AND reason = 'detected'");
    ck_assert_double_gt(detected, 9000);
    ASSERT_COUNT(undetected, "SELECT undetected FROM flows");
    if (_i)
        ck_assert_double_eq(undetected, 0);
    else /* the parser also refuses most errors in the byte of flags */
        assert_binomial(undetected, undetected + detected, pow(1 - bpsk_error_rate(3), 7) / 256);
}
