/* relaysim sql: formats, placeholders and refusals. */
#include <sqlite3.h>
#include <unistd.h>

#include "tests/analysis/traces.h"

TEST(rows_come_as_a_table_csv_or_json)
{
    make_curve("--frames 1");
    write_file(
        "q",
        "SELECT 'caf\u00e9' AS t, 1.0 / 3 AS x, NULL AS t UNION ALL SELECT 'a,\"b', -12, 1e999");
    ck_assert_str_eq(run_ok("relaysim sql t.db \"$(cat q)\""),
                     "t            x    t\ncaf\u00e9  0.333333\na,\"b       -12  inf\n");
    ck_assert_str_eq(run_ok("relaysim sql t.db \"$(cat q)\" --csv"),
                     "t,x,t\ncaf\u00e9,0.33333333333333331,\n\"a,\"\"b\",-12,inf\n");
    ck_assert_str_eq(run_ok("relaysim sql t.db \"$(cat q)\" --json"),
                     "[{\"t\": \"caf\u00e9\", \"x\": 0.33333333333333331, \"t:2\": null},\n"
                     " {\"t\": \"a,\\\"b\", \"x\": -12, \"t:2\": null}]\n");
    ck_assert_str_eq(run_ok("relaysim sql t.db 'SELECT 1 WHERE 0' --json"), "[]\n");
    ck_assert_str_eq(
        run_ok("relaysim sql t.db 'SELECT :a + 1 AS a, :b AS b' --set a=2 --set b=x --csv"),
        "a,b\n3,x\n");
}

TEST(a_query_changes_no_file)
{
    static const char *const writes[] = {"DELETE FROM t_point",     "DROP VIEW points",
                                         "PRAGMA user_version = 9", "PRAGMA journal_mode = WAL",
                                         "ATTACH 'new.db' AS new",  "VACUUM INTO 'new.db'"};
    make_curve("--frames 1");
    const char *before = run_ok("cksum t.db");
    for (size_t i = 0; i < RS_COUNT(writes); i++) {
        const command_result result = run_command("relaysim sql t.db \"%s\"", writes[i]);
        ck_assert_int_eq(result.status, 2);
        ASSERT_CONTAINS(result.err, "read-only");
    }
    ck_assert_str_eq(run_ok("cksum t.db"), before);
    ck_assert_int_ne(access("new.db", F_OK), 0);
}

TEST(bad_usage_is_explained)
{
    static const char *const cases[][2] = {
        {"sql t.db 'SELEC 1'", "syntax error"},
        {"sql t.db 'SELECT * FROM absent'", "'views' lists"},
        {"sql t.db 'SELECT 1; SELECT 2'", "one SQL statement"},
        {"sql t.db 'SELECT json(1 || 1 || ber || ber || receiver) FROM error_rates'", "JSON"},
        {"sql t.db 'SELECT :x'", "--set x=VALUE"},
        {"sql t.db latencey", "'latency'"},
        {"sql t.db snr-for-ber --set targt=1", "target=1e-3"},
        {"sql t.db snr-for-ber --set target=low", "number"},
        {"sql t.db ber --csv --json", "only one"},
        {"plot t.db bre", "'ber'"},
        {"plot t.db ber -o x.jpg", ".svg"},
        {"plot t.db ber --x snr", "'snr_db'"},
        {"plot t.db ber --only snr_db=99", "no point matches"},
        {"plot t.db ber --receiver Z", "'Z'"},
        {"plot t.db ber --y-range 0:1", "above 0"},
        {"plot t.db metric --y nothing", "goodput_bps"},
        {"plot t.db latency", "needs a flow"},
        {"plot t.db timeline", "--trace blocks"},
        {"plot t.db map", "--trace frames"},
        {"report t.db -o t.db", ".html"},
    };
    make_curve("--frames 1");
    for (size_t i = 0; i < RS_COUNT(cases); i++) {
        const command_result result = run_command("relaysim %s", cases[i][0]);
        ck_assert_msg(result.status == 2, "%s gave %d", cases[i][0], result.status);
        ASSERT_CONTAINS(result.err, cases[i][1]);
    }
}

static void execute(const char *path, const char *sql)
{
    sqlite3 *db;
    ck_assert_int_eq(sqlite3_open(path, &db), SQLITE_OK);
    ck_assert_int_eq(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

TEST(a_file_that_is_no_usable_trace_is_named)
{
    static const char *const files[][2] = {{"gone.db", "No such file"},
                                           {"s.lua", "not a"},
                                           {"other.db", "not a relaysim trace"},
                                           {"t.db", "format 99"}};
    static const char *const commands[][2] = {{"sql", "ber"}, {"plot", "ber"}, {"report", ""}};
    make_curve("--frames 1");
    execute("t.db", "PRAGMA user_version = 99");
    execute("other.db", "CREATE TABLE t (x)");
    for (size_t f = 0; f < RS_COUNT(files); f++)
        for (size_t c = 0; c < RS_COUNT(commands); c++) {
            const command_result result =
                run_command("relaysim %s %s %s", commands[c][0], files[f][0], commands[c][1]);
            ck_assert_int_eq(result.status, 2);
            ASSERT_CONTAINS(result.err, files[f][0]);
            ASSERT_CONTAINS(result.err, files[f][1]);
        }
}

TEST(the_report_gives_the_medium_the_links_and_the_assumptions)
{
    write_file("s.lua", "medium { kind = 'acoustic', sample_rate = 3000, snr_db = 10 }\n"
                        "for i = 1, 20 do\n"
                        "  node { 'a' .. i, position = { 0, i, 0 } }\n"
                        "  node { 'b' .. i, position = { 150 * i, i, 0 } }\n"
                        "  group { scheme = 'direct', terminals = { 'a' .. i, 'b' .. i },\n"
                        "          isolated = true }\n"
                        "end\n");
    const char *page =
        run_ok("relaysim run s.lua --frames 1 -j 1 >log && relaysim report s.db && cat s.html");
    ASSERT_CONTAINS(page, "<td>kind = acoustic, sample_rate = 3000, snr_db = 10</td>");
    ASSERT_CONTAINS(page, "<td>150 to 3000</td><td>0.1 to 2</td>");
    ASSERT_CONTAINS(page, "<td>a20</td><td>b20</td><td>wired</td>");
    ck_assert_ptr_null(strstr(strstr(page, "given_timing") + 1, "given_timing"));
    ASSERT_CONTAINS(strstr(page, "given_timing"), "<td>20 of 20</td><td>1 of 1</td>");
}
