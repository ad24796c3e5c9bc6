/* relaysim replay */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/bounds.h"
#include "tools/arguments.h"
#include "tools/commands.h"
#include "tools/kit/crash_report.h"
#include "tools/study/child.h"
#include "tools/study/enrol.h"
#include "tools/study/recall.h"
#include "tools/study/results.h"
#include "tools/study/sigmf.h"

static const char usage[] =
    "usage: relaysim replay TRACE.db [--point P] [--replication R] [OPTIONS]\n\n"
    "Repeats one replication exactly, in this process, and writes its trace at the level\n"
    "'blocks'. The script and the command line are taken from TRACE.db.\n\n"
    "  --point P          its point_id, from 1 (default 1)\n"
    "  --replication R    from 0 (default 0)\n"
    "  -o, --output FILE  the new trace; by default TRACE-pP-rR.db, here\n"
    "  --force            overwrite that trace, and recordings\n"
    "  --sigmf DIR        write what each node heard there, as SigMF recordings\n"
    "  --lane N           which of the frames that run side by side to record (default 0)\n"
    "  --script FILE      run this copy of the script, as when its data files have moved\n"
    "  --plugin-path DIR  look for schemes here first\n";

enum { POINT = FIRST_LONG_OPTION, REPLICATION, FORCE, SIGMF, LANE, SCRIPT, PLUGIN_PATH };

static const struct option known[] = {
    {"output", required_argument, NULL, 'o'},
    {"point", required_argument, NULL, POINT},
    {"replication", required_argument, NULL, REPLICATION},
    {"force", no_argument, NULL, FORCE},
    {"sigmf", required_argument, NULL, SIGMF},
    {"lane", required_argument, NULL, LANE},
    {"script", required_argument, NULL, SCRIPT},
    {"plugin-path", required_argument, NULL, PLUGIN_PATH},
    {0},
};

typedef struct replay {
    double point, replication, lane;
    const char *source, *sigmf_folder;
    run_options given;    /* the output, the script and the plugin folders of this command */
    run_options original; /* of the run that made the point */
    study work;
    sqlite3 *trace;
    rs_store *store;
    sigmf_writer *recordings;
    rs_error failure; /* of the replication itself */
} replay;

static rs_status take(void *context, int option, const char *value, rs_error *err)
{
    replay *self = context;
    switch (option) {
    case POINT:
        return read_count("--point", value, 1, RS_MAX_COUNT, &self->point, err);
    case REPLICATION:
        return read_count("--replication", value, 0, RS_MAX_COUNT, &self->replication, err);
    case LANE:
        return read_count("--lane", value, 0, RS_MAX_LANES - 1, &self->lane, err);
    case PLUGIN_PATH:
        return run_options_add_plugin_folder(&self->given, value, err);
    case FORCE:
        self->given.mode = RS_TRACE_REPLACE;
        return RS_OK;
    case SIGMF:
        self->sigmf_folder = value;
        return RS_OK;
    case SCRIPT:
        self->given.script = value;
        return RS_OK;
    default:
        self->given.trace = value;
        return RS_OK;
    }
}

static rs_status check_request(replay *self, rs_error *err)
{
    static const char missing[] =
        "SELECT printf('%s has no point %d; it has 1 to %d', ?3, ?1, (SELECT count(*) "
        "FROM t_point)) "
        "WHERE ?1 NOT IN (SELECT point_id FROM t_point) UNION ALL "
        "SELECT printf('%s has no replication %d of point %d; see its view ''replications''', "
        "?3, ?2, ?1) WHERE (?1, ?2) NOT IN (SELECT point_id, replication FROM t_replication)";
    RS_TRY(rs_query_refuse(RS_QUERY(self->trace, missing, "rrt", {.r = self->point},
                                    {.r = self->replication}, {.t = self->source}),
                           err));
    char ending[64];
    snprintf(ending, sizeof ending, "-p%.0f-r%.0f.db", self->point, self->replication);
    if (!self->given.trace)
        self->given.trace = name_here(self->source, ending, &self->work.arena);
    if (!self->given.trace)
        return RS_OUT_OF_MEMORY(err);
    if (is_same_file(self->source, self->given.trace))
        return RS_FAIL(err, RS_EINPUT, "%s: a replay cannot replace its own source", self->source);
    return RS_OK;
}

/* Not a refusal: a build for the debugger, or a mended plugin, is what replay is for. */
static rs_status only_note(rs_status status, const rs_error *err)
{
    if (status != RS_EINPUT)
        return status;
    fprintf(stderr, "relaysim: note: %s\n", err->message);
    return RS_OK;
}

static rs_status note_differences(const replay *self, rs_error *err)
{
    const study_inputs *inputs = &self->work.inputs;
    for (size_t i = 0; i < inputs->file_count; i++)
        RS_TRY(only_note(rs_catalogue_check_file(self->trace, &inputs->files[i], err), err));
    return only_note(rs_catalogue_check_vector_path(self->trace, err), err);
}

