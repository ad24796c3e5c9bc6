/* Interferers' signals and schedules, and what they do to a link. */
#include <math.h>

#include "tests/phy/listening.h"

#define NUMBER(...) query_number("t.db", __VA_ARGS__)

TEST(a_tone_has_its_frequency_and_the_level_of_its_link)
{
    listen_to("interferer { 'J', signal = 'tone', frequency = '10.123 kHz', power = 4 } "
              "link { 'J', 'B', gain_db = -20, delay = 3 }");
    ck_assert_double_eq_tol(cabs(listened_tone(123, 0, LISTENED)), 0.2, 1e-5);
    ck_assert_double_eq_tol(listened_power(0, 10), 0.04, 1e-6);
}

TEST(a_moving_tone_is_shifted)
{
    listen_to("medium { motion = 'continuous' } interferer { 'J', signal = 'tone', offset = 100, "
              "mobility = constant_velocity { from = { 3000, 0, 0 }, velocity = { -3, 0, 0 } } }");
    ck_assert_double_eq_tol(cabs(listened_tone(10100 / (1 - 3.0 / 1500) - 10000, 0, LISTENED)), 1,
                            0.01);
}

/* The mean of periodograms of 100 samples, over the bins from `low` up to `high`. */
static double power_between(int low, int high)
{
    double sum = 0;
    for (int hz = low; hz < high; hz += 10)
        for (size_t first = 0; first < LISTENED; first += 100)
            sum += pow(cabs(listened_tone(hz, first, 100)), 2);
    return sum * 100 / LISTENED;
}

/* A power is a mean of bandwidth times 100 s independent values. */
TEST(noise_fills_its_band_and_no_other)
{
    listen_to("interferer { 'J', offset = 200, bandwidth = 200, power = 2 }");
    ck_assert_double_eq_tol(listened_power(0, LISTENED), 2, 2 * 4 / sqrt(200 * 100));
    ck_assert_double_eq_tol(power_between(150, 200), 0.5, 0.5 * (0.04 + 4 / sqrt(50 * 100)));
    ck_assert_double_lt(power_between(-300, -200), 0.005); /* what the periodogram leaks */
}

TEST(noise_beyond_the_band_is_not_heard)
{
    listen_to("interferer { 'J', bandwidth = 4000 }");
    ck_assert_double_eq_tol(listened_power(0, LISTENED), 0.25, 0.25 * 4 / sqrt(LISTENED));
}

TEST(a_periodic_chirp_sweeps_in_each_burst_and_arrives_after_its_delay)
{
    listen_to(
        "interferer { 'J', signal = 'chirp', bandwidth = 400, offset = 50, start = 2, stop = 50, "
        "bursts = 'periodic', burst_duration = 0.5, burst_interval = 4 } "
        "link { 'J', 'B', delay = 0.25 }");
    for (size_t i = 0; i + 1 < LISTENED; i += 7) {
        const size_t into = (i + 4000 - 2250) % 4000;
        const bool on = i >= 2250 && i < 50250 && into < 500;
        ck_assert_float_eq_tol(cabsf(listened[i]), on, 1e-5F);
        if (on && into < 499)
            ck_assert_double_eq_tol(carg(listened[i + 1] * conjf(listened[i])) / (2 * M_PI) * 1000,
                                    -150 + 400 * ((double)into + 0.5) / 500, 1e-2);
    }
}

/* 5000 bursts are expected. The silent share of a Poisson process is exp(-duration / interval). */
TEST(random_bursts_are_a_poisson_process)
{
    listen_to(
        "interferer { 'J', bursts = 'random', burst_duration = 0.01, burst_interval = 0.02 }");
    double silent = 0;
    for (size_t i = 0; i < LISTENED; i++)
        silent += (listened[i] == 0) / (double)LISTENED;
    ck_assert_double_eq_tol(silent, exp(-0.5), 4 * 0.5 * exp(-0.5) * sqrt(1.2 / 5000));
    ck_assert_double_eq_tol(listened_power(0, LISTENED), 0.5, 4 * 0.5 * sqrt(1.1 / 5000));
}

static double bpsk_ber(double sinr)
{
    return erfc(sqrt(sinr)) / 2;
}

static void assert_ber(const char *lua, const char *study, double expected)
{
    write_file("s.lua", format_text("%s %s group { scheme = 'direct', terminals = { 'A', 'B' }, "
                                    "modulation = 'bpsk' }",
                                    lua, study));
    run_ok("relaysim run s.lua -o t.db -j 1");
    ck_assert_double_eq_tol(NUMBER("SELECT ber FROM error_rates"), expected,
                            4 * NUMBER("SELECT ber_stderr FROM error_rates"));
    ck_assert_double_lt(NUMBER("SELECT ber_stderr FROM error_rates"), 0.03 * expected);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM theory"), 0);
}

