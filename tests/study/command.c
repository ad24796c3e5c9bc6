/* Sweeps, the trace's views, and what `relaysim run` refuses. */
#include <math.h>

#include "core/array.h"
#include "tests/study/rig.h"

static char *labels(void)
{
    return query_text("link.db", "SELECT group_concat(label, '; ') FROM points");
}

TEST(sweeps_multiply_and_ranges_land_on_typed_numbers)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 2 --sweep fading=none,static --sweep snr_db=0.3:-0.1:0 -j 1");
    ck_assert_str_eq(labels(), "fading=none snr_db=0.3; fading=none snr_db=0.2; "
                               "fading=none snr_db=0.1; fading=none snr_db=0; "
                               "fading=static snr_db=0.3; fading=static snr_db=0.2; "
                               "fading=static snr_db=0.1; fading=static snr_db=0");
    ck_assert_str_eq(query_text("link.db", "SELECT params FROM points WHERE point_id = 3"),
                     "{\"fading\":\"none\",\"length\":20,\"seed\":null,\"snr_db\":0.1}");
    ck_assert(query_number("link.db", "SELECT point_id FROM point_parameters "
                                      "WHERE fading = 'static' AND snr_db = 0.2") == 6);
    ck_assert_str_eq(
        query_text("link.db", "SELECT group_concat(DISTINCT name) FROM parameters WHERE swept"),
        "fading,snr_db");
}

TEST(the_command_line_replaces_a_scripts_sweep_key_by_key)
{
    write_scenarios();
    append_file("link.lua", "study { frames = 2, sweep = { snr_db = { 1, 2 } },\n"
                            "        cases = { { length = 4 }, { length = 8 } } }\n");
    run_ok(RUN_LINK "-j 1");
    ck_assert_str_eq(labels(), "length=4 snr_db=1; length=4 snr_db=2; length=8 snr_db=1; "
                               "length=8 snr_db=2");
    ck_assert(query_number("link.db", "SELECT bits FROM error_rates WHERE point_id = 3") == 16);
    run_ok(RUN_LINK "-j 1 --force --set snr_db=7");
    ck_assert_str_eq(labels(), "length=4; length=8");
    run_ok(RUN_LINK "-j 1 --force --set length=5 --sweep snr_db=8,9"); /* the cases become alike */
    ck_assert_str_eq(labels(), "snr_db=8; snr_db=9");
}

static const struct {
    const char *arguments, *part;
} refusals[] = {
    {"--sweep snr_db=0:0:10", "never lead from 0 to 10"},
    {"--sweep snr_db=0:10", "expected FROM:STEP:TO"},
    {"--sweep snr_db=0:1e-300:1", "limit of 100000 points"},
    {"--sweep snr_db=0:1:999 --sweep length=1:1:999", "limit of 100000 points"},
    {"--sweep length=4,0", "(at the point length=0)"},
    {"--set snr=3", "snr_db"},
    {"--set snr_db", "expected KEY=VALUE"},
    {"--frames 0", "--frames is \"0\""},
    {"--frames 2.5", "whole number"},
    {"--seed nan", "--seed"},
    {"--precision 5", "between 0 and 1"},
    {"--trace everything", "summary"},
    {"--frame-count 3", "the nearest is"},
    {"--shard 0/2", "I from 1 to N"},
    {"--shard 1/2 --errors 5", "fixed count"},
    {"--resume", "give one"},
    {"-j 0", "no worker"},
    {"-o link.lua", "the study reads this file"},
    {"-o /dev/null", "ordinary file"},
    {"-o missing/trace.db", "cannot write a trace there"},
};

TEST(bad_input_leaves_an_earlier_trace_alone)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 2 -j 1 && cp link.db before");
    for (size_t i = 0; i < RS_COUNT(refusals); i++)
        assert_refused(format_text(RUN_LINK "--force %s", refusals[i].arguments), refusals[i].part);
    assert_refused(RUN_LINK "--frames 3", "--force");
    run_ok("cmp link.db before");
    assert_refused(RUN_LINK "--resume -o flow.lua", "not a database");
    ASSERT_CONTAINS(read_file("flow.lua"), "duration");
}

TEST(no_errors_is_reported_as_a_bound)
{
    write_scenarios();
    const char *out = run_ok(RUN_LINK "--frames 1000 --set fading=none --set snr_db=30 -j 1");
    ASSERT_CONTAINS(out, "< 1.8e-03");
    /* At most 3.689 frames would be in error (Poisson, 97.5 %), each with half its bits wrong. */
    ck_assert_double_eq_tol(query_number("link.db", "SELECT ber_high FROM error_rates"),
                            -log(0.025) / 1000 / 2, 1e-8);
}

