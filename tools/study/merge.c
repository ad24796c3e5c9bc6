/* relaysim merge */
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "tools/arguments.h"
#include "tools/commands.h"
#include "tools/study/enrol.h"
#include "tools/study/results.h"

static const char usage[] =
    "usage: relaysim merge SHARD.db... -o TRACE.db [--force]\n\n"
    "Joins the traces of 'relaysim run --shard I/N' into the one that a single run would have\n"
    "written. It needs all N shards, each once and finished, and leaves them as they are.\n\n"
    "  -o, --output TRACE.db  the joined trace\n"
    "  --force                overwrite it if it exists\n";

enum { FORCE = FIRST_LONG_OPTION };

static const struct option known[] = {
    {"output", required_argument, NULL, 'o'}, {"force", no_argument, NULL, FORCE}, {0}};

static const char shards_sql[] = "SELECT shards FROM t_run ORDER BY run_id DESC";

/* What all shards must agree on, as queries that give one text. */
static const struct {
    const char *what, *sql;
} shared[] = {
    {"number of shards", shards_sql},
    {"seed", "SELECT group_concat(DISTINCT seed) FROM t_point"},
    {"vector path", "SELECT vector_path FROM t_run ORDER BY run_id DESC"},
    {"trace level", "SELECT group_concat(DISTINCT level) FROM t_point"},
    {"count", "SELECT group_concat(DISTINCT stop_rule) FROM t_point"},
    {"script", "SELECT crc32 FROM t_file WHERE kind = 'script'"},
    {"program", "SELECT crc32 FROM t_file WHERE kind = 'program'"},
    {"points", "SELECT group_concat(params) FROM (SELECT params FROM t_point ORDER BY point_id)"},
    {"plugins, data files or included scripts",
     "SELECT group_concat(name) FROM (SELECT DISTINCT name || ' ' || crc32 AS name FROM t_file "
     "WHERE kind NOT IN ('script', 'program') ORDER BY 1)"},
    {"settings for a point", "SELECT group_concat(printf('%d %s %s %d', seed, level, stop_rule, "
                             "fingerprint)) FROM t_point"},
};

enum { SHARED_COUNT = RS_COUNT(shared), LONGEST_SHOWN = 60 };

typedef struct merger {
    rs_arena arena;
    const char *output;
    rs_trace_mode mode;
    const char *first, *expected[SHARED_COUNT]; /* the first shard named, and its answers */
    const char **paths;                         /* [shard - 1] */
    int64_t shards;
    rs_store *store;
} merger;

static rs_status take(void *context, int option, const char *value, rs_error *err)
{
    (void)err;
    merger *self = context;
    if (option == FORCE)
        self->mode = RS_TRACE_REPLACE;
    else
        self->output = value;
    return RS_OK;
}

static rs_status compare(merger *self, size_t item, sqlite3 *db, const char *path, rs_error *err)
{
    const rs_query query = rs_query_start(db, shared[item].sql, "", NULL);
    if (!self->expected[item])
        return rs_query_one_text(query, &self->arena, &self->expected[item], err);
    rs_arena scratch = {0};
    const char *own, *expected = self->expected[item];
    rs_status status = rs_query_one_text(query, &scratch, &own, err);
    if (status == RS_OK && strcmp(own, expected) != 0) {
        status = RS_FAIL(err, RS_EINPUT, "%s and %s are not of one study: they differ in their %s",
                         self->first, path, shared[item].what);
        if (strlen(own) <= LONGEST_SHOWN && strlen(expected) <= LONGEST_SHOWN)
            rs_error_set(err, status, "%s (%s against %s)", err->message, expected, own);
    }
    rs_arena_free(&scratch);
    return status;
}

