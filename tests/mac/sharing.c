/* What groups share: a node's radio, the channel between two nodes, and the water. */
#include "tests/mac/rig.h"

/* Another sender must be idle in the first sample, and get no packet during the other 199. */
TEST_EACH(star_under_aloha_follows_the_finite_population_formula, 2)
{
    enum { SENDERS = 10 };
    const double load = 0.05;
    simulate("channel(30, 0) node { 'sink' } mac { access = '%s' } for i = 1, %d do "
             "node { 's' .. i } hop('s' .. i, 'sink') flow { 's' .. i, 'sink', bytes = 9, "
             "arrivals = poisson { rate = %g } } end study { duration = 200, replications = 20 }",
             _i ? "slotted-aloha" : "aloha", SENDERS, load / 0.2);
    assert_mean("SELECT avg(NOT overlapped) AS x FROM frames GROUP BY replication",
                pow((1 - load) * (_i ? 1 : exp(-load * 199 / 200)), SENDERS - 1), 0.08);
    ASSERT_NO("frames WHERE bit_errors > 0 AND NOT overlapped");
    /* The sink's windows overlap, and its time counts once. */
    assert_mean("SELECT sum(gap) / 200 AS x FROM (SELECT replication, min(0.2, ifnull(start_s - "
                "lag(start_s) OVER (PARTITION BY replication ORDER BY start_s), 1)) AS gap "
                "FROM frames) GROUP BY replication",
                1 - pow(1 - load, SENDERS), 0.08);
    ck_assert_double_eq_tol(NUMBER("SELECT listening_s / 200 FROM energy WHERE node = 'sink'"),
                            1 - pow(1 - load, SENDERS), 0.02);
}

/* Two hops of 150 m, so a frame lasts 0.3 s. They are 3000 m apart, where the SNR is 10.4 dB. */
static void two_hops(const char *access, double threshold_db, const char *speed)
{
    simulate("water() for i, x in ipairs { 0, 3000 } do local speed = i == 2 and %s or nil "
             "place('A' .. i, x, 0, speed) place('B' .. i, x, 150, speed) hop('A' .. i, 'B' .. i) "
             "flow { 'A' .. i, 'B' .. i, bytes = 9, arrivals = saturated {} } end "
             "mac { access = '%s', reuse_threshold_db = %g } "
             "study { duration = 300, replications = 1 }",
             speed, access, threshold_db);
}

TEST_EACH(groups_below_the_threshold_reuse_the_channel, 2)
{
    const char *access = _i ? "tdma" : "scheduled";
    two_hops(access, 10.6, "nil");
    ASSERT_COUNT(2, "SELECT count(*) FROM mac WHERE phy_frames = 1000 AND overlapped > 990");
    two_hops(access, 10.3, "nil");
    ASSERT_NO("mac WHERE overlapped > 0");
    ck_assert_double_lt(NUMBER("SELECT sum(phy_frames) FROM mac"), 1000);
}

/* The second hop leaves at 10 m/s, and falls below 8 dB at 3981 m, after 98 s. */
TEST(scheduler_follows_moving_groups_and_tdma_keeps_them_apart)
{
    two_hops("scheduled", 8, "10");
    ASSERT_NO("frames WHERE overlapped AND end_s < 98");
    ASSERT_COUNT(2 * 600,
                 "SELECT count(*) FROM frames WHERE start_s > 109.9995 AND start_s < 289.9995");
    two_hops("tdma", 8, "10");
    ASSERT_NO(
        "frames a JOIN frames b ON a.receiver < b.receiver AND abs(a.start_s - b.start_s) < 0.2");
}

/* The other group's BPSK arrives in step, 3 dB below the noise. */
TEST_EACH(signal_below_the_interference_floor_is_left_out, 2)
{
    simulate("channel(4, 0) medium { interference_floor_db = %g } one_way(1000) one_way(1000, 2) "
             "link { 'A2', 'B', gain_db = -7 } study { frames = 200 }",
             _i ? -2.9 : -3.1);
    const double other = _i ? 0 : pow(10, -7 / 20.0);
    assert_binomial(
        NUMBER("SELECT bit_errors FROM error_rates WHERE receiver = 'B'"), 200000,
        (bpsk_error_rate(4 + 20 * log10(1 + other)) + bpsk_error_rate(4 + 20 * log10(1 - other))) /
            2);
}

