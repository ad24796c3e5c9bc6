/* Away from the papers' settings: who hears whom, what is assumed, and what does nothing. */
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

#define NUMBER(...) query_number("t.db", __VA_ARGS__)

static char *simulate(const char *script, const char *options)
{
    write_file("s.lua", script);
    return run_ok("relaysim run s.lua -o t.db --force -j 1 %s", options);
}

#define DIAMOND                                                                                    \
    "local p = params { scheme = 'anc-hd', overhearing = unset, stated = false } "                 \
    "medium { sample_rate = 3000, carrier = 13500 } links { fading = 'static' } "                  \
    "for name, at in pairs { A = { 0, 0, -20 }, B = { 3000, 0, -30 }, R1 = { 1400, 300, -15 }, "   \
    "R2 = { 1500, -400, -25 } } do node { name, position = at, source_level = 145 } end "          \
    "if p.stated then link { 'R1', 'R2' } link { 'A', 'B' } end "                                  \
    "group { scheme = p.scheme, terminals = { 'A', 'B' }, relays = { 'R1', 'R2' }, blocks = 20, "  \
    "overhearing = p.overhearing } "

static double bit_errors(const char *options)
{
    simulate(DIAMOND, format_text("--frames 20 %s", options));
    return NUMBER("SELECT sum(bit_errors) FROM error_rates");
}

TEST(under_a_link_budget_members_overhear_each_other)
{
    const double stated = bit_errors("--set stated=true --set overhearing=false");
    ck_assert_double_lt(bit_errors("--set overhearing=false"), stated / 10);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings"), 0);
    ck_assert_double_eq(bit_errors(""), stated);
    ck_assert_double_eq(
        NUMBER("SELECT count(*) FROM warnings WHERE message LIKE '%%no link between R1 and R2%%'"),
        1);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM links WHERE NOT wired"), 4);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua | grep 'R1 *R2'"), "unwired");
    bit_errors("--set scheme=anc-stbc"); /* its phases keep the signals apart */
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings"), 0);
}

/* Lloyd's mirror: two paths of opposite sign, from a hundredth of a sample apart to several. */
static const double depths[] = {2, 8, 11, 12.5, 19, 40};

TEST_EACH(near_paths_give_one_level_held_or_moving, RS_COUNT(depths))
{
    const double z = depths[_i], range = 1500, mirrored = hypot(range, 2 * z);
    simulate(
        format_text(
            "local p = params { motion = 'held' } medium { sample_rate = 4000, carrier = 15000, "
            "water_depth = 9000, absorption = 'none', noise_density = 45, motion = p.motion } "
            "for i, name in ipairs { 'A', 'R', 'B' } do node { name, position = { 1500 * i, 0, -%g "
            "}, source_level = 170.8 } end "
            "links { channel = image_method { bounces = 1 }, dynamic_range_db = 10 } "
            "group { scheme = 'oneway-af', terminals = { 'A', 'B' }, relays = { 'R' }, blocks = "
            "20, guard_subcarriers = 0 }",
            z),
        "--frames 10 --trace frames --sweep motion=held,continuous");
    const double apart = (mirrored - range) / 1500 * 4000, cycles = apart * 15000 / 4000;
    const double gain =
        pow(range, -2) + pow(mirrored, -2) -
        2 * cos(2 * RS_PI * cycles) * sin(RS_PI * apart) / (RS_PI * apart) / (range * mirrored);
    for (int point = 1; point <= 2; point++) {
        ck_assert_double_eq_tol(NUMBER("SELECT snr_db FROM link_states WHERE point_id = %d AND "
                                       "sender = 'A' AND receiver = 'R'",
                                       point),
                                170.8 + 10 * log10(gain) - 45 - 10 * log10(4000), 0.01);
        /* With no guard band, the interpolator loses up to a tenth at the band's edge. */
        ck_assert_double_eq_tol(
            NUMBER("SELECT radiated_j / sending_s FROM radios WHERE point_id = %d AND node = 'R'",
                   point),
            1, point == 1 ? 0.03 : 0.15);
    }
}

static const char *const timed_groups[] = {
    "scheme = 'direct', blocks = 200, block_length = 10, padding = 0",
    "scheme = 'anc-fd', relays = { 'R1', 'R2' }, blocks = 50",
};

TEST_EACH(a_nodes_states_add_up_to_the_time_elapsed, RS_COUNT(timed_groups))
{
    simulate(
        format_text(
            "medium { sample_rate = 3000, snr_db = 25, motion = 'continuous' } node { 'A' } "
            "node { 'B', position = { 10.1, 0 } } node { 'R1', position = { 5, 1 } } node { 'R2', "
            "position = { 4, -2 } } "
            "group { terminals = { 'A', 'B' }, %s } flow { 'A', 'B', arrivals = saturated {} } "
            "study { duration = 10.01, replications = 1 }",
            timed_groups[_i]),
        "");
    ck_assert_double_eq_tol(
        NUMBER("SELECT max(abs(sending_s + listening_s + idle_s - 10.01)) FROM energy"), 0, 1e-9);
    ck_assert_double_le(NUMBER("SELECT max(listening_s) FROM radios"), 10.01);
    ck_assert_double_gt(NUMBER("SELECT listening_s + duplex_s FROM energy WHERE node = 'B'"), 0);
}

#define PAIR "medium { sample_rate = 4000, carrier = 15000, snr_db = 20 } node { 'A' } "
#define STILL "node { 'B' } "
#define MOVER                                                                                      \
    "node { 'B', mobility = constant_velocity { from = { 90, 0 }, velocity = { 1, 0 } } } "
