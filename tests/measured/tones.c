/* A tone through a file, against the definition of its layout. */
#include <math.h>

#include "core/array.h"
#include "tests/measured/formula.h"
#include "tests/phy/probe.h"
#include "tests/support/test.h"

enum { MOST = 1 << 15 };

static const double tone_hz = 900;
static size_t sent, heard_count;
static int antennas;
static rs_sample heard[ELEMENTS * MOST];
static rs_link_info told;

static void wire_array(rs_wiring *wiring)
{
    wiring->antennas[RS_B] = antennas;
}

static void send_tone(rs_node *node, const uint8_t *bits)
{
    static rs_sample samples[MOST];
    (void)bits;
    if (node->index == RS_B) {
        told = *rs_known_link(node, RS_A, RS_B);
        rs_listen(node, 0, (size_t)node->plan->duration, 0);
        return;
    }
    for (size_t n = 0; n < sent; n++)
        samples[n] =
            (rs_sample)cexp(CMPLX(0, 2 * RS_PI * tone_hz * (double)n / node->group->sample_rate));
    rs_send(node, 0, samples, sent);
}

static void keep(rs_node *node, const rs_window *window)
{
    heard_count = window->count;
    memcpy(heard, window->samples, (size_t)node->antennas * window->count * sizeof *heard);
}

static const struct {
    formula file;
    double sample_rate, start_s;
    int receiver, antennas;
} cases[] = {
    {{.version_7_3 = true, .unlisted = true}, 8000, 0, 1, 1},
    {{.phase = "theta_hat"}, 4000, 0.5, 2, 1},
    {{.version_7_3 = true, .phase = "phi_hat"}, 4000, 0, 1, 1},
    {{.phase = "phi_hat", .stretch = 2e-4}, 3001.5, 0.83, 1, 2},
    {{.watermark = true, .speed = 0.5}, 4000, 0, 1, 1},
    {{.watermark = true, .speed = -1.5}, 7000, 0.25, 1, 1},
};

/* The link's latency turns the tone by one phase. The errors left are the ripple of two
 * interpolators, 0.1 dB each, and the tails below 40 dB. */
TEST_EACH(a_tone_is_heard_with_the_recorded_taps_phase_and_drift, RS_COUNT(cases))
{
    const formula *f = &cases[_i].file;
    const double rate = cases[_i].sample_rate, start_s = cases[_i].start_s;
    const int first = cases[_i].receiver - 1;
    antennas = cases[_i].antennas;
    sent = (size_t)(3 * rate);
    write_channel("sea.mat", f);
    run_probe((probe){(int64_t)sent, .wire = wire_array, .frame = send_tone, .heard = keep}, 1,
              "medium { kind = 'acoustic', sample_rate = %.17g, carrier = 12000, noise = 0, "
              "motion = 'continuous' } links { gain_db = 6, channel = measured('sea.mat', "
              "{ receiver = %d, start = %g }) } pair()",
              rate, first + 1, start_s);
    rs_complex product = 0;
    double expected_energy = 0, energy = 0;
    for (int a = 0; a < antennas; a++)
        for (size_t n = 100; n < sent - 100; n += 7) {
            const rs_complex got = heard[(size_t)a * heard_count + n];
            const rs_complex expected =
                formula_heard(f, first + a, start_s, tone_hz, (double)n / rate);
            product += got * conj(expected);
            expected_energy += pow(cabs(expected), 2);
            energy += pow(cabs(got), 2);
        }
    const double error = sqrt(1 - pow(cabs(product), 2) / (energy * expected_energy));
    ck_assert_double_lt(error, 0.02);
    /* The paths between samples lose up to 7 % of their power at the band's edge. */
    const double power = 1.565 * (antennas == 2 ? 0.625 : first ? 0.25 : 1);
    ck_assert_double_eq_tol(sqrt(energy / expected_energy * power), pow(10, 6 / 20.0), 2 * 0.03);
}

static double frequency_heard(double rate)
{
    double phase = 0;
    for (size_t n = 100; n < sent - 100; n++)
        phase += cargf(heard[(size_t)told.delay + n + 1] * conjf(heard[(size_t)told.delay + n]));
    return phase / (2 * RS_PI * (double)(sent - 200)) * rate;
}

/* The first path is the strongest, so over 3 s the others add less than a quarter of a turn. */
TEST(recorded_motion_adds_to_the_nodes_and_tracking_takes_out_both)
{
    static const char scene[] = SEA(
        4000, continuous) "node { 'A' } node { 'B', mobility = constant_velocity { from = { 300, "
                          "0, 0 }, velocity = "
                          "{ 1, 0, 0 } } } links { channel = measured('sea.mat') } "
                          "group { scheme = 'probe', terminals = { 'A', 'B' }, tracking = '%s' }";
    antennas = 1;
    sent = 12000;
    write_channel("sea.mat", &(formula){.watermark = true, .speed = 0.5});
    const probe hooks = {(int64_t)sent, .frame = send_tone, .heard = keep};
    run_probe(hooks, 1, scene, "none");
    ck_assert_double_eq_tol(frequency_heard(4000), tone_hz - (CARRIER + tone_hz) * 1.5 / 1500,
                            0.15);
    ck_assert_double_eq_tol(told.main_drift, 1.5 / 1500, 2e-6);
    ck_assert_double_eq_tol((double)told.delay, 300.0 / 1500 * 4000, 2);
    run_probe(hooks, 1, scene, "resample");
    ck_assert_double_eq_tol(frequency_heard(4000), tone_hz, 0.15);
    ck_assert_double_eq(told.main_drift, 0);
}

/* The first path lies on a sample, and comes after the interpolator's 6 as on any link. */
TEST(the_first_arrival_comes_when_the_geometry_says)
{
    antennas = 1;
    sent = 8000;
    write_channel("sea.mat", &(formula){.phase = "phi_hat"});
    run_probe((probe){(int64_t)sent, .frame = send_tone, .heard = keep}, 1,
              SEA(8000, continuous) "node { 'A' } node { 'B', position = { 300, 0, 0 } } "
                                    "links { channel = measured('sea.mat') } pair()");
    ck_assert_double_eq_tol(told.main_arrival, 300.0 / 1500 * 8000 + 6, 1e-6);
}
