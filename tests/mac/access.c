/* A packet of 9 bytes fills a frame of 200 bits, or 0.2 s. */
#include "tests/mac/rig.h"

enum { GROUPS = 4 };
static const double load = 0.1; /* of each group */

static void contend(const char *mac, double delay_s, const char *trace)
{
    simulate("channel(30, %g) mac { %s } study { duration = 300, replications = 20, trace = '%s' } "
             "for i = 1, %d do one_way(200, i) flow { 'A' .. i, 'B' .. i, bytes = 9, "
             "arrivals = poisson { rate = %g } } end",
             delay_s, mac, trace, GROUPS, load / 0.2);
}

static double overlapped_share(void)
{
    return NUMBER("SELECT 1.0 * sum(overlapped) / sum(phy_frames) FROM mac");
}

static void assert_clear_share(double against_one)
{
    assert_mean("SELECT avg(NOT overlapped) AS x FROM frames GROUP BY replication",
                pow(against_one, GROUPS - 1), 0.06);
    const double clear = NUMBER("SELECT sum(phy_frames - overlapped) FROM mac");
    const double survivors = NUMBER("SELECT sum(delivered) FROM flows") - clear;
    ck_assert_double_ge(survivors, 0);
    ck_assert_double_lt(survivors, 0.2 * NUMBER("SELECT sum(overlapped) FROM mac"));
}

/* Another group must be idle in the first sample, and get no packet during the other 199. */
TEST(pure_aloha_follows_the_finite_population_formula)
{
    contend("access = 'aloha'", 0, "frames");
    assert_clear_share((1 - load) * exp(-load * 199 / 200));
}

TEST(slotted_aloha_follows_the_finite_population_formula)
{
    contend("access = 'slotted-aloha'", 0, "frames");
    assert_clear_share(1 - load);
}

TEST(saturated_slotted_aloha_takes_slots_with_its_persistence)
{
    simulate("channel(30, 0) mac { access = 'slotted-aloha', persistence = 0.25 } "
             "study { duration = 40, replications = 20 } for i = 1, 4 do one_way(200, i) "
             "flow { 'A' .. i, 'B' .. i, bytes = 9, arrivals = saturated {} } end");
    assert_mean("SELECT sum(NOT overlapped) / 200.0 AS x FROM frames GROUP BY replication",
                pow(0.75, 3), 0.12);
}

/* Sensing is late by the delay, and by the sample that it takes to notice. */
TEST(csma_helps_only_while_the_delay_is_short)
{
    contend("access = 'csma'", 0, "summary");
    ck_assert_double_lt(overlapped_share(), 0.01);
    contend("access = 'csma'", 0.05, "summary");
    ck_assert_double_gt(overlapped_share(), 0.1);
    ck_assert_double_lt(overlapped_share(), 0.3);
}

TEST(strong_frame_survives_a_collision)
{
    simulate("channel(30, 0) mac { access = 'aloha' } study { duration = 10, replications = 1 } "
             "for i = 1, 2 do one_way(200, i) flow { 'A' .. i, 'B' .. i, bytes = 9, "
             "arrivals = periodic { interval = 1 } } end "
             "link { 'A2', 'B1', gain_db = -10 } link { 'A1', 'B2', gain_db = 10 }");
    ck_assert_double_eq(overlapped_share(), 1);
    ASSERT_COUNT(10, "SELECT delivered FROM flows WHERE source = 'A1'");
    /* B2 hears A1's frames without error, and they are not for it. */
    ASSERT_COUNT(10, "SELECT corrupted - undetected FROM flows WHERE source = 'A2'");
}

TEST(backoff_parts_groups_that_collide_in_step)
{
    simulate("channel(30, 0.1) mac { access = 'aloha', arq = 'stop-and-wait' } "
             "for i = 1, 2 do two_way(300, i) flow { 'A' .. i, 'B' .. i, bytes = 9, "
             "arrivals = periodic { interval = 200 } } end "
             "study { duration = 2000, replications = 1 }");
    ASSERT_COUNT(20, "SELECT count(*) FROM packets WHERE outcome = 'delivered' AND attempts > 1");
}

TEST_EACH(ordered_access_never_collides_and_is_fair, 3)
{
    simulate("channel(30, function(t) return 0.1 + t / 500 end) mac { access = '%s' } "
             "for i = 1, 3 do two_way(100 * i, i) flow { 'A' .. i, 'B' .. i, arrivals = "
             "saturated {} } end link { 'B1', 'A3', delay = 0.9 } "
             "study { duration = 300, replications = 1 }",
             (const char *[]){"scheduled", "pipelined", "tdma"}[_i]);
    ASSERT_NO("frames WHERE overlapped OR bit_errors > 0");
    ck_assert_double_gt(NUMBER("SELECT min(phy_frames) FROM mac"), 40);
    ck_assert_double_le(NUMBER("SELECT max(phy_frames) - min(phy_frames) FROM mac"), 1);
    ck_assert_double_gt(NUMBER("SELECT min(access_s) FROM flows"), 1);
}

TEST(tdma_keeps_to_its_slots_and_shares_them_out_of_earshot)
{
    simulate("channel(30, 0) mac { access = 'tdma', slot = 0.5 } for i = 1, 3 do one_way(200, i) "
             "flow { 'A' .. i, 'B' .. i, bytes = 9, arrivals = saturated {} } end "
             "for _, a in ipairs { 'A1', 'B1' } do for _, b in ipairs { 'A3', 'B3' } do "
             "link { a, b, connected = false } end end study { duration = 2, replications = 1 }");
    const char *starts = "SELECT group_concat(start_s, ' ') FROM frames WHERE receiver =";
    ck_assert_str_eq(TEXT("%s 'B1'", starts), "0.0 0.2 1.0 1.2");
    ck_assert_str_eq(TEXT("%s 'B2'", starts), "0.5 0.7 1.5 1.7");
    ck_assert_str_eq(TEXT("%s 'B3'", starts), "0.0 0.2 1.0 1.2");
}

TEST(short_slot_is_kept_with_a_warning)
{
    simulate("channel(30, 0) mac { access = 'tdma', slot = 0.15 } for i = 1, 2 do one_way(200, i) "
             "flow { 'A' .. i, 'B' .. i, arrivals = saturated {} } end "
             "study { duration = 3, replications = 1 }");
    ck_assert_double_eq(overlapped_share(), 1);
    ASSERT_CONTAINS(TEXT("SELECT message FROM warnings"), "spills out of its slot of 0.15 s");
}

TEST(guard_lengthens_the_cycle)
{
    simulate("channel(30, 0.1) one_way(200) mac { guard = '200 samples' } flow { 'A', 'B', "
             "arrivals = saturated {} } study { duration = 10, replications = 1 }");
    ASSERT_COUNT(20, "SELECT phy_frames FROM mac");
}

/* A half-duplex terminal must both send and listen for 0.1 s a frame, and a frame lasts 4.2 s. */
TEST(pipeline_interleaves_frames_on_half_duplex_radios)
{
    simulate("channel(30, 2) two_way(100) mac { access = 'pipelined' } flow { 'A', 'B', "
             "arrivals = saturated {} } study { duration = 200, replications = 1 }");
    ASSERT_NO("frames WHERE overlapped OR bit_errors > 0");
    ASSERT_COUNT(0, "SELECT sum(deaf_s) FROM radios");
    ck_assert_double_gt(NUMBER("SELECT phy_frames FROM mac"), 5 * 200 / 4.2);
}
