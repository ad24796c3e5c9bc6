#include "core/trace/store.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/trace/estimates.h"
#include "core/trace/inserter.h"

struct rs_store {
    rs_trace_file file;
    rs_inserter *inserter;
    rs_tally *tallies; /* [point - 1] */
    size_t point_count, capacity;
};

static rs_tally *tally_of(const rs_store *store, int64_t point)
{
    return point >= 1 && (size_t)point <= store->point_count ? &store->tallies[point - 1] : NULL;
}

static rs_status damaged(const rs_store *store, rs_error *err)
{
    return RS_FAIL(err, RS_EINPUT, "%s: the trace is damaged: its points are not as it lists them",
                   sqlite3_db_filename(store->file.db, "main"));
}

static void forget_tallies(rs_store *store)
{
    while (store->point_count > 0)
        rs_tally_free(&store->tallies[--store->point_count]);
}

rs_status rs_store_notice_points(rs_store *store, rs_error *err)
{
    rs_query query =
        RS_QUERY(store->file.db, "SELECT timed FROM t_point WHERE point_id > ? ORDER BY point_id",
                 "i", {.i = (int64_t)store->point_count});
    while (rs_query_next(&query)) {
        if (RS_RESERVE(store->tallies, store->capacity, store->point_count + 1))
            store->tallies[store->point_count++] = (rs_tally){.timed = rs_query_int(&query, 0)};
        else
            query.code = SQLITE_NOMEM;
    }
    return rs_query_end(&query, err);
}

static void count_replication(rs_tally *tally, int64_t frames, double cpu_s, bool failed)
{
    tally->failed |= failed;
    tally->replications += !failed;
    tally->frames += frames;
    tally->cpu_s += cpu_s;
    tally->open_frames = 0;
}

/* In the order of the replications, so that sums round as they do in one unbroken run.
 * The tally reads no text. */
static rs_status recount_table(rs_store *store, rs_table_id id, rs_error *err)
{
    const rs_table *table = rs_table_of(id);
    char sql[128];
    snprintf(sql, sizeof sql, "SELECT * FROM %s ORDER BY point_id%s", table->name,
             table->of_point ? "" : ", replication");
    const int first = table->of_point ? 1 : 2;
    rs_query query = rs_query_start(store->file.db, sql, "", NULL);
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&query)) {
        rs_row row = {.table = id};
        for (int i = 0; table->types[i]; i++)
            row.cells[i] = table->types[i] == 'i'
                               ? (rs_cell){.i = rs_query_int(&query, first + i)}
                               : (rs_cell){.r = rs_query_real(&query, first + i)};
        rs_tally *tally = tally_of(store, rs_query_int(&query, 0));
        status = tally ? rs_tally_add(tally, &row, err) : damaged(store, err);
    }
    return rs_query_finish(&query, status, err);
}

static rs_status recount_replications(rs_store *store, rs_error *err)
{
    rs_query query = rs_query_start(
        store->file.db, "SELECT point_id, frames, cpu_s, failure IS NOT NULL FROM t_replication",
        "", NULL);
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&query)) {
        rs_tally *tally = tally_of(store, rs_query_int(&query, 0));
        if (tally)
            count_replication(tally, rs_query_int(&query, 1), rs_query_real(&query, 2),
                              rs_query_int(&query, 3));
        else
            status = damaged(store, err);
    }
    return rs_query_finish(&query, status, err);
}

rs_status rs_store_recount(rs_store *store, rs_error *err)
{
    forget_tallies(store);
    RS_TRY(rs_store_notice_points(store, err));
    for (size_t i = 0; i < store->point_count; i++)
        store->tallies[i].changed = true;
    for (rs_table_id id = 0; rs_table_of(id); id++)
        if (rs_tally_reads(id))
            RS_TRY(recount_table(store, id, err));
    return recount_replications(store, err);
}

static rs_status start(rs_store *store, const char *path, rs_trace_mode mode, rs_error *err)
{
    RS_TRY(rs_trace_file_open(&store->file, path, mode, err));
    store->inserter = rs_inserter_create(store->file.db);
    if (!store->inserter)
        return RS_OUT_OF_MEMORY(err);
    RS_TRY(rs_sql_script(store->file.db, err, "BEGIN IMMEDIATE"));
    return rs_store_recount(store, err);
}

rs_status rs_store_open(const char *path, rs_trace_mode mode, rs_store **store, rs_error *err)
{
    *store = calloc(1, sizeof **store);
    if (!*store)
        return RS_OUT_OF_MEMORY(err);
    const rs_status status = start(*store, path, mode, err);
    if (status != RS_OK) {
        rs_store_close(*store, status, err);
        *store = NULL;
    }
    return status;
}

sqlite3 *rs_store_db(const rs_store *store)
{
    return store->file.db;
}

rs_status rs_store_commit(rs_store *store, rs_error *err)
{
    for (size_t i = 0; i < store->point_count; i++) {
        rs_tally *tally = &store->tallies[i];
        if (tally->changed)
            RS_TRY(rs_estimates_save(tally, store->file.db, (int64_t)i + 1, err));
        tally->changed = false;
    }
    return rs_sql_script(store->file.db, err, "COMMIT; BEGIN IMMEDIATE");
}

rs_status rs_store_close(rs_store *store, rs_status status, rs_error *err)
{
    if (!store)
        return status;
    rs_error later;
    rs_inserter_destroy(store->inserter);
    const rs_status closed = rs_trace_file_close(&store->file, status == RS_OK ? err : &later);
    forget_tallies(store);
    free(store->tallies);
    free(store);
    return status == RS_OK ? closed : status;
}

const rs_tally *rs_store_tally(const rs_store *store, int64_t point)
{
    return tally_of(store, point);
}

rs_status rs_store_add_rows(void *place, const void *chunk, size_t size, rs_error *err)
{
    const rs_store_place *to = place;
    rs_tally *tally = tally_of(to->store, to->point);
    assert(tally);
    rs_inserter_begin(to->store->inserter, to->point, to->replication);
    size_t offset = 0;
    for (rs_row row; rs_chunk_next_row(chunk, size, &offset, &row);) {
        RS_TRY(rs_tally_add(tally, &row, err));
        RS_TRY(rs_inserter_add(to->store->inserter, &row, err));
    }
    if (offset != size)
        return RS_FAIL(err, RS_EIO, "the rows of point %lld, replication %lld are damaged",
                       (long long)to->point, (long long)to->replication);
    return rs_inserter_flush(to->store->inserter, err);
}

rs_status rs_store_end_replication(const rs_store_place *place, const rs_replication_end *end,
                                   rs_error *err)
{
    rs_tally *tally = tally_of(place->store, place->point);
    assert(tally);
    const int64_t frames = tally->open_frames;
    count_replication(tally, frames, end->cpu_s, end->failure);
    tally->changed = true;
    return RS_EXECUTE(place->store->file.db, err, "INSERT INTO t_replication VALUES (?,?,?,?,?,?)",
                      "iiiirt", {.i = place->point}, {.i = place->replication},
                      {.i = end->frame_limit}, {.i = frames}, {.r = end->cpu_s},
                      {.t = end->failure});
}

rs_status rs_store_set_stop_reason(rs_store *store, int64_t point, const char *reason,
                                   rs_error *err)
{
    return RS_EXECUTE(store->file.db, err, "UPDATE t_point SET stop_reason = ? WHERE point_id = ?",
                      "ti", {.t = reason}, {.i = point});
}
