#include "core/trace/fields.h"

#include <assert.h>

static rs_query prepare(sqlite3 *db, const char *table, const rs_named_cell *fields, size_t count)
{
    sqlite3_str *text = sqlite3_str_new(db);
    sqlite3_str_appendf(text, "INSERT INTO %s", table);
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendf(text, "%s%s", i ? ", " : " (", fields[i].column);
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendall(text, i ? ", ?" : ") VALUES (?");
    sqlite3_str_appendall(text, ")");
    char *sql = sqlite3_str_finish(text);
    const rs_query query =
        sql ? rs_query_start(db, sql, "", NULL) : (rs_query){.db = db, .code = SQLITE_NOMEM};
    sqlite3_free(sql);
    return query;
}

rs_status rs_insert(rs_query *rows, const char *table, const rs_named_cell *fields, size_t count,
                    rs_error *err)
{
    if (!rows->statement)
        *rows = prepare(rows->db, table, fields, count);
    RS_TRY(rs_sql_check(rows->db, rows->code, err));
    assert((size_t)sqlite3_bind_parameter_count(rows->statement) == count);
    for (size_t i = 0; i < count; i++)
        if (fields[i].text)
            sqlite3_bind_text(rows->statement, (int)i + 1, fields[i].text, -1, SQLITE_STATIC);
        else
            sqlite3_bind_double(rows->statement, (int)i + 1, fields[i].number);
    sqlite3_step(rows->statement);
    return rs_sql_check(rows->db, sqlite3_reset(rows->statement), err);
}
