/* Gains estimated from pilots. */
#include <math.h>

#include "tests/phy/probe.h"
#include "tests/support/test.h"

#define NUMBER(...) query_number("t.db", __VA_ARGS__)
#define PROBED(keys) " group { scheme = 'probe', terminals = { 'A', 'B' }, " keys " }"

static const int pilot_counts[] = {1, 4, 64};

TEST_EACH(bpsk_in_rayleigh_fading_meets_the_closed_form, 3)
{
    const double g = 10, p = pilot_counts[_i];
    write_file(
        "s.lua",
        format_text("medium { sample_rate = 1000, snr_db = 10 } node { 'A' } node { 'B' } "
                    "links { fading = 'static', delay = '7 samples' } group { scheme = 'direct', "
                    "terminals = { 'A', 'B' }, modulation = 'bpsk', padding = 0, pilots = %g }",
                    p));
    run_ok("relaysim run s.lua -o t.db --frames 60000 -j 1");
    ck_assert_double_eq_tol(NUMBER("SELECT ber FROM error_rates"),
                            (1 - 1 / sqrt((1 + 1 / g) * (1 + 1 / (p * g)))) / 2,
                            4 * NUMBER("SELECT ber_stderr FROM error_rates"));
    /* 20 bits take the pilots, their delay, and then their own samples and delay. */
    ck_assert_double_eq_tol(NUMBER("SELECT bits_per_sample FROM error_rates"),
                            20 / (p + 7 + 20 + 7), 1e-9);
    ck_assert_double_eq_tol(NUMBER("SELECT total_ebn0_db FROM error_rates"),
                            10 * log10(g * (p + 20) / 20), 1e-4);
    ck_assert_double_eq(NUMBER("SELECT count(*) FROM theory"), 0);
}

enum { SENT = 3000 };
static double error_energy, signal_energy;
static rs_complex known_times_true;
static int antennas = 1;

static void wire_antennas(rs_wiring *wiring)
{
    wiring->antennas[RS_A] = wiring->antennas[RS_B] = antennas;
}

static void send_white(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    if (node->index == RS_B)
        rs_listen(node, 0, (size_t)node->plan->duration, 0);
    else
        rs_send(node, 0, white((size_t)antennas * SENT), SENT);
}

/* Compares what came with what the node's knowledge predicts. */
static void predict(rs_node *node, const rs_window *window)
{
    const size_t count = (size_t)antennas * window->count;
    rs_sample *predicted = memset(RS_ALLOC(node, rs_sample, count), 0, count * sizeof(rs_sample));
    rs_known_pass(node, RS_A, RS_B, white((size_t)antennas * SENT), (rs_span){0, SENT}, predicted,
                  (rs_span){0, (int64_t)window->count});
    for (size_t i = 0; i < count; i++) {
        error_energy += pow(cabsf(predicted[i] - window->samples[i]), 2);
        signal_energy += pow(cabsf(window->samples[i]), 2);
    }
}

static const struct {
    const char *lua;
    int antennas;
    double error_db;
} noiseless[] = {
    {"links { delay = '9 samples', tap_lags = { 0, 3, 90 }, fading = 'static' }" PROBED(
         "pilots = 16"),
     2, -90},
    {"medium { motion = 'continuous' } links { delay = '9.4 samples', tap_lags = { 0, 30 } "
     "}" PROBED("pilots = 20"),
     1, -90},
    /* 0.1 m/s turns the carrier by 0.75 cycles in the frame. What is left is the band's edge. */
    {"medium { motion = 'continuous' } links { delay = function(t) return 0.01 + t / 15000 end "
     "}" PROBED("pilots = 256"),
     1, -25},
};

TEST_EACH(without_noise_the_estimate_predicts_what_arrives, 3)
{
    antennas = noiseless[_i].antennas;
    run_probe(
        (probe){SENT, .wire = wire_antennas, .frame = send_white, .heard = predict}, 3,
        "medium { sample_rate = 4000, carrier = 15000, noise = 0 } node { 'A' } node { 'B' } %s",
        noiseless[_i].lua);
    ck_assert_double_lt(10 * log10(error_energy / signal_energy), noiseless[_i].error_db);
}

