/* relaysim sql */
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/trace/file.h"
#include "tools/analysis/named.h"
#include "tools/analysis/rows.h"
#include "tools/arguments.h"
#include "tools/columns.h"
#include "tools/commands.h"

static const char usage[] =
    "usage: relaysim sql TRACE.db QUERY [--csv | --json] [--set KEY=VALUE]... [--show]\n"
    "       relaysim sql --list\n\n"
    "Queries a trace, which it never changes. QUERY is SQL or the name of a query.\n\n"
    "  --list           list the named queries\n"
    "  --csv, --json    print in that format, with every digit, in place of a table\n"
    "  --set KEY=VALUE  the value of :KEY in the query\n"
    "  --show           print the SQL of a named query, to adapt or to use elsewhere\n\n"
    "  relaysim sql trace.db ber\n"
    "  relaysim sql trace.db snr-for-ber --set target=1e-4\n"
    "  relaysim sql trace.db 'SELECT snr_db, receiver, ber FROM error_rates' --csv\n\n"
    "The query 'views' lists a trace's views and columns; docs/traces.md explains them.\n";

enum { CSV = FIRST_LONG_OPTION, JSON, LIST, SET, SHOW };

typedef struct session {
    rs_arena arena;
    rows_format format;
    bool list, show;
    rs_value values;
    sqlite3 *db;
} session;

static rs_status take_option(void *context, int option, const char *value, rs_error *err)
{
    session *self = context;
    if (option == SET)
        return placeholders_add(&self->values, value, &self->arena, err);
    if (option == CSV || option == JSON) {
        if (self->format != ROWS_TABLE)
            return USAGE_ERROR(err, "sql", "give only one of --csv and --json");
        self->format = option == CSV ? ROWS_CSV : ROWS_JSON;
    }
    self->list |= option == LIST;
    self->show |= option == SHOW;
    return RS_OK;
}

static rs_status list_queries(session *self, rs_error *err)
{
    named_queries queries;
    RS_TRY(named_list(&self->arena, &queries, err));
    columns table = {.count = 2};
    for (const named_query *query = queries.items; query < queries.items + queries.count; query++) {
        columns_text(&table, query->name);
        columns_text(&table, query->summary);
        char details[256];
        snprintf(details, sizeof details, "  %s%s%s%s%s", *query->needs ? "needs " : "",
                 query->needs, *query->needs && *query->defaults ? "; " : "",
                 *query->defaults ? "defaults: " : "", query->defaults);
        if (*query->needs || *query->defaults) {
            columns_text(&table, "");
            columns_text(&table, details);
        }
    }
    const rs_status status = columns_print(&table, stdout, err);
    columns_free(&table);
    return status;
}

/* SQLite counts ATTACH and some pragmas as reading, though they can make or change files. */
static int authorise(void *context, int action, const char *name, const char *value,
                     const char *database, const char *view)
{
    (void)context, (void)database, (void)view;
    const bool sets_pragma =
        action == SQLITE_PRAGMA && value && strncasecmp(name, "table_", strlen("table_")) != 0;
    return action == SQLITE_ATTACH || sets_pragma ? SQLITE_DENY : SQLITE_OK;
}

static rs_status explain_failure(const session *self, int code, rs_error *err)
{
    if (code == SQLITE_AUTH || code == SQLITE_READONLY)
        return RS_FAIL(err, RS_EINPUT, "the trace is opened read-only; use SELECT");
    if (code != SQLITE_ERROR)
        return rs_sql_check(self->db, code, err);
    const char *message = sqlite3_errmsg(self->db);
    return RS_FAIL(err, RS_EINPUT, "SQL: %s%s", message,
                   strstr(message, "no such table") || strstr(message, "no such column")
                       ? " (the query 'views' lists what there is)"
                       : "");
}

