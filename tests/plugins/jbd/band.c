/* The guards at the band's edges, which the anc family shares. */
#include "tests/support/test.h"

static void run_edge(const char *options)
{
    run_ok("relaysim run \"$SOURCE/tests/plugins/jbd/band_edge.lua\" -o trace.db --force --seed 1 "
           "-j 1 --frames 4 --trace frames %s",
           options);
}

static double most_errors(void)
{
    return query_number("trace.db", "SELECT max(bit_errors) FROM error_rates");
}

TEST(fractional_delays_leave_no_floor_at_any_size)
{
    run_edge("--sweep scheme=oneway-af,jbd,anc-hd,anc-fd,anc-stbc,anc-ofdm "
             "--sweep subcarriers=1,2,3,4,7,64,101 --sweep distance=375,375.1875");
    ck_assert_double_eq(most_errors(), 0);
    ck_assert_double_eq(
        query_number("trace.db", "SELECT count(*) FROM warnings WHERE message LIKE '%%guard%%'"),
        0);
}

TEST(whole_sample_delays_take_no_guard)
{
    run_edge("--set motion=held --sweep scheme=jbd,anc-hd");
    ck_assert_double_eq(most_errors(), 0);
    ck_assert_double_eq(query_number("trace.db", "SELECT count(*) FROM errors_by_subcarrier"),
                        2 * 2 * 64);
}

TEST(errors_are_counted_by_the_bins_of_the_dft)
{
    run_edge("--set guard=2 --set subcarriers=9 --sweep scheme=jbd,anc-hd");
    ck_assert_str_eq(query_text("trace.db",
                                "SELECT group_concat(subcarrier) FROM (SELECT DISTINCT subcarrier "
                                "FROM errors_by_subcarrier ORDER BY 1)"),
                     "0,1,2,7,8");
}

TEST_EACH(no_guard_loses_the_edge_and_says_so, 2)
{
    run_edge(_i ? "--set guard=0 --set scheme=anc-hd" : "--set guard=0 --set scheme=oneway-af");
    ck_assert_double_gt(
        query_number("trace.db", "SELECT min(ber) FROM errors_by_subcarrier WHERE subcarrier = 32"),
        0.3);
    ASSERT_CONTAINS(query_text("trace.db", "SELECT group_concat(message) FROM warnings"),
                    "take 6, or auto");
}

TEST(guards_keep_every_node_at_its_nominal_power)
{
    run_edge("--set motion=held --set guard=16 --sweep scheme=jbd,oneway-af,relay-select "
             "--sweep relay_gain=average,subcarrier,measured");
    ck_assert_double_lt(
        query_number("trace.db", "SELECT max(abs(full_power_s / sending_s - 1)) FROM radios"),
        0.03);
}
