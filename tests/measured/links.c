/* A measured link as a scheme finds it: what it is told, what it knows, and where frames play. */
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "tests/measured/formula.h"
#include "tests/phy/probe.h"
#include "tests/support/test.h"

enum { SENT = 600, WINDOW = 1 << 12, MOST_LAGS = 128, MOST_FRAMES = 2000 };

static const formula swell = {.phase = "phi_hat", .stretch = 2e-4};

static void wire_array(rs_wiring *wiring)
{
    wiring->antennas[RS_B] = ELEMENTS;
}

static void send_noise(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    if (node->index == RS_B)
        rs_listen(node, 0, (size_t)node->plan->duration, 0);
    else
        rs_send(node, 0, white(SENT), SENT);
}

static double errors[3], energy; /* by rs_known_pass, and by rs_known_taps with each anchor */

static void compare_with_knowledge(rs_node *node, const rs_window *window)
{
    static rs_sample made[3][ELEMENTS * WINDOW];
    const rs_link_info *link = rs_known_link(node, RS_A, RS_B);
    const rs_sample *x = white(SENT);
    const int64_t count = (int64_t)window->count;
    ck_assert(link->tap_count <= MOST_LAGS && count <= WINDOW);
    memset(made, 0, sizeof made);
    rs_known_pass(node, RS_A, RS_B, x, (rs_span){0, SENT}, made[0], (rs_span){0, count});
    for (int64_t n = 0; n < count; n++) {
        rs_sample leaving[ELEMENTS * MOST_LAGS], arriving[ELEMENTS * MOST_LAGS], main;
        rs_known_taps(node, RS_A, RS_B, RS_SENT_AT, n, leaving);
        rs_known_taps(node, RS_A, RS_B, RS_ARRIVING_AT, n, arriving);
        rs_known_main_gain(node, RS_A, RS_B, n, &main);
        if (n < SENT && cabsf(main - leaving[link->main_tap]) > 1e-4)
            ck_abort_msg("the main gain is not that of the main tap");
        for (int i = 0; i < ELEMENTS * link->tap_count; i++) {
            const int64_t delay = link->delay + link->lags[i % link->tap_count];
            const int64_t at = i / link->tap_count * count + n;
            if (n < SENT)
                made[1][at + delay] += leaving[i] * x[n];
            if (n - delay >= 0 && n - delay < SENT)
                made[2][at] += arriving[i] * x[n - delay];
        }
    }
    for (int64_t i = 0; i < ELEMENTS * count; i++) {
        energy += pow(cabsf(window->samples[i]), 2);
        for (int way = 0; way < 3; way++)
            errors[way] += pow(cabsf(window->samples[i] - made[way][i]), 2);
    }
}

static void run_knowing(const char *medium, const char *keys, int frames)
{
    energy = errors[0] = errors[1] = errors[2] = 0;
    run_probe(
        (probe){SENT, .wire = wire_array, .frame = send_noise, .heard = compare_with_knowledge},
        frames,
        "%s node { 'A' } node { 'B' } links { channel = measured('sea.mat', { start = "
        "'random' }) } group { scheme = 'probe', terminals = { 'A', 'B' }, %s }",
        medium, keys);
}

TEST_EACH(the_known_taps_at_the_stated_lags_make_all_that_is_heard, 3)
{
    write_channel("sea.mat", &swell);
    run_knowing(_i ? SEA(4000, continuous) : SEA(4000, held),
                _i == 2 ? "tracking = 'resample'" : "", 4);
    ck_assert_double_gt(energy, SENT);
    for (int way = 0; way < 3; way++)
        ck_assert_double_lt(errors[way], 1e-9 * energy);
}

/* One error for each of some 3 taps that matter, 2 antennas and 40 frames. */
TEST(est_error_and_pilots_act_on_a_measured_link)
{
    write_channel("sea.mat", &swell);
    run_knowing(SEA(4000, continuous), "est_error = 0.1", 40);
    ck_assert_double_eq_tol(errors[0] / energy, 0.01, 4 * 0.01 / sqrt(120));
    run_knowing(SEA(4000, held), "pilots = 256", 2);
    ck_assert_double_lt(errors[0], 1e-6 * energy);
}

static size_t frames_seen;
static rs_link_info told;
static double told_powers[MOST_LAGS], mean_powers[MOST_LAGS], frame_times[MOST_FRAMES];
static rs_sample snapshots[MOST_FRAMES][MOST_LAGS];

static void note_taps(rs_node *node, const uint8_t *bits)
{
    static rs_sample gains[MOST_LAGS * RS_MAX_LANES];
    (void)bits;
    if (node->index != RS_B)
        return;
    told = *rs_known_link(node, RS_A, RS_B);
    memcpy(told_powers, told.powers, (size_t)told.tap_count * sizeof *told_powers);
    rs_known_taps(node, RS_A, RS_B, RS_SENT_AT, 0, gains);
    for (size_t lane = 0; lane < node->lanes && frames_seen < MOST_FRAMES; lane++, frames_seen++) {
        frame_times[frames_seen] = probe_now();
        for (size_t t = 0; t < (size_t)told.tap_count; t++) {
            snapshots[frames_seen][t] = gains[t * node->lanes + lane];
            mean_powers[t] += pow(cabsf(snapshots[frames_seen][t]), 2) / MOST_FRAMES;
        }
    }
}

