#include "phy/host/metrics.h"

#include <relaysim/solve.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

typedef struct rs_metric_series series;

/* One lane of one node's estimates, beside the truth. */
typedef struct comparison {
    const rs_sample *estimates, *truth;
    size_t count, terms, stride;
} comparison;

typedef struct ratio {
    double n, e;
} ratio;

static series *find_series(const rs_metric_log *log, int metric, int source)
{
    for (size_t i = 0; i < log->count; i++)
        if (log->series[i].metric == metric && log->series[i].source == source)
            return &log->series[i];
    return NULL;
}

bool rs_metric_log_append(rs_metric_log *log, int metric, int source, const rs_sample *values,
                          size_t count)
{
    series *to = find_series(log, metric, source);
    if (!to) {
        if (!RS_RESERVE(log->series, log->capacity, log->count + 1))
            return false;
        to = &log->series[log->count++];
        *to = (series){.metric = metric, .source = source};
    }
    if (!RS_RESERVE(to->values, to->capacity, to->count + count))
        return false;
    for (size_t i = 0; i < count; i++)
        to->values[to->count++] = values[i];
    return true;
}

void rs_metric_log_clear(rs_metric_log *log)
{
    for (size_t i = 0; i < log->count; i++)
        log->series[i].count = 0;
}

void rs_metric_log_free(rs_metric_log *log)
{
    for (size_t i = 0; i < log->count; i++)
        free(log->series[i].values);
    free(log->series);
}

static ratio error_db(const comparison *c, size_t position)
{
    const double floor = 1e-30; /* an exact estimate counts as 300 dB */
    const rs_complex error =
        (rs_complex)c->estimates[position * c->stride] - c->truth[position * c->stride];
    return (ratio){1, -10 * log10(rs_abs2(error) + floor)};
}

/* Least squares. The fit also takes up `rank` samples' worth of the rest, which is given back. */
static ratio signal_and_rest(const comparison *c)
{
    rs_complex normal[RS_MAX_RELAYS * RS_MAX_RELAYS], gains[RS_MAX_RELAYS] = {0};
    memset(normal, 0, c->terms * c->terms * sizeof *normal);
    for (size_t n = 0; n < c->count; n++) {
        const rs_sample *x = c->truth + n * c->terms * c->stride;
        for (size_t i = 0; i < c->terms; i++) {
            gains[i] += conj(x[i * c->stride]) * c->estimates[n * c->stride];
            for (size_t j = 0; j <= i; j++)
                normal[i * c->terms + j] += conj(x[i * c->stride]) * x[j * c->stride];
        }
    }
    const size_t rank = rs_solve_hermitian(normal, gains, c->terms);
    double total = 0, residual = 0;
    for (size_t n = 0; n < c->count; n++) {
        rs_complex rest = c->estimates[n * c->stride];
        total += rs_abs2(rest);
        for (size_t i = 0; i < c->terms; i++)
            rest -= gains[i] * c->truth[(n * c->terms + i) * c->stride];
        residual += rs_abs2(rest);
    }
    const double rest = residual * (double)c->count / (double)(c->count - rank);
    return (ratio){rest, total - rest};
}

static ratio pairwise_errors(const comparison *c)
{
    ratio result = {0};
    for (size_t first = 0; first < c->count; first += c->terms) {
        double sum = 0;
        for (size_t i = first; i < first + c->terms; i++)
            sum += creal(c->estimates[i * c->stride] * conj(c->truth[i * c->stride]));
        result.n++;
        result.e += isnan(sum) ? sum : sum < 0 ? 1 : sum == 0 ? 0.5 : 0;
    }
    return result;
}

/* A probability's values are 0 or 1; any other makes the sum NaN. */
static ratio sum_of_values(const comparison *c, bool probability)
{
    ratio result = {(double)c->count, 0};
    for (size_t i = 0; i < c->count; i++) {
        const double value = crealf(c->estimates[i * c->stride]);
        result.e += probability && value != 0 && value != 1 ? NAN : value;
    }
    return result;
}

static ratio score_series(const comparison *c, rs_metric_kind kind, size_t position)
{
    switch (kind) {
    case RS_METRIC_ERROR_DB:
        return error_db(c, position);
    case RS_METRIC_SINR_DB:
        return signal_and_rest(c);
    case RS_METRIC_PAIRWISE:
        return pairwise_errors(c);
    default:
        return sum_of_values(c, kind == RS_METRIC_PROBABILITY);
    }
}

