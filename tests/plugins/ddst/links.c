/* All six schemes that run in rounds, over links unlike those of their papers. */
#include "core/array.h"
#include "tests/support/test.h"

#include <math.h>
#include <stdlib.h>

/* In the first four, the terminals never send at once. */
static const char *const groups[] = {
    "scheme = 'ddst-oneway'",
    "scheme = 'ncdstc-3phase'",
    "scheme = 'ncdstc-3phase', protocol = 'df', encoding = 'matrix', direct_link = true",
    "scheme = 'ncdstc-2phase', access = 'alternating', direct_link = true, mute_db = 3",
    "scheme = 'ncdstc-2phase'",
    "scheme = 'ddst-feedback'",
    "scheme = 'ddst-skew', code = 'alamouti', modulation = 'qpsk'",
    "scheme = 'ddst-blind', code = 'alamouti', modulation = 'qpsk', blocks = 200, refine = 1",
};
enum { ONE_WAY = 0, SKEW = 6 };

static void run(int group, double noise, const char *lines, long frames)
{
    write_file("s.lua",
               format_text("medium { kind = 'acoustic', sample_rate = 3000, noise = %g }\n"
                           "node { 'A', power = 2 } node { 'B' }\n"
                           "node { 'R1', power = 0.5 } node { 'R2', power = 3 }\n"
                           "links { fading = 'static' }\n"
                           "group { %s, terminals = { 'A', 'B' }, relays = { 'R1', 'R2' } }\n%s\n",
                           noise, groups[group], lines));
    run_ok("relaysim run s.lua -o trace.db --force --seed 1 -j 1 --frames %ld", frames);
}

static double at_b(const char *column)
{
    return query_number("trace.db", "SELECT %s FROM error_rates WHERE receiver = 'B'", column);
}

static const char *warnings(void)
{
    return query_text("trace.db", "SELECT group_concat(message) FROM warnings");
}

static void assert_flawless(void)
{
    ck_assert_double_eq(query_number("trace.db", "SELECT sum(bit_errors) FROM error_rates"), 0);
    ck_assert_str_eq(warnings(), "");
}

/* Each terminal has `gain_db` to one of the relays. */
static const char *delays(int a1, int a2, int b1, int b2, int gain_db)
{
    return format_text("link { 'A', 'R1', delay = '%d samples', gain_db = %d }\n"
                       "link { 'A', 'R2', delay = '%d samples' }\n"
                       "link { 'B', 'R1', delay = '%d samples' }\n"
                       "link { 'B', 'R2', delay = '%d samples', gain_db = %d }\n",
                       a1, gain_db, a2, b1, b2, gain_db);
}

TEST_EACH(one_lane_agrees_with_many, RS_COUNT(groups))
{
    run(_i, 0.05, "study { lanes = 1 }", _i == RS_COUNT(groups) - 1 ? 300 : 1500);
    ck_assert_double_eq(query_number("trace.db", "SELECT lanes FROM groups"), 1);
    const double alone = at_b("ber"), spread = at_b("ber_stderr");
    run(_i, 0.05, "study { lanes = 100 }", 3000);
    ck_assert_double_eq(query_number("trace.db", "SELECT lanes FROM groups"), 100);
    ck_assert_double_lt(spread, 0.15 * alone);
    ck_assert_double_eq_tol(at_b("ber"), alone, 4 * hypot(spread, at_b("ber_stderr")));
}

TEST_EACH(timing_advance_aligns_long_and_unequal_links, RS_COUNT(groups))
{
    run(_i, 0, delays(4000, 1500, 2900, 400, -30), 100);
    assert_flawless();
}

TEST_EACH(misalignment_is_real_and_reported, RS_COUNT(groups))
{
    run(_i, 0, delays(4000, 1500, 2900, 401, 0), 100);
    if (_i == ONE_WAY) {
        assert_flawless();
        return;
    }
    ASSERT_CONTAINS(warnings(), "misaligned by 1 sample ");
    ck_assert_double_gt(query_number("trace.db", "SELECT max(ber) FROM error_rates"), 0.01);
}

/* With one link cut, the other three can always be aligned. */
TEST_EACH(a_cut_link_and_changing_delays_do_no_harm, RS_COUNT(groups))
{
    run(_i, 0,
        "local delay = random_delay { from = '0 samples', to = '5000 samples' }\n"
        "link { 'A', 'R1', delay = delay } link { 'B', 'R1', delay = delay, gain_db = -30 }\n"
        "link { 'A', 'R2', delay = delay } link { 'B', 'R2', connected = false }",
        20);
    ck_assert_str_eq(warnings(), "relay R2 carries nothing between the terminals: a link that it "
                                 "needs is cut or below -30 dB");
    /* A relay that cannot hear B has nothing of use for A, but may still send. */
    ck_assert_double_eq(at_b("bit_errors"), 0);
}

TEST_EACH(relays_send_at_their_nominal_power, 3)
{
    const int amplifying[] = {ONE_WAY, SKEW, SKEW + 1};
    run(amplifying[_i], 0.1, "link { 'A', 'R2', gain_db = -30 } link { 'B', 'R2', gain_db = 5 }",
        4000);
    /* A frame's power is at worst exponential: its mean is good to 1 / sqrt(4000). */
    ck_assert_double_eq_tol(
        query_number("trace.db", "SELECT full_power_s / sending_s FROM radios WHERE node = 'R2'"),
        1, 4 / sqrt(4000));
}

static const struct {
    const char *lines, *warning;
} flaws[] = {
    {"link { 'A', 'R1', tap_lags = { 0, 2 }, tap_gains = { 1, 0.5 } }",
     "20 % of the power from A to R1, within 3"},
    {"link { 'A', 'R1', fading = 'jakes', doppler = 5 }", "0.01 Doppler cycles"},
    {"link { 'A', 'R1', reciprocal = false }", "a link of R1 is not reciprocal"},
    {"link { 'A', 'R2', fading = 'none' } link { 'B', 'R2', fading = 'none' }", "R2 do not fade"},
};

TEST_EACH(broken_assumptions_are_named, RS_COUNT(flaws))
{
    run(SKEW, 0.01, flaws[_i].lines, 10);
    ASSERT_CONTAINS(warnings(), flaws[_i].warning);
}

/* The delay grows by 1e-3 of the frame's 25 rounds of 6000 samples, or 150 samples. So the main
 * tap has less than 1 % of the power. */
TEST(the_warning_gives_the_drift_of_the_whole_frame)
{
    write_file("s.lua", "medium { kind = 'acoustic', sample_rate = 3000, noise = 1, "
                        "motion = 'continuous' }\n"
                        "node { 'A' } node { 'B' } node { 'R1' } node { 'R2' }\n"
                        "links { fading = 'static', delay = function(t) return 1 + t / 1e3 end }\n"
                        "group { scheme = 'ddst-skew', terminals = { 'A', 'B' }, "
                        "relays = { 'R1', 'R2' } }\n");
    run_ok("relaysim run s.lua -o trace.db -j 1 --frames 1");
    const char *share = strstr(warnings(), "which spreads ");
    ck_assert_ptr_nonnull(share);
    ck_assert_double_ge(strtod(share + strlen("which spreads "), NULL), 99);
}
