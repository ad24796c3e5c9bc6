#include "core/trace/tally.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/trace/fields.h"
#include "core/trace/flow_estimates.h"

/* Where things are in a row of RS_TABLE_ERROR_TOTAL, and of RS_TABLE_METRIC_TOTAL. */
enum { RECEIVER, FRAMES, ERROR_FRAMES, BIT_SUMS, BLOCK_SUMS = BIT_SUMS + 6 };
enum { RECEIVER_GROUP = BLOCK_SUMS + 6, SENT_ENERGY, SAMPLES };
enum { GROUP, METRIC, POSITION, METRIC_FRAMES, METRIC_SUMS };

static int compare_keys(rs_series_key a, rs_series_key b)
{
    const int64_t parts[][2] = {
        {a.kind, b.kind}, {a.group, b.group}, {a.subject, b.subject}, {a.position, b.position}};
    for (size_t i = 0; i < RS_COUNT(parts); i++)
        if (parts[i][0] != parts[i][1])
            return parts[i][0] < parts[i][1] ? -1 : 1;
    return 0;
}

/* Adds it if it is new. NULL when out of memory. */
static rs_series *find_series(rs_tally *tally, rs_series_key key)
{
    size_t low = 0, high = tally->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        const int order = compare_keys(tally->series[middle].key, key);
        if (order == 0)
            return &tally->series[middle];
        if (order < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (!RS_RESERVE(tally->series, tally->capacity, tally->count + 1))
        return NULL;
    rs_series *series = &tally->series[low];
    memmove(series + 1, series, (tally->count++ - low) * sizeof *series);
    *series = (rs_series){.key = key};
    tally->receivers += key.kind == RS_SERIES_ERRORS;
    return series;
}

static void add_replication(rs_sums *sums, rs_ratio frames)
{
    const rs_ratio whole = rs_ratio_of_one(frames.n, frames.e);
    rs_ratio_add(&sums->frames, &frames);
    rs_ratio_add(&sums->replications, &whole);
}

static rs_ratio error_sums(int64_t frames, const rs_cell *c)
{
    return (rs_ratio){(double)frames, (double)c[0].i, (double)c[1].i, c[2].r,
                      c[3].r,         c[4].r,         (double)c[5].i};
}

static rs_status add_errors(rs_tally *tally, const rs_cell *cells, rs_error *err)
{
    const int64_t frames = cells[FRAMES].i;
    if (frames == 0)
        return RS_OK;
    rs_series *series = find_series(
        tally, (rs_series_key){RS_SERIES_ERRORS, cells[RECEIVER_GROUP].i, cells[RECEIVER].i, 0});
    if (!series)
        return RS_OUT_OF_MEMORY(err);
    series->error_frames += (double)cells[ERROR_FRAMES].i;
    series->sent_energy += cells[SENT_ENERGY].r;
    series->samples += cells[SAMPLES].r;
    add_replication(&series->sums, error_sums(frames, &cells[BIT_SUMS]));
    add_replication(&series->blocks, error_sums(frames, &cells[BLOCK_SUMS]));
    tally->open_frames = RS_MAX(tally->open_frames, frames);
    return RS_OK;
}

static rs_status add_metric(rs_tally *tally, const rs_cell *cells, rs_error *err)
{
    rs_series *series = find_series(tally, (rs_series_key){RS_SERIES_METRIC, cells[GROUP].i,
                                                           cells[METRIC].i, cells[POSITION].i});
    if (!series)
        return RS_OUT_OF_MEMORY(err);
    const rs_cell *c = &cells[METRIC_SUMS];
    add_replication(&series->sums, (rs_ratio){(double)cells[METRIC_FRAMES].i, c[0].r, c[1].r,
                                              c[2].r, c[3].r, c[4].r, 0});
    return RS_OK;
}

rs_status rs_tally_add(rs_tally *tally, const rs_row *row, rs_error *err)
{
    if (row->table == RS_TABLE_ERROR_TOTAL)
        return add_errors(tally, row->cells, err);
    return row->table == RS_TABLE_METRIC_TOTAL ? add_metric(tally, row->cells, err) : RS_OK;
}

void rs_tally_free(rs_tally *tally)
{
    free(tally->series);
    *tally = (rs_tally){0};
}

/* Frames on one timeline are not independent, but a single replication offers nothing better. */
static bool across_replications(const rs_tally *tally, const rs_sums *sums)
{
    return tally->timed && sums->replications.units > 1;
}

/* Whatever made a replication fail may go with its errors, so the others are no fair sample. */
static rs_estimate unless_failed(const rs_tally *tally, rs_estimate estimate)
{
    return tally->failed ? (rs_estimate){NAN, NAN, NAN, NAN} : estimate;
}

static rs_estimate error_rate(const rs_tally *tally, const rs_series *series, const rs_sums *sums,
                              double ceiling)
{
    const rs_error_counts counts = {&sums->frames,
                                    across_replications(tally, sums) ? &sums->replications : NULL,
                                    series->error_frames, ceiling};
    return unless_failed(tally, rs_estimate_error_rate(&counts));
}

rs_estimate rs_tally_ber(const rs_tally *tally, size_t receiver)
{
    return error_rate(tally, &tally->series[receiver], &tally->series[receiver].sums, 0.5);
}

static rs_status save_errors(const rs_tally *tally, size_t receiver, sqlite3 *db, int64_t point,
                             rs_error *err)
{
    const rs_series *series = &tally->series[receiver];
    const rs_ratio *bits = &series->sums.frames, *blocks = &series->blocks.frames;
    const rs_estimate ber = rs_tally_ber(tally, receiver);
    const rs_estimate bler = error_rate(tally, series, &series->blocks, 1);
    return RS_INSERT(
        db, err, "t_error_estimate", {"point_id", .number = (double)point},
        {"group_id", .number = (double)series->key.group},
        {"receiver", .number = (double)series->key.subject}, {"frames", .number = bits->units},
        {"error_frames", .number = series->error_frames},
        {"stderr_across",
         .text = across_replications(tally, &series->sums) ? "replications" : "frames"},
        {"bits", .number = bits->n}, {"bit_errors", .number = bits->e},
        {"ber", .number = ber.value}, {"ber_stderr", .number = ber.standard_error},
        {"ber_low", .number = ber.low}, {"ber_high", .number = ber.high},
        {"blocks", .number = blocks->n}, {"block_errors", .number = blocks->e},
        {"bler", .number = bler.value}, {"bler_stderr", .number = bler.standard_error},
        {"bler_low", .number = bler.low}, {"bler_high", .number = bler.high},
        {"sent_energy", .number = series->sent_energy}, {"samples", .number = series->samples});
}

static rs_status save_metric(const rs_tally *tally, const rs_series *series, sqlite3 *db,
                             int64_t point, rs_error *err)
{
    int64_t in_db;
    RS_TRY(rs_query_one(RS_QUERY(db,
                                 "SELECT ratio_in_db FROM t_metric "
                                 "WHERE point_id = ? AND group_id = ? AND metric = ?",
                                 "iii", {.i = point}, {.i = series->key.group},
                                 {.i = series->key.subject}),
                        &in_db, err));
    const rs_sums *sums = &series->sums;
    const rs_estimate mean =
        rs_estimate_mean(across_replications(tally, sums) ? &sums->replications : &sums->frames);
    const rs_estimate shown = unless_failed(tally, in_db ? rs_estimate_in_db(mean) : mean);
    return RS_INSERT(db, err, "t_metric_estimate", {"point_id", .number = (double)point},
                     {"group_id", .number = (double)series->key.group},
                     {"metric", .number = (double)series->key.subject},
                     {"position", .number = (double)series->key.position},
                     {"frames", .number = sums->frames.units}, {"value", .number = shown.value},
                     {"stderr", .number = shown.standard_error}, {"low", .number = shown.low},
                     {"high", .number = shown.high});
}

rs_status rs_tally_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err)
{
    RS_TRY(RS_EXECUTE(db, err, "UPDATE t_point SET replications = ?, frames = ? WHERE point_id = ?",
                      "iii", {.i = tally->replications}, {.i = tally->frames}, {.i = point}));
    RS_TRY(RS_EXECUTE(db, err, "DELETE FROM t_error_estimate WHERE point_id = ?", "i", {point}));
    RS_TRY(RS_EXECUTE(db, err, "DELETE FROM t_metric_estimate WHERE point_id = ?", "i", {point}));
    for (size_t i = 0; i < tally->count; i++)
        RS_TRY(i < tally->receivers ? save_errors(tally, i, db, point, err)
                                    : save_metric(tally, &tally->series[i], db, point, err));
    return rs_flow_estimates_save(db, point, tally->failed, err);
}
