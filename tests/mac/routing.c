/* The choice of routes, among still nodes and moving ones. */
#include "tests/mac/rig.h"

static const char *route_of_first_packet(void)
{
    return TEXT("SELECT group_concat(receiver, ' ') FROM "
                "(SELECT receiver FROM hops WHERE packet_id = 1 ORDER BY hop)");
}

/* The range is 1585 m. S and D are 3000 m apart, with M midway; a, b and c go round by four hops of
 * at most 906 m, and p and q by three of at most 1221 m. */
static const char field[] =
    "water() place('S', 0, 0) place('D', 3000, 0) place('M', 1500, 0) place('a', 600, 600) "
    "place('b', 1500, 700) place('c', 2400, 600) place('p', 1000, -700) place('q', 2000, -700) "
    "mesh(bpsk { min_snr_db = 16 }) study { duration = 60, replications = 1 } ";

static const struct {
    const char *routing, *flow, *route;
} choices[] = {
    {"", "", "M D"},
    {"metric = 'snr'", "", "a b c D"},
    {"metric = function(hop) return hop.distance_m ^ 4 end", "", "a b c D"},
    {"metric = function(hop) return hop.delay_s end", "", "M D"},
    {"metric = function(hop) return hop.snr_db > 18 and hop.to ~= 'a' and 1 end", "", "p q D"},
    {"metric = 'snr'", "route = { 'S', 'p', 'M', 'c', 'D' }", "p M c D"},
};

TEST_EACH(each_metric_picks_its_route, RS_COUNT(choices))
{
    simulate("%s routing { %s } flow { 'S', 'D', arrivals = periodic { interval = 60 }, %s }",
             field, choices[_i].routing, choices[_i].flow);
    ck_assert_str_eq(route_of_first_packet(), choices[_i].route);
    ASSERT_COUNT(1, "SELECT delivered FROM flows");
    ASSERT_COUNT(!*choices[_i].flow,
                 "SELECT count(*) > 0 FROM assumptions WHERE assumption = 'central_routing'");
    /* Of the 28 pairs, S and D reach three nodes each, and 12 of the other 15 are in range. */
    ASSERT_COUNT(2 * 18, "SELECT count(*) FROM groups");
}

TEST(faulty_cost_names_the_hop)
{
    const command_result result = try_script(
        format_text("%s routing { metric = function() return -1 end } flow { 'S', 'D', arrivals = "
                    "saturated {} }",
                    field));
    ck_assert_int_ne(result.status, 0);
    ASSERT_CONTAINS(result.err, "routing, for the hop from");
    ASSERT_CONTAINS(result.err, "a cost of -1");
}

/* R2 hears 6.02 dB better, so the SNRs cross where it is twice as far: at x = 300 m, after 150 s.
 * The relays are either forwarders, or members of two groups between the same terminals. */
TEST_EACH(hand_over_comes_where_the_snrs_cross, 4)
{
    simulate("water() place('V', 0, 0, 2) place('R1', -100, 0) place('R2', 1100, 0) "
             "place('D', 500, 50) link { 'V', 'R2', gain_db = 6.02 } "
             "for _, r in ipairs { 'R1', 'R2' } do link { r, 'D', gain_db = 40 } %s end "
             "routing { update = 1, metric = '%s' } study { duration = 300, replications = 1 } "
             "flow { 'V', 'D', bytes = 6, start = 1.5, arrivals = periodic { interval = 3 } }",
             _i % 2 ? "hop('V', r) hop(r, 'D')"
                    : "group { scheme = 'af', terminals = { 'V', 'D' }, relays = { r }, "
                      "direct = false, block_length = 200, name = 'V-' .. r }",
             _i / 2 ? "snr" : "hops");
    ASSERT_COUNT(100, "SELECT count(*) FROM hops WHERE hop = 1 AND outcome = 'delivered' AND "
                      "group_name = iif(queued_s < 150, 'V-R1', 'V-R2')");
    ASSERT_NO("flows WHERE corrupted + dropped > 0");
}

