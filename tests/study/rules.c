/* Stop rules. Each must stop at the first replication that meets it, and no sooner. */
#include "tests/study/rig.h"

static void assert_stopped(const char *trace, const char *reason, double frames)
{
    ck_assert_str_eq(query_text(trace, "SELECT stop_reason FROM points"), reason);
    ck_assert_double_eq(query_number(trace, "SELECT frames FROM error_rates"), frames);
}

TEST(errors_counts_frames_in_error)
{
    write_scenarios();
    run_ok(RUN_LINK "--errors 500 --trace frames");
    ck_assert_str_eq(query_text("link.db", "SELECT stop_reason FROM points"), "errors");
    ck_assert(query_number("link.db", "SELECT sum(bit_errors > 0) FROM frames") >= 500);
    ck_assert(query_number("link.db", "SELECT sum(bit_errors > 0) FROM frames WHERE replication < "
                                      "(SELECT max(replication) FROM frames)") < 500);
}

TEST(precision_is_the_relative_half_width)
{
    static const char width[] = "SELECT (ber_high - ber_low) / 2 / ber FROM error_rates";
    write_scenarios();
    run_ok(RUN_LINK "--precision 6%%");
    ck_assert_str_eq(query_text("link.db", "SELECT stop_reason FROM points"), "precision");
    ck_assert(query_number("link.db", width) <= 0.06);
    run_ok(RUN_LINK "--force --replications %g",
           query_number("link.db", "SELECT replications - 1 FROM points"));
    ck_assert(query_number("link.db", width) > 0.06);
}

TEST(a_cap_ends_a_point_without_errors)
{
    write_scenarios();
    run_ok(RUN_LINK "--set snr_db=200 --errors 1 --max-frames 1500");
    assert_stopped("link.db", "max_frames", 1500);
}

TEST(the_default_is_a_precision_with_a_cap)
{
    write_scenarios();
    run_ok(RUN_LINK);
    ck_assert_str_eq(query_text("link.db", "SELECT stop_reason || ': ' || stop_rule FROM points"),
                     "precision: precision=0.1 max_frames=1024000");
}

TEST(frames_on_the_command_line_replace_a_scripts_rules)
{
    write_scenarios();
    append_file("link.lua", "study { errors = 1, max_frames = 100 }\n");
    run_ok(RUN_LINK);
    assert_stopped("link.db", "errors", 100);
    run_ok(RUN_LINK "--force --frames 2049");
    assert_stopped("link.db", "frames", 2049);
}

TEST(frames_are_exact_under_traffic_too)
{
    write_scenarios();
    run_ok(RUN_FLOW "--frames 250");
    assert_stopped("flow.db", "frames", 250);
    ck_assert(query_number("flow.db", "SELECT replications FROM points") > 1);
}

TEST(a_point_that_never_ends_a_frame_stops)
{
    write_scenarios();
    append_file("flow.lua", "study { duration = 0.01 }\n");
    run_ok(RUN_FLOW "--frames 5");
    ck_assert_str_eq(query_text("flow.db", "SELECT stop_reason FROM points"), "no_frames");
}

static void write_variant(const char *declarations)
{
    write_file("v.lua", format_text("local p = params { snr_db = 10 }\n"
                                    "medium { sample_rate = 1000, snr_db = p.snr_db }\n"
                                    "node { 'A' } node { 'B' } %s",
                                    declarations));
}

/* The condition holds where the rule stops, and not one replication sooner. */
static void assert_first_to_meet(const char *options, const char *condition)
{
    run_ok("relaysim run v.lua -j 1 --force %s", options);
    ck_assert_msg(query_number("v.db", "%s", condition), "%s: too soon", options);
    run_ok("relaysim run v.lua -j 1 --force --replications %g",
           query_number("v.db", "SELECT replications - 1 FROM points"));
    ck_assert_msg(!query_number("v.db", "%s", condition), "%s: too late", options);
}

TEST(with_a_code_the_rules_count_words)
{
    write_variant(
        "medium { snr_db = 1 } links { fading = 'none' } mac { fec = 'conv', word_bits = 16 }"
        "group { scheme = 'direct', terminals = { 'A', 'B' }, block_length = 44 }");
    assert_first_to_meet("--errors 2000", "SELECT word_errors >= 2000 FROM coded_error_rates");
    assert_first_to_meet("--precision 4%",
                         "SELECT (wer_high - wer_low) / 2 <= 0.04 * wer FROM coded_error_rates");
}

TEST(precision_waits_for_a_probability_or_for_what_it_names)
{
    write_variant(
        "node { 'R' } links { fading = 'static' } group { scheme = 'af', rate = 0.25, "
        "terminals = { 'A', 'B' }, relays = { 'R' }, block_length = 8, modulation = 'qpsk' }");
    assert_first_to_meet(
        "--precision 15%",
        "SELECT (high - low) / 2 <= 0.15 * value FROM metrics WHERE name = 'outage'");
    assert_first_to_meet("--precision capacity=0.2%", "SELECT (high - low) / 2 <= 0.002 * value "
                                                      "FROM metrics WHERE name = 'capacity'");
    assert_first_to_meet("--precision ber=5%",
                         "SELECT (ber_high - ber_low) / 2 <= 0.05 * ber FROM error_rates");
    assert_refused("relaysim run v.lua --force --precision outrage=5%", "is for 'outrage'");
}
