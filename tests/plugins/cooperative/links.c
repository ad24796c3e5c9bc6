/* af and df with real delays, levels and motion, and their soft outputs. */
#include <math.h>

#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are keys of the medium, of every node, of the links, and of the group. R1 lies on
 * the line from S to D, where rounded delays let the direct signal reach into its slot. */
#define FIELD                                                                                      \
    "medium { sample_rate = 4000, carrier = 15000, %s } "                                          \
    "for _, n in ipairs { { 'S', 0, 0 }, { 'D', 75.3, 0 }, { 'R1', 30.15, 0 }, { 'R2', 9, 40 }, "  \
    "{ 'R3', 90, -25 } } do node { n[1], position = { n[2], n[3], -20 }, %s } end links { %s } "   \
    "group { terminals = { 'S', 'D' }, %s }"
#define THREE "relays = { 'R1', 'R2', 'R3' }, "

static const char *scheme_keys(int i)
{
    return format_text("scheme = '%s', combining = '%s', direct = %s", i & 1 ? "df" : "af",
                       i & 2 ? "best" : "mrc", i & 4 ? "false" : "true");
}

/* Under a link budget everyone hears everyone, and any overlap would spoil 256-QAM. */
TEST_EACH(slots_do_not_overlap_at_any_listener, 8)
{
    for (int relays = 0; relays < 2; relays++) {
        const ratio_run run =
            run_bits(20, FIELD, "", "source_level = 180", "",
                     format_text("%s modulation = '256qam', %s",
                                 relays ? THREE : "relays = { 'R1' }, ", scheme_keys(_i)));
        ck_assert_double_eq(run.wrong, 0);
        ck_assert_str_eq(run.warnings, "");
    }
}

TEST_EACH(gains_are_followed_within_a_block, 2)
{
    const ratio_run run =
        run_bits(20, FIELD, "noise = 0", "", "fading = 'jakes', doppler = 60",
                 format_text(THREE "modulation = '16qam', %s", scheme_keys(4 + _i)));
    ck_assert_double_eq(run.wrong, 0);
}

TEST_EACH(tracking_aligns_every_link, 8)
{
    const ratio_run run = run_bits(
        10, FIELD, "noise = 0, motion = 'continuous'", "", "fading = 'static'",
        format_text(THREE "modulation = '256qam', tracking = 'resample', %s", scheme_keys(_i)));
    ck_assert_double_eq(run.wrong, 0);
    ck_assert_str_eq(run.warnings, "");
}

TEST_EACH(ratios_are_calibrated, 8)
{
    const char *more[] = {"modulation = 'qpsk'", "modulation = '16qam'", "gain = 'fixed'",
                          "modulation = 'bpsk'"};
    const ratio_run run =
        run_ratios(2000, FIELD, _i % 4 == 1 ? "snr_db = 12" : "snr_db = 5", "", "fading = 'static'",
                   format_text(THREE "block_length = 32, %s, %s", more[_i % 4], scheme_keys(_i)));
    assert_calibrated(&run, 0);
    assert_soft_beats_hard(&run, 0.2);
}

/* A relay that forwarded its errors, or silence taken for a block, would add to those of the
 * direct link. Here no relay ever decodes. */
TEST(df_falls_back_on_the_direct_link)
{
    const ratio_run run =
        run_bits(1000, FIELD " link { 'S', 'R1', gain_db = -10 } link { 'R1', 'D', gain_db = 10 }",
                 "snr_db = 4", "", "", "scheme = 'df', relays = { 'R1' }");
    const double p = erfc(sqrt(pow(10, 0.4))) / 2;
    ck_assert_double_eq_tol(run.wrong / run.bits, p, 4 * sqrt(p / run.bits));
}

TEST_EACH(time_and_energy_are_charged, 2)
{
    write_file("s.lua",
               format_text(FIELD, "snr_db = 40", "", "delay = 0",
                           format_text(THREE "block_length = 96, %s", scheme_keys(2 * _i + 1))));
    run_ok("relaysim run s.lua -o t.db -j 1 --frames 200");
    const double samples_per_bit = (_i ? 2 : 4) * (96 + 32) / 96.0;
    ck_assert_double_eq_tol(query_number("t.db", "SELECT bits_per_sample FROM error_rates"),
                            1 / samples_per_bit, 1e-6);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT total_ebn0_db FROM error_rates"),
                            40 + 10 * log10(samples_per_bit), 1e-3);
}

static const struct {
    const char *medium, *link, *advice;
} warned[] = {
    {"snr_db = 20", "tap_gains = { 1, 0.5 }", "OFDM"},
    {"snr_db = 20, motion = 'continuous'", "", "tracking = \"resample\""},
    {"snr_db = 20", "tap_gains = { 1, 0.01 }", NULL},
};

TEST_EACH(a_warning_comes_when_it_matters, RS_COUNT(warned))
{
    const ratio_run run =
        run_bits(1, FIELD, warned[_i].medium, "", warned[_i].link, THREE "scheme = 'af'");
    if (warned[_i].advice)
        ASSERT_CONTAINS(run.warnings, warned[_i].advice);
    else
        ck_assert_str_eq(run.warnings, "");
}

TEST(a_group_with_no_path_is_refused)
{
    ratio_run run;
    rs_error err;
    ck_assert_int_eq(
        try_ratios(format_text(FIELD, "snr_db = 5", "", "", scheme_keys(4)), 1, false, &run, &err),
        RS_EINPUT);
    ASSERT_CONTAINS(err.message, "needs a relay");
}
