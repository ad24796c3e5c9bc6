#include "core/trace/estimates.h"

#include "core/trace/fields.h"
#include "core/trace/flow_estimates.h"

/* In both directions. A group has two receivers at most, and they are neighbours in the tally. */
static double bits_of_group(const rs_tally *tally, size_t index)
{
    const rs_series_key own = tally->series[index].key;
    double bits = 0;
    for (size_t i = index ? index - 1 : 0; i <= index + 1 && i < tally->count; i++)
        if (tally->series[i].key.kind == own.kind && tally->series[i].key.group == own.group)
            bits += tally->series[i].sums.frames.n;
    return bits;
}

/* `index` is the receiver's own, or that of its errors after decoding. */
static rs_status save_errors(const rs_tally *tally, size_t receiver, size_t index, rs_query *rows,
                             int64_t point, rs_error *err)
{
    const rs_series *series = &tally->series[index], *uncoded = &tally->series[receiver];
    const rs_ratio *bits = &series->sums.frames, *blocks = &series->blocks.frames;
    const rs_estimate ber = rs_tally_ber(tally, index), bler = rs_tally_bler(tally, index);
    const double data_bits = bits_of_group(tally, index);
    const char *across = rs_tally_across_replications(tally, series) ? "replications" : "frames";
    return RS_INSERT(
        rows, err, "t_error_estimate", {"point_id", .number = (double)point},
        {"decoded", .number = series != uncoded}, {"group_id", .number = (double)series->key.group},
        {"receiver", .number = (double)series->key.subject}, {"frames", .number = bits->units},
        {"error_frames", .number = series->error_frames}, {"stderr_across", .text = across},
        {"bits", .number = bits->n}, {"bit_errors", .number = bits->e},
        {"ber", .number = ber.value}, {"ber_stderr", .number = ber.standard_error},
        {"ber_low", .number = ber.low}, {"ber_high", .number = ber.high},
        {"blocks", .number = blocks->n}, {"block_errors", .number = blocks->e},
        {"bler", .number = bler.value}, {"bler_stderr", .number = bler.standard_error},
        {"bler_low", .number = bler.low}, {"bler_high", .number = bler.high},
        {"total_ebn0_db", .number = rs_decibels(uncoded->sent_energy / data_bits)},
        {"bits_per_sample", .number = data_bits / uncoded->samples});
}

static rs_status save_metric(const rs_tally *tally, size_t index, rs_query *rows, int64_t point,
                             rs_error *err)
{
    const rs_series *series = &tally->series[index];
    const rs_estimate metric = rs_tally_metric(tally, index);
    return RS_INSERT(rows, err, "t_metric_estimate", {"point_id", .number = (double)point},
                     {"group_id", .number = (double)series->key.group},
                     {"metric", .number = (double)series->key.subject},
                     {"position", .number = (double)series->key.position},
                     {"frames", .number = series->sums.frames.units},
                     {"value", .number = metric.value}, {"stderr", .number = metric.standard_error},
                     {"low", .number = metric.low}, {"high", .number = metric.high});
}

static rs_status save_series(const rs_tally *tally, rs_query *errors, rs_query *metrics,
                             int64_t point, rs_error *err)
{
    for (size_t i = 0; i < tally->receivers; i++) {
        const size_t decoded = rs_tally_final_errors(tally, i);
        RS_TRY(save_errors(tally, i, i, errors, point, err));
        if (decoded != i)
            RS_TRY(save_errors(tally, i, decoded, errors, point, err));
    }
    for (size_t i = tally->receivers; i < tally->count; i++)
        if (tally->series[i].key.kind == RS_SERIES_METRIC && tally->series[i].sums.frames.units > 0)
            RS_TRY(save_metric(tally, i, metrics, point, err));
    return RS_OK;
}

rs_status rs_estimates_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err)
{
    RS_TRY(RS_EXECUTE(db, err, "UPDATE t_point SET replications = ?, frames = ? WHERE point_id = ?",
                      "iii", {.i = tally->replications}, {.i = tally->frames}, {.i = point}));
    RS_TRY(RS_EXECUTE(db, err, "DELETE FROM t_error_estimate WHERE point_id = ?", "i", {point}));
    RS_TRY(RS_EXECUTE(db, err, "DELETE FROM t_metric_estimate WHERE point_id = ?", "i", {point}));
    rs_query errors = {.db = db}, metrics = {.db = db};
    const rs_status status = save_series(tally, &errors, &metrics, point, err);
    sqlite3_finalize(errors.statement);
    sqlite3_finalize(metrics.statement);
    RS_TRY(status);
    return tally->timed ? rs_flow_estimates_save(tally, db, point, err) : RS_OK;
}
