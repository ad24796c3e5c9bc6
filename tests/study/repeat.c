/* One seed gives one result, however the work is spread. */
#include <signal.h>
#include <unistd.h>

#include "config.h"
#include "core/array.h"
#include "tests/study/rig.h"

/* Naps shuffle the order in which replications finish. */
static const char *const studies[] = {
    RUN_FAULTY "--set nap_ms=10 --sweep snr_db=3,4 --frames 4500 --trace frames",
    RUN_FLOW "--sweep snr_db=10,15 --trace blocks",
    "relaysim run \"$SOURCE/scenarios/reference/dlcstc.lua\" --set snr_db=10 --frames 300",
    RUN_FAULTY "--set nap_ms=10 --sweep snr_db=4,6 --errors 300",
    RUN_FLOW "--frames 100",
};
enum { FIXED_STUDIES = 3 };

TEST_EACH(four_workers_count_as_one_does, RS_COUNT(studies))
{
    write_scenarios();
    run_ok("%s -j 1 -o one.db && %s -j 4 -o four.db", studies[_i], studies[_i]);
    assert_same_results("one.db", "four.db");
}

TEST(a_silent_node_changes_nothing_and_a_seed_does)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 500 --trace frames -o plain.db");
    run_ok(RUN_LINK "--frames 500 --trace frames -o other.db --seed 2");
    write_file("link.lua", format_text("node { 'Idle' }\n%s", read_file("link.lua")));
    run_ok(RUN_LINK "--frames 500 --trace frames -o idle.db");
    assert_same_results("plain.db", "idle.db");
    ck_assert(query_number("plain.db", "SELECT ber_stderr FROM error_rates") !=
              query_number("other.db", "SELECT ber_stderr FROM error_rates"));
}

TEST(a_scripts_function_starts_afresh_in_each_replication)
{
    write_scenarios();
    append_file("flow.lua",
                "local calls = 0\n"
                "links { delay = function() calls = calls + 1 return calls / 1e3 end }\n");
    run_ok(RUN_FLOW "--trace blocks -j 1 -o one.db && " RUN_FLOW "--trace blocks -j 3 -o three.db");
    assert_same_results("one.db", "three.db");
}

TEST_EACH(merged_shards_equal_one_run, FIXED_STUDIES)
{
    write_scenarios();
    run_ok("%s -j 1 -o whole.db", studies[_i]);
    for (int shard = 1; shard <= 3; shard++)
        run_ok("%s -j 1 --shard %d/3 -o %d.db", studies[_i], shard, shard);
    run_ok("relaysim merge 3.db 1.db 2.db -o merged.db");
    assert_same_results("whole.db", "merged.db");
}

TEST(merge_refuses_what_is_not_one_whole_study)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 9 --shard 1/2 && " RUN_LINK "--frames 9 --shard 2/2");
    run_ok("cp link-1.db copy.db");
    assert_refused("relaysim merge link-1.db copy.db link-2.db -o m.db", "both shard 1/2");
    assert_refused("relaysim merge link-1.db -o m.db", "shard 2/2 is missing");
    assert_refused("relaysim merge link-1.db link-2.db -o link-2.db --force", "and the output");
    assert_refused("relaysim merge link-1.db link-2.db -o copy.db", "--force");
    static const char *const others[][2] = {{"--seed 2", "seed (1 against 2)"},
                                            {"--frames 8", "count"},
                                            {"--set snr_db=3", "points"},
                                            {"--shard 2/3", "number of shards"}};
    for (size_t i = 0; i < RS_COUNT(others); i++) {
        run_ok(RUN_LINK "--frames 9 --shard 2/2 --force -o other.db %s", others[i][0]);
        assert_refused("relaysim merge link-1.db other.db -o m.db", others[i][1]);
    }
    ck_assert(access("m.db", F_OK) != 0);
}

TEST(a_merged_trace_can_be_extended_and_replayed)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 1500 --shard 1/2 && " RUN_LINK "--frames 1500 --shard 2/2");
    run_ok("relaysim merge link-1.db link-2.db -o m.db && relaysim replay m.db --replication 1");
    run_ok(RUN_LINK "--frames 2500 -o m.db --resume && " RUN_LINK "--frames 2500");
    assert_same_results("link.db", "m.db");
}

TEST(a_failure_in_a_shard_ends_the_merged_point_as_in_one_run)
{
    static const char study[] =
        RUN_FAULTY "--sweep fault=none,nan --set chance=0.3 --replications 12";
    write_scenarios();
    ck_assert_int_eq(run_command("%s -o whole.db", study).status, 1);
    run_command("%s --shard 1/2; %s --shard 2/2", study, study);
    const command_result merged = run_command("relaysim merge faulty-?.db -o merged.db");
    ck_assert_int_eq(merged.status, 1);
    ASSERT_CONTAINS(merged.err, "relaysim replay merged.db --point 2");
    assert_same_results("whole.db", "merged.db");
}

#ifdef HAVE_MPI
/* Three ranks on this machine, over shared memory and the loopback interface alone. */
#define MPIRUN                                                                                     \
    "mpirun --allow-run-as-root --oversubscribe --host localhost:3 --bind-to none --mca pml ob1 "  \
    "--mca btl self,vader --mca oob_tcp_if_include lo -n 3 "

TEST(three_ranks_count_as_one_worker_does)
{
    write_scenarios();
    run_ok("%s -j 1 -o one.db && " MPIRUN "%s -j 0 -o ranks.db", studies[0], studies[0]);
    assert_same_results("one.db", "ranks.db");
}

TEST(a_crash_on_a_rank_does_not_abort_the_job)
{
    write_scenarios();
    const command_result result =
        run_command(MPIRUN RUN_FAULTY "-j 0 --sweep fault=crash,none --replications 8");
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.err, "point 1 (fault=crash), replication 0 failed: it crashed");
    ck_assert(query_number("faulty.db", "SELECT replications FROM points WHERE point_id = 2") == 8);
}

TEST(an_interrupt_under_mpirun_stops_cleanly)
{
    write_scenarios();
    const pid_t run = start_command(MPIRUN RUN_FAULTY "--set nap_ms=100 --frames 1e9");
    await_replications("faulty.db", 0);
    kill(run, SIGINT);
    ck_assert_int_ne(finish_command(run), 0);
    ck_assert_str_eq(run_ok("ls faulty.db*"), "faulty.db\n");
    ck_assert_str_eq(query_text("faulty.db", "SELECT stop_reason FROM points"), "interrupted");
}
#endif
