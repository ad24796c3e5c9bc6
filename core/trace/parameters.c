#include "core/trace/parameters.h"

/* SQL ignores case, so N and n become N_1 and n_2. Neither keeps its name, or a query for the one
 * could get the other. A colon serves if N_1 is a parameter too. SQLite allows 2000 columns. */
#define WITH_COLUMNS                                                                               \
    "WITH names AS (SELECT DISTINCT name FROM t_parameter ORDER BY name LIMIT 1000), "             \
    "ranked AS (SELECT name, row_number() OVER (PARTITION BY lower(name) ORDER BY name) AS n, "    \
    "  count(*) OVER (PARTITION BY lower(name)) > 1 OR lower(name) = 'point_id' AS clashes "       \
    "  FROM names), "                                                                              \
    "columns AS (SELECT name, CASE WHEN NOT clashes THEN name "                                    \
    "  WHEN lower(name || '_' || n) IN (SELECT lower(name) FROM names) THEN name || ':' || n "     \
    "  ELSE name || '_' || n END AS heading FROM ranked ORDER BY name) "

rs_status rs_parameter_view_create(sqlite3 *db, const char *schema, rs_error *err)
{
    static const char sql[] = WITH_COLUMNS
        "SELECT group_concat(printf(', (SELECT value FROM t_parameter v WHERE v.point_id = "
        "p.point_id AND name = %Q) AS \"%w\"', name, heading), char(10)) FROM columns";
    rs_arena arena = {0};
    const char *columns;
    rs_status status = rs_query_one_text(rs_query_start(db, sql, "", NULL), &arena, &columns, err);
    if (status == RS_OK)
        status = rs_sql_script(db, err,
                               "DROP VIEW IF EXISTS %s.point_parameters;"
                               "CREATE VIEW %s.point_parameters AS "
                               "SELECT point_id%s FROM t_point p NOT INDEXED",
                               schema, schema, columns);
    rs_arena_free(&arena);
    return status;
}

rs_status rs_parameter_view_warn(sqlite3 *db, rs_error *err)
{
    static const char sql[] = WITH_COLUMNS
        "INSERT INTO t_warning (point_id, message) SELECT point_id, 'SQL ignores case, and cannot "
        "tell some names apart: in the view point_parameters, ' || renamed FROM t_point, "
        "(SELECT group_concat(name || ' is the column ' || heading, ', ') AS renamed "
        " FROM columns WHERE heading != name) WHERE renamed IS NOT NULL";
    return rs_sql_script(db, err, "DELETE FROM t_warning WHERE message GLOB 'SQL ignores case*';%s",
                         sql);
}
