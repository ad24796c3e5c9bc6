/* What each release left in tests/released/ keeps working. */
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

#define RELEASED RS_SOURCE_DIR "/tests/released/"
#define RELEASE_1 RELEASED "1/"
#define RELEASE_2 RELEASED "2/"
#define PLUGINS RS_BUILD_DIR "/tests/whole/.libs"

static void unpack_trace(int release)
{
    run_ok("gzip -dc '" RELEASED "%d/trace.db.gz' >trace.db && cp trace.db untouched", release);
}

/* views.txt has a line for each view: its name, rows, columns, and the checksum of its CSV. */
TEST_EACH(a_released_trace_opens_whole, 2)
{
    const int release = _i + 1;
    unpack_trace(release);
    ck_assert_double_eq(query_number("trace.db", "PRAGMA user_version"), release);
    int views = 0;
    for (char *rest = read_file(format_text(RELEASED "%d/views.txt", release)); *rest; views++) {
        char *line = strsep(&rest, "\n");
        const char *view = strsep(&line, " "), *rows = strsep(&line, " ");
        const char *columns = strsep(&line, " ");
        const char *now = run_ok("relaysim sql trace.db 'SELECT %s FROM %s' --csv >view.csv && "
                                 "LC_ALL=C sort view.csv | cksum | tr -d '\\n'",
                                 columns, view);
        ck_assert_msg(strcmp(now, line) == 0, "the %s rows of %s have changed", rows, view);
    }
    ck_assert_int_ge(views, 20);
    run_ok("relaysim sql trace.db ber && relaysim report trace.db -o report.html && "
           "relaysim plot trace.db ber -o ber.svg && cmp trace.db untouched");
    ASSERT_CONTAINS(read_file("report.html"),
                    release == 1 ? "recorded neither its assumptions" : "central_routing");
}

static const char *answer(const char *trace, const char *sql)
{
    return run_ok("relaysim sql %s \"%s\" --csv", trace, sql);
}

TEST(a_trace_of_format_1_has_the_views_of_today)
{
    unpack_trace(1);
    run_ok("relaysim merge trace.db -o merged.db");
    ck_assert_double_eq(query_number("merged.db", "PRAGMA user_version"), 2);
    char *rest = query_text("merged.db", "SELECT group_concat(name) FROM sqlite_master "
                                         "WHERE type = 'view'");
    for (const char *view; (view = strsep(&rest, ","));) {
        const char *sql = format_text("SELECT * FROM %s LIMIT 0", view);
        ck_assert_str_eq(answer("trace.db", sql), answer("merged.db", sql));
    }
    ck_assert_str_eq(answer("trace.db", "views"), answer("merged.db", "views"));
    static const char *const facts[][2] = {
        {"SELECT DISTINCT receiver, group_name FROM frames ORDER BY 1",
         "receiver,group_name\nA,A-B\nB,A-B\nD,S-D\n"},
        {"SELECT group_concat(node, ' ') AS n FROM members WHERE point_id = 2 GROUP BY group_name",
         "n\nA B R1 R2\nS D\n"},
        {"SELECT count(*) AS n FROM error_rates WHERE ber NOTNULL", "n\n6\n"},
    };
    for (size_t i = 0; i < RS_COUNT(facts); i++) {
        ck_assert_str_eq(answer("trace.db", facts[i][0]), facts[i][1]);
        ck_assert_str_eq(answer("merged.db", facts[i][0]), facts[i][1]);
    }
    run_ok("cmp trace.db untouched");
}

TEST(a_trace_of_format_1_is_replayed_but_not_extended)
{
    unpack_trace(1);
    const command_result replay = run_command("relaysim replay trace.db --point 2 -o again.db");
    ASSERT_CONTAINS(replay.err, "differs from the one that the trace was made with");
    ck_assert_double_gt(query_number("again.db", "SELECT count(*) FROM frames"), 0);
    const command_result resume =
        run_command("relaysim run '" RELEASE_1 "trace.lua' -o trace.db --resume --replications 3");
    ck_assert_int_eq(resume.status, 2);
    ASSERT_CONTAINS(resume.err, "would mix the models of two versions");
    run_ok("cmp trace.db untouched");
}

TEST(a_plugin_and_a_script_of_release_1_still_run)
{
    run_ok("relaysim plugin test '" PLUGINS "/released-1.so'");
    run_ok("relaysim run '" RELEASE_1 "scenario.lua' -o t.db --set fading=none --set snr_db=10 "
           "--frames 1000 --plugin-path '" PLUGINS "'");
    const double p = erfc(sqrt(0.5 / (0.1 * 3.1))) / 2; /* amplify and forward, QPSK */
    ck_assert_double_eq_tol(
        query_number("t.db", "SELECT ber FROM error_rates WHERE receiver = 'B'"), p,
        4 * sqrt(p * (1 - p) / 2e5));
}

static void assert_qpsk_at(double snr)
{
    const double p = erfc(sqrt(snr / 2)) / 2;
    const double bits = query_number("t.db", "SELECT bits FROM error_rates WHERE receiver = 'B'");
    ck_assert_double_gt(bits, 1e5);
    ck_assert_double_eq_tol(
        query_number("t.db", "SELECT ber FROM error_rates WHERE receiver = 'B'"), p,
        4 * sqrt(p * (1 - p) / bits));
}

static double metric(const char *name)
{
    return query_number("t.db", "SELECT value FROM metrics WHERE name = '%s'", name);
}

TEST(a_plugin_and_a_script_of_release_2_still_run)
{
    run_ok("relaysim plugin test '" PLUGINS "/released-2.so'");
    run_ok("relaysim run '" RELEASE_2 "scenario.lua' -o t.db --plugin-path '" PLUGINS "'");
    assert_qpsk_at(pow(10, 0.8)); /* the coded hop adds no errors */
    ck_assert_double_eq(metric("relay_failed"), 0);
    /* 3 minutes of frames that end early: 222 coded symbols, 100 plain, and two hops of 200. */
    const double frames = floor(180 * 4000 / 722.0);
    ck_assert_double_eq(query_number("t.db", "SELECT frames FROM error_rates"), frames);
    ck_assert_double_eq_tol(metric("earlier_frames"), (frames - 1) / 2, 1e-6);
}

#ifdef HAVE_PYTHON
TEST(a_python_scheme_of_release_2_still_runs)
{
    run_ok("cp '" RELEASE_2 "released-2-py.py' . && relaysim run '" RELEASE_2 "scenario.lua' "
           "-o t.db --set scheme=released-2-py --set snr_db=10 --plugin-path .");
    assert_qpsk_at(1 / (0.1 * 3.1)); /* amplify and forward */
}
#endif

TEST(the_script_of_the_trace_of_release_2_still_runs)
{
    run_ok("relaysim run '" RELEASE_2 "trace.lua' -o t.db --trace summary");
    ck_assert_double_gt(
        query_number("t.db", "SELECT min(delivered) FROM flows WHERE destination = 'sink'"), 0);
}