/* The range is 1000 m. V is within it of S until 200 s, and of D from 795.5 s. */
static void ferry(const char *routing, const char *flow)
{
    simulate("water() place('S', 0, 0) place('D', 4980, 0) place('V', 2.5, 0, 5) "
             "mesh(bpsk { min_snr_db = 20 }) routing { update = 1, %s } "
             "flow { 'S', 'D', start = 5, arrivals = periodic { interval = 10 }, %s } "
             "study { duration = 1000, replications = 1 }",
             routing, flow);
}

TEST_EACH(vehicle_carries_data_between_nodes_that_never_meet, 2)
{
    ferry("", _i ? "bytes = 6, route = { 'S', 'V', 'D' }" : "bytes = 6");
    ASSERT_COUNT(20, "SELECT count(*) FROM packets WHERE created_s < 200 AND hops = 2 AND "
                     "delivered_s > 795");
    ASSERT_COUNT(80, "SELECT count(*) FROM packets WHERE outcome = 'pending' AND last_node = 'S'");
    ck_assert_double_eq_tol(NUMBER("SELECT min(delivered_s) FROM packets"),
                            796 + 0.2 + 997.5 / 1500, 1e-9);
    ASSERT_NO("warnings");
    /* The trace has its whole track, and not only where it sent. */
    ck_assert_double_eq_tol(NUMBER("SELECT max(x_m) FROM positions WHERE node = 'V'"), 5002.5,
                            1e-6);
}

TEST(carried_packets_keep_to_their_queue_and_deadline)
{
    ferry("queue = 12", "deadline = 750");
    ASSERT_COUNT(8, "SELECT count(*) FROM packets WHERE reason = 'queue full' AND last_node = 'V'");
    ASSERT_COUNT(5, "SELECT count(*) FROM packets WHERE reason = 'deadline' AND last_node = 'V'");
    ASSERT_COUNT(7, "SELECT delivered FROM flows");
}

TEST(flow_that_never_has_a_route_is_warned_of)
{
    ferry("carry = false", "");
    ASSERT_COUNT(100, "SELECT pending FROM flows");
    ASSERT_CONTAINS(TEXT("SELECT message FROM warnings"), "flow S>D never has a route from S to D");

    simulate(
        "channel(30, 0) one_way(200) one_way(200, 2) study { duration = 10, replications = 1 } "
        "flow { 'A', 'B2', queue = 4, arrivals = periodic { interval = 1 } }");
    ASSERT_COUNT(1, "SELECT pending = 4 AND dropped = 6 FROM flows");
    ASSERT_COUNT(1, "SELECT count(*) FROM warnings WHERE message LIKE '%%never has a route%%'");
}

TEST(two_way_relay_group_is_one_hop_of_a_longer_route)
{
    simulate("channel(40, 0.05) line(4) hop('n0', 'n1') hop('n1', 'n0') hop('n3', 'n4') "
             "hop('n4', 'n3') group { scheme = 'jbd', terminals = { 'n1', 'n3' }, relays = { "
             "'n2' }, name = 'middle' } mac { arq = 'selective-repeat' } "
             "for _, ends in ipairs { { 'n0', 'n4' }, { 'n4', 'n0' } } do flow { ends[1], ends[2], "
             "stop = 2000, arrivals = periodic { interval = 200 } } end "
             "study { duration = 2000, replications = 1 }");
    ASSERT_COUNT(20, "SELECT count(*) FROM packets WHERE outcome = 'delivered' AND hops = 3 AND "
                     "attempts = 3 AND abs(propagation_s - 0.2) < 1e-9");
    ASSERT_COUNT(20, "SELECT count(*) FROM hops WHERE hop = 2 AND group_name = 'middle'");
    ASSERT_NO("mac WHERE overlapped > 0");
}
