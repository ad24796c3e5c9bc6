#include "core/trace/tally.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

/* The columns that are read, as tables.c orders them. */
enum { SUM_N, SUM_E, SUM_NN, SUM_NE, SUM_EE, WORST, ERROR_SUMS }; /* a run of them */
/* t_error_total; t_coded_total lacks the last two. */
enum { RECEIVER, FRAMES, ERROR_FRAMES, BIT_SUMS, BLOCK_SUMS = BIT_SUMS + ERROR_SUMS };
enum { RECEIVER_GROUP = BLOCK_SUMS + ERROR_SUMS, SENT_ENERGY, SAMPLES };
enum { GROUP, METRIC, POSITION, METRIC_FRAMES, METRIC_SUMS }; /* t_metric_total */
enum { RATIO_IN_DB = 4, IS_PROBABILITY }; /* t_metric, which starts as that does */
enum { COHERENCE, DURATION };             /* t_memory */

static int compare_keys(rs_series_key a, rs_series_key b)
{
    const int64_t parts[][2] = {
        {a.kind, b.kind}, {a.group, b.group}, {a.subject, b.subject}, {a.position, b.position}};
    for (size_t i = 0; i < RS_COUNT(parts); i++)
        if (parts[i][0] != parts[i][1])
            return parts[i][0] < parts[i][1] ? -1 : 1;
    return 0;
}

/* Gives the place where it is, or where it belongs. */
static bool locate(const rs_tally *tally, rs_series_key key, size_t *place)
{
    *place = RS_BISECT(i, tally->count, compare_keys(tally->series[i].key, key) < 0);
    return *place < tally->count && compare_keys(tally->series[*place].key, key) == 0;
}

/* Adds it if it is new. NULL when out of memory. */
static rs_series *find_series(rs_tally *tally, rs_series_key key)
{
    size_t place;
    if (locate(tally, key, &place))
        return &tally->series[place];
    if (!RS_RESERVE(tally->series, tally->capacity, tally->count + 1))
        return NULL;
    rs_series *series = &tally->series[place];
    memmove(series + 1, series, (tally->count++ - place) * sizeof *series);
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
    return (rs_ratio){.units = (double)frames,
                      .n = (double)c[SUM_N].i,
                      .e = (double)c[SUM_E].i,
                      .nn = c[SUM_NN].r,
                      .ne = c[SUM_NE].r,
                      .ee = c[SUM_EE].r,
                      .worst = (double)c[WORST].i};
}

static rs_status add_errors(rs_tally *tally, rs_series_kind kind, const rs_cell *cells,
                            rs_error *err)
{
    const int64_t frames = cells[FRAMES].i;
    if (frames == 0)
        return RS_OK;
    rs_series *series =
        find_series(tally, (rs_series_key){kind, cells[RECEIVER_GROUP].i, cells[RECEIVER].i, 0});
    if (!series)
        return RS_OUT_OF_MEMORY(err);
    series->error_frames += (double)cells[ERROR_FRAMES].i;
    if (kind == RS_SERIES_ERRORS) {
        series->sent_energy += cells[SENT_ENERGY].r;
        series->samples += cells[SAMPLES].r;
    }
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
    add_replication(&series->sums, (rs_ratio){.units = (double)cells[METRIC_FRAMES].i,
                                              .n = c[SUM_N].r,
                                              .e = c[SUM_E].r,
                                              .nn = c[SUM_NN].r,
                                              .ne = c[SUM_NE].r,
                                              .ee = c[SUM_EE].r});
    return RS_OK;
}

/* Neither trait belongs to a metric that has more positions than the first. */
static rs_status declare_metric(rs_tally *tally, const rs_cell *cells, rs_error *err)
{
    rs_series *series =
        find_series(tally, (rs_series_key){RS_SERIES_METRIC, cells[GROUP].i, cells[METRIC].i, 1});
    if (!series)
        return RS_OUT_OF_MEMORY(err);
    series->in_db = cells[RATIO_IN_DB].i;
    series->is_probability = cells[IS_PROBABILITY].i;
    return RS_OK;
}

