#include <math.h>

#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are keys of the medium, B's distance and speed, and keys of the link and group. */
#define DIRECT                                                                                     \
    "medium { sample_rate = 4000, carrier = 15000, sound_speed = 1500, %s } node { 'A' } "         \
    "node { 'B', mobility = constant_velocity { from = { %.9g, 0, 0 }, velocity = { %g, 0, 0 } } " \
    "} links { %s } group { scheme = 'direct', terminals = { 'A', 'B' }, %s }"

static const struct {
    const char *medium, *link, *group;
} exact[] = {
    {"snr_db = 2", "", "modulation = 'bpsk'"},
    {"snr_db = 8", "fading = 'static'", "modulation = 'qpsk'"},
    {"snr_db = 12", "fading = 'jakes', doppler = 40", "modulation = '8psk'"},
    {"snr_db = 15", "fading = 'block'", "modulation = '32qam', blocks = 2"},
};

TEST_EACH(direct_gives_calibrated_ratios, RS_COUNT(exact))
{
    const ratio_run run =
        run_ratios(4000, DIRECT, exact[_i].medium, 375.0, 0.0, exact[_i].link, exact[_i].group);
    assert_calibrated(&run, 0);
    assert_soft_beats_hard(&run, 0.3);
}

/* The interference is taken to be Gaussian, which that of 30 echoes nearly is. */
TEST(direct_counts_echoes_as_noise)
{
    const ratio_run run = run_ratios(
        500,
        "local lags, gains = {}, {} "
        "for i = 0, 30 do lags[i + 1], gains[i + 1] = i, i == 9 and 1 or 0.08 end " DIRECT,
        "snr_db = 10", 375.0, 0.0, "fading = 'static', tap_lags = lags, tap_gains = gains",
        "block_length = 1000");
    assert_calibrated(&run, 0.1);
}

/* A sample is 0.375 m. Half a sample off, the band's edge is lost: a tenth of the energy, with
 * interference 12 dB down, all along the axis of BPSK. That is less than 2 dB here. */
TEST_EACH(direct_is_good_on_a_lone_path_wherever_it_falls, 6)
{
    const double distance = 375 + 0.375 * (_i % 3) / 4, speed = _i < 3 ? 0 : -5;
    const ratio_run run = run_ratios(500, DIRECT, "snr_db = 4, motion = 'continuous'", distance,
                                     speed, "", "modulation = 'bpsk', block_length = 200");
    const double best = erfc(sqrt(pow(10, 0.4))) / 2, worst = erfc(sqrt(pow(10, 0.2))) / 2;
    ck_assert_double_gt(run.wrong, best * run.bits - 4 * sqrt(best * run.bits));
    ck_assert_double_lt(run.wrong, worst * run.bits + 4 * sqrt(worst * run.bits));
    ck_assert_str_eq(run.warnings, "");
    assert_calibrated(&run, 0.05);
}

/* Two echoes of 0.6 overcome the main tap when both oppose it: once in four, but for the first two
 * symbols. A receiver that gathered the echoes would make other errors. */
TEST_EACH(direct_is_one_receiver_whether_motion_is_held_or_not, 2)
{
    const ratio_run run =
        run_bits(1000, DIRECT, _i ? "noise = 0, motion = 'continuous'" : "noise = 0", 375.0, 0.0,
                 "tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.6, 0.6 }", "modulation = 'bpsk'");
    const double expected = run.bits * 18 / 20 / 4;
    ck_assert_double_eq_tol(run.wrong, expected, 4 * sqrt(expected));
}
