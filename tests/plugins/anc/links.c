/* Whole frames over the links of diamond.lua. */
#include <math.h>
#include <stdlib.h>

#include "tests/support/test.h"

static const char *const schemes[] = {"anc-fd", "anc-hd", "anc-stbc", "anc-ofdm"};

static void run_diamond(const char *scheme, int frames, const char *options)
{
    run_ok(
        "relaysim run \"$SOURCE/tests/plugins/anc/diamond.lua\" -o trace.db --force --seed 1 -j 1 "
        "--frames %d --set scheme=%s %s",
        frames, scheme, options);
}

/* Right bits alone would hide a window that is one sample off. That leaves -20 dB or so in its
 * block, which is far above the limit even as a mean over all frames. Rounding leaves -130 dB. */
static void assert_exact(void)
{
    ck_assert_double_eq(query_number("trace.db", "SELECT max(bit_errors) FROM error_rates"), 0);
    ck_assert_double_eq(query_number("trace.db", "SELECT count(DISTINCT name) FROM metrics"), 2);
    ck_assert_double_gt(query_number("trace.db", "SELECT min(value) FROM metrics"), 100);
}

static double ber_at(const char *receiver)
{
    return query_number("trace.db", "SELECT ber FROM error_rates WHERE receiver = '%s'", receiver);
}

/* A period is 10 to 13 samples, so the frames meet every offset at the relays and the terminals,
 * in every combination with block delays from -4 to 4 and beyond. */
static const char *const small_blocks[] = {
    "anc-hd --sweep cp=6,9 --sweep subcarrier_diversity=false,true",
    "anc-fd --sweep subcarrier_diversity=false,true",
    "anc-hd --set delay_diversity=true",
    "anc-fd --set delay_diversity=true",
    "anc-stbc --sweep baseline_cp=common,per_phase",
    "anc-ofdm --sweep baseline_cp=common,per_phase",
};

TEST_EACH(small_blocks_are_exact_at_every_delay, sizeof small_blocks / sizeof *small_blocks)
{
    run_diamond(small_blocks[_i], 2000, "--set subcarriers=4 --set spread=1 --set longest=40");
    assert_exact();
}

TEST_EACH(full_blocks_are_exact_over_a_whole_period_of_path_offsets, 2)
{
    const int offsets = _i ? 249 : 369;
    run_diamond(schemes[_i], 1, format_text("--set diamonds=%d", offsets));
    ck_assert_double_eq(query_number("trace.db", "SELECT count(*) FROM metrics"), 2 * offsets);
    assert_exact();
}

TEST_EACH(full_blocks_are_exact_at_random_delays, 4)
{
    run_diamond(schemes[_i], 250, "--set longest=1150 --sweep fading=block,static");
    assert_exact();
}

TEST_EACH(unequal_links_and_long_delays_are_exact, 4)
{
    run_diamond(schemes[_i], 100,
                format_text("--set uneven=true --set longest=5000 --set subcarriers=37 "
                            "--set modulation=16qam --sweep relay_gain=average,fixed %s",
                            _i < 2 ? "--sweep subcarrier_diversity=false,true" : ""));
    assert_exact();
}

TEST_EACH(guards_are_exact_at_odd_and_even_sizes, 4)
{
    run_diamond(
        schemes[_i], 100,
        format_text("--set uneven=true --set longest=300 --set spread=5 --set "
                    "modulation=16qam --set guard_subcarriers=3 --sweep subcarriers=9,24 %s",
                    _i < 2 ? "--sweep subcarrier_diversity=false,true --set ici_passes=1" : ""));
    assert_exact();
}

TEST_EACH(one_relay_is_enough, 4)
{
    run_diamond(schemes[_i], 100, "--set longest=500 --sweep 'cut=A>R1,B>R2,R1>B,R2>A'");
    assert_exact();
}

TEST_EACH(a_terminal_that_is_cut_off_guesses_and_says_so, 4)
{
    run_diamond(schemes[_i], 40, "--set longest=500 --set 'cut=A>R1,R2>B'");
    ck_assert_double_eq(ber_at("A"), 0);
    ck_assert_double_eq_tol(ber_at("B"), 0.5, 4 * 0.5 / sqrt(40 * 4 * 128));
    ASSERT_CONTAINS(query_text("trace.db", "SELECT message FROM warnings"), "connects A to B");
}

TEST_EACH(nodes_keep_their_nominal_power_by_default, 4)
{
    run_diamond(
        schemes[1 + _i % 2], 200,
        format_text(
            "--set uneven=true --set noise=0.3 --set fading=none --set guard_subcarriers=%d",
            _i / 2 * 16));
    ck_assert_double_eq_tol(
        query_number("trace.db", "SELECT full_power_s / sending_s FROM radios WHERE node = 'A'"), 1,
        0.03);
    ck_assert_double_eq_tol(
        query_number("trace.db", "SELECT full_power_s / sending_s FROM radios WHERE node = 'R2'"),
        1, 0.03);
}

