/* tracking = "resample": what the two resamplers of each node take out, and what they leave. */
#include <math.h>

#include "tests/support/test.h"

#define SEA "medium { sample_rate = 4000, carrier = 15000, motion = p.motion, "
#define PARAMS                                                                                     \
    "local p = params { motion = 'continuous', speed = 0, scheme = 'direct', error = 0 } "
#define NUMBER(...) query_number("t.db", __VA_ARGS__)

static void simulate(const char *script, const char *options)
{
    write_file("s.lua", script);
    run_ok("relaysim run s.lua -o t.db --force -j 1 --trace frames %s", options);
}

static double doppler_left(const char *from, const char *to)
{
    return NUMBER("SELECT doppler_hz FROM link_states WHERE sender = '%s' AND receiver = '%s'",
                  from, to);
}

/* Whether the BER of point 2 is within four standard errors of `factor` times that of point 1. */
static void assert_no_worse(double factor)
{
    ck_assert_double_gt(NUMBER("SELECT min(bit_errors) FROM error_rates"), 100);
    ck_assert_double_le(NUMBER("SELECT max((b.ber - %g * a.ber) / sqrt(a.ber_stderr * a.ber_stderr "
                               "+ b.ber_stderr * b.ber_stderr)) "
                               "FROM error_rates a JOIN error_rates b USING (receiver) WHERE "
                               "a.point_id = 1 AND b.point_id = 2",
                               factor),
                        4);
}

static const char *const one_path_schemes[] = {"direct", "pnc-xor", "jbd"};

TEST_EACH(one_path_is_as_good_at_5_m_s_as_at_rest, 3)
{
    simulate(PARAMS SEA "snr_db = p.scheme == 'jbd' and 10 or 5 } node { 'A' } "
                        "node { 'B', mobility = constant_velocity { from = { 750.1, 0 }, velocity "
                        "= { -p.speed, 0 } } } "
                        "local relays = p.scheme ~= 'direct' and { 'R' } or {} "
                        "if relays[1] then node { 'R', position = { 375.17, 20 } } end "
                        "group { scheme = p.scheme, terminals = { 'A', 'B' }, relays = relays, "
                        "tracking = 'resample' }",
             format_text("--set scheme=%s --sweep speed=0,5 --frames %d", one_path_schemes[_i],
                         _i == 2 ? 10 : 1000));
    assert_no_worse(1);
    ck_assert_double_eq(NUMBER("SELECT max(abs(doppler_hz)) FROM link_states"), 0);
    ck_assert_double_eq_tol(NUMBER("SELECT max(untracked_doppler_hz) FROM link_states"), 50, 0.3);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings WHERE message LIKE '%%Doppler%%' OR "
                               "message LIKE '%%equaliser%%'"),
                        0);
}

TEST(a_lone_path_lands_on_a_sample)
{
    simulate(PARAMS SEA "noise = 0 } node { 'A', position = { -375.1875, 0 } } node { 'R' } "
                        "node { 'B', position = { 375.1, 0 } } "
                        "group { scheme = 'pnc-xor', terminals = { 'A', 'B' }, relays = { 'R' }, "
                        "tracking = 'resample' }",
             "--frames 50");
    ck_assert_double_eq(NUMBER("SELECT sum(bit_errors) FROM error_rates"), 0);
    ck_assert_double_eq(NUMBER("SELECT max(spread_s) FROM link_states"), 0);
}

#define TWO_RELAYS(keys)                                                                           \
    "local p = params { motion = 'continuous', pilots = 0 } "                                      \
    "medium { sample_rate = 3000, carrier = 13500, snr_db = 25, motion = p.motion } "              \
    "node { 'A', position = { 0, 0, -20 } } node { 'R1', position = { 1400, 300, -15 } } "         \
    "node { 'R2', position = { 1500, -400, -25 } } node { 'B', mobility = constant_velocity { "    \
    "from = { 3000, 0, -30 }, velocity = { -1.5, 0, 0 } } } "                                      \
    "links { tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 }, fading = 'static' } "            \
    "group { scheme = 'anc-hd', terminals = { 'A', 'B' }, relays = { 'R1', 'R2' }, "               \
    "subcarriers = 64, blocks = 20, tracking = 'resample', pilots = p.pilots, " keys " }"

