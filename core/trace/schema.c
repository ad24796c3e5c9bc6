#include "core/trace/schema.h"

#include <assert.h>
#include <string.h>

#include "core/array.h"
#include "core/trace/inserter.h"
#include "core/trace/parameters.h"

static const char *const definitions[] = {
    (const char[]){
#include "core/trace/schema.sql.inc"
    },
    (const char[]){
#include "core/trace/views.sql.inc"
    },
    (const char[]){
#include "core/trace/views_errors.sql.inc"
    },
    (const char[]){
#include "core/trace/views_network.sql.inc"
    },
    (const char[]){
#include "core/trace/views_traffic.sql.inc"
    },
};

static const char rules[] = {
#include "core/trace/older.sql.inc"
};

rs_status rs_schema_create(sqlite3 *db, rs_error *err)
{
    RS_TRY(rs_create_row_tables(db, err));
    for (size_t i = 0; i < RS_COUNT(definitions); i++)
        RS_TRY(rs_sql_script(db, err, "%s", definitions[i]));
    return RS_OK;
}

/* Gives the model a list of the file's objects and of their columns, to be compared in SQL. */
static rs_status list_stored(sqlite3 *file, sqlite3 *model, rs_error *err)
{
    RS_TRY(rs_sql_script(model, err, "CREATE TEMP TABLE stored (name, sql, column_name)"));
    rs_query query = rs_query_start(file,
                                    "SELECT o.name, sql, c.name FROM sqlite_master o LEFT JOIN "
                                    "pragma_table_info(CASE o.type WHEN 'table' THEN o.name END) c",
                                    "", NULL);
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&query))
        status = RS_EXECUTE(model, err, "INSERT INTO stored VALUES (?,?,?)", "ttt",
                            {.t = rs_query_text(&query, 0)}, {.t = rs_query_text(&query, 1)},
                            {.t = rs_query_text(&query, 2)});
    return rs_query_finish(&query, status, err);
}

/* The statements that adapt the file, in order. There are none if it has all of the model.
 * Otherwise every view is made again, as a view in the file sees only the tables there. */
static const char adaptation[] =
    "WITH other AS (SELECT *, name IN (SELECT name FROM stored) AS is_stored FROM sqlite_master "
    "  WHERE type != 'index' AND sql NOT IN (SELECT sql FROM stored)) "
    /* A table with other columns hides behind a view that has the model's. */
    "SELECT printf('CREATE TEMP VIEW %s AS SELECT %s FROM main.%s old', name, "
    "  (SELECT group_concat(printf('%s AS \"%w\"', CASE "
    "     WHEN (o.name, c.name) IN (SELECT name, column_name FROM stored) "
    "     THEN printf('\"%w\"', c.name) ELSE coalesce((SELECT value FROM missing_column "
    "       WHERE table_name = o.name AND column_name = c.name), 'NULL') END, c.name), ', ') "
    "   FROM pragma_table_info(o.name) c), name) "
    "FROM other o WHERE type = 'table' AND is_stored UNION ALL "
    "SELECT 'CREATE TEMP' || substr(sql, length('CREATE ')) FROM sqlite_master "
    "WHERE type = 'view' AND EXISTS (SELECT * FROM other) "
    "  OR type = 'table' AND name NOT IN (SELECT name FROM stored) UNION ALL "
    "SELECT sql FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL "
    "  AND tbl_name NOT IN (SELECT name FROM stored) UNION ALL "
    "SELECT printf('INSERT INTO %s %s', table_name, content) FROM missing_table "
    "WHERE table_name NOT IN (SELECT name FROM stored)";

static rs_status adapt_to(sqlite3 *model, sqlite3 *db, rs_error *err)
{
    RS_TRY(rs_sql_script(model, err, "PRAGMA temp_store = MEMORY; BEGIN; %s", rules));
    RS_TRY(rs_schema_create(model, err));
    RS_TRY(list_stored(db, model, err));
    rs_query steps = rs_query_start(model, adaptation, "", NULL);
    rs_status status = RS_OK;
    bool adapted = false;
    for (; status == RS_OK && rs_query_next(&steps); adapted = true)
        status = rs_sql_script(db, err, "%s", rs_query_text(&steps, 0));
    RS_TRY(rs_query_end(&steps, err));
    return status == RS_OK && adapted ? rs_parameter_view_create(db, "temp", err) : status;
}

rs_status rs_schema_adapt(sqlite3 *db, rs_error *err)
{
    assert(sqlite3_get_autocommit(db));
    sqlite3 *model; /* an empty trace of this version */
    const rs_status status = sqlite3_open(":memory:", &model) == SQLITE_OK
                                 ? adapt_to(model, db, err)
                                 : RS_OUT_OF_MEMORY(err);
    sqlite3_close(model);
    return status;
}
