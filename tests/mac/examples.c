/* Real schemes under traffic. */
#include "tests/mac/rig.h"

static const char first_script[] =
    "local p = params { snr_db = 30, speed = 1.5, scheme = 'anc-hd' }\n"
    "medium { kind = 'acoustic', sample_rate = '3 kHz', carrier = '13.5 kHz', sound_speed = 1500,"
    " snr_db = p.snr_db }\n"
    "node { 'A', position = { 0, 0, -20 } }\n"
    "node { 'B', mobility = constant_velocity { from = { 3000, 0, -30 },"
    " velocity = { -p.speed, 0, 0 } } }\n"
    "node { 'R1', position = { 1400, 300, -15 } }\n"
    "node { 'R2', position = { 1700, -900, -25 } }\n"
    "links { tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 }, fading = 'static' }\n"
    "link { 'R2', 'B', delay = '1100 ms' }\n"
    "group { scheme = p.scheme, terminals = { 'A', 'B' }, relays = { 'R1', 'R2' },"
    " subcarriers = 64, blocks = 20 }\n"
    "flow { 'A', 'B', arrivals = poisson { rate = 0.05 }, bytes = 32 }\n"
    "study { duration = '10 min', replications = 8 }\n";

TEST_EACH(plain_script_delivers_no_faster_than_sound, 2)
{
    write_file("first.lua", first_script);
    run_ok("relaysim run first.lua -o trace.db --seed 1 -j 1 --set scheme=%s",
           _i ? "jbd" : "anc-hd");
    /* Errors come in clusters, so more packets survive than would if they were independent. */
    const double ber = NUMBER("SELECT ber_high FROM error_rates WHERE receiver = 'B'");
    ck_assert_double_lt(ber, 0.02);
    ck_assert_double_gt(NUMBER("SELECT delivery_ratio_high FROM flows"),
                        pow(1 - ber, PLAIN_HEADER_BITS + 256));
    ck_assert_double_gt(NUMBER("SELECT delivered FROM flows"), 0);
    /* The way through R1 is the shorter, and B comes no nearer than where it is on delivery. */
    ASSERT_NO("(SELECT latency_s * 1500 - 1431.79 AS hop, 1600 - 1.5 * delivered_s AS x "
              "FROM packets) WHERE hop < 0 OR hop * hop < x * x + 300 * 300 + 15 * 15");
    ASSERT_NO("packets WHERE propagation_s NOT BETWEEN 1.46 AND 2.04");
}

TEST_EACH(demo_delivers_both_ways_with_coding_and_arq, 2)
{
    run_ok("relaysim run \"$SOURCE/scenarios/demo.lua\" -o trace.db -j 1 --trace summary %s",
           _i ? "--set access=pipelined" : "");
    ASSERT_COUNT(2, "SELECT count(*) FROM flows WHERE delivery_ratio > 0.95");
    ASSERT_COUNT(2, "SELECT count(*) FROM mac WHERE fec = 'conv' AND overlapped = 0");
    ck_assert_double_gt(NUMBER("SELECT sum(retransmissions) FROM mac"), 0);
}

TEST(two_groups_interfere_under_random_access_only)
{
    run_ok("relaysim run \"$SOURCE/scenarios/two_groups.lua\" -o trace.db -j 1 --replications 1");
    ASSERT_COUNT(5, "SELECT count(DISTINCT access) FROM mac");
    ASSERT_NO("mac WHERE (overlapped = 0) <> (access IN ('scheduled', 'tdma'))");
    ASSERT_NO("mac WHERE access = 'aloha' AND detected + missed = 0");
}

static const char *run_example(const char *name, const char *options)
{
    return run_ok("relaysim run \"$SOURCE/scenarios/%s.lua\" -o trace.db -j 1 --replications 1 %s",
                  name, options);
}

TEST(chain_needs_hops_and_pays_a_frame_for_each)
{
    run_example("chain", "--sweep hops=1,4,5");
    ASSERT_COUNT(3, "SELECT count(*) FROM flows WHERE iif(point_id = 1, delivery_ratio < 0.1, "
                    "delivery_ratio > 0.9)");
    /* docs/schemes/zp-ofdm.md gives the frame as 0.35 s. */
    ASSERT_NO("packets WHERE abs(propagation_s - 1e4 / 1500) > 1e-6 OR "
              "(latency_s - propagation_s) / hops NOT BETWEEN 0.34 AND 0.38");
}

TEST(inner_sensors_forward_and_the_results_stay_short)
{
    const char *out = run_example("sensors", "--set access=aloha");
    ASSERT_NO("packets WHERE latency_s AND hops <> iif(source LIKE 'a%', 1, 2)");
    ck_assert_double_gt(NUMBER("SELECT avg(energy_j) FROM energy WHERE node LIKE 'a%%'"),
                        3 * NUMBER("SELECT avg(energy_j) FROM energy WHERE node LIKE 'b%%'"));
    ASSERT_CONTAINS(out, "all 12");
    ASSERT_CONTAINS(out, TEXT("SELECT sum(delivered) || ' of ' || sum(offered) FROM flows"));
    ck_assert_uint_lt(strlen(out), 1200);
}

TEST(vehicle_is_handed_along_the_relays)
{
    run_example("handover", "");
    ck_assert_str_eq(TEXT("SELECT group_concat(DISTINCT receiver) FROM (SELECT receiver FROM hops "
                          "WHERE point_id = 1 AND hop = 1 ORDER BY queued_s)"),
                     "R1,R2,R3,R4");
    ASSERT_COUNT(2,
                 "SELECT count(*) FROM flows WHERE iif(point_id = 1, delivered > 0.95 * offered, "
                 "delivered < 0.5 * offered)");
}

/* A lap of 20 km takes 10,000 s at 2 m/s. A packet waits for up to one, and rides for less. */
TEST(collector_brings_everything_home_within_two_laps)
{
    run_example("collector", "--set speed=2");
    ASSERT_COUNT(180, "SELECT count(*) FROM packets WHERE hops = 2 AND latency_s < 20000");
    ck_assert_double_gt(NUMBER("SELECT min(latency_mean_s) FROM flows"), 5000);
}

TEST(the_manuals_network_runs)
{
    run_ok("awk '/^```lua/ { on = 1; next } on && /^```/ { exit } on' "
           "\"$SOURCE/docs/networks.md\" > s.lua && relaysim run s.lua -o trace.db -j 1 "
           "--replications 1");
    ASSERT_COUNT(1, "SELECT delivery_ratio > 0.95 FROM flows");
    ASSERT_COUNT(5, "SELECT max(hops) FROM packets");
}