/* The link's true gain is 1. */
static void look_at_gain(rs_node *node, const uint8_t *bits)
{
    rs_sample taps, main, passed = 0;
    (void)bits;
    if (node->index != RS_B)
        return;
    rs_known_taps(node, RS_A, RS_B, RS_SENT_AT, 0, &taps);
    rs_known_main_gain(node, RS_A, RS_B, 0, &main);
    rs_known_pass(node, RS_A, RS_B, ones(1), (rs_span){0, 1}, &passed, (rs_span){0, 1});
    ck_assert(taps == main && passed == main);
    known_times_true += main / cabsf(main);
}

TEST(pilots_lost_in_noise_tell_nothing_of_the_true_gain)
{
    enum { FRAMES = 2000 };
    run_probe((probe){4, .frame = look_at_gain}, FRAMES,
              "medium { sample_rate = 1000, snr_db = -60 } node { 'A' } node { 'B' }" PROBED(
                  "pilots = 2"));
    ck_assert_double_lt(cabs(known_times_true), 4 * sqrt(FRAMES));
}

TEST(pilots_take_turns_at_every_listener_and_go_twice_if_a_link_changes)
{
    write_file(
        "s.lua",
        "local p = params { fading = 'none' } medium { sample_rate = 1500, snr_db = 20 } "
        "node { 'A' } node { 'B', position = { 300, 0 } } node { 'R1', position = { 100, 30 } } "
        "node { 'R2', position = { 190, -50 } } "
        "links { fading = p.fading, doppler = p.fading == 'jakes' and 0.001 or 0 } "
        "group { scheme = 'anc-stbc', terminals = { 'A', 'B' }, relays = { 'R1', 'R2' }, pilots = "
        "101, overhearing = true }");
    run_ok("relaysim run s.lua -o t.db --frames 1 --trace blocks --sweep fading=none,jakes");
    ck_assert_str_eq(query_text("t.db", "SELECT group_concat(n) FROM (SELECT count(*) AS n FROM "
                                        "sends WHERE samples = 101 GROUP BY point_id)"),
                     "4,8");
    ck_assert_double_eq(
        NUMBER(
            "WITH busy AS (SELECT point_id, receiver AS node, sender, samples, round(1500 * "
            "arrived_s) AS at FROM arrivals "
            "UNION ALL SELECT point_id, sender, sender, samples, round(1500 * start_s) FROM sends) "
            "SELECT count(*) FROM busy a JOIN busy b USING (point_id, node) WHERE a.samples = 101 "
            "AND "
            "(a.sender, a.at) != (b.sender, b.at) AND a.at < b.at + b.samples AND b.at < a.at + "
            "101"),
        0);
}

TEST(a_scheme_that_uses_no_gains_pays_for_no_pilots)
{
    write_file("s.lua", "local p = params { pilots = 0 } medium { sample_rate = 1000, snr_db = 9 } "
                        "node { 'A' } node { 'B' } node { 'R' } group { scheme = 'oneway-af', "
                        "terminals = { 'A', 'B' }, relays = { 'R' }, pilots = p.pilots }");
    run_ok("relaysim run s.lua -o t.db --frames 1 --sweep pilots=0,99");
    ck_assert_double_eq(NUMBER("SELECT count(DISTINCT bits_per_sample) FROM error_rates"), 1);
}

/* The offset is measured over P samples, and carried over the 800 of the delay. */
TEST(an_offset_that_is_too_rough_is_warned_of_when_it_costs_errors)
{
    write_file("s.lua",
               "local p = params { pilots = 0 } medium { sample_rate = 4000, carrier = 15000, "
               "snr_db = 12, motion = 'continuous' } node { 'A' } node { 'B', mobility = "
               "constant_velocity { from = { 300, 0, 0 }, velocity = { 0.1, 0, 0 } } } "
               "group { scheme = 'direct', terminals = { 'A', 'B' }, pilots = p.pilots }");
    run_ok("relaysim run s.lua -o t.db -j 1 --frames 300 --sweep pilots=32,256");
    ck_assert_double_gt(NUMBER("SELECT ber FROM error_rates WHERE point_id = 1"), 0.05);
    ck_assert_double_lt(NUMBER("SELECT ber FROM error_rates WHERE point_id = 2"), 0.005);
    ck_assert_str_eq(query_text("t.db", "SELECT group_concat(point_id) FROM warnings WHERE "
                                        "message LIKE '%%too roughly%%'"),
                     "1");
}
