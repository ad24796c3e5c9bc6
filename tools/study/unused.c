#include "tools/study/unused.h"

#define WARNING "nothing in the scenario depends on the swept "

/* Points that differ in one parameter alone are a family. The parameter is unused if every point
 * has such a family, and each family has one digest. Most studies have no two digests alike. */
static const char find[] =
    "WITH swept AS (SELECT key FROM point, json_each(params) "
    "  WHERE (SELECT count(DISTINCT digest) < count(digest) FROM point) "
    "  GROUP BY key HAVING count(DISTINCT quote(value)) > 1), "
    "family AS (SELECT key, "
    "  count(*) > 1 AND count(digest) = count(*) AND count(DISTINCT digest) = 1 AS alike "
    "  FROM swept, point GROUP BY key, json_remove(params, '$.' || json_quote(key))) "
    "SELECT printf('" WARNING "parameter%s %s, so points that differ only there are the same "
    "simulation; is %s unused, or overridden by a later declaration?', iif(count(*) > 1, 's', ''), "
    "group_concat(quote(key), ', '), iif(count(*) > 1, 'each', 'it')) "
    "FROM (SELECT key FROM family GROUP BY key HAVING min(alike)) GROUP BY NULL";

static rs_status find_in(sqlite3 *db, study *self, rs_error *err)
{
    RS_TRY(rs_sql_script(db, err, "BEGIN; CREATE TABLE point (params, digest)"));
    for (const study_point *p = self->points; p < self->points + self->point_count; p++)
        RS_TRY(RS_EXECUTE(db, err, "INSERT INTO point VALUES (?, nullif(?, 0))", "ti",
                          {.t = p->entry.params}, {.i = (int64_t)p->digest}));
    return rs_query_one_text(rs_query_start(db, find, "", NULL), &self->arena, &self->unused, err);
}

rs_status unused_find(study *self, rs_error *err)
{
    sqlite3 *db;
    const rs_status status =
        sqlite3_open(":memory:", &db) == SQLITE_OK ? find_in(db, self, err) : RS_OUT_OF_MEMORY(err);
    sqlite3_close(db);
    return status;
}

rs_status unused_store(const study *self, sqlite3 *trace, rs_error *err)
{
    RS_TRY(rs_sql_script(trace, err,
                         "DELETE FROM t_warning WHERE message GLOB '" WARNING "*' AND point_id IN "
                         "(SELECT point_id FROM t_point WHERE stop_reason = 'unfinished')"));
    return RS_EXECUTE(trace, err,
                      "INSERT INTO t_warning (point_id, message) SELECT point_id, ?1 FROM t_point "
                      "WHERE stop_reason = 'unfinished' AND ?1 != ''",
                      "t", {.t = self->unused});
}
