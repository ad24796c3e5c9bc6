/* What a scheme in Python can do. The schemes are in schemes/. */
#include <math.h>
#include <stdio.h>

#include "core/array.h"
#include "tests/support/test.h"

static char *run_pair(const char *links, const char *group, const char *rest, const char *options)
{
    write_file("s.lua", format_text("medium { kind = 'acoustic', sample_rate = 4000, snr_db = 3 }\n"
                                    "node { 'A' } node { 'B' } links { delay = 0, %s }\n"
                                    "group { terminals = { 'A', 'B' }, %s }\n%s\n",
                                    links, group, rest));
    return run_ok("relaysim run s.lua --plugin-path \"$SOURCE/tests/python/schemes\" -o t.db "
                  "--force %s",
                  options);
}

TEST(the_package_agrees_with_the_headers)
{
    run_ok(
        "cd \"$SOURCE\" && PYTHONPATH=tools/python %s -B tests/python/layouts.py >\"$OLDPWD/l.c\" "
        "&& %s -I. -Icore -Iphy -fsyntax-only \"$OLDPWD/l.c\"",
        RS_PYTHON, RS_CC);
}

TEST(antennas_ofdm_metrics_and_theory_agree_with_closed_forms)
{
    enum { FRAMES = 20000 };
    run_pair("fading = 'static', tap_lags = { 0, 1, 3 }", "scheme = 'combining'", "",
             "--frames 20000 -j 1");
    const double snr = pow(10, 0.3), p = (1 - sqrt(snr / (1 + snr))) / 2;
    const double ber = p * p * (3 - 2 * p), outage = 1 - exp(-1 / snr) * (1 + 1 / snr);
    ck_assert_double_eq_tol(query_number("t.db", "SELECT value FROM theory"), ber, 1e-7);
    /* A frame's share of wrong bits lies within 0 and about 1/2, which bounds its variance. */
    ck_assert_double_eq_tol(query_number("t.db", "SELECT ber FROM error_rates"), ber,
                            4 * sqrt(ber / 2 / FRAMES));
    ck_assert_double_eq_tol(
        query_number("t.db", "SELECT value FROM metrics WHERE metric = 'outage'"), outage,
        4 * sqrt(outage * (1 - outage) / FRAMES));

    /* Two antennas gain 3 dB. A fit to 64 symbols reads up to 0.15 dB high. */
    run_pair("fading = 'none'", "scheme = 'combining'", "", "--frames 2000 -j 1");
    ck_assert_double_eq_tol(query_number("t.db", "SELECT value FROM metrics WHERE metric = 'sinr'"),
                            6.01, 0.2);
}

TEST(soft_outputs_reach_the_decoder)
{
    run_pair("gain_db = -4", "scheme = 'combining', antennas = 1",
             "local p = params { decisions = 'hard' }\n"
             "mac { fec = 'conv', word_bits = 26, decisions = p.decisions }",
             "--frames 2000 --sweep decisions=hard,soft -j 1");
    const char *sql = "SELECT wer_%s FROM coded_error_rates WHERE point_id = %d";
    ck_assert_double_lt(query_number("t.db", sql, "high", 2), query_number("t.db", sql, "low", 1));
}

TEST(the_package_passes_its_checks_from_within)
{
    run_pair("",
             "scheme = 'probe', check = params { check = '' }.check, count = 7, guard = '5 ms', "
             "on = true, kind = 'B', weights = 0.5",
             "study { lanes = 2 }",
             "--frames 8 --sweep check=parameters,constellations,codes,streams,ownership -j 1");
}

TEST(a_node_keeps_its_own_state_for_one_replication)
{
    run_pair("", "scheme = 'probe', check = 'state'", "study { duration = 2 }",
             "--replications 2 -j 1");
    ck_assert_double_gt(query_number("t.db", "SELECT frames FROM error_rates"), 8);
}

TEST(a_frame_that_ends_early_is_charged_what_it_used)
{
    run_pair("", "scheme = 'probe', check = 'early_end'", "", "--frames 8 -j 1");
    ck_assert_double_eq_tol(query_number("t.db", "SELECT bits_per_sample FROM error_rates"), 1,
                            1e-9);
}

TEST(random_numbers_follow_the_seed)
{
    double drawn[3];
    for (int i = 0; i < 3; i++) {
        const char *out = run_pair("", "scheme = 'probe', check = 'draw'", "",
                                   format_text("--frames 1 --seed %d -j 1", 1 + i / 2));
        ck_assert(sscanf(strstr(out, "drew"), "drew %lf", &drawn[i]) == 1);
    }
    ck_assert(drawn[0] == drawn[1] && drawn[1] != drawn[2]);
}