#define PLAIN "medium { sample_rate = 1000, noise = 0.1 } node { 'A' } node { 'B' } "

static const char *const lengths[] = {"study { frames = 30000 }",
                                      "study { duration = 40, replications = 20 }"};

TEST_EACH(a_noise_jammer_gives_the_ber_of_its_sinr, 2)
{
    assert_ber(PLAIN "interferer { 'J', power = 3 } link { 'J', 'B', gain_db = -10, "
                     "tap_lags = { 0, 5 } }",
               lengths[_i], bpsk_ber(1 / (0.1 + 0.3)));
}

/* Spherical spreading alone: the jammer is 2 dB louder and twice as far. The noise is far below. */
TEST(a_jammer_under_a_link_budget_gives_the_ber_of_its_sinr)
{
    assert_ber("medium { kind = 'radio', sample_rate = 1e5, carrier = 1e9 } "
               "node { 'A', position = { 0, 0, 0 }, source_level = 30 } "
               "node { 'B', position = { 100, 0, 0 } } "
               "interferer { 'J', position = { 100, 200, 0 }, source_level = 32 }",
               lengths[0], bpsk_ber(4 / pow(10, 0.2)));
    ck_assert_str_eq(query_text("t.db", "SELECT role FROM nodes WHERE node = 'J'"), "interferer");
    ck_assert_double_eq(NUMBER("SELECT distance_m FROM links WHERE sender = 'J' AND "
                               "receiver = 'B'"),
                        200);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua"), "Interferer J: noise, heard from -50000 to");
}

TEST_EACH(a_pulsed_jammer_spoils_its_share_of_the_bits, 2)
{
    assert_ber(PLAIN "interferer { 'J', power = 2, bursts = 'periodic', burst_duration = 0.25, "
                     "burst_interval = 1 }",
               lengths[_i], 0.25 * bpsk_ber(1 / 2.1) + 0.75 * bpsk_ber(10));
}

TEST(a_fading_jammer_gives_the_mean_over_its_fades)
{
    enum { STEPS = 4000 };
    double mean = 0;
    for (int i = 0; i < STEPS; i++)
        mean += bpsk_ber(1 / (0.1 - 0.5 * log((i + 0.5) / STEPS))) / STEPS;
    assert_ber(PLAIN "interferer { 'J', power = 0.5 } link { 'J', 'B', fading = 'static' }",
               lengths[0], mean);
}

TEST(carrier_sense_waits_for_an_interferer_to_stop)
{
    write_file("s.lua", PLAIN
               "interferer { 'J', signal = 'tone', stop = 5 } links { delay = 1 } "
               "group { scheme = 'direct', terminals = { 'A', 'B' } } "
               "mac { access = 'csma' } study { duration = 60 } "
               "flow { 'A', 'B', bytes = 4, start = 1, arrivals = periodic { interval = 20 } }");
    run_ok("relaysim run s.lua -o t.db -j 1 --replications 1 --trace frames");
    ck_assert_double_ge(NUMBER("SELECT min(start_s) FROM frames"), 6);
    ck_assert_double_gt(NUMBER("SELECT delivered FROM flows"), 0);
}

static const struct {
    const char *lua, *message;
} mistakes[] = {
    {"interferer { 'J', signal = 'hiss' }", "signal is \"hiss\"; expected \"noise\", \"tone\""},
    {"interferer { 'J', signal = 'tone', frequency = 300 }", "the medium's band, 9500 to 10500 Hz"},
    {"interferer { 'J', signal = 'tone', bandwidth = 3 }", "bandwidth would have no effect"},
    {"interferer { 'J', signal = 'chirp' }", "a chirp needs a sweep_time"},
    {"interferer { 'J', burst_duration = 1 }", "it needs bursts = "},
    {"interferer { 'J', bursts = 'random', burst_duration = 1 }", "and a burst_interval"},
    {"interferer { 'J', offset = 1, frequency = 1e4 }", "frequency or offset, not both"},
    {"interferer { 'J', start = 2, stop = 1 }", "stop must be later than start"},
    {"interferer { 'J', noise = 1 }", "it needs a node that listens"},
    {"interferer { 'J' } group { scheme = 'direct', terminals = { 'A', 'J' } }",
     "'J' is an interferer"},
};

TEST_EACH(a_mistake_in_an_interferer_is_named, sizeof mistakes / sizeof *mistakes)
{
    ASSERT_CONTAINS(refusal_of(mistakes[_i].lua), mistakes[_i].message);
}