TEST(a_batchs_standard_error_is_across_frames)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 2500 --trace frames -j 1");
    const double variance = query_number(
        "link.db", "SELECT avg(b * b) - avg(b) * avg(b) FROM (SELECT 1.0 * bit_errors / bits AS b "
                   "FROM frames)");
    ck_assert_double_eq_tol(query_number("link.db", "SELECT ber_stderr FROM error_rates"),
                            sqrt(variance / 2499), 1e-12);
}

TEST(a_timed_standard_error_is_across_replications)
{
    write_scenarios();
    ASSERT_CONTAINS(run_ok(RUN_FLOW "-j 1"), "latency median");
    const double squares = query_number(
        "flow.db", "SELECT sum(d * d) FROM (SELECT sum(f.bit_errors) - ber * sum(f.bits) AS d "
                   "FROM frames f, error_rates GROUP BY replication)");
    ck_assert(squares > 0);
    ck_assert_double_eq_tol(query_number("flow.db", "SELECT ber_stderr * bits FROM error_rates"),
                            sqrt(squares * 6 / 5), 1e-6);
    ASSERT_CONTAINS(run_ok(RUN_FLOW "--force --replications 1"), "may be too narrow");
    ck_assert_str_eq(query_text("flow.db", "SELECT stderr_across FROM error_rates"), "frames");
}

TEST(the_trace_says_where_it_came_from)
{
    write_scenarios();
    run_ok(RUN_LINK "--frames 2 --seed 77 --set 'fading= none' -o 'a b.db'");
    ck_assert_str_eq(query_text("a b.db", "SELECT command FROM runs WHERE seed = 77"),
                     RUN_LINK "--frames 2 --seed 77 --set 'fading= none' -o 'a b.db'");
    ck_assert_str_eq(query_text("a b.db", "SELECT script FROM runs"), read_file("link.lua"));
    ck_assert_str_eq(query_text("a b.db", "SELECT group_concat(name) FROM files"),
                     "relaysim,link.lua,direct.so");
    const char *crc = run_ok("gzip -c link.lua | tail -c 8 | od -An -tx4 -N4 --endian=little");
    ASSERT_CONTAINS(crc, query_text("a b.db", "SELECT crc32 FROM files WHERE kind = 'script'"));
    ck_assert_str_eq(query_text("a b.db", "SELECT knowledge FROM groups"), "A: nothing, B: taps");
    ck_assert(query_number("a b.db", "PRAGMA user_version") == 2);
    ck_assert_str_eq(run_ok("ls a*"), "a b.db\n");
}

TEST(each_level_includes_those_before_it)
{
    static const char *const levels[] = {"summary", "frames", "packets", "blocks"};
    static const char *const views[] = {"error_rates", "frames", "packets", "arrivals"};
    write_scenarios();
    for (size_t level = 0; level < RS_COUNT(levels); level++) {
        run_ok(RUN_FLOW "--force --replications 1 --trace %s", levels[level]);
        for (size_t view = 0; view < RS_COUNT(views); view++)
            ck_assert_int_eq(query_number("flow.db", "SELECT count(*) FROM %s", views[view]) > 0,
                             view <= level);
    }
    ck_assert_double_eq_tol(query_number("flow.db", "SELECT avg(arrived_s - sent_s) FROM arrivals"),
                            0.1, 1e-9);
}

TEST(rows_beyond_the_spools_memory_all_arrive)
{
    write_scenarios();
    append_file("link.lua", "study { duration = 600, trace = 'blocks' }\n");
    run_ok(RUN_LINK "-j 1");
    const double frames = query_number("link.db", "SELECT frames FROM error_rates");
    ck_assert(frames > 25000); /* of some 200 bytes each */
    ck_assert(query_number("link.db", "SELECT count(DISTINCT frame) FROM windows") >= frames);
    ck_assert(query_number("link.db", "SELECT count(*) FROM frames") == frames);
}

TEST(a_mistyped_vector_path_is_refused)
{
    write_scenarios();
    assert_refused("RELAYSIM_VECTOR=avx " RUN_LINK "--frames 1", "RELAYSIM_VECTOR is \"avx\"");
    run_ok("RELAYSIM_VECTOR= relaysim --version && RELAYSIM_VECTOR=AVX512 relaysim --version");
}
