#include "tests/mac/rig.h"

#define FLOW "flow { 'A', 'B', arrivals = saturated {} } "
#define ROUTED(route) "flow { 'A', 'B', arrivals = saturated {}, route = " route " } "

static const struct {
    const char *script, *message;
} mistakes[] = {
    {"flow { 'B', 'A', arrivals = saturated {} }", "is one-way, from 'A' to 'B'"},
    {"flow { 'A', 'A', arrivals = saturated {} }", "goes from 'A' to itself"},
    {ROUTED("'B'"), "route must be a list of nodes"},
    {ROUTED("{ 'A', 'C' }"), "no node 'C'"},
    {ROUTED("{ 'A', 'B2', 'B' }"), "from 'A' to 'B2', and no group sends that way"},
    {ROUTED("{ 'A', 'B', 'A', 'B' }"), "passes 'A' twice"},
    {ROUTED("{ 'A2', 'B2' }"), "must begin at 'A' and end at 'B'"},
    {ROUTED("{ 'A', 'A2', 'B' }") "routing { hop_limit = 1 }", "has 2 hops"},
    {FLOW "routing { metric = 'fast' }", "expected \"hops\", \"snr\" or function"},
    {FLOW "routing { update = 1e-9 }", "updates in a replication"},
    {FLOW "mesh(bpsk { min_snr_db = 40 })", "no two of its nodes are joined"},
    {FLOW "mesh(bpsk { nodes = { 'A', 'B', 'A' } })", "'A' is listed twice"},
    {"node { 'C' } flow { 'C', 'B', arrivals = saturated {} }", "'C' is not a terminal"},
    {"flow { 'A', arrivals = saturated {} }", "flow needs two nodes"},
    {"flow { 'A', 'B' }", "needs the key 'arrivals'"},
    {"flow { 'A', 'B', arrivals = 3 }", "arrivals is 3; expected periodic"},
    {"flow { 'A', 'B', arrivals = poisson { rat = 1 } }", "nearest valid key is 'rate'"},
    {"flow { 'A', 'B', arrivals = periodic { interval = 0 } }", "interval is 0"},
    {"flow { 'A', 'B', arrivals = poisson { rate = 1e9 } }", "would make 1e+11 packets"},
    {"flow { 'A', 'B', arrivals = saturated {}, bytes = 0 }", "expected 1 to 65000"},
    {"flow { 'A', 'B', arrivals = saturated {}, start = 5, stop = 5 }", "after start"},
    {FLOW "flow { 'A2', 'B2', arrivals = saturated {}, name = 'A>B' }", "'A>B' is taken"},
    {FLOW "mac { fec = 'turbo' }", "none|conv|rs|ldpc"},
    {FLOW "mac { fec = 'conv', word_bits = 64 }", "word_bits has no effect with flows"},
    {FLOW "mac { decisions = 'soft' }", "decisions has no effect without fec"},
    {FLOW "mac { crc_bits = 12 }", "expected 0, 8, 16, 24 or 32"},
    {FLOW "mac { group = 'A-C', fec = 'rs' }", "the nearest name is 'A-B'"},
    {FLOW "mac { arq = 'stop-and-wait', return_path = 'in-band' }", "cannot travel in-band"},
    {FLOW "flow { 'A2', 'B2', arrivals = saturated {} } mac { access = 'tdma', slot = 1 } "
          "mac { group = 'A-B', slot = 2 }",
     "give them the same"},
};

static void assert_refused(const char *script, const char *place, const char *message)
{
    const command_result result = try_script(format_text(
        "channel(30, 0) one_way(200) two_way(200, 2) study { duration = 100 }\n%s", script));
    ck_assert_msg(result.status == 2, "status %d: %s", result.status, result.err);
    ASSERT_CONTAINS(result.err, place);
    ASSERT_CONTAINS(result.err, message);
}

TEST_EACH(mistake_is_refused_with_its_place, RS_COUNT(mistakes))
{
    assert_refused(mistakes[_i].script, "test.lua:2", mistakes[_i].message);
}

TEST_EACH(bad_traffic_file_is_refused_with_its_line, 3)
{
    static const char *const rows[][2] = {
        {"4,10", "never go back"}, {"6,1.5", "whole number of bytes"}, {"1e12,1", "at most"}};
    write_file("load.csv", format_text("time,bytes\n5,10\n%s\n", rows[_i][0]));
    assert_refused("flow { 'A', 'B', arrivals = traffic_file('load.csv') }", "load.csv:3",
                   rows[_i][1]);
}

TEST(mac_for_one_group_overrides_that_for_all)
{
    simulate("channel(30, 0) one_way(200) two_way(200, 2) " FLOW
             "flow { 'A2', 'B2', arrivals = saturated {} } mac { group = 'A2-B2', fec = 'rs' } "
             "mac { fec = 'conv', code_rate = '2/3', access = 'TDMA' } study { duration = 1, "
             "replications = 1 }");
    ck_assert_str_eq(TEXT("SELECT group_concat(fec || ' ' || access, ', ') FROM mac"),
                     "conv tdma, rs tdma");
    ck_assert_str_eq(TEXT("SELECT group_concat(decisions || ' ' || code, ', ') FROM mac"),
                     "hard rate 2/3, hard (255, 223)");
}
