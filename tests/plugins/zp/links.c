/* zp-ofdm over stated taps. */
#include <complex.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are keys of the medium, the closing speed, and keys of the link and the group. */
#define LINK                                                                                       \
    "medium { sample_rate = 4000, %s } node { 'A' } node { 'B', mobility = constant_velocity { "   \
    "from = { 1000.1, 0, 0 }, velocity = { -(%g), 0, 0 } } } links { %s } "                        \
    "group { scheme = 'zp-ofdm', terminals = { 'A', 'B' }, %s }"
#define MOVING "carrier = 15000, motion = 'continuous', "
#define FOUR_TAPS "tap_lags = { 0, 7, 19, 40 }, tap_gains = { 1, 1, 1, 1 }, "
#define LONG_FRAME "subcarriers = 512, blocks = 10, modulation = 'qpsk', "

static double ber_of(ratio_run run)
{
    return run.wrong / run.bits;
}

static void run_study(const char *script, int frames)
{
    write_file("s.lua", script);
    run_ok("relaysim run s.lua -o t.db --force -j 1 --frames %d", frames);
}

static double metric(const char *name)
{
    return query_number("t.db", "SELECT value FROM metrics WHERE metric = '%s'", name);
}

/* A receiver that was given everything would have 4.3e-3. */
TEST_EACH(four_rayleigh_taps_at_any_speed_and_start, 7)
{
    const double speeds[] = {-5, -2.2, -0.1, 0, 0.7, 3, 5};
    const char *keys[] = {"", "padding = 64, pilot_spacing = 4, search = 300, early = 0",
                          "padding = 64, pilot_spacing = 4, search = 300, early = 300",
                          "padding = 64, pilot_spacing = 4, search = 300"};
    for (size_t k = 0; k < RS_COUNT(keys); k++) {
        const ratio_run run =
            run_bits(40, LINK, MOVING "snr_db = 20", speeds[_i], FOUR_TAPS "fading = 'static'",
                     format_text(LONG_FRAME "%s", keys[k]));
        ck_assert_double_lt(ber_of(run), 9e-3);
        ck_assert_str_eq(run.warnings, "");
    }
}

/* QPSK with the channel given: 393 of 512 subcarriers have the power, and the padding adds noise.
 */
static double given_channel_ber(double snr_db)
{
    const double snr = pow(10, snr_db / 10) * 512 / 393 * 512 / (512 + 64);
    double sum = 0;
    for (int k = -204; k <= 204; k++) {
        const double complex turn = -2 * M_PI * I * k / 512;
        const double gain = cabs(0.3 + cexp(23 * turn) - 0.5 * cexp(50 * turn)) / sqrt(1.34);
        sum += gsl_cdf_ugaussian_Q(sqrt(snr) * gain);
    }
    return sum / 409;
}

TEST_EACH(a_late_strongest_path_costs_under_a_decibel, 4)
{
    const char *media[] = {MOVING, "motion = 'continuous', ", "carrier = 15000, ", ""};
    const double ber = ber_of(run_bits(40, LINK, format_text("%s snr_db = 10", media[_i]), 4.0,
                                       "tap_lags = { 0, 23, 50 }, tap_gains = { 0.3, 1, -0.5 }",
                                       LONG_FRAME "padding = 64"));
    ck_assert_double_gt(ber, given_channel_ber(10.3));
    ck_assert_double_lt(ber, given_channel_ber(9));
}

/* Maximal-ratio combining of Rayleigh branches, with this SNR for a bit on each. */
static double combined_ber(int branches, double snr)
{
    const double p = (1 - sqrt(snr / (1 + snr))) / 2;
    double sum = 0, term = 1;
    for (int k = 0; k < branches; k++) {
        sum += term;
        term *= (1 - p) * (branches + k) / (k + 1);
    }
    return pow(p, branches) * sum;
}

TEST_EACH(antennas_give_diversity, 3)
{
    const int antennas = 1 << _i;
    const double snr_db = 14 - 5 * _i, snr = pow(10, snr_db / 10) * 512 / 393 * 512 / 576 / 2;
    const double ber = ber_of(run_bits(
        300, LINK, format_text(MOVING "snr_db = %g", snr_db), 2.0, FOUR_TAPS "fading = 'static'",
        format_text("subcarriers = 512, blocks = 2, padding = 64, antennas = %d", antennas)));
    ck_assert_double_gt(ber, combined_ber(antennas, snr * pow(10, 0.05)));
    ck_assert_double_lt(ber, combined_ber(antennas, snr * pow(10, -0.2)));
}

