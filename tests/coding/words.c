/* Whole runs of mac { fec = ... } with no flow. */
#include <gsl/gsl_cdf.h>

#include "tests/coding/channel.h"

#define TOTAL(column) query_number("trace.db", "SELECT sum(" column ") FROM t_coded_total")

/* BPSK from A to B, in frames of `bits`. */
static command_result try_words(double snr_db, int bits, const char *rest)
{
    write_file("test.lua", format_text("medium { sample_rate = 1000, snr_db = %.10g } node { 'A' } "
                                       "node { 'B' } group { scheme = "
                                       "'direct', terminals = { 'A', 'B' }, modulation = 'bpsk', "
                                       "block_length = %d, padding = 0 }\n%s\n",
                                       snr_db, bits, rest));
    return run_command("relaysim run test.lua -o trace.db --force --seed 1 -j 1");
}

static void run_words(double snr_db, int bits, const char *rest)
{
    const command_result result = try_words(snr_db, bits, rest);
    ck_assert_msg(result.status == 0, "%.900s", result.err);
}

#define CONV "fec = 'conv', decisions = 'soft', word_bits = 64", 140, 64
#define CCSDS "fec = 'ldpc', code = 'ccsds-128', iterations = 50", 128, 64
#define WIFI "fec = 'ldpc', code = alist('wifi.alist'), iterations = 10", 648, 540
#define REED_SOLOMON "fec = 'rs'", 8 * 255, 8 * 223

/* The AFF3CT project's reference curves, and about how many word errors each rate rests on. */
static const struct {
    const char *keys;
    int n, k;
    double ebn0_db, wer, errors;
} published[] = {
    {CONV, 2, 6.83e-2, 500},   {CONV, 3, 1.09e-2, 500},           {CCSDS, 2, 3.33e-1, 100},
    {CCSDS, 3, 4.96e-2, 100},  {CCSDS, 3.5, 1.03e-2, 100},        {WIFI, 3, 4.44e-1, 100},
    {WIFI, 3.5, 8.62e-2, 100}, {REED_SOLOMON, 5.4, 2.16e-1, 100},
};

TEST_EACH(word_error_rate_is_the_published_one, RS_COUNT(published))
{
    enum { ERRORS = 300 };
    const int n = published[_i].n, frames = (int)(ERRORS / published[_i].wer / 2);
    const double wer = published[_i].wer;
    write_wifi_alist("wifi.alist");
    run_words(published[_i].ebn0_db + 10 * log10((double)published[_i].k / n), 2 * n + 3,
              format_text("mac { %s } study { frames = %d }", published[_i].keys, frames));
    ck_assert_double_eq(TOTAL("blocks"), 2 * frames);
    ck_assert_double_eq(TOTAL("bits"), 2.0 * frames * published[_i].k);
    ck_assert_double_eq_tol(TOTAL("block_errors") / TOTAL("blocks"), wer,
                            3 * wer * sqrt((1 - wer) * (1.0 / ERRORS + 1 / published[_i].errors)));
}

TEST_EACH(shortened_reed_solomon_words_fail_with_over_16_wrong_bytes, 3)
{
    static const char *const studies[] = {"frames = 1001", "frames = 1001, lanes = 1",
                                          "duration = 1001, replications = 1"};
    run_words(2, 1000,
              format_text("mac { fec = 'rs', word_bits = 240 } study { %s }", studies[_i]));
    const double bit_error = gsl_cdf_ugaussian_Q(sqrt(2 * pow(10, 0.2)));
    const double wer = gsl_cdf_binomial_Q(16, 1 - pow(1 - bit_error, 8), 30 + 32);
    ck_assert_double_eq(TOTAL("frames"),
                        query_number("trace.db", "SELECT frames FROM error_rates"));
    ck_assert_double_ge(TOTAL("frames"), 1000);
    const double words = TOTAL("blocks");
    ck_assert_double_eq(words, 2 * TOTAL("frames"));
    ck_assert_double_eq_tol(TOTAL("block_errors"), words * wer, 4 * sqrt(words * wer * (1 - wer)));
}

TEST(words_without_a_code_have_the_errors_of_each_direction)
{
    write_file(
        "test.lua",
        "medium { sample_rate = 1000, snr_db = 4 } node { 'A' } node { 'B' } node { 'R' } group { "
        "scheme = 'pnc-xor', terminals = { 'A', 'B' }, relays = { 'R' } } "
        "mac { fec = 'none', word_bits = 1 } study { frames = 300 }");
    run_ok("relaysim run test.lua -o trace.db -j 1");
    ck_assert_double_eq(
        query_number("trace.db",
                     "SELECT count(DISTINCT receiver) FROM t_coded_total c JOIN t_error_total e "
                     "USING (replication, receiver) WHERE c.bits = e.bits AND c.bit_errors = "
                     "e.bit_errors AND c.block_errors = e.bit_errors AND e.bit_errors > 0"),
        2);
}

/* Each word has one fade to itself, or a share of all sixteen. */
TEST(interleaving_across_the_frame_gives_diversity)
{
    double errors[2];
    for (int interleave = 0; interleave < 2; interleave++) {
        run_words(10, 16 * 128,
                  format_text("links { fading = 'block', coherence = 128 } study { frames = 200 } "
                              "mac { fec = 'ldpc', interleave = %s }",
                              interleave ? "true" : "false"));
        errors[interleave] = TOTAL("block_errors");
    }
    /* No code of rate 1/2 works below -2.8 dB, where 5 % of the fades are. */
    ck_assert_double_gt(errors[0], 0.05 * 200 * 16);
    ck_assert_double_lt(errors[1], errors[0] / 20);
}

TEST(alist_is_among_the_input_files)
{
    write_wifi_alist("wifi.alist");
    run_words(5, 648,
              "local code = alist('wifi.alist') assert(code.length == 648 and code.data_bits == "
              "540) mac { fec = 'ldpc', code = code } study { frames = 1 }");
    ck_assert_double_eq(
        query_number("trace.db", "SELECT count(*) FROM files WHERE path LIKE '%%wifi.alist'"), 1);
}

static const char *const mistakes[][2] = {
    {"mac { fec = 'conv', word_bits = 95 }", "has 202 bits, 95 of them data, but a frame of group"},
    {"mac { fec = 'ldpc', word_bits = 65 }", "a word of this code holds 64"},
    {"mac { fec = 'rs', word_bits = 12 }", "a multiple of 8"},
    {"mac { fec = 'ldpc', code = 'ccsds-64' }", "ccsds-512, or alist(\"file\")"},
    {"mac { fec = 'ldpc', code = alist('none.alist') }", "none.alist"},
    {"mac { fec = 'conv', code = 'ccsds-128' }", "code has no effect without fec = \"ldpc\""},
    {"mac { fec = 'conv', iterations = 5 }", "iterations has no effect"},
    {"mac { fec = 'ldpc', code_rate = '3/4' }", "code_rate has no effect"},
    {"mac { fec = 'rs', decisions = 'soft' }", "decisions has no effect"},
    {"mac { fec = 'conv', arq = 'stop-and-wait' }", "arq acts on packets, and there is no flow"},
    {"mac { word_bits = 10 }", "without fec acts on packets"},
    {"mac {}", "there is no flow"},
};

TEST_EACH(mistake_is_refused_with_its_place, RS_COUNT(mistakes))
{
    const command_result result = try_words(5, 200, mistakes[_i][0]);
    ck_assert_int_eq(result.status, 2);
    ASSERT_CONTAINS(result.err, "test.lua:2");
    ASSERT_CONTAINS(result.err, mistakes[_i][1]);
}
