#include "core/trace/query.h"

#include <math.h>
#include <stdarg.h>

rs_status rs_sql_check(sqlite3 *db, int code, rs_error *err)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return RS_OK;
    if (code == SQLITE_NOMEM)
        return RS_OUT_OF_MEMORY(err);
    const char *file = sqlite3_db_filename(db, "main");
    const char *cause = code == sqlite3_errcode(db) ? sqlite3_errmsg(db) : sqlite3_errstr(code);
    const rs_status status = code == SQLITE_NOTADB || code == SQLITE_CORRUPT ? RS_EINPUT : RS_EIO;
    const char *advice =
        code == SQLITE_IOERR ? " (is the disk, or a quota, full?)"
        : code == SQLITE_BUSY
            ? " (another program, such as sqlite3 or a notebook, has a query or a transaction "
              "open on it; close that, and try again)"
            : "";
    return RS_FAIL(err, status, "%s: %s%s", file && *file ? file : "the trace", cause, advice);
}

int rs_sql_bind(sqlite3_stmt *statement, int index, char type, rs_cell cell)
{
    if (type == 'r') /* SQLite stores a NaN as NULL */
        return sqlite3_bind_double(statement, index, cell.r);
    if (type == 't')
        return sqlite3_bind_text(statement, index, cell.t, -1, SQLITE_STATIC);
    return cell.i == RS_NULL_INT ? sqlite3_bind_null(statement, index)
                                 : sqlite3_bind_int64(statement, index, cell.i);
}

rs_query rs_query_start(sqlite3 *db, const char *sql, const char *types, const rs_cell *cells)
{
    rs_query query = {.db = db};
    query.code = sqlite3_prepare_v2(db, sql, -1, &query.statement, NULL);
    for (int i = 0; query.code == SQLITE_OK && types[i]; i++)
        query.code = rs_sql_bind(query.statement, i + 1, types[i], cells[i]);
    return query;
}

bool rs_query_next(rs_query *query)
{
    if (query->code == SQLITE_OK || query->code == SQLITE_ROW)
        query->code = sqlite3_step(query->statement);
    return query->code == SQLITE_ROW;
}

int64_t rs_query_int(const rs_query *query, int column)
{
    return sqlite3_column_int64(query->statement, column);
}

double rs_query_real(const rs_query *query, int column)
{
    return sqlite3_column_type(query->statement, column) == SQLITE_NULL
               ? NAN
               : sqlite3_column_double(query->statement, column);
}

const char *rs_query_text(const rs_query *query, int column)
{
    const unsigned char *text = sqlite3_column_text(query->statement, column);
    return text ? (const char *)text : "";
}

rs_status rs_query_end(rs_query *query, rs_error *err)
{
    const rs_status status = rs_sql_check(query->db, query->code, err);
    sqlite3_finalize(query->statement);
    query->statement = NULL;
    return status;
}

rs_status rs_query_finish(rs_query *query, rs_status status, rs_error *err)
{
    RS_TRY(rs_query_end(query, err));
    return status;
}

rs_status rs_query_run(rs_query query, rs_error *err)
{
    rs_query_next(&query);
    return rs_query_end(&query, err);
}

rs_status rs_query_one(rs_query query, int64_t *number, rs_error *err)
{
    *number = rs_query_next(&query) ? rs_query_int(&query, 0) : 0;
    return rs_query_end(&query, err);
}

rs_status rs_sql_number(sqlite3 *db, const char *sql, int64_t *number, rs_error *err)
{
    return rs_query_one(rs_query_start(db, sql, "", NULL), number, err);
}

rs_status rs_query_one_text(rs_query query, rs_arena *arena, const char **text, rs_error *err)
{
    *text = rs_arena_text(arena, rs_query_next(&query) ? rs_query_text(&query, 0) : "");
    RS_TRY(rs_query_end(&query, err));
    return *text ? RS_OK : RS_OUT_OF_MEMORY(err);
}

rs_status rs_query_refuse(rs_query query, rs_error *err)
{
    const bool found = rs_query_next(&query);
    if (found)
        rs_error_set(err, RS_EINPUT, "%s", rs_query_text(&query, 0));
    RS_TRY(rs_query_end(&query, err));
    return found ? RS_EINPUT : RS_OK;
}

rs_status rs_sql_script(sqlite3 *db, rs_error *err, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    char *sql = sqlite3_vmprintf(format, args);
    va_end(args);
    const int code = sql ? sqlite3_exec(db, sql, NULL, NULL, NULL) : SQLITE_NOMEM;
    sqlite3_free(sql);
    return rs_sql_check(db, code, err);
}