static const struct {
    const char *medium;
    double speed;
    const char *link, *group;
} noiseless[] = {
    {"", 0, FOUR_TAPS "fading = 'static'", ""},
    {"carrier = 15000, ", 0, FOUR_TAPS "fading = 'block'", "antennas = 2"},
    {MOVING, -9, "tap_lags = { 0, 300 }, tap_gains = { 0.5, 1 }", "modulation = '64qam'"},
    {MOVING, 5, "", "modulation = '1024qam', subcarriers = 100, blocks = 1"},
    {MOVING, 5, "", "subcarriers = 64, blocks = 400"},
    {MOVING, 25, "gain_db = -150", "max_speed = 30"},
    {"motion = 'continuous', ", 5, "delay = 0", "subcarriers = 32"},
    {"kind = 'radio', carrier = 1e9, motion = 'continuous', ", 60, "", ""},
};

TEST_EACH(no_noise_gives_no_errors, RS_COUNT(noiseless))
{
    const ratio_run run = run_bits(20, LINK, format_text("%s noise = 0", noiseless[_i].medium),
                                   noiseless[_i].speed, noiseless[_i].link, noiseless[_i].group);
    ck_assert_double_eq(run.wrong, 0);
    ck_assert_str_eq(run.warnings, "");
}

/* Its ratios take the estimates' errors to be Gaussian, and the noise from few subcarriers. */
TEST_EACH(ratios_are_nearly_calibrated, 3)
{
    const char *media[] = {MOVING "snr_db = 6", MOVING "snr_db = 12", MOVING "snr_db = 14"};
    const char *groups[] = {"", LONG_FRAME, "modulation = '16qam', antennas = 2"};
    const ratio_run run =
        run_ratios(100, LINK, media[_i], 1.5, FOUR_TAPS "fading = 'static'", groups[_i]);
    assert_calibrated(&run, 0.5);
    assert_soft_beats_hard(&run, 0.2);
}

TEST_EACH(a_missed_frame_is_a_guess, 2)
{
    const char *medium = _i ? MOVING "noise = 0" : MOVING "snr_db = 10";
    const ratio_run soft = run_ratios(100, LINK, medium, 1.0, "connected = false", "");
    ck_assert_double_eq_tol(soft.soft_information, 0, 1e-3);
    run_study(format_text(LINK, medium, 1.0, "connected = false", ""), 100);
    ck_assert_double_gt(metric("missed"), 0.9);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT ber FROM error_rates"), 0.5,
                            4 * 0.5 / sqrt(soft.bits));
}

TEST_EACH(metrics_give_the_errors_of_the_estimates, 2)
{
    run_study(format_text(LINK, MOVING "snr_db = 20", _i ? 5.0 : -3.0,
                          "tap_lags = { 0, 30 }, tap_gains = { 0.4, 1 }", LONG_FRAME),
              20);
    ck_assert_double_eq(metric("missed"), 0);
    ck_assert_double_gt(metric("speed_accuracy"), 40);   /* 1 cm/s */
    ck_assert_double_gt(metric("arrival_accuracy"), 14); /* 0.2 samples */
}

static const struct {
    double speed;
    const char *link, *group, *advice;
} warned[] = {
    {0, FOUR_TAPS, "padding = 20", "raise padding"},
    {0, FOUR_TAPS, "subcarriers = 256, pilot_spacing = 8", "lower pilot_spacing"},
    {0, "tap_lags = { 0, 300 }, tap_gains = { 1, 1 }", "subcarriers = 512", "raise subcarriers"},
    {12, "", "", "raise max_speed"},
    {0, "fading = 'jakes', doppler = 5", "subcarriers = 256", "lower subcarriers"},
};

TEST_EACH(a_warning_names_the_key_that_helps, RS_COUNT(warned))
{
    const ratio_run run = run_bits(5, LINK, MOVING "snr_db = 30", warned[_i].speed, warned[_i].link,
                                   warned[_i].group);
    ASSERT_CONTAINS(run.warnings, warned[_i].advice);
    ck_assert_double_gt(ber_of(run), 5e-3);
}

TEST(an_echo_below_the_noise_gives_no_warning)
{
    ck_assert_str_eq(run_bits(1, LINK, MOVING "snr_db = 10", 5.0,
                              "tap_lags = { 0, 300 }, tap_gains = { 1, 0.05 }", "padding = 16")
                         .warnings,
                     "");
}

TEST_EACH(impossible_formats_are_refused, 4)
{
    const char *keys[] = {"subcarriers = 101", "subcarriers = 64, nulls = 60",
                          "subcarriers = 64, pilot_spacing = 32", "search = 10, early = 11"};
    const char *reasons[] = {"multiple of pilot_spacing", "too few for data", "too few for pilots",
                             "expected 0 to 10 (search)"};
    ratio_run run;
    rs_error err;
    ck_assert_int_eq(
        try_ratios(format_text(LINK, "snr_db = 10", 0.0, "", keys[_i]), 1, false, &run, &err),
        RS_EINPUT);
    ASSERT_CONTAINS(err.message, reasons[_i]);
}
