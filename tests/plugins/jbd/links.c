/* The plugins over links that are not the paper's. */
#include "core/array.h"
#include "tests/support/test.h"

#include <math.h>

static command_result try_uneven(const char *settings, int frames)
{
    return run_command("relaysim run \"$SOURCE/tests/plugins/jbd/uneven.lua\" -o trace.db --force "
                       "--seed 1 -j 1 --frames %d $(printf -- '--set %%s ' %s)",
                       frames, settings);
}

static void run_uneven(const char *settings, int frames)
{
    const command_result result = try_uneven(settings, frames);
    ck_assert_msg(result.status == 0, "%s: %s", settings, result.err);
}

/* One run for many short cases, as starting it costs more than they do. Case i is point i + 1. */
static void run_cases(const char *const *cases, size_t count, const char *common, int frames)
{
    char *list = "";
    for (size_t i = 0; i < count; i++)
        list = format_text("%s { %s, %s },", list, cases[i], common);
    write_file("cases.lua",
               format_text("include('%s/tests/plugins/jbd/uneven.lua') study { cases = { %s } }",
                           RS_SOURCE_DIR, list));
    run_ok("relaysim run cases.lua -o trace.db --seed 1 -j 1 --frames %d", frames);
}

static double at_terminal(const char *column, int terminal)
{
    return query_number("trace.db", "SELECT %s FROM error_rates WHERE receiver = '%c'", column,
                        terminal);
}

static const char *const exact_receivers[] = {
    "detector='genie', modulation='32psk'",
    "detector='genie', relay_gain='fixed', level_db=120, forgetting=0.8",
    "detector='coherent', relay_gain='subcarrier', relays=3, modulation='8psk'",
    "detector='coherent', redrawn=true",
    "detector='genie', cut=true",
    "scheme='jbd-dstc', detector='genie', redrawn=true, forgetting=0.5",
    "scheme='jbd-dstc', detector='coherent', relay_gain='subcarrier', modulation='8psk'",
    "scheme='jbd-dstc', detector='genie', code='real2', modulation='bpsk', cut=true",
    ("scheme='jbd-dstc', detector='coherent', code='real4', modulation='bpsk', relays=4, "
     "level_db=-120"),
    "scheme='relay-select', detector='genie', relays=3, cut=true",
    "scheme='relay-select', detector='coherent', relay_gain='subcarrier', redrawn=true",
    "scheme='oneway-af', relay_gain='measured', redrawn=true, forgetting=0.8, modulation='8psk'",
    "scheme='oneway-af', detector='coherent', relay_gain='subcarrier', cut=true",
    "scheme='ddst-feedback-ofdm', redrawn=true",
    ("scheme='ddst-feedback-ofdm', code='real4', modulation='bpsk', relays=4, "
     "relay_gain='subcarrier'"),
    "guard=5, detector='coherent', relay_gain='subcarrier', modulation='32psk'",
    "guard=11, scheme='jbd-dstc', detector='genie', modulation='32psk'",
    "guard=1, scheme='relay-select', detector='genie', modulation='32psk'",
    "guard=3, scheme='oneway-af', relay_gain='measured'",
    "guard=3, scheme='ddst-feedback-ofdm'",
};

TEST(no_errors_without_noise_at_either_terminal)
{
    run_cases(exact_receivers, RS_COUNT(exact_receivers), "", 8);
    for (size_t i = 0; i < RS_COUNT(exact_receivers); i++) {
        const double clean = query_number(
            "trace.db",
            "SELECT count(*) FROM error_rates WHERE point_id = %zu AND bits > 0 AND bit_errors = 0",
            i + 1);
        ck_assert_msg(clean == 2, "%s: errors", exact_receivers[i]);
        const char *warnings = format_text("FROM warnings WHERE point_id = %zu", i + 1);
        const bool cut = strstr(exact_receivers[i], "cut=true");
        ck_assert_double_eq(query_number("trace.db", "SELECT count(*) %s", warnings), cut);
        if (cut)
            ASSERT_CONTAINS(query_text("trace.db", "SELECT message %s", warnings),
                            "carries nothing");
    }
}

/* On the same fades and noise, a long frame brings the estimate close to the true echo. */
TEST_EACH(estimated_echo_does_nearly_as_well_as_the_known_one, 3)
{
    const char *scheme = (const char *[]){"jbd", "jbd-dstc", "relay-select"}[_i];
    const char *common =
        format_text("scheme=%s noise=0.01 blocks=400 redrawn=true reciprocal=true", scheme);
    run_uneven(format_text("%s detector=genie", common), 10);
    const double known[] = {at_terminal("ber", 'A'), at_terminal("ber", 'B')};
    for (int fit = 0; fit < 2; fit++) {
        run_uneven(format_text("%s detector=%s", common, fit ? "fit" : "blind"), 10);
        for (int t = 0; t < 2; t++)
            ck_assert_double_eq_tol(at_terminal("ber", "AB"[t]), known[t], 0.1 * known[t]);
    }
}

static const char *const closed_forms[] = {
    "detector=genie relays=3",
    "detector=coherent modulation=bpsk relay_gain=fixed",
    "scheme=oneway-af modulation=bpsk relays=1",
    "scheme=oneway-af detector=coherent",
    "detector=genie guard=6",
};

