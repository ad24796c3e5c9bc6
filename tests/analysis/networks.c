/* Queries and plots of a chain whose second hop is slow. */
#include "tests/analysis/traces.h"

/* Nodes n0 to n10 are 150 m apart. A packet fills a frame of 0.3 s, but n1's last 2.1 s. */
static void make_chain(const char *arrivals)
{
    write_file("s.lua",
               format_text("medium { sample_rate = 1000, snr_db = 30 } node { 'n0' } "
                           "links { connected = false } for i = 1, 10 do "
                           "local ends = { 'n' .. i - 1, 'n' .. i } "
                           "node { ends[2], position = { 150 * i, 0, 0 } } "
                           "link { ends[1], ends[2], connected = true } "
                           "group { scheme = 'direct', terminals = ends, modulation = 'bpsk', "
                           "block_length = i == 2 and 2000 or 200, padding = 0 } end "
                           "node { 'idle', position = { 0, 500, 0 } } "
                           "flow { 'n0', 'n10', bytes = 6, stop = 20, arrivals = %s } "
                           "study { duration = 100, replications = 2, trace = 'blocks' }",
                           arrivals));
    run_ok("relaysim run s.lua -o t.db -j 1");
}

TEST(routes_and_load_follow_the_packets)
{
    make_chain("periodic { interval = 10 }");
    ck_assert_double_eq(ask("routes", "SELECT count(*) FROM r WHERE receiver = 'n' || hop AND "
                                      "arrived = 4 AND copies_each = 1 AND "
                                      "abs(crossing_s - iif(hop = 2, 2.1, 0.3)) < 1e-9"),
                        10);
    ck_assert(ask("load", "SELECT own = 4 AND to_forward = 0 FROM r WHERE node = 'n0'"));
    ck_assert_double_eq(ask("load", "SELECT count(*) FROM r WHERE to_forward = 4"), 9);
    ck_assert_double_eq_tol(ask("load", "SELECT sending_share FROM r WHERE node = 'n5'"),
                            2 * 0.2 / 100, 1e-12);
    ASSERT_CONTAINS(run_ok("relaysim report t.db && cat t.html"), "<h3>Bottlenecks</h3>");
}

/* The first hop takes turns with the slow one, so the queue builds up at the source. */
TEST(bottleneck_is_where_packets_pile_up)
{
    make_chain("periodic { interval = 0.05 }");
    ck_assert(ask("bottleneck", "SELECT waits_at = 'n0' AND stops_at = 'n0' FROM r"));
    ck_assert_double_eq(
        ask("bottleneck", "SELECT queue_full FROM r"),
        query_number("t.db", "SELECT count(*) FROM packets WHERE reason = 'queue full'"));
    ck_assert_double_eq(ask("bottleneck", "SELECT pending FROM r"),
                        query_number("t.db", "SELECT count(*) FROM packets WHERE outcome = "
                                             "'pending' AND last_node = 'n0'"));
}

TEST(the_map_draws_the_route_and_the_timeline_keeps_its_order)
{
    make_chain("periodic { interval = 10 }");
    const char *map = run_ok("relaysim plot t.db map -o p.gp && cat p.gp");
    for (int i = 0; i < 10; i++)
        ASSERT_CONTAINS(map, format_text("\n%d 0\n%d 0\n\n", 150 * i, 150 * (i + 1)));
    ASSERT_CONTAINS(map, "\"idle\" at 0,500");
    ASSERT_CONTAINS(run_ok("relaysim plot t.db timeline -o p.gp && cat p.gp"),
                    "(\"n10\" 0, \"n9\" 1, \"n8\" 2,");
    ASSERT_CONTAINS(run_ok("relaysim plot t.db timeline --x-range 0.5:2 -o p.gp && cat p.gp"),
                    "(\"n2\" 0, \"n1\" 1)");
}
