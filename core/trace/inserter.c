#include "core/trace/inserter.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH_ROWS = 64 };

typedef struct table_writer {
    const rs_table *table;
    size_t columns, held;
    sqlite3_stmt *one, *batch; /* prepared when first needed */
    rs_cell cells[BATCH_ROWS * RS_MAX_COLUMNS];
} table_writer;

struct rs_inserter {
    sqlite3 *db;
    int64_t point, replication;
    size_t table_count;
    table_writer writers[];
};

static rs_status create_table(sqlite3 *db, const rs_table *table, rs_error *err)
{
    sqlite3_str *columns = sqlite3_str_new(db);
    sqlite3_str_appendf(columns, "point_id INTEGER%s",
                        table->of_point ? "" : ", replication INTEGER");
    const char *name = table->columns;
    for (const char *type = table->types; *type; type++) {
        const size_t length = strcspn(name, ",");
        sqlite3_str_appendf(columns, ", \"%.*s\" %s", (int)length, name,
                            *type == 'i'   ? "INTEGER"
                            : *type == 'r' ? "REAL"
                                           : "TEXT");
        name += length + strspn(name + length, ", ");
    }
    char *text = sqlite3_str_finish(columns);
    const rs_status status = text
                                 ? rs_sql_script(db, err, "CREATE TABLE %s (%s)", table->name, text)
                                 : RS_OUT_OF_MEMORY(err);
    sqlite3_free(text);
    return status;
}

rs_status rs_create_row_tables(sqlite3 *db, rs_error *err)
{
    for (rs_table_id id = 0; rs_table_of(id); id++)
        RS_TRY(create_table(db, rs_table_of(id), err));
    return RS_OK;
}

rs_inserter *rs_inserter_create(sqlite3 *db)
{
    rs_table_id count = 0;
    while (rs_table_of(count))
        count++;
    rs_inserter *inserter = calloc(1, sizeof *inserter + count * sizeof(table_writer));
    if (!inserter)
        return NULL;
    inserter->db = db;
    inserter->table_count = count;
    for (rs_table_id id = 0; id < count; id++) {
        inserter->writers[id].table = rs_table_of(id);
        inserter->writers[id].columns = strlen(rs_table_of(id)->types);
    }
    return inserter;
}

void rs_inserter_destroy(rs_inserter *inserter)
{
    for (size_t i = 0; inserter && i < inserter->table_count; i++) {
        sqlite3_finalize(inserter->writers[i].one);
        sqlite3_finalize(inserter->writers[i].batch);
    }
    free(inserter);
}

void rs_inserter_begin(rs_inserter *inserter, int64_t point, int64_t replication)
{
    inserter->point = point;
    inserter->replication = replication;
}

/* OR FAIL spares SQLite a journal for each statement; a failure undoes the whole transaction.
 * The cells' parameters have no numbers, which SQLite would compare each with all the others. */
static int prepare(sqlite3 *db, const table_writer *writer, size_t rows, sqlite3_stmt **statement)
{
    sqlite3_str *sql = sqlite3_str_new(db);
    sqlite3_str_appendf(sql, "INSERT OR FAIL INTO %s VALUES ", writer->table->name);
    for (size_t row = 0; row < rows; row++) {
        sqlite3_str_appendf(sql, "%s(?1%s", row ? "," : "", writer->table->of_point ? "" : ",?2");
        for (size_t column = 0; column < writer->columns; column++)
            sqlite3_str_appendall(sql, ",?");
        sqlite3_str_appendall(sql, ")");
    }
    char *text = sqlite3_str_finish(sql);
    const int code = text ? sqlite3_prepare_v2(db, text, -1, statement, NULL) : SQLITE_NOMEM;
    sqlite3_free(text);
    return code;
}

/* `rows` is 1 or BATCH_ROWS. */
static rs_status insert(const rs_inserter *inserter, table_writer *writer, const rs_cell *cells,
                        size_t rows, rs_error *err)
{
    sqlite3_stmt **statement = rows == 1 ? &writer->one : &writer->batch;
    if (!*statement)
        RS_TRY(rs_sql_check(inserter->db, prepare(inserter->db, writer, rows, statement), err));
    int parameter = 0;
    sqlite3_bind_int64(*statement, ++parameter, inserter->point);
    if (!writer->table->of_point)
        sqlite3_bind_int64(*statement, ++parameter, inserter->replication);
    for (size_t row = 0; row < rows; row++)
        for (const char *type = writer->table->types; *type; type++)
            rs_sql_bind(*statement, ++parameter, *type, *cells++);
    sqlite3_step(*statement);
    return rs_sql_check(inserter->db, sqlite3_reset(*statement), err);
}

rs_status rs_inserter_add(rs_inserter *inserter, const rs_row *row, rs_error *err)
{
    table_writer *writer = &inserter->writers[row->table];
    memcpy(&writer->cells[writer->held * writer->columns], row->cells,
           writer->columns * sizeof(rs_cell));
    if (++writer->held < BATCH_ROWS)
        return RS_OK;
    writer->held = 0;
    return insert(inserter, writer, writer->cells, BATCH_ROWS, err);
}

rs_status rs_inserter_flush(rs_inserter *inserter, rs_error *err)
{
    for (size_t i = 0; i < inserter->table_count; i++) {
        table_writer *writer = &inserter->writers[i];
        const size_t held = writer->held;
        writer->held = 0;
        for (size_t row = 0; row < held; row++)
            RS_TRY(insert(inserter, writer, &writer->cells[row * writer->columns], 1, err));
    }
    return RS_OK;
}