static rs_status admit(merger *self, sqlite3 *db, const char *path, rs_error *err)
{
    for (size_t i = 0; i < SHARED_COUNT; i++)
        RS_TRY(compare(self, i, db, path, err));
    RS_TRY(rs_query_refuse(
        RS_QUERY(db,
                 "SELECT ? || ' is not finished; run its command again with --resume' FROM t_point "
                 "WHERE stop_reason IN ('unfinished', 'interrupted')",
                 "t", {.t = path}),
        err));
    int64_t shard;
    RS_TRY(rs_sql_number(db, "SELECT shard FROM t_run ORDER BY run_id DESC", &shard, err));
    RS_TRY(rs_sql_number(db, shards_sql, &self->shards, err));
    if (shard < 1 || shard > self->shards || self->shards > RS_MAX_SHARDS)
        return RS_FAIL(err, RS_EINPUT, "%s holds no shard", path);
    if (!self->paths)
        self->paths = RS_NEW(&self->arena, const char *, (size_t)self->shards);
    if (!self->paths)
        return RS_OUT_OF_MEMORY(err);
    if (self->paths[shard - 1])
        return RS_FAIL(err, RS_EINPUT, "%s and %s are both shard %lld/%lld; give each shard once",
                       self->paths[shard - 1], path, (long long)shard, (long long)self->shards);
    self->paths[shard - 1] = path;
    return RS_OK;
}

/* Inserts the rows of "SELECT columns FROM table" into the table of that name. */
static rs_status copy_rows(sqlite3 *from, sqlite3 *to, const char *columns, const char *table,
                           rs_error *err)
{
    char sql[256];
    snprintf(sql, sizeof sql, "SELECT %s FROM %s", columns, table);
    rs_query rows = rs_query_start(from, sql, "", NULL);
    const int count = sqlite3_column_count(rows.statement);
    char *end = sql + sprintf(sql, "INSERT OR IGNORE INTO %s VALUES (?", table);
    for (int i = 1; i < count && i < RS_MAX_COLUMNS + 2; i++)
        end = stpcpy(end, ",?");
    stpcpy(end, ")");
    rs_query insert = rs_query_start(to, sql, "", NULL);
    while (insert.code == SQLITE_OK && rs_query_next(&rows)) {
        for (int i = 0; i < count; i++)
            sqlite3_bind_value(insert.statement, i + 1, sqlite3_column_value(rows.statement, i));
        sqlite3_step(insert.statement);
        insert.code = sqlite3_reset(insert.statement);
    }
    const rs_status inserted = rs_query_end(&insert, err);
    return rs_query_finish(&rows, inserted, err);
}

static rs_status copy_runs(sqlite3 *from, sqlite3 *to, rs_error *err)
{
    int64_t runs;
    char columns[128];
    RS_TRY(rs_sql_number(to, "SELECT max(run_id) FROM t_run", &runs, err));
    snprintf(columns, sizeof columns,
             "run_id + %lld, started, command, folder, version, vector_path, shard, shards",
             (long long)runs);
    RS_TRY(copy_rows(from, to, columns, "t_run", err));
    snprintf(columns, sizeof columns, "run_id + %lld, position, word", (long long)runs);
    return copy_rows(from, to, columns, "t_argument", err);
}

/* What describes the points comes from shard 1 alone. */
static rs_status copy_shard(merger *self, sqlite3 *from, const char *path, rs_error *err)
{
    static const char *const catalogue[] = {"t_file", "t_point", "t_parameter", "t_swept"};
    sqlite3 *to = rs_store_db(self->store);
    const bool first = path == self->paths[0];
    RS_TRY(copy_runs(from, to, err));
    for (size_t i = 0; first && i < RS_COUNT(catalogue); i++)
        RS_TRY(copy_rows(from, to, "*", catalogue[i], err));
    for (rs_table_id id = 0; rs_table_of(id); id++)
        if (first || !rs_table_of(id)->of_point)
            RS_TRY(copy_rows(from, to, "*", rs_table_of(id)->name, err));
    return copy_rows(from, to, "*", "t_replication", err);
}