static rs_status prepare(const session *self, const char *sql, sqlite3_stmt **statement,
                         rs_error *err)
{
    sqlite3_set_authorizer(self->db, authorise, NULL);
    int code = sqlite3_prepare_v2(self->db, sql, -1, statement, &sql);
    if (code == SQLITE_OK && !sqlite3_stmt_readonly(*statement))
        code = SQLITE_READONLY;
    if (code != SQLITE_OK)
        return explain_failure(self, code, err);
    if (!*statement)
        return USAGE_ERROR(err, "sql", "the query is empty");
    sqlite3_stmt *second;
    code = sqlite3_prepare_v2(self->db, sql, -1, &second, NULL);
    sqlite3_finalize(second);
    if (code != SQLITE_OK || second)
        return RS_FAIL(err, RS_EINPUT, "give one SQL statement at a time");
    return RS_OK;
}

static rs_status bind(session *self, sqlite3_stmt *statement, const char *defaults, rs_error *err)
{
    for (size_t i = 0; i < self->values.field_count; i++) {
        const char *name = rs_arena_format(&self->arena, ":%s", self->values.fields[i].key);
        if (!name)
            return RS_OUT_OF_MEMORY(err);
        if (sqlite3_bind_parameter_index(statement, name) == 0)
            return RS_FAIL(err, RS_EINPUT, "--set %s: the query has no %s%s%s", name + 1, name,
                           *defaults ? "; it takes " : "", defaults);
    }
    return placeholders_bind(statement, &self->values, defaults, &self->arena, err);
}

static rs_status show_sql(sqlite3_stmt *statement, rs_error *err)
{
    char *sql = sqlite3_expanded_sql(statement);
    if (!sql)
        return RS_OUT_OF_MEMORY(err);
    print_harmless(sql, stdout);
    putchar('\n');
    sqlite3_free(sql);
    return RS_OK;
}

static rs_status answer(session *self, const named_query *query, rs_error *err)
{
    sqlite3_stmt *statement = NULL;
    rs_status status = prepare(self, query->sql, &statement, err);
    if (status == RS_OK)
        status = bind(self, statement, query->defaults, err);
    if (status != RS_OK || self->show) {
        status = status == RS_OK ? show_sql(statement, err) : status;
        sqlite3_finalize(statement);
        return status;
    }
    size_t rows;
    const rs_query running = {self->db, statement, SQLITE_OK};
    if (rows_write(running, self->format, stdout, &rows, err) != RS_OK)
        return sqlite3_errcode(self->db) == SQLITE_ERROR ? explain_failure(self, SQLITE_ERROR, err)
                                                         : err->status;
    if (rows == 0 && *query->needs) {
        fflush(stdout);
        fprintf(stderr, "relaysim: no rows; '%s' needs %s\n", query->name, query->needs);
    }
    return RS_OK;
}

/* A pasted query may begin with comments, which would be taken for an option. */
static char *past_comments(char *word)
{
    while (strncmp(word, "-- ", 3) == 0 && strchr(word, '\n'))
        word = strchr(word, '\n') + 1;
    return word;
}

static rs_status run(session *self, int argc, char **argv, rs_error *err)
{
    static const struct option options[] = {
        {"csv", no_argument, NULL, CSV},   {"json", no_argument, NULL, JSON},
        {"list", no_argument, NULL, LIST}, {"set", required_argument, NULL, SET},
        {"show", no_argument, NULL, SHOW}, {0},
    };
    for (int i = 1; i < argc; i++)
        argv[i] = past_comments(argv[i]);
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, options, take_option}, self, &rest,
                          err));
    if (rest.helped || self->list)
        return rest.helped ? RS_OK : list_queries(self, err);
    if (rest.count != 2)
        return USAGE_ERROR(err, "sql", "expected a trace and one query, in quotes");
    RS_TRY(rs_trace_read(rest.words[0], &self->db, err));

    named_query query = {.needs = "", .defaults = "", .sql = rest.words[1]};
    if (*query.sql && !strpbrk(query.sql, " \t\n(*;")) {
        const named_query *named;
        RS_TRY(named_find(query.sql, &self->arena, &named, err));
        query = *named;
        RS_TRY(named_expand(named, self->db, &self->arena, &query.sql, err));
    }
    return answer(self, &query, err);
}

int command_sql(int argc, char **argv)
{
    session self = {0};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    sqlite3_close(self.db);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
