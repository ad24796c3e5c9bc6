/* SQL statements with bound cells. A failure at any step is kept until the query ends. */
#ifndef RS_CORE_TRACE_QUERY_H
#define RS_CORE_TRACE_QUERY_H

#include <sqlite3.h>

#include "core/arena.h"
#include "core/trace/record.h"

typedef struct rs_query {
    sqlite3 *db;
    sqlite3_stmt *statement;
    int code; /* SQLite's */
} rs_query;

/* Turns a result code of SQLite into a status, and into a message that names the file. */
rs_status rs_sql_check(sqlite3 *db, int code, rs_error *err);

/* `type` is a letter as in rs_table. Text is not copied, and may be NULL. */
int rs_sql_bind(sqlite3_stmt *statement, int index, char type, rs_cell cell);

/* `types` has a letter for each cell: RS_QUERY(db, "... WHERE a = ?", "i", {.i = 3}) */
rs_query rs_query_start(sqlite3 *db, const char *sql, const char *types, const rs_cell *cells);
#define RS_QUERY(db, sql, types, ...)                                                              \
    rs_query_start((db), (sql), (types), (const rs_cell[]){__VA_ARGS__})

bool rs_query_next(rs_query *query);
int64_t rs_query_int(const rs_query *query, int column);
double rs_query_real(const rs_query *query, int column);      /* NaN for NULL */
const char *rs_query_text(const rs_query *query, int column); /* "" for NULL; until the next row */
rs_status rs_query_end(rs_query *query, rs_error *err);

/* Ends it too, and returns `status`, the caller's from its rows, unless the query has failed. */
rs_status rs_query_finish(rs_query *query, rs_status status, rs_error *err);

/* Runs a statement that gives no rows: RS_EXECUTE(db, err, "DELETE ... ?", "i", {.i = 3}) */
rs_status rs_query_run(rs_query query, rs_error *err);
#define RS_EXECUTE(db, err, ...) rs_query_run(RS_QUERY((db), __VA_ARGS__), (err))

/* The first column of the first row, or 0 if there is none. */
rs_status rs_query_one(rs_query query, int64_t *number, rs_error *err);
rs_status rs_sql_number(sqlite3 *db, const char *sql, int64_t *number, rs_error *err);

/* The same as text, kept in the arena; "" if there is none. */
rs_status rs_query_one_text(rs_query query, rs_arena *arena, const char **text, rs_error *err);

/* Fails as bad input, with the text of the first row, if there is one. */
rs_status rs_query_refuse(rs_query query, rs_error *err);

/* Runs any number of statements, formatted by sqlite3_mprintf. */
rs_status rs_sql_script(sqlite3 *db, rs_error *err, const char *format, ...);

#endif