#define CONTINUOUS "medium { motion = 'continuous' } "
#define GROUP(keys) "group { terminals = { 'A', 'B' }, " keys " } "
#define DIRECT(keys) GROUP("scheme = 'direct', " keys)
#define RELAYED(keys) "node { 'R1' } node { 'R2' } " GROUP("relays = { 'R1', 'R2' }, " keys)
#define FLOW                                                                                       \
    "flow { 'A', 'B', arrivals = periodic { interval = 1 } } study { duration = 2, replications "  \
    "= 1 } "

static const char *const assumed[][2] = {
    {STILL DIRECT(""), "given_channel,given_timing"},
    {STILL DIRECT("pilots = 8"), "given_timing,shared_estimates"},
    {MOVER DIRECT(""), "given_channel,given_timing,held_motion"},
    {MOVER CONTINUOUS DIRECT(""), "given_channel,given_timing"},
    {MOVER CONTINUOUS DIRECT("tracking = 'resample'"), "given_channel,given_doppler,given_timing"},
    {MOVER CONTINUOUS "links { doppler_residual = 0 }" DIRECT(""),
     "given_channel,given_doppler,given_timing"},
    {MOVER CONTINUOUS GROUP("scheme = 'zp-ofdm'"), "given_timing"},
    {STILL RELAYED("scheme = 'jbd'"), "given_timing,no_overhearing"},
    {STILL RELAYED("scheme = 'jbd', relay_gain = 'fixed'"),
     "free_relay_power,given_timing,no_overhearing"},
    {STILL RELAYED("scheme = 'anc-hd', overhearing = true"),
     "given_channel,given_timing,perfect_duplex"},
    {STILL RELAYED("scheme = 'anc-hd', overhearing = true") "link { 'A', 'A' } link { 'B', 'B' }",
     "given_channel,given_timing"},
    {STILL DIRECT("") FLOW "mac { arq = 'stop-and-wait' }",
     "error_free_return,given_channel,given_timing"},
    {STILL FLOW "mesh { scheme = 'zp-ofdm' } mac { arq = 'stop-and-wait', access = 'aloha' }",
     "central_routing,given_timing"},
};

TEST_EACH(the_assumptions_in_force_are_listed_and_no_others, RS_COUNT(assumed))
{
    const char *out = simulate(format_text(PAIR "%s", assumed[_i][0]), "--frames 1");
    ck_assert_str_eq(query_text("t.db", "SELECT group_concat(assumption) FROM (SELECT DISTINCT "
                                        "assumption FROM assumptions ORDER BY 1)"),
                     assumed[_i][1]);
    const char *checked = run_ok("relaysim check s.lua");
    for (char *rest = format_text("%s", assumed[_i][1]), *name; (name = strsep(&rest, ","));) {
        ASSERT_CONTAINS(out, name);
        ASSERT_CONTAINS(checked, name);
    }
}

static const char *const idle[][2] = {
    {STILL DIRECT("") "node { 'J' }", "node 'J' never sends or listens"},
    {STILL DIRECT("") "node { 'J' } link { 'J', 'B' }", "never carries a signal"},
    {STILL DIRECT("") "link { 'B', 'A', one_way = true, gain_db = 3 }",
     "from B to A never carries a signal, as B never sends"},
    {STILL DIRECT("") "links { connected = false }", "nothing joins A to B"},
    {STILL RELAYED(
         "scheme = 'oneway-af'") "links { connected = false } link { 'A', 'R1', connected = true } "
                                 "link { 'R1', 'R2', connected = true } link { 'R2', 'B', "
                                 "connected = true }",
     "nothing joins A to B"},
    {STILL RELAYED("scheme = 'jbd'") "link { 'R2', 'B', connected = false }",
     "relay R2 carries nothing"},
    {STILL RELAYED("scheme = 'jbd'") "link { 'R1', 'A', gain_db = -90 }",
     "relay R1 carries nothing"},
    {STILL DIRECT("") "medium { sample_rate = 48000 }", "below 0 Hz"},
    {STILL DIRECT("") "links { tap_gains = { 0, -3, -6 } }", "tap_powers_db"},
    {STILL DIRECT("") "link { 'A', 'B', tap_gains = { -1, -9, -4 } }", "tap_powers_db"},
    {STILL DIRECT("") "links { tap_gains = { 3, -2, -12 } }", "tap_powers_db"},
};

TEST_EACH(a_declaration_that_does_nothing_is_warned_of, RS_COUNT(idle))
{
    ASSERT_CONTAINS(simulate(format_text(PAIR "%s", idle[_i][0]), "--frames 1"), idle[_i][1]);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua"), idle[_i][1]);
}

TEST(taps_in_decibels_are_the_same_taps)
{
    simulate("local p = params { db = false } " PAIR STILL RELAYED(
                 "scheme = 'anc-ofdm'") "links { fading = 'static', tap_gains = { 1, -0.5 } } "
                                        "link { 'A', 'R1', tap_gains = not p.db and { 1, 0.1, 0.01 "
                                        "} or unset, "
                                        "tap_powers_db = p.db and { 7, -13, -33 } or unset }",
             "--frames 20 --sweep db=false,true");
    ck_assert_double_eq(NUMBER("SELECT count(DISTINCT bit_errors) FROM error_rates WHERE receiver "
                               "= 'B' AND bit_errors"),
                        1);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM warnings"), 0);
}
