/* Plugins that crash, hang or emit NaN. */
#include <math.h>

#include "core/array.h"
#include "tests/study/rig.h"

static const struct {
    const char *arguments, *fault, *cause;
} faults[] = {
    {"", "crash", "it crashed with signal 6"},
    {"", "exit", "exiting with status 0"},
    {"", "nan", "NaN"},
    {"--timeout 1 -j 1", "spin", "it hung"},
    {"--timeout 1", "sleep", "it hung"},
};

TEST_EACH(a_fault_is_reported_and_other_points_finish, RS_COUNT(faults))
{
    write_scenarios();
    const command_result result =
        run_command(RUN_FAULTY "--sweep fault=%s,none --set chance=0.3 --replications 12 %s",
                    faults[_i].fault, faults[_i].arguments);
    ck_assert_int_eq(result.status, 1);
    const double failed = query_number("faulty.db", "SELECT replication FROM failures");
    ASSERT_CONTAINS(result.err, format_text("point 1 (fault=%s), replication %g failed",
                                            faults[_i].fault, failed));
    ASSERT_CONTAINS(result.err, faults[_i].cause);
    ASSERT_CONTAINS(result.err,
                    format_text("relaysim replay faulty.db --point 1 --replication %g\n", failed));
    ck_assert_str_eq(
        query_text("faulty.db",
                   "SELECT group_concat(stop_reason || ' ' || replications) FROM points"),
        format_text("failed %g,replications 12", failed));
    ck_assert(query_number("faulty.db", "SELECT count(ber) FROM error_rates WHERE point_id = 1") ==
              0);
}

TEST(a_failure_withholds_the_estimate_and_resume_tries_again)
{
    write_scenarios();
    for (int attempt = 0; attempt < 2; attempt++) {
        const command_result result = run_command(
            RUN_FAULTY "--set fault=nan --set chance=0.05 --replications 200 --resume -j 3");
        ck_assert_int_eq(result.status, 1);
        ck_assert(query_number("faulty.db", "SELECT count(*) FROM failures") == 1);
        ck_assert(query_number("faulty.db", "SELECT bits FROM error_rates") > 0);
        ck_assert(isnan(query_number("faulty.db", "SELECT ber FROM error_rates")));
    }
}

TEST(a_slow_replication_is_no_hang)
{
    write_scenarios();
    run_ok(RUN_FAULTY "--set nap_ms=300 --timeout 1 --replications 12 -j 1");
}

TEST(a_fault_while_setting_up_fails_that_point_alone)
{
    write_scenarios();
    const command_result result = run_command(
        RUN_FAULTY "--timeout 2 --frames 10 -j 1 --sweep fault=in-wire,in-plan,none,in-theory");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "(fault=in-wire), replication 0 failed: it crashed with signal 6");
    ASSERT_CONTAINS(result.err, "(fault=in-plan), replication 0 failed: it hung");
    ASSERT_CONTAINS(result.err, "(fault=in-theory), replication 0 failed: it crashed, exiting");
    ck_assert_str_eq(query_text("faulty.db", "SELECT group_concat(stop_reason) FROM points"),
                     "failed,failed,frames,failed");
    run_ok("relaysim report faulty.db");
    ASSERT_CONTAINS(run_command("relaysim replay faulty.db --point 1").err, "crashed");
}

TEST(a_point_that_could_not_be_set_up_is_tried_again_by_resume)
{
    static const char command[] = RUN_FAULTY "--frames 100 -j 1 --sweep fault=none,in-wire";
    write_scenarios();
    for (int attempt = 0; attempt < 2; attempt++)
        ck_assert_int_eq(run_command("%s --resume", command).status, 1);
    run_ok("export FAULTY_IS_CURED=1; %s --resume && %s --resume && %s -o sound.db", command,
           command, command);
    assert_same_results("sound.db", "faulty.db");
}

TEST(check_names_a_point_that_crashes)
{
    write_scenarios();
    const command_result result =
        run_command("relaysim check faulty.lua --plugin-path plugins --sweep fault=none,in-wire");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "point 2 (fault=in-wire) crashed");
}
