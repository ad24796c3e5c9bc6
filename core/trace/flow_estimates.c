/* Student's interval across a few replications misses the fade or the long queue that none of them
 * met, so each margin also allows for what may be unseen. The view `flows` adds the parts that need
 * the distribution of latency. docs/studies.md has the coverage by which the factors were set. */
#include "core/trace/flow_estimates.h"

#include <math.h>

#include "core/trace/fields.h"

static const double skew_allowance = 1.5; /* latencies have a long upper tail */
static const double queue_memory = 12;    /* how long a queue stays alike, in mean waits */

/* The query gives a size and an amount for each of these, after the flow's number. */
enum { LOSSES, GOODPUT, OFFERED, QUEUEING, MEAN, MEDIAN, P95, QUANTITIES };

static const char totals_sql[] =
    "SELECT flow, offered - pending, offered - pending - delivered, measured_s, measured_bits, "
    "measured_s, offered_bits, delivered, queueing_s, delivered, latency_s, 1, latency_median_s, "
    "1, latency_p95_s FROM t_flow_total WHERE point_id = ? ORDER BY flow, replication";

/* For each flow, the bits that its destination heard in all groups, and whether it may meet
 * retransmission, which alone turns a fade into delay. A flow with no group may cross any. */
enum { HEARD_BITS = 1, HAS_ARQ };
static const char flows_sql[] =
    "SELECT flow, ifnull(bits, 0), EXISTS (SELECT * FROM t_mac m WHERE m.point_id = ?1 AND "
    "  arq != 'none' AND m.group_id BETWEEN ifnull(f.group_id, 0) AND ifnull(f.group_id, 1e18)) "
    "FROM t_flow f LEFT JOIN (SELECT receiver, sum(bits) AS bits FROM t_error_estimate "
    "  WHERE point_id = ?1 AND decoded = 0 GROUP BY receiver) ON receiver = destination "
    "WHERE point_id = ?1 ORDER BY flow";

typedef struct flow_sums {
    rs_ratio of[QUANTITIES];
    double replications, run_s; /* the second is the mean time measured in one */
    double memory;              /* of the channel; see rs_independent_draws */
} flow_sums;

static void add_replication(flow_sums *sums, const rs_query *query)
{
    for (int q = 0; q < QUANTITIES; q++) {
        const rs_ratio one =
            rs_ratio_of_one(rs_query_real(query, 1 + 2 * q), rs_query_real(query, 2 + 2 * q));
        if (one.n > 0 && !isnan(one.e))
            rs_ratio_add(&sums->of[q], &one);
    }
}

static double value_of(const flow_sums *sums, int quantity)
{
    return sums->of[quantity].e / sums->of[quantity].n;
}

static double student_margin(const flow_sums *sums, int quantity)
{
    const rs_estimate estimate = rs_estimate_mean(&sums->of[quantity]);
    return estimate.high - estimate.value;
}

/* If just one of several replications delivered anything, only the run's length bounds it. */
static double latency_margin(const flow_sums *sums, int quantity)
{
    return sums->replications > 1 && sums->of[quantity].units == 1 ? sums->run_s
                                                                   : student_margin(sums, quantity);
}

static rs_estimate estimate_losses(const flow_sums *sums)
{
    const rs_ratio *runs = &sums->of[LOSSES];
    const double n = runs->n, lost = runs->e;
    const rs_ratio packets = {
        .units = n, .n = n, .e = lost, .nn = n, .ne = lost, .ee = lost, .worst = fmin(lost, 1)};
    return rs_estimate_error_rate(&(rs_error_counts){.frames = &packets,
                                                     .replications = runs->units > 1 ? runs : NULL,
                                                     .error_frames = lost,
                                                     .ceiling = 1,
                                                     .memory = sums->memory});
}

