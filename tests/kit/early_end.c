/* What follows a frame that ends early, with df's incremental relaying.
 *
 * At 1000 samples a second a slot lasts 0.16 s, and every link 0.02 s. The destination decides at
 * 0.18 s, and the source knows it at 0.2 s; otherwise the relay sends then, until 0.38 s there. */
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

#define GROUP(a, b)                                                                                \
    "group { scheme = 'df', incremental = true, terminals = { '" a "', '" b "' }, "                \
    "relays = { 'R' }, %s } "
#define FLOW(a, b) "flow { '" a "', '" b "', arrivals = saturated {}, bytes = 1 } "

static void run_with(const char *groups)
{
    write_file("s.lua", format_text("medium { sample_rate = 1000, snr_db = 4 } "
                                    "node { 'A' } node { 'B' } node { 'R' } "
                                    "links { delay = '20 ms' } %s study { duration = 30 }",
                                    groups));
    run_ok("relaysim run s.lua -j 1 -o t.db --force --trace blocks");
}

/* About half of the direct blocks pass. */
#define HALF "link { 'A', 'B', gain_db = 1.4 } link { 'A', 'R', gain_db = 20 } "

static double count(const char *condition)
{
    return query_number("t.db",
                        "SELECT count(*) FROM (SELECT *, round(end_s - start_s, 4) AS length, "
                        "round(lead(start_s) OVER (ORDER BY start_s) - end_s, 4) AS gap, "
                        "lead(group_name) OVER (ORDER BY start_s) AS next FROM frames) WHERE %s",
                        condition);
}

static void assert_both_lengths(double sounding_s)
{
    const double brief = count(format_text("length = round(0.2 + %g, 4)", sounding_s));
    const double full = count(format_text("length = round(0.38 + %g, 4)", sounding_s));
    ck_assert(brief > 5 && full > 5);
    ck_assert_double_eq(brief + full, count("true"));
}

static const struct {
    const char *lines, *wrong_gap;
} accesses[] = {
    {"", "gap <> 0"},
    {FLOW("A", "B"), "gap <> 0"},
    {FLOW("A", "B") "mac { guard = '5 ms', arq = 'selective-repeat' }", "gap <> 0.005"},
    {FLOW("A", "B") "mac { access = 'aloha' }", "gap <> 0"},
    /* The next block may follow the relay's through the water. */
    {FLOW("A", "B") "mac { access = 'pipelined' }", "gap > 0"},
    /* It senses for 32 samples, after a random wait of up to a whole frame. */
    {FLOW("A", "B") "mac { access = 'csma', sense_threshold_db = 20 }",
     "gap NOT BETWEEN 0.032 AND 0.413"},
    {FLOW("A", "B") "mac { access = 'slotted-aloha' }", "length + gap NOT BETWEEN 0.379 AND 0.381"},
    /* A second frame starts only if all of it would fit. */
    {FLOW("A", "B") "mac { access = 'tdma', slot = 0.6 }",
     "length = 0.2 AND gap <> 0 AND round(start_s * 1000) % 600 = 0"},
};

TEST_EACH(the_next_frame_follows_what_was_used, RS_COUNT(accesses))
{
    run_with(format_text(GROUP("A", "B") HALF "%s", "", accesses[_i].lines));
    assert_both_lengths(0);
    ck_assert_double_eq(count(accesses[_i].wrong_gap), 0);
    ck_assert_double_eq(count("overlapped"), 0);
}

TEST(only_what_took_place_is_charged_and_traced)
{
    run_with(format_text(GROUP("A", "B") HALF, ""));
    const double full = count("length = 0.38"), all = count("true");
    /* The run ends within one more frame. */
    ck_assert_double_eq_tol(query_number("t.db", "SELECT sending_s FROM radios WHERE node = 'R'"),
                            0.16 * (full + 0.5), 0.081);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT listening_s FROM radios WHERE node = 'B'"),
                            0.16 * (all + full + 1), 0.161);
    ck_assert_double_eq(
        query_number("t.db", "SELECT count(*) FROM sends WHERE sender = 'R' AND frame < %g", all),
        full);
}

TEST(pilots_are_still_paid_for)
{
    run_with(format_text(GROUP("A", "B") HALF, "pilots = 63"));
    const double sounding_s = query_number("t.db", "SELECT min(end_s - start_s) FROM frames") - 0.2;
    ck_assert_double_gt(sounding_s, 0.063);
    assert_both_lengths(sounding_s);
    ck_assert_double_eq(count("gap <> 0"), 0);
}

TEST(a_scheduled_neighbour_takes_its_turn_at_once)
{
    run_with(
        format_text(GROUP("A", "B") GROUP("B", "A") HALF FLOW("A", "B") FLOW("B", "A"), "", ""));
    assert_both_lengths(0);
    ck_assert_double_eq(count("gap <> 0 OR next = group_name OR overlapped"), 0);
}

/* Both groups need A's radio and R's, and the second would have to wait 0.16 s for the relay's. */
TEST_EACH(a_shared_radio_is_never_booked_twice, 3)
{
    const char *traffic[] = {"", FLOW("A", "B") FLOW("A", "C") "mac { access = 'aloha' }",
                             FLOW("A", "B") FLOW("A", "C") "mac { access = 'pipelined' }"};
    run_with(format_text("node { 'C' } " GROUP("A", "B") HALF
                         "group { scheme = 'af', terminals = { 'A', 'C' }, relays = { 'R' } } %s",
                         "", traffic[_i]));
    ck_assert(count("length = 0.2") > 0 && count("receiver = 'C'") > 5);
    ck_assert_double_eq(query_number("t.db",
                                     "SELECT count(*) FROM (SELECT end_s, lead(start_s) OVER "
                                     "(PARTITION BY sender ORDER BY start_s) AS next FROM sends) "
                                     "WHERE next < end_s - 1e-9"),
                        0);
}

/* The answer's frames run to their end, as its direct link is cut; the data's never do. */
TEST(a_brief_frame_does_not_time_out_a_long_answer)
{
    run_with(format_text(
        GROUP("A", "B") GROUP("B", "A") FLOW(
            "A", "B") "links { gain_db = 20 } link { 'B', 'A', one_way = true, gain_db = -60 } "
                      "mac { arq = 'stop-and-wait', return_path = 'in-band' }",
        "", ""));
    assert_both_lengths(0);
    ck_assert_double_eq(query_number("t.db", "SELECT sum(timeouts) FROM mac"), 0);
    ck_assert_double_gt(query_number("t.db", "SELECT delivered FROM flows"), 10);
}