TEST(two_relays_and_one_mover_leave_a_quarter_of_the_difference)
{
    simulate(TWO_RELAYS("overhearing = true"), "--frames 1");
    const double hz_per_m_s = 13500.0 / 1500;
    const double a1 = 1.5 * 1600 / hypot(hypot(1600, 300), 15) * hz_per_m_s;
    const double a2 = 1.5 * 1500 / hypot(hypot(1500, 400), 5) * hz_per_m_s;
    const double quarter = (a1 - a2) / 4, curving = 0.002; /* Hz, as B moves on during the frame */
    ck_assert_double_eq_tol(doppler_left("B", "R1"), quarter, curving);
    ck_assert_double_eq_tol(doppler_left("B", "R2"), -quarter, curving);
    ck_assert_double_eq_tol(doppler_left("A", "R1"), -quarter, curving);
    ck_assert_double_eq_tol(doppler_left("R2", "A"), quarter, curving);
    /* The mover does the work, and so takes most of the shift off its unwired link too. */
    ck_assert_double_eq_tol(doppler_left("B", "A"), 1.5 * hz_per_m_s - (a1 + a2) / 2, 2 * quarter);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua"), "Doppler left");
}

TEST(anc_hd_in_motion_stays_near_its_held_error_rate)
{
    simulate(TWO_RELAYS(""), "--frames 1500 --sweep motion=held,continuous");
    ck_assert_double_lt(NUMBER("SELECT sum(ber) FROM error_rates WHERE point_id = 2"),
                        1.5 * NUMBER("SELECT sum(ber) FROM error_rates WHERE point_id = 1"));
    simulate(TWO_RELAYS(""), "--frames 150 --set pilots=512");
    ck_assert_double_lt(NUMBER("SELECT max(ber) FROM error_rates"), 1e-2);
}

TEST(the_error_of_both_resamplers_is_left_on_the_link)
{
    enum { FRAMES = 400 };
    simulate(PARAMS SEA "snr_db = 20 } node { 'A' } node { 'B', mobility = constant_velocity { "
                        "from = { 30, 0 }, velocity = { 1, 0 } } } "
                        "group { scheme = 'direct', terminals = { 'A', 'B' }, tracking = "
                        "'resample', tracking_error = '1 cm/s' } "
                        "study { duration = 100, replications = 1 }",
             "--frames 400");
    const double variance = 2 * pow(0.01 / 1500 * 15000, 2);
    ck_assert_double_ge(NUMBER("SELECT count(*) FROM link_states"), FRAMES);
    ck_assert_double_eq_tol(NUMBER("SELECT avg(doppler_hz * doppler_hz) FROM link_states"),
                            variance, 4 * variance * sqrt(2.0 / FRAMES));
}

/* A modem that pins the first arrival's delay is the independent model of one that tracks it. */
TEST(the_spread_between_paths_stays)
{
    simulate("local p = params { modem = 'pinned' } medium { sample_rate = 4000, carrier = 15000, "
             "water_depth = 50, wind = 5, motion = 'continuous' } "
             "node { 'A', position = { 0, 0, -15 }, source_level = 175 } "
             "node { 'R', position = { 480, 30, -21 }, source_level = 175 } "
             "node { 'B', mobility = constant_velocity { from = { 1000, 0, -30 }, velocity = { "
             "-2.5, 0, 0 } }, source_level = 175 } "
             "links { channel = image_method { bottom = 'silt' }, dynamic_range_db = 20, "
             "doppler_residual = p.modem == 'residual' and 0 or 1 } "
             "if p.modem == 'pinned' then link { 'R', 'B', delay = 0.3472949 } end "
             "group { scheme = 'oneway-af', terminals = { 'A', 'B' }, relays = { 'R' }, "
             "subcarriers = 256, blocks = 20, "
             "overhearing = false, tracking = p.modem == 'tracking' and 'resample' or 'none' }",
             "--frames 4 --sweep modem=pinned,tracking,residual");
    const double pinned = NUMBER("SELECT avg(ber) FROM error_rates WHERE point_id = 1");
    ck_assert_double_eq_tol(NUMBER("SELECT avg(ber) FROM error_rates WHERE point_id = 2"), pinned,
                            0.25 * pinned);
    ck_assert_double_lt(NUMBER("SELECT avg(ber) FROM error_rates WHERE point_id = 3"), pinned / 5);
}