static rs_status check_lengths(const rs_metric *metric, size_t estimates, size_t truths,
                               rs_error *err)
{
    const size_t terms = (size_t)metric->terms;
    const bool fits =
        metric->kind == RS_METRIC_SINR_DB
            ? truths == estimates * terms && estimates > terms
            : truths == estimates && (metric->kind != RS_METRIC_PAIRWISE || estimates % terms == 0);
    if (fits)
        return RS_OK;
    return RS_FAIL(err, RS_EPLUGIN,
                   "metric %s: %zu estimates and %zu true values do not fit its kind and %d terms",
                   metric->name, estimates, truths, metric->terms);
}

static bool gives_estimates(const series *candidate, int metric)
{
    return candidate->metric == metric && candidate->source != RS_METRIC_TRUTH &&
           candidate->count > 0;
}

/* One frame's score at one position, over every node that gave estimates. */
static ratio score_frame(const rs_metric_log *log, int index, const rs_metric *metric,
                         const series *truth, size_t lanes, size_t lane, size_t position)
{
    ratio sum = {0};
    for (const series *from = log->series; from < log->series + log->count; from++) {
        if (!gives_estimates(from, index))
            continue;
        const comparison c = {from->values + lane, truth->values + lane, from->count / lanes,
                              (size_t)metric->terms, lanes};
        const ratio part = score_series(&c, metric->kind, position);
        sum.n += part.n;
        sum.e += part.e;
    }
    return sum;
}

static rs_status score_metric(const rs_metric_log *log, int index, const rs_metric *metric,
                              size_t lanes, size_t counted, rs_metric_totals *totals, rs_error *err)
{
    const series *truth = find_series(log, index, RS_METRIC_TRUTH);
    bool estimated = false;
    for (const series *from = log->series; from < log->series + log->count; from++)
        if (gives_estimates(from, index)) {
            if (!rs_metric_has_truth(metric))
                truth = from; /* it has the right length, and is not read */
            RS_TRY(
                check_lengths(metric, from->count / lanes, truth ? truth->count / lanes : 0, err));
            estimated = true;
        }
    if (!estimated || !truth)
        return RS_OK;
    const size_t positions = metric->kind == RS_METRIC_ERROR_DB ? truth->count / lanes : 1;
    if (!RS_RESERVE(totals->positions, totals->capacity, positions))
        return RS_OUT_OF_MEMORY(err);
    for (; totals->count < positions; totals->count++)
        totals->positions[totals->count] = (struct rs_metric_sums){0};
    for (size_t position = 0; position < positions; position++)
        for (size_t lane = 0; lane < counted; lane++) {
            const ratio frame = score_frame(log, index, metric, truth, lanes, lane, position);
            if (!isfinite(frame.n + frame.e))
                return RS_FAIL(err, RS_EPLUGIN, "metric %s: a value is %s", metric->name,
                               metric->kind == RS_METRIC_PROBABILITY ? "neither 0 nor 1"
                                                                     : "NaN or infinite");
            struct rs_metric_sums *sums = &totals->positions[position];
            sums->frames++;
            sums->n += frame.n;
            sums->e += frame.e;
            sums->nn += frame.n * frame.n;
            sums->ne += frame.n * frame.e;
            sums->ee += frame.e * frame.e;
        }
    return RS_OK;
}

rs_status rs_metric_log_score(const rs_metric_log *log, const rs_metric *metrics, size_t lanes,
                              size_t counted, rs_metric_totals *totals, rs_error *err)
{
    for (int i = 0; log->count > 0 && i < RS_MAX_METRICS; i++)
        if (metrics[i].name)
            RS_TRY(score_metric(log, i, &metrics[i], lanes, counted, &totals[i], err));
    return RS_OK;
}

void rs_metric_totals_record(const rs_metric_totals *totals, size_t group, int metric,
                             rs_recorder *recorder)
{
    for (size_t i = 0; i < totals->count; i++) {
        const struct rs_metric_sums *sums = &totals->positions[i];
        RS_RECORD(recorder, RS_TABLE_METRIC_TOTAL, {.i = (int64_t)group}, {.i = metric},
                  {.i = (int64_t)i + 1}, {.i = sums->frames}, {.r = sums->n}, {.r = sums->e},
                  {.r = sums->nn}, {.r = sums->ne}, {.r = sums->ee});
    }
}
