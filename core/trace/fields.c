#include "core/trace/fields.h"

#include <assert.h>

rs_status rs_insert(sqlite3 *db, const char *table, const rs_named_cell *fields, size_t count,
                    rs_error *err)
{
    assert(count > 0 && count <= RS_MAX_COLUMNS);
    char types[RS_MAX_COLUMNS + 1] = "";
    rs_cell cells[RS_MAX_COLUMNS];
    sqlite3_str *text = sqlite3_str_new(db);
    sqlite3_str_appendf(text, "INSERT INTO %s", table);
    for (size_t i = 0; i < count; i++) {
        sqlite3_str_appendf(text, "%s%s", i ? ", " : " (", fields[i].column);
        types[i] = fields[i].text ? 't' : 'r';
        cells[i] =
            fields[i].text ? (rs_cell){.t = fields[i].text} : (rs_cell){.r = fields[i].number};
    }
    for (size_t i = 0; i < count; i++)
        sqlite3_str_appendall(text, i ? ", ?" : ") VALUES (?");
    sqlite3_str_appendall(text, ")");
    char *sql = sqlite3_str_finish(text);
    const rs_status status =
        sql ? rs_query_run(rs_query_start(db, sql, types, cells), err) : RS_OUT_OF_MEMORY(err);
    sqlite3_free(sql);
    return status;
}
