/* The host's counts of errors and its metrics, for outcomes that the test chooses. */
#include <math.h>

#include "tests/phy/probe.h"
#include "tests/support/test.h"

#define MEDIUM "medium { kind = 'radio', sample_rate = 10, snr_db = 6 } pair() "

enum { BITS = 600, FRAMES = 21 };

static const uint8_t *sent;

/* Frame f gets its first 20 f bits wrong. */
static void spoil_bits(rs_node *node, const uint8_t *bits)
{
    if (node->index == RS_A) {
        sent = bits;
        return;
    }
    uint8_t *decided = RS_ALLOC(node, uint8_t, BITS * node->lanes);
    for (size_t i = 0; i < BITS * node->lanes; i++)
        decided[i] =
            sent[i] ^ (i / node->lanes < 20 * ((size_t)rs_frame_number(node) + i % node->lanes));
    rs_deliver(node, decided, 7);
    rs_deliver(node, decided + 7 * node->lanes, BITS - 7);
}

static void wire_lanes_and_metrics(rs_wiring *wiring)
{
    wiring->lanes = true;
    wiring->metrics[0] = (rs_metric){"error_db", RS_METRIC_ERROR_DB, 0};
    wiring->metrics[1] = (rs_metric){"sinr_db", RS_METRIC_SINR_DB, 2};
    wiring->metrics[2] = (rs_metric){"pep", RS_METRIC_PAIRWISE, 2};
}

TEST_EACH(errors_are_counted_exactly_with_one_lane_or_many, 2)
{
    run_probe((probe){1, BITS, wire_lanes_and_metrics, spoil_bits, NULL}, FRAMES,
              MEDIUM "study { lanes = %d }", _i ? 16 : 1);
    const int64_t sum = 20 * 21 / 2, squares = 20 * 21 * 41 / 6;
    const rs_cell *total = recorded(RS_TABLE_ERROR_TOTAL, 0);
    ck_assert(total[1].i == FRAMES && total[2].i == FRAMES - 1);
    ck_assert(total[3].i == (int64_t)FRAMES * BITS && total[4].i == 20 * sum);
    ck_assert(total[7].r == 400.0 * (double)squares && total[8].i == 400);
    ck_assert(total[9].i == (int64_t)FRAMES * BITS / 4 && total[10].i == 5 * sum);
    ck_assert_int_eq(recorded(RS_TABLE_FRAME, 17)[6].i, 340);
    ck_assert_ptr_null(recorded(RS_TABLE_FRAME, FRAMES));
    ck_assert_int_eq(recorded(RS_TABLE_ERROR_PLACE, 5)[4].i, INT64_C(4) * 19);
    ck_assert_int_eq(recorded(RS_TABLE_ERROR_PLACE, BITS / 4 + 1)[4].i, 10 * sum);
}

enum { SYMBOLS = 10 };

static void send_known_symbols(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    if (node->index == RS_B) {
        rs_listen(node, 0, SYMBOLS, 0);
        return;
    }
    /* The symbols are all 1. For the fit they are told as two terms, of which one is idle. */
    rs_sample *terms = RS_ALLOC(node, rs_sample, 2 * (size_t)SYMBOLS * node->lanes);
    for (size_t i = 0; i < 2 * (size_t)SYMBOLS * node->lanes; i++)
        terms[i] = i / node->lanes % 4 == 1 ? -3 : 3;
    rs_send(node, 0, ones(SYMBOLS * node->lanes), SYMBOLS);
    rs_metric_truth(node, 0, ones(SYMBOLS * node->lanes), SYMBOLS);
    rs_metric_truth(node, 1, terms, 2 * (size_t)SYMBOLS);
    rs_metric_truth(node, 2, ones(SYMBOLS * node->lanes), SYMBOLS);
}

static void give_estimates(rs_node *node, const rs_window *window)
{
    for (int metric = 0; metric < 3; metric++)
        rs_metric_estimate(node, metric, window->samples, SYMBOLS);
}

static double metric_in_row(size_t row)
{
    const rs_cell *cells = recorded(RS_TABLE_METRIC_TOTAL, row);
    return cells[5].r / cells[4].r;
}

TEST(metrics_match_their_closed_forms_in_white_noise)
{
    enum { MANY = 16384 };
    run_probe((probe){SYMBOLS, 0, wire_lanes_and_metrics, send_known_symbols, give_estimates}, MANY,
              MEDIUM "medium { snr_db = 0 }");
    const double db = 10 / log(10), euler = 0.5772156649, pep = erfc(sqrt(2)) / 2;
    /* The logarithm of an exponential variable has mean -euler and deviation pi / sqrt(6). */
    ck_assert_double_eq_tol(metric_in_row(3), db * euler, 4 * db * RS_PI / sqrt(6.0 * MANY));
    ck_assert_double_eq_tol(metric_in_row(SYMBOLS), 1, 4 * sqrt(4.5 / (SYMBOLS * MANY)));
    ck_assert_double_eq_tol(metric_in_row(SYMBOLS + 1), pep, 4 * sqrt(pep / (5 * MANY)));
}

static void wire_plain_metrics(rs_wiring *wiring)
{
    wiring->lanes = true;
    wiring->metrics[0] = (rs_metric){"outage", RS_METRIC_PROBABILITY, 0};
    wiring->metrics[1] = (rs_metric){"capacity", RS_METRIC_MEAN, 0};
}

/* Frame f is out if f is a multiple of 5, and has the two values f and -3. */
static void give_values(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    if (node->index != RS_B)
        return;
    float *out = RS_ALLOC(node, float, node->lanes), *two = RS_ALLOC(node, float, 2 * node->lanes);
    for (size_t lane = 0; lane < node->lanes; lane++) {
        const size_t frame = (size_t)rs_frame_number(node) + lane;
        out[lane] = frame % 5 == 0 ? 1.0F : 0.0F;
        two[lane] = (float)frame;
        two[node->lanes + lane] = -3;
    }
    rs_metric_values(node, 0, out, 1);
    rs_metric_values(node, 1, two, 2);
}

TEST_EACH(probabilities_and_means_are_summed_exactly_with_one_lane_or_many, 2)
{
    run_probe((probe){1, 0, wire_plain_metrics, give_values, NULL}, FRAMES,
              MEDIUM "study { lanes = %d }", _i ? 16 : 1);
    ck_assert_double_eq(metric_in_row(0), 5.0 / FRAMES);
    ck_assert_double_eq(metric_in_row(1), (10.0 - 3) / 2);
}

static void give_a_half(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    rs_metric_values(node, 0, &(float){0.5F}, 1);
}

TEST(a_probability_takes_only_0_and_1)
{
    rs_error err;
    const probe hooks = {1, 0, wire_plain_metrics, give_a_half, NULL};
    ck_assert_int_eq(try_probe(hooks, 1, MEDIUM "study { lanes = 1 }", &err), RS_EPLUGIN);
    ASSERT_CONTAINS(err.message, "metric outage: a value is neither 0 nor 1");
}
