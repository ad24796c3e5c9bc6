#include "core/trace/catalogue.h"

#include <relaysim/vector.h>

#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "core/trace/parameters.h"

const char *rs_trace_level_name(rs_trace_level level)
{
    assert(level >= RS_TRACE_SUMMARY && level <= RS_TRACE_BLOCKS);
    static const char *const names[] = {"summary", "frames", "packets", "blocks"};
    return names[level];
}

void rs_append_shell_word(sqlite3_str *line, const char *word)
{
    if (*word && !strpbrk(word, " \t\n\"'\\$`&|;<>()[]{}*?!#~")) {
        sqlite3_str_appendall(line, word);
        return;
    }
    sqlite3_str_appendall(line, "'");
    for (const char *c = word; *c; c++)
        sqlite3_str_appendf(line, *c == '\'' ? "'\\%.1s'" : "%.1s", c);
    sqlite3_str_appendall(line, "'");
}

rs_status rs_catalogue_add_run(rs_store *store, const rs_run_entry *run, int64_t *id, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    sqlite3_str *line = sqlite3_str_new(db);
    for (size_t i = 0; i < run->word_count; i++) {
        sqlite3_str_appendall(line, i ? " " : "");
        rs_append_shell_word(line, run->words[i]);
    }
    char folder[PATH_MAX];
    rs_status status = rs_sql_check(db, sqlite3_str_errcode(line), err);
    if (status == RS_OK)
        status = RS_EXECUTE(
            db, err, "INSERT INTO t_run VALUES (NULL, strftime('%Y-%m-%dT%H:%M:%SZ'), ?,?,?,?,?,?)",
            "ttttii", {.t = sqlite3_str_value(line)}, {.t = getcwd(folder, sizeof folder)},
            {.t = rs_version()}, {.t = rs_vector_path_name(rs_vector_path_in_use())},
            {.i = run->shard}, {.i = run->shards});
    sqlite3_free(sqlite3_str_finish(line));
    *id = sqlite3_last_insert_rowid(db);
    for (size_t i = 0; status == RS_OK && i < run->word_count; i++)
        status = RS_EXECUTE(db, err, "INSERT INTO t_argument VALUES (?,?,?)", "iit", {.i = *id},
                            {.i = (int64_t)i}, {.t = run->words[i]});
    return status;
}

rs_status rs_catalogue_check_vector_path(sqlite3 *db, rs_error *err)
{
    static const char sql[] =
        "SELECT printf('the trace was made with the vector path %s, and this is %s "
        "(RELAYSIM_VECTOR chooses it)', vector_path, ?1) FROM t_run WHERE vector_path != ?1";
    return rs_query_refuse(
        RS_QUERY(db, sql, "t", {.t = rs_vector_path_name(rs_vector_path_in_use())}), err);
}

rs_status rs_file_entry_measure(rs_file_entry *entry, rs_error *err)
{
    FILE *file = fopen(entry->path, "rb");
    if (!file)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", entry->path, strerror(errno));
    unsigned char bytes[1 << 14];
    entry->crc32 = 0;
    entry->size = 0;
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, file)) > 0; entry->size += count)
        entry->crc32 = (uint32_t)crc32_z(entry->crc32, bytes, count);
    const bool failed = ferror(file);
    fclose(file);
    return failed ? RS_FAIL(err, RS_EIO, "%s: cannot read it", entry->path) : RS_OK;
}

rs_status rs_catalogue_check_file(sqlite3 *db, const rs_file_entry *file, rs_error *err)
{
    /* There is one script and one program, whatever they are called. */
    int64_t differs;
    RS_TRY(rs_query_one(RS_QUERY(db,
                                 "SELECT min(crc32 != printf('%08x', ?)) FROM t_file "
                                 "WHERE kind = ? AND (name = ? OR kind IN ('script', 'program'))",
                                 "itt", {.i = file->crc32}, {.t = file->kind},
                                 {.t = basename(file->path)}),
                        &differs, err));
    if (!differs)
        return RS_OK;
    const char *what = strcmp(file->kind, "data") == 0      ? "data file"
                       : strcmp(file->kind, "include") == 0 ? "included script"
                                                            : file->kind;
    return RS_FAIL(err, RS_EINPUT, "the %s %s differs from the one that the trace was made with",
                   what, file->path);
}

rs_status rs_catalogue_add_file(rs_store *store, const rs_file_entry *file, rs_error *err)
{
    return RS_EXECUTE(rs_store_db(store), err,
                      "INSERT OR IGNORE INTO t_file VALUES (?,?,?,?,printf('%08x', ?),?,?)",
                      "ttttiit", {.t = file->kind}, {.t = basename(file->path)}, {.t = file->path},
                      {.t = file->version}, {.i = file->crc32}, {.i = (int64_t)file->size},
                      {.t = file->text});
}

rs_status rs_catalogue_add_point(rs_store *store, const rs_point_entry *point, int64_t *id,
                                 rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    RS_TRY(RS_EXECUTE(db, err,
                      "INSERT INTO t_point (run_id, ordinal, params, seed, level, timed, "
                      "fingerprint) VALUES (?,?,?,?,?,?,?)",
                      "iititii", {.i = point->run}, {.i = point->ordinal}, {.t = point->params},
                      {.i = (int64_t)point->seed}, {.t = rs_trace_level_name(point->level)},
                      {.i = point->timed}, {.i = point->fingerprint}));
    *id = sqlite3_last_insert_rowid(db);
    /* "5 dB" is stored as 5, so that it sorts and compares as a number. */
    static const char parameters[] =
        "INSERT INTO t_parameter SELECT ?, key, CASE WHEN value GLOB '*[0-9]*' AND "
        "lower(ltrim(value, ' +-.0123456789')) = 'db' THEN CAST(value AS NUMERIC) ELSE value END "
        "FROM json_each(?)";
    RS_TRY(RS_EXECUTE(db, err, parameters, "it", {.i = *id}, {.t = point->params}));
    return rs_store_notice_points(store, err);
}

rs_status rs_catalogue_mark_swept(rs_store *store, const char *parameter, rs_error *err)
{
    return RS_EXECUTE(rs_store_db(store), err, "INSERT OR IGNORE INTO t_swept VALUES (?)", "t",
                      {.t = parameter});
}

rs_status rs_catalogue_finish(rs_store *store, rs_error *err)
{
    sqlite3 *db = rs_store_db(store);
    RS_TRY(rs_sql_script(db, err,
                         "INSERT OR IGNORE INTO t_swept SELECT name FROM t_parameter "
                         "GROUP BY name HAVING count(DISTINCT quote(value)) > 1"));
    RS_TRY(rs_parameter_view_create(db, "main", err));
    return rs_parameter_view_warn(db, err);
}
