#include "tools/study/enrol.h"

#include <stdlib.h>

#include "tools/study/unused.h"

rs_status enrol_run(rs_store *store, int argc, char **argv, int64_t shard, int64_t shards,
                    int64_t *run, rs_error *err)
{
    const size_t count = (size_t)argc + 1;
    const char **words = calloc(count, sizeof *words);
    if (!words)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++)
        words[i] = i ? argv[i - 1] : "relaysim";
    const rs_status status =
        rs_catalogue_add_run(store, &(rs_run_entry){words, count, shard, shards}, run, err);
    free(words);
    return status;
}

/* A point lacks its description if it had a fault, which a longer --timeout may have cured. */
static rs_status is_described(const study_point *point, rs_store *store, int64_t *described,
                              rs_error *err)
{
    return rs_query_one(RS_QUERY(rs_store_db(store), "SELECT 1 FROM t_node WHERE point_id = ?", "i",
                                 {.i = point->id}),
                        described, err);
}

static rs_status enrol_point(study_point *point, rs_store *store, int64_t run, rs_error *err)
{
    point->entry.run = run;
    if (!point->id)
        RS_TRY(rs_catalogue_add_point(store, &point->entry, &point->id, err));
    int64_t described;
    RS_TRY(is_described(point, store, &described, err));
    if (described)
        return RS_OK;
    RS_TRY(RS_EXECUTE(rs_store_db(store), err,
                      "UPDATE t_point SET fingerprint = ? WHERE point_id = ?", "ii",
                      {.i = point->entry.fingerprint}, {.i = point->id}));
    return rs_store_add_rows(&(rs_store_place){store, point->id, 0}, point->description,
                             point->description_size, err);
}

static rs_status check_origin(const study *self, sqlite3 *db, rs_error *err)
{
    static const char differences[] =
        "SELECT 'it is a replay' FROM t_argument WHERE position = 1 AND word = 'replay' UNION ALL "
        "SELECT printf('it holds shard %d/%d, and this run is %d/%d', shard, shards, ?1, ?2) "
        "FROM (SELECT * FROM t_run ORDER BY run_id DESC LIMIT 1) WHERE shard != ?1 OR shards != ?2";
    const run_options *options = self->options;
    RS_TRY(rs_query_refuse(
        RS_QUERY(db, differences, "ii", {.i = options->shard}, {.i = options->shards}), err));
    RS_TRY(rs_catalogue_check_vector_path(db, err));
    for (size_t i = 0; i < self->inputs.file_count; i++)
        RS_TRY(rs_catalogue_check_file(db, &self->inputs.files[i], err));
    return RS_OK;
}

/* A point that is new must match the first, unless the script varies these from point to point. */
static rs_status check_seed_and_level(const study *self, const study_point *point, sqlite3 *db,
                                      rs_error *err)
{
    static const char differences[] =
        "WITH earlier AS (SELECT * FROM t_point WHERE point_id = max(?1, 1)) "
        "SELECT printf('it was made with seed %d, and this run has %d', seed, ?2) "
        "FROM earlier WHERE seed != ?2 AND (?1 OR ?4) UNION ALL "
        "SELECT printf('it was made with --trace %s, and this run has %s', level, ?3) "
        "FROM earlier WHERE level != ?3 AND ?1";
    const bool seed_is_common = !rs_value_field(self->first_pass->scenario->study.declared, "seed");
    return rs_query_refuse(
        RS_QUERY(db, differences, "iiti", {.i = point->id}, {.i = (int64_t)point->entry.seed},
                 {.t = rs_trace_level_name(point->entry.level)}, {.i = seed_is_common}),
        err);
}

static rs_status check_point(const study_point *point, rs_store *store, rs_error *err)
{
    int64_t described;
    RS_TRY(is_described(point, store, &described, err));
    if (described && !point->fault) /* a fingerprint without a description leaves out the plugins */
        RS_TRY(rs_query_refuse(
            RS_QUERY(rs_store_db(store),
                     "SELECT printf('point %d was made from other files', point_id) "
                     "FROM t_point WHERE point_id = ? AND fingerprint != ?",
                     "ii", {.i = point->id}, {.i = point->entry.fingerprint}),
            err));
    const rs_tally *tally = rs_store_tally(store, point->id);
    if ((double)tally->frames > point->rule.frames ||
        (double)tally->replications > point->rule.replications)
        return RS_FAIL(err, RS_EINPUT,
                       "point %lld has %lld frames in %lld replications, which is more than this "
                       "run asks for",
                       (long long)point->id, (long long)tally->frames,
                       (long long)tally->replications);
    return RS_OK;
}

