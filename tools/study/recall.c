#include "tools/study/recall.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static rs_status recall_command(const recall_request *request, study *work, rs_error *err)
{
    static const char from[] = "SELECT word, count(*) OVER () FROM t_argument JOIN t_point USING "
                               "(run_id) WHERE point_id = ? AND position > 0 ORDER BY position";
    rs_query query = RS_QUERY(request->trace, from, "i", {.i = request->point});
    char **words = NULL;
    int count = 0;
    while (rs_query_next(&query)) {
        if (!words)
            words = RS_NEW(&work->arena, char *, (size_t)rs_query_int(&query, 1) + 1);
        if (words)
            words[count] = rs_arena_text(&work->arena, rs_query_text(&query, 0));
        if (!words || !words[count++])
            query.code = SQLITE_NOMEM;
    }
    RS_TRY(rs_query_end(&query, err));
    if (!words || !words[0] || strcmp(words[0], "run") != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "the trace was not made by 'relaysim run'; name the one that was");
    return run_options_read(count, words, work->options, err);
}

static rs_status recall_scripts(sqlite3 *trace, study *work, rs_error *err)
{
    RS_TRY(rs_query_one_text(
        rs_query_start(trace, "SELECT path FROM t_file WHERE kind = 'script'", "", NULL),
        &work->arena, &work->options->script, err));
    rs_query query = rs_query_start(
        trace, "SELECT path, text, crc32, bytes FROM t_file WHERE text IS NOT NULL", "", NULL);
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&query)) {
        const script_input stored = {rs_query_text(&query, 0), rs_query_text(&query, 1),
                                     (uint32_t)strtoul(rs_query_text(&query, 2), NULL, 16),
                                     (size_t)rs_query_int(&query, 3)};
        status = inputs_keep_script(&work->inputs, &stored, err);
    }
    return rs_query_finish(&query, status, err);
}

static rs_status add_folder_of(study *work, const char *plugin, rs_error *err)
{
    char *path = rs_arena_text(&work->arena, plugin);
    if (!path)
        return RS_OUT_OF_MEMORY(err);
    if (access(path, R_OK) != 0 || work->options->plugin_folder_count == MAX_PLUGIN_FOLDERS)
        return RS_OK;
    return run_options_add_plugin_folder(work->options, dirname(path), err);
}

static rs_status recall_plugin_folders(const recall_request *request, study *work, rs_error *err)
{
    rs_status status = RS_OK;
    work->options->plugin_folder_count = 0;
    for (size_t i = 0; i < request->plugin_folder_count; i++)
        RS_TRY(run_options_add_plugin_folder(work->options, request->plugin_folders[i], err));
    rs_query query =
        rs_query_start(request->trace, "SELECT path FROM t_file WHERE kind = 'plugin'", "", NULL);
    while (status == RS_OK && rs_query_next(&query))
        status = add_folder_of(work, rs_query_text(&query, 0), err);
    return rs_query_finish(&query, status, err);
}

rs_status recall_point(const recall_request *request, study *work, rs_error *err)
{
    RS_TRY(recall_command(request, work, err));
    if (request->script)
        work->options->script = request->script;
    else
        RS_TRY(recall_scripts(request->trace, work, err));
    RS_TRY(recall_plugin_folders(request, work, err));
    work->options->level = RS_TRACE_BLOCKS;
    work->options->shard = work->options->shards = 1;
    RS_TRY(study_open(work, err));

    int64_t ordinal;
    RS_TRY(rs_query_one(RS_QUERY(request->trace, "SELECT ordinal FROM t_point WHERE point_id = ?",
                                 "i", {.i = request->point}),
                        &ordinal, err));
    if ((size_t)ordinal >= sweep_size(&work->options->grid))
        return RS_FAIL(err, RS_EINPUT, "the script's sweep no longer has this point");
    work->points = RS_NEW(&work->arena, study_point, 1);
    if (!work->points)
        return RS_OUT_OF_MEMORY(err);
    work->point_count = 1;
    RS_TRY(study_resolve_point(work, (size_t)ordinal, work->points, err));
    return rs_query_refuse(RS_QUERY(request->trace,
                                    "SELECT 'the script now gives the point other parameters' "
                                    "FROM t_point WHERE point_id = ? AND params != ?",
                                    "it", {.i = request->point}, {.t = work->points->entry.params}),
                           err);
}