/* What went unseen may have delivered nothing, or all that was offered and could be carried. */
static rs_estimate estimate_goodput(const flow_sums *sums, double heard_bits)
{
    const double value = value_of(sums, GOODPUT), margin = student_margin(sums, GOODPUT);
    if (isnan(margin))
        return (rs_estimate){value, NAN, NAN, NAN};
    const double most = fmin(value_of(sums, OFFERED), heard_bits / sums->of[GOODPUT].n);
    const double unseen =
        rs_unseen_share(rs_independent_draws(sums->of[LOSSES].n, sums->replications, sums->memory));
    return (rs_estimate){value, NAN, value - hypot(margin, unseen * value),
                         value + fmax(margin, unseen * fmax(value, most - value))};
}

/* How far the share of latencies below a percentile may be from what was seen: two binomial
 * standard errors, and the unseen share in quadrature. */
static double reach(double share, double draws)
{
    return hypot(rs_unseen_share(draws), 2 * sqrt(share * (1 - share) / draws));
}

/* `flow` stands at a row of flows_sql. */
static rs_status save_flow(rs_query *rows, int64_t point, const rs_query *flow,
                           const flow_sums *sums, rs_error *err)
{
    const rs_estimate loss = estimate_losses(sums);
    const rs_estimate goodput = estimate_goodput(sums, rs_query_real(flow, HEARD_BITS));
    const double fade_s = rs_query_int(flow, HAS_ARQ) ? fmin(sums->memory, 1) * sums->run_s : 0;
    const double alike_s = fmax(fade_s, queue_memory * value_of(sums, QUEUEING));
    const double draws =
        rs_independent_draws(sums->of[MEAN].n, sums->replications, alike_s / sums->run_s);
    return RS_INSERT(
        rows, err, "t_flow_estimate", {"point_id", .number = (double)point},
        {"flow", .number = rs_query_real(flow, 0)},
        {"delivery_ratio",
         .number = (sums->of[LOSSES].n - sums->of[LOSSES].e) / sums->of[LOSSES].n},
        {"delivery_ratio_low", .number = 1 - loss.high},
        {"delivery_ratio_high", .number = 1 - loss.low}, {"goodput_bps", .number = goodput.value},
        {"goodput_margin", .number = goodput.high - goodput.value},
        {"goodput_margin_below", .number = goodput.value - goodput.low},
        {"latency_mean_s", .number = value_of(sums, MEAN)},
        {"mean_margin", .number = latency_margin(sums, MEAN)},
        {"mean_margin_above", .number = skew_allowance * latency_margin(sums, MEAN)},
        {"median_margin", .number = skew_allowance * latency_margin(sums, MEDIAN)},
        {"p95_margin", .number = skew_allowance * latency_margin(sums, P95)},
        {"median_reach", .number = reach(0.5, draws)}, {"p95_reach", .number = reach(0.95, draws)},
        {"unseen", .number = rs_unseen_share(draws)}, {"fade_s", .number = fade_s});
}

rs_status rs_flow_estimates_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err)
{
    RS_TRY(RS_EXECUTE(db, err, "DELETE FROM t_flow_estimate WHERE point_id = ?", "i", {point}));
    rs_query flow = RS_QUERY(db, flows_sql, "i", {.i = point});
    rs_query totals = RS_QUERY(db, totals_sql, "i", {.i = point}), rows = {.db = db};
    rs_status status = RS_OK;
    bool more = !tally->failed && rs_query_next(&totals);
    while (more && status == RS_OK && rs_query_next(&flow)) {
        flow_sums sums = {0};
        for (; more && rs_query_int(&totals, 0) == rs_query_int(&flow, 0);
             more = rs_query_next(&totals))
            add_replication(&sums, &totals);
        sums.replications = sums.of[GOODPUT].units;
        sums.run_s = sums.of[GOODPUT].n / sums.replications;
        sums.memory = tally->coherence_s > 0 ? tally->coherence_s / sums.run_s : 0;
        status = save_flow(&rows, point, &flow, &sums, err);
    }
    sqlite3_finalize(rows.statement);
    return rs_query_finish(&totals, rs_query_finish(&flow, status, err), err);
}
