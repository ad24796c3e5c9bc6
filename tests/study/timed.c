/* The intervals of timed studies, whose frames may share their fades. Each seed is a point. */
#include <math.h>

#include "core/array.h"
#include "tests/study/rig.h"

enum { SEEDS = 150 };

/* A replication lasts one cycle of the fading, which is at 15 dB. */
static char *run_timed(const char *declarations, const char *options)
{
    write_file("t.lua",
               format_text("local p = params { seed = 1 }\n"
                           "medium { sample_rate = 1e4, snr_db = 15 } node { 'A' } node { 'B' }\n"
                           "group { scheme = 'direct', terminals = { 'A', 'B' }, "
                           "modulation = 'bpsk', block_length = 220 }\n"
                           "study { duration = 1, seed = p.seed, trace = 'summary' } %s",
                           declarations));
    return run_ok("relaysim run t.lua -j 1 --force %s", options);
}

#define SLOW "links { delay = 0, fading = 'jakes', doppler = 1 } "
#define FLOW "flow { 'A', 'B', bytes = 8, arrivals = poisson { rate = 10 } } "

TEST_EACH(ber_is_covered_in_slow_fading, 2)
{
    const double snr = pow(10, 1.5), truth = (1 - sqrt(snr / (1 + snr))) / 2;
    run_timed(SLOW, format_text("--sweep seed=1:1:%d --replications %d", SEEDS, _i ? 5 : 2));
    ck_assert_double_ge(
        query_number("t.db", "SELECT avg(%.9g BETWEEN ber_low AND ber_high) FROM error_rates",
                     truth),
        0.93);
    /* For normal values, Student's interval would be 20.3 or 5.2 deviations wide on average. */
    const double deviation = sqrt(query_number(
        "t.db", "SELECT avg((ber - %.9g) * (ber - %.9g)) FROM error_rates", truth, truth));
    ck_assert_double_lt(query_number("t.db", "SELECT avg(ber_high - ber_low) FROM error_rates"),
                        2.5 * (_i ? 5.2 : 20.3) * deviation);
}

/* The truth is that of one long study with another seed. */
TEST(flows_are_covered_in_slow_fading_with_retransmission)
{
    static const char *const figures[][2] = {{"delivery_ratio", ""},
                                             {"goodput", "_bps"},
                                             {"latency_mean", "_s"},
                                             {"latency_median", "_s"},
                                             {"latency_p95", "_s"}};
    static const char arq[] = SLOW FLOW "mac { arq = 'selective-repeat' }";
    run_timed(arq, "--set seed=1000 --replications 600 -o truth.db");
    run_timed(arq, format_text("--sweep seed=1:1:%d --replications 3", SEEDS));
    for (size_t i = 0; i < RS_COUNT(figures); i++) {
        const char *name = figures[i][0], *unit = figures[i][1];
        const double truth = query_number("truth.db", "SELECT %s%s FROM flows", name, unit);
        const double held = query_number(
            "t.db", "SELECT total(%.12g BETWEEN %s_low%s AND %s_high%s) / count(*) FROM flows",
            truth, name, unit, name, unit);
        ck_assert_msg(held >= 0.93, "%s: %g", name, held);
    }
}

TEST(one_replication_has_intervals_only_if_its_frames_are_independent)
{
    static const char given[] =
        "SELECT count(ber_low) + count(ber_high) + count(ber_stderr) + count(bler_high) + "
        "count(delivery_ratio_low) FROM error_rates, flows";
    const char *out = run_timed(SLOW FLOW, "");
    ASSERT_CONTAINS(out, "No intervals are given");
    ck_assert(!strstr(out, "interval\n") && !strstr(out, "< "));
    ck_assert_double_eq(query_number("t.db", given), 0);
    run_timed(SLOW FLOW, "--replications 2 -o two.db");
    run_ok("relaysim run t.lua -j 1 --replications 2 --resume");
    assert_same_results("t.db", "two.db");

    out = run_timed("links { delay = 0, fading = 'static' }" FLOW, "");
    ck_assert_ptr_null(strstr(out, "No intervals"));
    ck_assert_double_eq(query_number("t.db", given), 5);
}

TEST(progress_gives_no_percentage_for_a_wide_interval)
{
    write_scenarios();
    const char *err = run_command(RUN_LINK "--sweep snr_db=0,1 --frames 2").err;
    ASSERT_CONTAINS(err, "(at most ");
    ck_assert(!strchr(err, '%') && !strstr(err, "nan"));
}

static const struct {
    const char *lua;
    double coherence_s;
} chances[] = {
    {"links { shadowing_db = 3 }", 100},
    {"links { shadowing_db = 3, shadowing_distance = 10 }", 2 * 10 / 4.0},
    {"links { fading = 'jakes', doppler = 0.1 }", 2},
    {"node { 'C', mobility = drift { from = { 0, 9e3, 0 }, current = { 0, 0 }, sigma = 0.1 } }", 0},
    {"node { 'C', mobility = drift { from = { 0, 50, 0 }, current = { 0, 0 }, sigma = 0.1 } }",
     100},
    {"interferer { 'J', position = { 0, 9, 0 }, source_level = 120, bursts = 'random', "
     "burst_duration = 1, burst_interval = 7 }",
     7},
};

TEST_EACH(the_coherence_time_follows_its_cause, RS_COUNT(chances))
{
    write_file(
        "t.lua",
        format_text("medium { sample_rate = 100, carrier = 1e3 } node { 'A', source_level = 150 } "
                    "node { 'B', mobility = constant_velocity { from = { 9, 0, 0 }, "
                    "velocity = { 4, 0, 0 } } } study { duration = 100 } %s "
                    "group { scheme = 'direct', terminals = { 'A', '%c' } }",
                    chances[_i].lua, strstr(chances[_i].lua, "'C'") ? 'C' : 'B'));
    run_ok("relaysim run t.lua -j 1 --replications 1");
    ck_assert_double_eq_tol(query_number("t.db", "SELECT total(coherence_s) FROM t_memory"),
                            chances[_i].coherence_s, 1e-6);
}