bool rs_tally_reads(rs_table_id table)
{
    return table == RS_TABLE_ERROR_TOTAL || table == RS_TABLE_CODED_TOTAL ||
           table == RS_TABLE_METRIC_TOTAL || table == RS_TABLE_METRIC || table == RS_TABLE_MEMORY;
}

rs_status rs_tally_add(rs_tally *tally, const rs_row *row, rs_error *err)
{
    switch (row->table) {
    case RS_TABLE_ERROR_TOTAL:
        return add_errors(tally, RS_SERIES_ERRORS, row->cells, err);
    case RS_TABLE_CODED_TOTAL:
        return add_errors(tally, RS_SERIES_DECODED, row->cells, err);
    case RS_TABLE_METRIC_TOTAL:
        return add_metric(tally, row->cells, err);
    case RS_TABLE_METRIC:
        return declare_metric(tally, row->cells, err);
    case RS_TABLE_MEMORY:
        tally->coherence_s = row->cells[COHERENCE].r;
        tally->duration_s = row->cells[DURATION].r;
        return RS_OK;
    default:
        return RS_OK;
    }
}

void rs_tally_free(rs_tally *tally)
{
    free(tally->series);
    *tally = (rs_tally){0};
}

size_t rs_tally_final_errors(const rs_tally *tally, size_t receiver)
{
    assert(receiver < tally->receivers);
    rs_series_key key = tally->series[receiver].key;
    key.kind = RS_SERIES_DECODED;
    size_t place;
    return locate(tally, key, &place) ? place : receiver;
}

bool rs_tally_across_replications(const rs_tally *tally, const rs_series *series)
{
    return tally->timed && series->sums.replications.units > 1;
}

static double memory_of(const rs_tally *tally)
{
    return tally->coherence_s > 0 ? tally->coherence_s / tally->duration_s : 0;
}

/* Whatever made a replication fail may go with its errors, so the others are no fair sample. */
static rs_estimate unless_failed(const rs_tally *tally, rs_estimate estimate)
{
    return tally->failed ? (rs_estimate){NAN, NAN, NAN, NAN} : estimate;
}

static rs_estimate error_rate(const rs_tally *tally, const rs_series *series, const rs_sums *sums,
                              double ceiling)
{
    const bool across = rs_tally_across_replications(tally, series);
    const rs_error_counts counts = {.frames = &sums->frames,
                                    .replications = across ? &sums->replications : NULL,
                                    .error_frames = series->error_frames,
                                    .ceiling = ceiling,
                                    .memory = memory_of(tally)};
    return unless_failed(tally, rs_estimate_error_rate(&counts));
}

rs_estimate rs_tally_ber(const rs_tally *tally, size_t index)
{
    assert(index < tally->count && tally->series[index].key.kind != RS_SERIES_METRIC);
    return error_rate(tally, &tally->series[index], &tally->series[index].sums, 0.5);
}

rs_estimate rs_tally_bler(const rs_tally *tally, size_t index)
{
    assert(index < tally->count && tally->series[index].key.kind != RS_SERIES_METRIC);
    return error_rate(tally, &tally->series[index], &tally->series[index].blocks, 1);
}

rs_estimate rs_tally_metric(const rs_tally *tally, size_t index)
{
    assert(index < tally->count && tally->series[index].key.kind == RS_SERIES_METRIC);
    const rs_series *series = &tally->series[index];
    const rs_sums *sums = &series->sums;
    const bool across = rs_tally_across_replications(tally, series);
    if (series->is_probability)
        return unless_failed(tally, rs_estimate_probability(&sums->frames,
                                                            across ? &sums->replications : NULL,
                                                            memory_of(tally)));
    const rs_estimate mean =
        rs_estimate_mean(across || memory_of(tally) > 0 ? &sums->replications : &sums->frames);
    return unless_failed(tally, series->in_db ? rs_estimate_in_db(mean) : mean);
}