static rs_status check_study(study *self, rs_store *store, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    RS_TRY(check_origin(self, db, err));
    for (size_t i = 0; i < self->point_count; i++) {
        study_point *point = &self->points[i];
        RS_TRY(rs_query_one(RS_QUERY(db, "SELECT point_id FROM t_point WHERE params = ?", "t",
                                     {.t = point->entry.params}),
                            &point->id, err));
        RS_TRY(check_seed_and_level(self, point, db, err));
        if (point->id)
            RS_TRY(check_point(point, store, err));
    }
    return RS_OK;
}

/* Lists the point's failure, and its last replication if that may now run for longer. */
static rs_status list_stale(const study_point *point, rs_store *store, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    RS_TRY(RS_EXECUTE(db, err,
                      "INSERT INTO stale SELECT point_id, replication FROM t_replication "
                      "WHERE point_id = ? AND failure IS NOT NULL",
                      "i", {.i = point->id}));
    rs_query last = RS_QUERY(db,
                             "SELECT replication, frame_limit, frames FROM t_replication "
                             "WHERE point_id = ? AND failure IS NULL ORDER BY 1 DESC LIMIT 1",
                             "i", {.i = point->id});
    if (!rs_query_next(&last))
        return rs_query_end(&last, err);
    const int64_t replication = rs_query_int(&last, 0), limit = rs_query_int(&last, 1);
    const int64_t frames = rs_query_int(&last, 2);
    RS_TRY(rs_query_end(&last, err));
    const int64_t new_limit = rule_frame_limit(&point->rule, replication,
                                               rs_store_tally(store, point->id)->frames - frames);
    const bool unlimited = point->entry.timed && !rule_is_serial(&point->rule);
    if (limit == 0 || frames < limit || (!unlimited && new_limit <= limit))
        return RS_OK;
    return RS_EXECUTE(db, err, "INSERT INTO stale VALUES (?,?)", "ii", {.i = point->id},
                      {.i = replication});
}

rs_status forget_replications(rs_store *store, const char *condition, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    for (rs_table_id id = 0; rs_table_of(id); id++)
        if (!rs_table_of(id)->of_point)
            RS_TRY(rs_sql_script(db, err, "DELETE FROM %s WHERE %s", rs_table_of(id)->name,
                                 condition));
    RS_TRY(rs_sql_script(db, err, "DELETE FROM t_replication WHERE %s", condition));
    return rs_store_recount(store, err);
}

/* All at once, as the large tables have no index. */
static rs_status forget_stale(rs_store *store, rs_error *err)
{
    int64_t count;
    RS_TRY(rs_sql_number(rs_store_db(store), "SELECT count(*) FROM stale", &count, err));
    return count
               ? forget_replications(store, "(point_id, replication) IN (SELECT * FROM stale)", err)
               : RS_OK;
}

static rs_status enrol_points(study *self, rs_store *store, int64_t run, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    RS_TRY(
        rs_sql_script(db, err, "CREATE TEMP TABLE stale (point_id INTEGER, replication INTEGER)"));
    for (size_t i = 0; i < self->point_count; i++) {
        study_point *point = &self->points[i];
        if (point->id)
            RS_TRY(list_stale(point, store, err));
        RS_TRY(enrol_point(point, store, run, err));
        const char *rule = rule_text(&point->rule, &self->arena);
        if (!rule)
            return RS_OUT_OF_MEMORY(err);
        RS_TRY(RS_EXECUTE(
            db, err,
            "UPDATE t_point SET stop_rule = ?, stop_reason = 'unfinished' WHERE point_id = ?", "ti",
            {.t = rule}, {.i = point->id}));
    }
    return forget_stale(store, err);
}

rs_status enrol_study(study *self, rs_store *store, int argc, char **argv, rs_error *err)
{
    const run_options *options = self->options;
    const rs_status status = check_study(self, store, err);
    if (status == RS_EINPUT)
        rs_error_prefix(err, "cannot resume %s", options->trace);
    RS_TRY(status);

    int64_t run;
    RS_TRY(enrol_run(store, argc, argv, options->shard, options->shards, &run, err));
    for (size_t i = 0; i < self->inputs.file_count; i++)
        RS_TRY(rs_catalogue_add_file(store, &self->inputs.files[i], err));
    RS_TRY(enrol_points(self, store, run, err));
    for (size_t i = 0; i < options->grid.axes.field_count; i++)
        RS_TRY(rs_catalogue_mark_swept(store, options->grid.axes.fields[i].key, err));
    RS_TRY(unused_store(self, rs_store_db(store), err));
    RS_TRY(rs_catalogue_finish(store, err));
    return rs_store_commit(store, err);
}
