/* A finished trace is one plain file, and one that is not still reads anywhere. */
#include <signal.h>
#include <sqlite3.h>
#include <unistd.h>

#include "tests/study/rig.h"

#define SLOW_STUDY RUN_FAULTY "--set nap_ms=100 --trace frames -j 1 "

static void assert_plain_file(void)
{
    ck_assert_str_eq(run_ok("ls faulty.db*"), "faulty.db\n");
    ck_assert_int_eq(read_file("faulty.db")[18], 1); /* in SQLite's header, 2 means a log */
}

static sqlite3 *connect_reader(const char *sql)
{
    sqlite3 *db;
    ck_assert_int_eq(sqlite3_open("faulty.db", &db), SQLITE_OK);
    sqlite3_busy_timeout(db, 5000);
    ck_assert_int_eq(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    return db;
}

TEST_EACH(a_reader_that_stays_does_not_keep_the_trace_from_being_one_file, 2)
{
    write_scenarios();
    const pid_t run = start_command(SLOW_STUDY "--frames 1e9");
    await_replications("faulty.db", 0);
    run_ok("chmod 640 faulty.db");
    sqlite3 *reader = connect_reader(_i ? "BEGIN; SELECT * FROM points" : "SELECT * FROM points");
    kill(run, SIGINT);
    ck_assert_int_eq(finish_command(run), 130);
    assert_plain_file();
    ck_assert_str_eq(run_ok("stat -c %%a faulty.db"), "640\n");
    ck_assert_str_eq(query_text("faulty.db", "SELECT stop_reason FROM points"), "interrupted");

    /* When it leaves, it must not take the log of the next run with it. */
    const double held = query_number("faulty.db", "SELECT replications FROM points");
    const pid_t next = start_command(SLOW_STUDY "--frames 1e9 --resume");
    await_replications("faulty.db", held);
    ck_assert_int_eq(sqlite3_exec(reader, "SELECT * FROM frames", NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(reader);
    ck_assert_int_eq(access("faulty.db-wal", F_OK), 0);
    kill(next, SIGINT);
    ck_assert_int_eq(finish_command(next), 130);
    assert_whole_replications("faulty.db");
}

TEST(what_a_killed_run_leaves_reads_from_a_read_only_folder)
{
    static const char count[] = "'SELECT count(*) FROM frames' --csv";
    write_scenarios();
    const pid_t run = start_command(SLOW_STUDY "--frames 1e9");
    await_replications("faulty.db", 0);
    kill(run, SIGKILL);
    finish_command(run);
    run_ok("mkdir all log 'a?%%41' && cp faulty.db* all && cp faulty.db faulty.db-wal log");
    const char *expected = run_ok("relaysim sql faulty.db %s", count);
    assert_plain_file();
    assert_whole_replications("faulty.db");
    sqlite3_close(connect_reader("PRAGMA journal_mode = WAL"));
    run_ok("cp faulty.db a?%%41");

    /* Root may write anywhere, until it gives up its capabilities. */
    const char *as_user = geteuid() == 0 ? "setpriv --bounding-set=-all --inh-caps=-all" : "";
    const char *const folders[] = {"all", "log", "a?%41"};
    for (int i = 0; i < 3; i++) {
        run_ok("chmod -R a-w '%s'", folders[i]);
        const command_result result =
            run_command("%s relaysim sql '%s/faulty.db' %s", as_user, folders[i], count);
        run_ok("chmod -R u+w '%s'", folders[i]);
        ck_assert_msg(strcmp(result.out, expected) == 0, "%s: %s", folders[i], result.err);
    }
    ck_assert_str_eq(run_ok("ls a?%%41"), "faulty.db\n");
}

TEST(a_reader_that_blocks_resume_is_named_as_the_cause)
{
    write_scenarios();
    run_ok(SLOW_STUDY "--frames 1");
    sqlite3 *reader = connect_reader("BEGIN; SELECT * FROM points");
    const command_result result = run_command(SLOW_STUDY "--frames 2 --resume");
    sqlite3_close(reader);
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "another program");
    assert_plain_file();
}

/* There is room for the log, but not for the trace to grow by it. */
TEST(a_disk_that_fills_at_the_very_end_loses_nothing)
{
    write_scenarios();
    run_ok(RUN_FAULTY "--trace frames --replications 40 -j 1");
    const command_result full = run_command("ulimit -f $(($(wc -c <faulty.db) / 512)); " RUN_FAULTY
                                            "--trace frames --replications 44 -j 1 --resume");
    ck_assert_int_eq(full.status, 1);
    ASSERT_CONTAINS(full.err, "-wal file");
    ASSERT_CONTAINS(full.err, "--resume");
    ck_assert(query_number("faulty.db", "SELECT replications FROM points") == 44);
    run_ok(RUN_FAULTY "--trace frames --replications 44 -j 1 --resume");
    assert_plain_file();
    assert_whole_replications("faulty.db");
}
