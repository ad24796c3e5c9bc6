#include "phy/coding/coding.h"

#include <relaysim/random.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "tests/mac/rig.h"

enum { MAX_BYTES = 500, MAX_BITS = 16 * MAX_BYTES + 12 };

static void fill(rs_stream *random, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)rs_stream_bits(random);
}

static int distance(const uint8_t *a, const uint8_t *b, size_t count)
{
    int different = 0;
    for (size_t i = 0; i < count; i++)
        different += a[i] != b[i];
    return different;
}

TEST_EACH(every_size_comes_back, 3)
{
    rs_stream random = rs_stream_make(1, 0, "test", "bytes");
    rs_coder *coder = rs_coder_create((rs_fec)_i, true, MAX_BYTES);
    uint8_t sent[MAX_BYTES], bits[MAX_BITS], decoded[MAX_BYTES];
    for (size_t size = 1; size <= MAX_BYTES; size += size < 20 || size % 223 < 3 ? 1 : 3) {
        fill(&random, sent, size);
        rs_coder_encode(coder, sent, size, bits);
        rs_coder_decode(coder, bits, size, decoded);
        ck_assert_mem_eq(sent, decoded, size);
    }
    rs_coder_destroy(coder);
}

/* No codeword, the sent one included, may be nearer to what was received than the decoded one. */
TEST(viterbi_decoder_is_maximum_likelihood)
{
    enum { BITS = 2 * (8 + 6) };
    rs_stream random = rs_stream_make(1, 0, "test", "errors");
    rs_coder *coder = rs_coder_create(RS_FEC_CONV, true, 1);
    uint8_t codewords[256][BITS], received[BITS], decoded;
    for (int value = 0; value < 256; value++)
        rs_coder_encode(coder, &(uint8_t){(uint8_t)value}, 1, codewords[value]);
    int free_distance = BITS;
    for (int value = 1; value < 256; value++)
        free_distance = RS_MIN(free_distance, distance(codewords[0], codewords[value], BITS));
    ck_assert_int_eq(free_distance, 10);
    for (int trial = 0; trial < 500; trial++) {
        for (int i = 0; i < BITS; i++)
            received[i] = codewords[trial % 256][i] ^ (rs_stream_uniform(&random) < 0.2);
        rs_coder_decode(coder, received, 1, &decoded);
        int nearest = BITS;
        for (int value = 0; value < 256; value++)
            nearest = RS_MIN(nearest, distance(codewords[value], received, BITS));
        ck_assert_int_eq(distance(codewords[decoded], received, BITS), nearest);
    }
    rs_coder_destroy(coder);
}

TEST_EACH(interleaver_spreads_a_burst, 4)
{
    const rs_fec fec = _i / 2 ? RS_FEC_RS : RS_FEC_CONV;
    const bool interleave = _i % 2;
    rs_stream random = rs_stream_make(1, 0, "test", "bytes");
    rs_coder *coder = rs_coder_create(fec, interleave, MAX_BYTES);
    uint8_t sent[MAX_BYTES], bits[MAX_BITS], decoded[MAX_BYTES];
    fill(&random, sent, MAX_BYTES);
    rs_coder_encode(coder, sent, MAX_BYTES, bits);
    for (int i = 0; i < (fec == RS_FEC_RS ? 8 * 20 : 40); i++)
        bits[800 + i] ^= 1;
    rs_coder_decode(coder, bits, MAX_BYTES, decoded);
    ck_assert_int_eq(distance(sent, decoded, MAX_BYTES) == 0, interleave);
    rs_coder_destroy(coder);
}

/* The share of packets of 93 bytes that are lost, among those whose delimiter was found. */
static double measure_loss(const char *fec, double snr_db, double *packets)
{
    simulate("channel(%g, 0) one_way(5000) mac { fec = '%s' } study { duration = 5000, "
             "replications = 1, trace = 'summary' } "
             "flow { 'A', 'B', bytes = 93, arrivals = saturated {} }",
             snr_db, fec);
    *packets = NUMBER("SELECT intact + detected FROM mac");
    ck_assert_double_lt(NUMBER("SELECT missed FROM mac"), 0.005 * *packets);
    return NUMBER("SELECT detected FROM mac") / *packets;
}

/* That hard decisions prefer a codeword at an even distance; a tie counts half. */
static double pairwise_error(double p, unsigned d)
{
    return gsl_cdf_binomial_Q(d / 2, p, d) + 0.5 * gsl_ran_binomial_pdf(d / 2, p, d);
}

TEST(convolutional_code_has_its_hard_decision_gain)
{
    /* The number of error events of weight 10, 12, ... of the (133, 171) code. */
    static const double events[] = {11, 38, 193, 1331, 7275, 40406, 234969, 1337714, 7594819};
    const double snr_db = 2.8, steps = 800, p = bpsk_error_rate(snr_db);
    double packets, union_bound = 0;
    const double loss = measure_loss("conv", snr_db, &packets);
    for (unsigned i = 0; i < RS_COUNT(events); i++)
        union_bound += steps * events[i] * pairwise_error(p, 10 + 2 * i);
    const double nearest_only = steps * events[0] * pairwise_error(p, 10);
    const double error = 4 * sqrt(union_bound / packets);
    ck_assert_double_lt(loss, union_bound + error);
    ck_assert_double_gt(loss, nearest_only - error);

    /* The Eb/N0 at which uncoded packets would be lost as often, over the coded one. */
    const double uncoded_amplitude = gsl_cdf_ugaussian_Qinv(1 - pow(1 - loss, 1 / steps));
    const double gain_db = 10 * log10(pow(uncoded_amplitude, 2) / 2) - (snr_db + 10 * log10(2));
    ck_assert_double_gt(gain_db, 2.5);
    ck_assert_double_lt(gain_db, 10 * log10(0.5 * 10 / 2)); /* its limit at high SNR */
}

TEST(reed_solomon_loses_packets_with_over_16_wrong_bytes)
{
    const double snr_db = 4, byte_error = 1 - pow(1 - bpsk_error_rate(snr_db), 8);
    double packets;
    const double loss = measure_loss("rs", snr_db, &packets);
    assert_binomial(loss * packets, packets, gsl_cdf_binomial_Q(16, byte_error, 100 + 32));
}

TEST(an_error_costs_only_its_own_packet_of_a_large_frame)
{
    const double snr_db = 6.5;
    double packets;
    const double loss = measure_loss("none", snr_db, &packets);
    assert_binomial(loss * packets, packets, 1 - pow(1 - bpsk_error_rate(snr_db), 800));
}