static rs_status open_recordings(replay *self, rs_error *err)
{
    const rs_scenario *scenario = self->work.loaded->scenario;
    if (self->lane >= (double)scenario->lanes)
        return RS_FAIL(err, RS_EINPUT, "--lane is %.0f; this point has the lanes 0 to %zu",
                       self->lane, scenario->lanes - 1);
    const sigmf_options options = {
        self->sigmf_folder,
        rs_arena_format(&self->work.arena, "%s, point %.0f, replication %.0f, lane %.0f",
                        basename(self->source), self->point, self->replication, self->lane),
        (size_t)self->lane, self->given.mode == RS_TRACE_REPLACE};
    if (!options.origin)
        return RS_OUT_OF_MEMORY(err);
    return sigmf_open(&scenario->network, &options, &self->recordings, err);
}

/* What led up to a failure stays in the new trace. */
static rs_status repeat(replay *self, rs_error *err)
{
    const study_point *point = self->work.points;
    rs_store_place place = {self->store, point->id, (int64_t)self->replication};
    rs_recorder recorder = {.level = RS_TRACE_BLOCKS, .sink = rs_store_add_rows, .context = &place};
    rs_replication_options options = {.index = (uint64_t)self->replication,
                                      .recorder = &recorder,
                                      .observer = sigmf_observer(self->recordings),
                                      .checked = true};
    RS_TRY(rs_query_one(
        RS_QUERY(self->trace,
                 "SELECT frame_limit FROM t_replication WHERE point_id = ? AND replication = ?",
                 "rr", {.r = self->point}, {.r = self->replication}),
        &options.frames, err));
    const double cpu_s = cpu_seconds();
    self->failure.status = study_replicate(&self->work, point, options, &self->failure);
    const rs_status written = rs_recorder_flush(&recorder, err);
    rs_recorder_free(&recorder);
    RS_TRY(written);
    const char *failure = self->failure.status == RS_OK ? NULL : self->failure.message;
    RS_TRY(rs_store_end_replication(
        &place, &(rs_replication_end){options.frames, cpu_seconds() - cpu_s, failure}, err));
    RS_TRY(rs_store_set_stop_reason(self->store, point->id, failure ? "failed" : "replay", err));
    return rs_store_commit(self->store, err);
}

static rs_status read_counts(replay *self, sqlite3 *db, double point, const char **counts,
                             rs_error *err)
{
    static const char sql[] =
        "SELECT group_concat(printf('%d %d %d %d %d', receiver, frames, bit_errors, bit_ee, "
        "block_errors)) FROM t_error_total WHERE point_id = ? AND replication = ?";
    return rs_query_one_text(RS_QUERY(db, sql, "rr", {.r = point}, {.r = self->replication}),
                             &self->work.arena, counts, err);
}

static rs_status compare_counts(replay *self, rs_error *err)
{
    const char *then, *now;
    RS_TRY(read_counts(self, self->trace, self->point, &then, err));
    RS_TRY(read_counts(self, rs_store_db(self->store), 1, &now, err));
    if (*then && strcmp(then, now) != 0)
        rs_error_set(&self->failure, RS_EPLUGIN,
                     "its counts differ from those in %s; unless a file has changed, a scheme "
                     "keeps state between replications or reads memory that it has not written",
                     self->source);
    return RS_OK;
}

static rs_status run(replay *self, int argc, char **argv, rs_error *err)
{
    RS_TRY(rs_trace_read(self->source, &self->trace, err));
    RS_TRY(check_request(self, err));
    RS_TRY(
        recall_point(&(recall_request){self->trace, (int64_t)self->point, self->given.script,
                                       self->given.plugin_folders, self->given.plugin_folder_count},
                     &self->work, err));
    RS_TRY(note_differences(self, err));
    RS_TRY(inputs_protect(&self->work.inputs, self->given.trace, err));
    if (self->sigmf_folder)
        RS_TRY(open_recordings(self, err));
    RS_TRY(rs_store_open(self->given.trace, self->given.mode, &self->store, err));
    RS_TRY(enrol_study(&self->work, self->store, argc, argv, err));
    RS_TRY(repeat(self, err));
    return self->failure.status == RS_OK ? compare_counts(self, err) : RS_OK;
}

static int finish(replay *self, rs_status status, rs_error *err)
{
    rs_error later;
    const rs_status recorded = sigmf_close(self->recordings, status == RS_OK ? err : &later);
    status = rs_store_close(self->store, status == RS_OK ? recorded : status, err);
    sqlite3_close(self->trace);
    if (status != RS_OK || print_results(self->given.trace, err) != RS_OK)
        return report_error(err);
    if (self->failure.status == RS_OK)
        return EXIT_DONE;
    rs_error_prefix(&self->failure, "point %.0f, replication %.0f", self->point, self->replication);
    report_error(&self->failure);
    return EXIT_FAILED;
}

int command_replay(int argc, char **argv)
{
    replay self = {.point = 1, .work.options = &self.original};
    rs_error err;
    operands rest;
    rs_status status =
        arguments_read(argc, argv, &(argument_syntax){usage, known, take}, &self, &rest, &err);
    if (status == RS_OK && !rest.helped && rest.count != 1)
        status = USAGE_ERROR(&err, "replay", "expected one trace");
    if (status != RS_OK || rest.helped)
        return status == RS_OK ? EXIT_DONE : report_error(&err);
    self.source = rest.words[0];
    crash_report_enable(NULL);
    setenv("PYTHONBREAKPOINT", "pdb.set_trace", 0); /* other commands pass over breakpoint() */
    const int exit_status = finish(&self, run(&self, argc, argv, &err), &err);
    study_free(&self.work);
    sweep_free(&self.original.grid);
    return exit_status;
}