/* R2 hears noise alone and sends it 40 dB stronger than R1's signal, in bursts of its own. */
TEST(a_noisy_relay_does_not_spoil_bursts_that_arrive_apart)
{
    const char *common = "--set noise=0.01 --set offset=124 --set r2_down_db=40";
    run_diamond("anc-hd", 500, format_text("%s --set 'cut=R2>B'", common));
    const double alone = ber_at("B");
    run_diamond("anc-hd", 500, format_text("%s --set r2_up_db=-40", common));
    ck_assert_double_lt(ber_at("B"), 1.1 * alone); /* the fades are the same in both runs */
}

TEST(delay_diversity_acts_like_one_more_period_of_delay)
{
    const char *common = "--set noise=0.01 --set fading=static";
    run_diamond("anc-hd", 2000, format_text("%s --set offset=248", common));
    const double later = ber_at("B");
    run_diamond("anc-hd", 2000, format_text("%s --set delay_diversity=true", common));
    ck_assert_double_eq_tol(ber_at("B"), later, 0.1 * later); /* with the same fades */
    run_diamond("anc-hd", 2000, common);
    ck_assert_double_gt(ber_at("B"), 2 * later);
}

TEST(staggered_relays_are_exact_at_every_delay)
{
    const char *common = "--set subcarriers=4 --set spread=1 --set longest=40 --set across_db=10";
    run_diamond(
        "anc-hd", 2000,
        format_text("%s --set stagger_relays=true --sweep delay_diversity=false,true", common));
    assert_exact();
    run_diamond("anc-hd", 100, common);
    ck_assert_double_gt(ber_at("B"), 0.05);
    ASSERT_CONTAINS(query_text("trace.db", "SELECT group_concat(message) FROM warnings"),
                    "stagger_relays = true");
}

TEST_EACH(staggering_is_refused_where_it_cannot_work, 2)
{
    const command_result result =
        run_command("relaysim check \"$SOURCE/tests/plugins/anc/diamond.lua\" --set across_db=0 "
                    "--set stagger_relays=true --set %s",
                    _i ? "scheme=anc-fd" : "cp=184 --set longest=1000 --set spread=60");
    ck_assert_int_eq(result.status, 2);
    ASSERT_CONTAINS(result.err, _i ? "take anc-hd" : "would hear each other");
}

/* At 3 dB it is stronger than both copies together, and a wrong decision can spoil earlier ones. */
TEST_EACH(the_direct_signal_is_cancelled, 2)
{
    const char *common =
        "--set subcarriers=8 --set spread=1 --set longest=40 --set blocks=12 --set fading=static";
    run_diamond(schemes[_i], 100,
                format_text("%s --set direct_db=-30 --set cancel_direct=true", common));
    assert_exact();
    run_diamond(schemes[_i], 100, format_text("%s --set direct_db=3", common));
    const double overheard = ber_at("B");
    ASSERT_CONTAINS(query_text("trace.db", "SELECT group_concat(message) FROM warnings"),
                    "cancel_direct = true");
    run_diamond(schemes[_i], 100,
                format_text("%s --set direct_db=3 --set cancel_direct=true", common));
    ck_assert_double_lt(ber_at("B"), overheard / 20);
}

TEST(doppler_brings_a_warning)
{
    run_reference("anc", "fading=jakes doppler=0.001", 1);
    ASSERT_CONTAINS(query_text("trace.db", "SELECT message FROM warnings"), "error floor");
    run_reference("anc", "", 1);
    ck_assert_double_eq(query_number("trace.db", "SELECT count(*) FROM warnings"), 0);
}

static const char *doppler_warning(const char *settings)
{
    run_reference("anc", format_text("fading=jakes %s", settings), 1);
    return query_text("trace.db", "SELECT coalesce(max(message), '') FROM warnings "
                                  "WHERE message LIKE '%%subcarrier spacing%%'");
}

TEST(the_advised_number_of_subcarriers_ends_the_warning)
{
    const char *advice = strstr(doppler_warning("doppler=0.001"), "subcarriers = ");
    ck_assert_ptr_nonnull(advice);
    const long most = strtol(advice + strlen("subcarriers = "), NULL, 10);
    ck_assert_str_eq(doppler_warning(format_text("doppler=0.001 subcarriers=%ld", most)), "");
}

TEST(no_number_of_subcarriers_is_advised_where_none_would_serve)
{
    ck_assert_str_eq(strstr(doppler_warning("doppler=0.05"), "floor"), "floor. Try ici_passes = 2");
    ck_assert_str_eq(strstr(doppler_warning("doppler=0.05 ici_passes=2"), "floor"), "floor");
}
