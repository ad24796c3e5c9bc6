/* The warnings, against what the BER really does. The anc family shares the rules for Doppler. */
#include "core/array.h"
#include "tests/support/test.h"

static double ber_of(int point)
{
    return query_number("trace.db", "SELECT avg(ber) FROM error_rates WHERE point_id = %d", point);
}

static const char *warnings_of(int point, const char *about)
{
    return query_text("trace.db",
                      "SELECT group_concat(message) FROM warnings WHERE point_id = %d AND message "
                      "LIKE '%%%s%%'",
                      point, about);
}

static void run_doppler(const char *settings, const char *sweep)
{
    run_ok("relaysim run \"$SOURCE/tests/plugins/jbd/doppler.lua\" -o trace.db --force --seed 1 "
           "-j 1 --frames 30 $(printf -- '--set %%s ' %s) --sweep %s",
           settings, sweep);
}

static const struct {
    const char *settings;
    double harmless_hz, harmful_hz;
    const char *remedy;
} dopplers[] = {
    {"modulation=bpsk", 0.01, 0.1, "detector = \"fit\""},
    {"detector=fit", 1, 5, "tracking = \"resample\""},
    {"detector=coherent", 0.1, 1, "fewer blocks"},
    {"detector=fit kind=jakes", 0.01, 0.15, "detector = \"track\""},
    {"scheme=jbd-dstc relays=2 detector=fit", 0.005, 0.05, "detector = \"track\""},
    {"scheme=jbd-dstc relays=2 detector=track", 0.1, 1, "fewer subcarriers"},
    {"scheme=oneway-af kind=jakes", 0.4, 3, "fewer subcarriers"},
    {"scheme=anc-stbc relays=2 blocks=10", 3, 15, "tracking = \"resample\""},
    {"scheme=anc-hd relays=2 blocks=10 kind=jakes", 1, 5, "ici_passes = 2"},
};

/* The first point has the same fades, and next to no Doppler. */
TEST_EACH(doppler_is_warned_of_when_it_matters, RS_COUNT(dopplers))
{
    run_doppler(dopplers[_i].settings,
                format_text("hz=1e-6,%g,%g", dopplers[_i].harmless_hz, dopplers[_i].harmful_hz));
    ck_assert_double_lt(ber_of(2), 1.5 * ber_of(1));
    ck_assert_str_eq(warnings_of(2, "Doppler"), "");
    ck_assert_double_gt(ber_of(3), 1.5 * ber_of(1));
    ASSERT_CONTAINS(warnings_of(3, "Doppler"), dopplers[_i].remedy);
}

TEST(tracking_keeps_the_links_reciprocal_for_the_blind_estimate)
{
    run_doppler("tracking=resample", "hz=0,50");
    ck_assert_double_eq_tol(ber_of(2), ber_of(1), 0.1 * ber_of(1)); /* the fades are the same */
    ck_assert_str_eq(warnings_of(2, "Doppler"), "");
}

TEST(a_tracked_echo_bears_a_doppler_spread)
{
    run_doppler("kind=jakes hz=0.3", "detector=fit,track");
    const double fitted = ber_of(1), tracked = ber_of(2);
    run_doppler("kind=jakes detector=fit", "hz=1e-6");
    ck_assert_double_gt(fitted, 4 * ber_of(1));
    ck_assert_double_lt(tracked, 1.5 * ber_of(1));
}

static const struct {
    const char *group;
    int too_few, enough;
} floors[] = {
    {"relays = { 'R1' }, scheme = 'jbd'", 24, 40},
    {"relays = { 'R1' }, scheme = 'jbd', modulation = 'qpsk'", 32, 100},
    {"relays = { 'R1' }, scheme = 'jbd', detector = 'fit'", 8, 14},
    {"relays = { 'R1', 'R2' }, scheme = 'jbd-dstc', modulation = '8psk'", 120, 250},
    {"relays = { 'R1', 'R2' }, scheme = 'jbd-dstc', detector = 'fit'", 16, 30},
};

TEST_EACH(the_advised_number_of_blocks_removes_the_floor, RS_COUNT(floors))
{
    write_file(
        "floor.lua",
        format_text("local p = params { blocks = 2 } medium { sample_rate = 3000, noise = 0 } "
                    "for _, name in ipairs { 'A', 'B', 'R1', 'R2' } do node { name } end "
                    "group { terminals = { 'A', 'B' }, blocks = p.blocks, %s }",
                    floors[_i].group));
    run_ok("relaysim run floor.lua -o trace.db --seed 1 -j 1 --frames 200 --sweep blocks=%d,%d",
           floors[_i].too_few, floors[_i].enough);
    ck_assert_double_gt(ber_of(1), 2e-4);
    ASSERT_CONTAINS(warnings_of(1, "without noise"), format_text("take %d or", floors[_i].enough));
    ck_assert_double_lt(ber_of(2), 2e-4);
    ck_assert_str_eq(warnings_of(2, "without noise"), "");
}
