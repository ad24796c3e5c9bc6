/* State that a node keeps from frame to frame. The plugin itself checks its order. */
#include <math.h>

#include "tests/support/test.h"

#define PLUGINS RS_BUILD_DIR "/tests/kit/.libs"
#define RUN "relaysim run s.lua --plugin-path " PLUGINS " "
#define PAIR                                                                                       \
    "medium { sample_rate = 1000, snr_db = 0 } node { 'A' } node { 'B' } "                         \
    "links { delay = '1 s' } group { scheme = 'tracker', terminals = { 'A', 'B' } } "

/* With each frame's own pilot alone, the BER would be exp(-1) / 2 = 0.18. */
TEST(a_receiver_that_keeps_its_pilots_becomes_coherent_whatever_the_workers)
{
    write_file("s.lua", PAIR "study { duration = 2400, replications = 2 }");
    run_ok(RUN "-j 1 -o one.db && " RUN "-j 2 -o two.db");
    const char *query = "SELECT ber FROM error_rates";
    const double p = erfc(1) / 2, bits = query_number("one.db", "SELECT bits FROM error_rates");
    /* Learning costs about as many errors as two frames of guessing, in each replication. */
    ck_assert_double_eq_tol(query_number("one.db", "%s", query), p,
                            4 * sqrt(p / bits) + 400 / bits);
    ck_assert_double_eq(query_number("one.db", "%s", query), query_number("two.db", "%s", query));
}

TEST(state_stays_in_order_with_frames_in_flight_and_apart_for_each_group)
{
    write_file("s.lua", PAIR "node { 'C' } group { scheme = 'tracker', terminals = { 'B', 'C' } } "
                             "flow { 'A', 'B', arrivals = saturated {}, stop = 20 } "
                             "flow { 'B', 'C', arrivals = saturated {}, start = 15 } "
                             "mac { access = 'pipelined' } study { duration = 40 }");
    run_ok(RUN "-j 1 -o t.db");
    /* One frame at a time would make 33 in all; the first 15 s alone have room for 74. */
    ck_assert_double_gt(query_number("t.db", "SELECT sum(phy_frames) FROM mac"), 70);
}

TEST(independent_frames_cannot_keep_state)
{
    write_file("s.lua", PAIR "study { frames = 100 }");
    const command_result result = run_command(RUN "-j 1");
    ck_assert_int_eq(result.status, 2);
    ASSERT_CONTAINS(result.err, "keeps state from frame to frame");
}

TEST(the_conformance_suite_lets_time_run_on)
{
    ASSERT_CONTAINS(run_ok("relaysim plugin test " PLUGINS "/tracker.so"), "passes all");
}
