#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "tests/mac/rig.h"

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

/* Packets that fill one word with their header, at an SNR where the code loses some. */
static const struct {
    const char *keys;
    int word_bits;
    double snr_db;
} words[] = {
    {"fec = 'conv', decisions = 'soft'", 64, -1.5},
    {"fec = 'conv', decisions = 'soft', code_rate = '2/3'", 256, 1},
    {"fec = 'conv', decisions = 'soft', code_rate = '3/4'", 256, 2},
    {"fec = 'ldpc'", 64, -1},
    {"fec = 'ldpc', code = 'ccsds-256', decisions = 'hard'", 128, 1},
    {"fec = 'ldpc', code = 'ccsds-512'", 256, -1},
    {"fec = 'ldpc', code = 'ccsds-512'", 64, -4},
};

TEST_EACH(packets_are_lost_as_often_as_code_words, RS_COUNT(words))
{
    simulate("channel(%g, 0) one_way(5000) mac { %s, word_bits = %d } study { frames = 150 }",
             words[_i].snr_db, words[_i].keys, words[_i].word_bits);
    const double count = NUMBER("SELECT sum(blocks) FROM t_coded_total");
    const double wer = NUMBER("SELECT sum(block_errors) FROM t_coded_total") / count;
    simulate("channel(%g, 0) one_way(5000) mac { %s } flow { 'A', 'B', bytes = %d, arrivals = "
             "saturated {} } study { duration = 1000, replications = 1, trace = 'summary' }",
             words[_i].snr_db, words[_i].keys, (words[_i].word_bits - PLAIN_HEADER_BITS) / 8);
    const double packets = NUMBER("SELECT intact + detected + missed FROM mac");
    const double lost = NUMBER("SELECT detected + missed FROM mac");
    ck_assert(wer > 0.02 && wer < 0.5);
    ck_assert_double_eq_tol(lost / packets, wer,
                            4 * sqrt(wer * (1 - wer) * (1 / count + 1 / packets)));
    ck_assert_double_le(NUMBER("SELECT missed FROM mac"), lost / 20);
}

TEST(code_words_follow_the_size_of_each_frame_both_ways)
{
    simulate(
        "channel(30, function(t) return t / 1000 end) two_way(270, '', true) mac { fec = 'conv' } "
        "study { duration = 60, replications = 1, trace = 'frames' }");
    ASSERT_COUNT(2, "SELECT count(DISTINCT bits / 140) FROM frames");
    ASSERT_COUNT(NUMBER("SELECT sum(bits / 140) FROM frames"),
                 "SELECT sum(blocks) FROM t_coded_total");
    ASSERT_COUNT(2, "SELECT count(*) FROM t_coded_total WHERE blocks > 0 AND bit_errors = 0");
}