/* A frame is two slots of 0.2 s, and the relay is in one of them for each group. */
TEST_EACH(shared_relay_serves_its_groups_in_turn, 2)
{
    simulate(
        "channel(30, 0) node { 'R' } for i = 1, 2 do node { 'A' .. i } node { 'B' .. i } "
        "group { scheme = 'af', terminals = { 'A' .. i, 'B' .. i }, relays = { 'R' }, direct = "
        "false, block_length = 200 } flow { 'A' .. i, 'B' .. i, bytes = 9, arrivals = "
        "saturated {} } end mac { access = '%s' } study { duration = 40, replications = 1 }",
        _i ? "tdma" : "scheduled");
    ASSERT_COUNT(2, "SELECT count(*) FROM flows WHERE delivered = 50");
    ASSERT_COUNT(1,
                 "SELECT count(*) FROM energy WHERE node = 'R' AND delivered_bits = 100 * 72 AND "
                 "abs(sending_s - 20) + abs(listening_s - 20) < 1e-9");
    ASSERT_COUNT(2, "SELECT count(*) FROM members WHERE node = 'R' AND role = 'relay'");
}

/* M sends to B just while A sends to M. */
TEST_EACH(node_hears_while_it_sends_only_if_both_schemes_say_so, 4)
{
    simulate(
        "channel(30, 0) line(2) mac { access = 'aloha' } "
        "group { scheme = 'in-turn', terminals = { 'n1', 'n2' }, bits = 200, full_duplex = %s } "
        "group { scheme = 'in-turn', terminals = { 'n0', 'n1' }, bits = 200, full_duplex = %s } "
        "for i = 1, 0, -1 do flow { 'n' .. i, 'n' .. i + 1, bytes = 9, arrivals = periodic { "
        "interval = 1 } } end study { duration = 10, replications = 1 }",
        _i % 2 ? "true" : "false", _i / 2 ? "true" : "false");
    ASSERT_COUNT(_i == 3 ? 10 : 0, "SELECT delivered FROM flows WHERE source = 'n0'");
    ASSERT_COUNT(10, "SELECT delivered FROM flows WHERE source = 'n1'");
    ck_assert_double_eq_tol(NUMBER("SELECT deaf_s FROM radios WHERE node = 'n1'"), _i == 3 ? 0 : 4,
                            1e-9);
}

/* Two saturated groups from A to B take turns at A's radio. `first` and `second` are their schemes.
 * Returns the correlation between the errors of the two groups' frames of the same number. */
static double error_correlation(const char *fading, const char *first, const char *second)
{
    simulate("channel(0, 0) links { %s } node { 'A' } node { 'B' } "
             "for _, keys in ipairs { %s, %s } do keys.terminals = { 'A', 'B' } group(keys) end "
             "study { duration = 400, replications = 1, trace = 'frames' }",
             fading, first, second);
    return NUMBER("SELECT (avg(x * y) - avg(x) * avg(y)) / sqrt((avg(x * x) - avg(x) * avg(x)) * "
                  "(avg(y * y) - avg(y) * avg(y))) FROM (SELECT sum(iif(group_name = 'A-B', "
                  "bit_errors, 0)) AS x, sum(iif(group_name = 'A-B', 0, bit_errors)) AS y FROM "
                  "frames WHERE receiver = 'B' GROUP BY frame HAVING count(*) = 2)");
}

/* Of the variance of a frame's errors, the binomial part is under a tenth. The rest is the fade's.
 */
TEST(groups_on_one_pair_share_a_jakes_channel_but_not_static_fades)
{
    ck_assert_double_gt(error_correlation("fading = 'jakes', doppler = 0.05", "bpsk {}", "bpsk {}"),
                        0.85);
    ck_assert_double_eq_tol(error_correlation("fading = 'static'", "bpsk {}", "bpsk {}"), 0,
                            4 / sqrt(1000));
    ASSERT_COUNT(2, "SELECT count(*) FROM error_rates WHERE frames = 1000");
}

TEST(node_has_the_most_antennas_and_a_scheme_uses_the_first)
{
    const double correlation =
        error_correlation("fading = 'jakes', doppler = 0.05",
                          "{ scheme = 'in-turn', bits = 100, full_duplex = true }",
                          "{ scheme = 'in-turn', bits = 100, full_duplex = true, antennas = 3 }");
    ck_assert_double_gt(correlation, 0.85);
    ASSERT_COUNT(3, "SELECT antennas FROM nodes WHERE node = 'B'");
    ck_assert_str_eq(TEXT("SELECT group_concat(antennas, ' ') FROM members WHERE node = 'B'"),
                     "1 3");
}