/* At the file's own rate, the lags are its delays from the first path on. */
TEST(a_held_frame_has_the_snapshot_of_its_time_and_a_long_run_starts_the_file_again)
{
    write_channel("sea.mat", &swell);
    run_probe((probe){2345, .frame = note_taps}, 1000,
              SEA(8000, held) "links { delay = '10 ms', channel = measured('sea.mat', { start = "
                              "'1.5 s' }) } study { duration = 9 } pair()");
    ck_assert(told.constant && told.delay == 80 && told.spread == 15 && frames_seen > 25);
    for (size_t i = 0; i < frames_seen; i++) {
        const double time_s = fmin(fmod(1.5 + frame_times[i], SECONDS), SECONDS - 0.04);
        const rs_complex phase = snapshots[i][0] / cabsf(snapshots[i][0]);
        for (int lag = 0; lag <= told.spread; lag++)
            ck_assert_double_lt(cabs(snapshots[i][lag] / phase * sqrt(1.565) -
                                     formula_tap(0, STRONGEST + lag, time_s)),
                                0.01);
    }
}

/* The gain of the first path tells the time in the file. */
TEST(a_frame_that_would_outlast_the_file_ends_with_it)
{
    write_channel("sea.mat", &(formula){0});
    run_probe(
        (probe){6000, .frame = note_taps}, 1,
        SEA(8000, continuous) "links { channel = measured('sea.mat', { start = 3.9 }) } pair()");
    const double start_s = SECONDS - (6000.0 + told.spread) / 8000;
    ck_assert_double_eq_tol(cabsf(snapshots[0][told.main_tap]) * sqrt(1.565),
                            cabs(formula_tap(0, STRONGEST, start_s)), 0.005);
    ASSERT_CONTAINS(recorded(RS_TABLE_WARNING, 0)[2].t, "starts earlier in the file");
}

static void wire_lanes(rs_wiring *wiring)
{
    wiring->lanes = true;
}

TEST(random_starts_give_the_stated_powers_with_any_number_of_lanes)
{
    static const char scene[] =
        SEA(3000, held) "links { gain_db = -10, channel = measured("
                        "'sea.mat', { start = 'random' }) } study { lanes = %d } pair()";
    write_channel("sea.mat", &swell);
    run_probe((probe){8, .wire = wire_lanes, .frame = note_taps}, MOST_FRAMES, scene, 16);
    ck_assert(told.fading == RS_FADING_STATIC && told.k_factor > 0);
    ck_assert_double_eq_tol(told.mean_gain, 0.1, 1e-6);
    /* No tap's power varies by more than its mean. */
    for (int t = 0; t < told.tap_count; t++)
        ck_assert_double_le(fabs(mean_powers[t] - told_powers[t]),
                            4 * told_powers[t] / sqrt(MOST_FRAMES));
    const rs_sample in_lanes = snapshots[37][told.main_tap];
    frames_seen = 0;
    run_probe((probe){8, .frame = note_taps}, 40, scene, 1);
    ck_assert(snapshots[37][told.main_tap] == in_lanes && snapshots[36][told.main_tap] != in_lanes);
}

static void wire_both_ways(rs_wiring *wiring)
{
    wire_array(wiring);
    wiring->links[RS_B][RS_A] = true;
}

static int alike;

static void compare_directions(rs_node *node, const uint8_t *bits)
{
    rs_sample there[ELEMENTS * MOST_LAGS] = {0}, back[ELEMENTS * MOST_LAGS] = {0};
    (void)bits;
    if (node->index != RS_B)
        return;
    rs_known_taps(node, RS_A, RS_B, RS_SENT_AT, 50, there);
    rs_known_taps(node, RS_B, RS_A, RS_SENT_AT, 50, back);
    bool same = true;
    for (size_t i = 0; i < RS_COUNT(there); i++)
        same &= there[i] == back[i];
    ck_assert(same == rs_known_link(node, RS_A, RS_B)->reciprocal);
    alike += same;
}

TEST_EACH(the_two_directions_share_a_random_start_only_if_reciprocal, 2)
{
    write_channel("sea.mat", &swell);
    run_probe((probe){100, .wire = wire_both_ways, .frame = compare_directions}, 5,
              SEA(4000, continuous) "links { reciprocal = %s, channel = measured('sea.mat', "
                                    "{ start = 'random' }) } pair()",
              _i ? "true" : "false");
    ck_assert_int_eq(alike, 5 * _i);
}

static double heard_energy, heard_samples;

static void add_energy(rs_node *node, const rs_window *window)
{
    for (size_t i = 0; strcmp(node->group->names[RS_B], "B") == 0 && i < window->count; i++)
        heard_energy += pow(cabsf(window->samples[i]), 2);
    heard_samples += strcmp(node->group->names[RS_B], "B") == 0 ? SENT : 0;
}

/* A frame's power varies by 30 %. The interpolators lose up to 15 % of white noise. */
TEST(another_group_is_heard_through_a_measured_link)
{
    write_channel("sea.mat", &swell);
    run_probe(
        (probe){SENT + 100, .frame = send_noise, .heard = add_energy}, 150,
        SEA(4000,
            continuous) "pair() node { 'C' } node { 'D' } group { scheme = 'probe', "
                        "terminals = { 'C', 'D' } } link { 'A', 'B', gain_db = -200 } link { 'C', "
                        "'B', "
                        "gain_db = -10, channel = measured('sea.mat', { start = 'random' }) }");
    double sent_power = 0;
    for (size_t i = 0; i < SENT; i++)
        sent_power += pow(cabsf(white(SENT)[i]), 2) / SENT;
    const double gain = heard_energy / heard_samples / sent_power, spread = 4 * 0.3 / sqrt(150);
    ck_assert_double_gt(gain, 0.1 * (0.85 - spread));
    ck_assert_double_lt(gain, 0.1 * (1 + spread));
}