TEST_EACH(simulation_meets_the_exact_form_at_unequal_levels, RS_COUNT(closed_forms))
{
    run_uneven(format_text("%s alike=true noise=0.01 blocks=4", closed_forms[_i]), 4000);
    for (int terminal = 'A'; terminal <= 'B'; terminal++) {
        const double exact = query_number(
            "trace.db", "SELECT value FROM theory WHERE kind = 'exact' AND receiver = '%c'",
            terminal);
        ck_assert_double_lt(at_terminal("ber_stderr", terminal), 0.05 * exact);
        ck_assert_double_eq_tol(at_terminal("ber", terminal), exact,
                                4 * at_terminal("ber_stderr", terminal));
    }
}

static const char *const without_theory[] = {
    "detector='genie'",
    "alike=true, detector='blind'",
    "alike=true, detector='genie', cp1=3",
    "alike=true, detector='genie', fading='none'",
    "alike=true, detector='genie', forgetting=0.5",
    "alike=true, detector='genie', scheme='relay-select'",
};

TEST(no_theory_where_its_assumptions_fail)
{
    run_cases(without_theory, RS_COUNT(without_theory), "noise=0.01", 1);
    ck_assert_str_eq(query_text("trace.db", "SELECT group_concat(point_id) FROM theory"), "");
}

/* The paths run from 3037 + 2 to 3079 + 2 samples, so both prefixes are 43. */
TEST(prefix_leaves_out_the_shortest_delay)
{
    run_ok("relaysim run \"$SOURCE/tests/plugins/jbd/uneven.lua\" -o trace.db --frames 1 -j 1 "
           "--trace frames");
    const double seconds = query_number("trace.db", "SELECT end_s - start_s FROM frames");
    ck_assert_double_eq_tol(seconds * 8000, 2 * (12 * (24 + 43) + 3081), 0.01);
}

static const struct {
    const char *settings, *terminals, *relays;
} knowledge[] = {
    {"detector=blind", "nothing", "nothing"},
    {"detector=fit relay_gain=measured", "nothing", "nothing"},
    {"scheme=ddst-feedback-ofdm", "nothing", "nothing"},
    {"detector=genie", "taps", "nothing"},
    {"relay_gain=subcarrier", "nothing", "taps"},
    {"scheme=relay-select", "nothing", "taps"},
};

TEST_EACH(nodes_know_only_what_they_need, RS_COUNT(knowledge))
{
    run_uneven(knowledge[_i].settings, 1);
    const char *query = "SELECT group_concat(DISTINCT knows) FROM nodes WHERE node GLOB";
    ck_assert_str_eq(query_text("trace.db", "%s '[AB]'", query), knowledge[_i].terminals);
    ck_assert_str_eq(query_text("trace.db", "%s 'R*'", query), knowledge[_i].relays);
}

static const struct {
    const char *settings, *message;
    bool refused;
} broken_assumptions[] = {
    {"reciprocal=false", "the taps between A and R1 differ", true},
    {"back_delay=3085", "the delays between B and R1 differ", true},
    {"cp1=8000000", "exceed the limit", true},
    {"guard=12", "leaves none of the 24 subcarriers; expected at most 11", true},
    {"blocks=20", "assumes a long frame", false},
    {"cp1=41", "cp1 is 41 samples and the paths need 42", false},
    {"fading=jakes doppler=2", "Doppler shift of 2 Hz", false},
    {"fading=block", "has block fading", false},
    {"scheme=relay-select detector=fit reciprocal=false", "selects relays by their uplinks", false},
};

TEST_EACH(broken_assumptions_are_named, RS_COUNT(broken_assumptions))
{
    const command_result result = try_uneven(broken_assumptions[_i].settings, 1);
    ck_assert_int_eq(result.status, broken_assumptions[_i].refused ? 2 : 0);
    ASSERT_CONTAINS(broken_assumptions[_i].refused ? result.err : result.out,
                    broken_assumptions[_i].message);
}

TEST(packets_cross_a_long_moving_geometry)
{
    write_file("sea.lua",
               "medium { kind = 'acoustic', sample_rate = '3 kHz', carrier = '13.5 kHz', "
               "sound_speed = 1500, snr_db = 30 }\n"
               "node { 'A', position = { 0, 0, -20 } }\n"
               "node { 'B', mobility = constant_velocity { from = { 3000, 0, -30 }, velocity = { "
               "-1.5, 0, 0 } } }\n"
               "node { 'R1', position = { 1400, 300, -15 } }\n"
               "node { 'R2', position = { 1700, -900, -25 } }\n"
               "links { tap_lags = { 0, 1, 2 }, tap_gains = { 1, 0.8, 0.6 }, fading = 'static' }\n"
               "link { 'R2', 'B', delay = '1100 ms' }\n"
               "group { scheme = 'jbd', terminals = { 'A', 'B' }, relays = { 'R1', 'R2' }, "
               "subcarriers = 64, blocks = 20 }\n"
               "flow { 'A', 'B', arrivals = poisson { rate = 0.05 }, bytes = 32 }\n"
               "study { duration = '10 min', replications = 4 }\n");
    run_ok("relaysim run sea.lua -o trace.db --seed 1 -j 1");
    /* With the echo removed the BER is 1.5e-3. At twice that, even independent errors would spare
     * three tenths of the packets, which have fewer than 400 bits on the channel. */
    ck_assert_double_gt(query_number("trace.db", "SELECT avg(outcome = 'delivered') FROM packets"),
                        0.3);
}