typedef rs_status (*shard_action)(merger *self, sqlite3 *db, const char *path, rs_error *err);

static rs_status visit(merger *self, const char *path, shard_action action, rs_error *err)
{
    sqlite3 *db;
    RS_TRY(rs_trace_read(path, &db, err));
    const rs_status status = action(self, db, path, err);
    sqlite3_close(db);
    return status;
}

static rs_status admit_all(merger *self, const operands *shards, rs_error *err)
{
    self->first = shards->words[0];
    for (size_t i = 0; i < shards->count; i++) {
        if (is_same_file(shards->words[i], self->output))
            return RS_FAIL(err, RS_EINPUT, "%s is both a shard and the output", self->output);
        RS_TRY(visit(self, shards->words[i], admit, err));
    }
    for (int64_t i = 0; i < self->shards; i++)
        if (!self->paths[i])
            return RS_FAIL(err, RS_EINPUT, "shard %lld/%lld is missing; %zu of the %lld were given",
                           (long long)i + 1, (long long)self->shards, shards->count,
                           (long long)self->shards);
    return RS_OK;
}

/* As in one run, a point ends at its first failure, from which --resume can go on. */
static rs_status join(merger *self, int argc, char **argv, rs_error *err)
{
    RS_TRY(rs_store_open(self->output, self->mode, &self->store, err));
    for (int64_t i = 0; i < self->shards; i++)
        RS_TRY(visit(self, self->paths[i], copy_shard, err));
    RS_TRY(rs_sql_script(
        rs_store_db(self->store), err,
        "CREATE TEMP TABLE ends (point INTEGER PRIMARY KEY, last INTEGER);"
        "INSERT INTO ends SELECT point_id, min(replication) FROM failures GROUP BY point_id;"
        "UPDATE t_point SET stop_reason = 'failed' WHERE point_id IN (SELECT point FROM ends)"));
    RS_TRY(forget_replications(
        self->store, "replication > (SELECT last FROM ends WHERE point = point_id)", err));
    int64_t run;
    RS_TRY(enrol_run(self->store, argc, argv, 1, 1, &run, err));
    RS_TRY(RS_EXECUTE(
        rs_store_db(self->store), err, /* of the simulation, not of this machine */
        "UPDATE t_run SET vector_path = (SELECT vector_path FROM t_run) WHERE run_id = ?", "i",
        {.i = run}));
    RS_TRY(rs_catalogue_finish(self->store, err));
    return rs_store_commit(self->store, err);
}

static rs_status report_failures(merger *self, sqlite3 *db, const char *path, rs_error *err)
{
    (void)self;
    rs_query query = rs_query_start(
        db,
        "SELECT point_id, label, replication, message FROM failures JOIN points USING (point_id)",
        "", NULL);
    int count = 0;
    for (; rs_query_next(&query); count++)
        print_failure(path, rs_query_int(&query, 0), rs_query_text(&query, 1),
                      rs_query_int(&query, 2), rs_query_text(&query, 3));
    RS_TRY(rs_query_end(&query, err));
    if (count > 0)
        return RS_FAIL(err, RS_EPLUGIN, "%d of the points failed, and so have no estimate", count);
    return RS_OK;
}

static rs_status run(merger *self, int argc, char **argv, rs_error *err)
{
    operands shards;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, known, take}, self, &shards, err));
    if (shards.helped)
        return RS_OK;
    if (shards.count == 0 || !self->output)
        return USAGE_ERROR(err, "merge", "expected the shards, and -o with the trace to write");
    RS_TRY(admit_all(self, &shards, err));
    const rs_status joined = join(self, argc, argv, err);
    RS_TRY(rs_store_close(self->store, joined, err));
    RS_TRY(print_results(self->output, err));
    return visit(self, self->output, report_failures, err);
}

int command_merge(int argc, char **argv)
{
    merger self = {0};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
