#include "tools/study/options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/bounds.h"
#include "core/units.h"
#include "tools/arguments.h"

static const char usage[] =
    "usage: relaysim run SCENARIO.lua [OPTIONS]\n\n"
    "Runs every point of a study, prints its results and writes a trace.\n\n"
    "  -o, --output TRACE.db  the trace; by default the script's name with .db, here\n"
    "  --force                overwrite the trace if it exists\n"
    "  --resume               go on with the trace, or extend it with more frames or points\n"
    "  --trace LEVEL          summary, frames, packets or blocks; each includes those before\n"
    "  --set KEY=VALUE        override a parameter of the script; commas make a list\n"
    "  --sweep KEY=A,B,C      a point for each value; or KEY=FROM:STEP:TO\n"
    "  --seed N               of every random stream (default 1)\n"
    "  -j, --workers N        processes that simulate (default: one for each core)\n"
    "  --plugin-path DIR      look for schemes here first\n"
    "  --timeout TIME         give up a replication whose clock stands still this long (60 s)\n"
    "  --shard I/N            run part I of N, for 'relaysim merge' to join\n\n"
    "A point stops at the first of these that is met. Any of the first four replaces the\n"
    "script's own. With none, it stops at a precision of 10 %, or after one replication if the\n"
    "scenario has flows or a duration.\n\n"
    "  --frames N             exactly N frames\n"
    "  --replications N       exactly N replications\n"
    "  --errors N             N frames, or code words, in error at every receiver\n"
    "  --precision X          the 95 % interval is within X, as 0.05 or 5%, of every BER (or word\n"
    "                         error rate), probability and mean; NAME=X for one, as outage=5%\n"
    "  --max-frames N         the cap on the last two\n";

enum {
    SET = FIRST_LONG_OPTION,
    SWEEP,
    SEED,
    LEVEL,
    PLUGIN_PATH,
    FORCE,
    RESUME,
    SHARD,
    TIMEOUT,
    FRAMES,
    REPLICATIONS,
    ERRORS,
    PRECISION,
    MAX_FRAMES,
};

static const struct option known[] = {
    {"output", required_argument, NULL, 'o'},
    {"workers", required_argument, NULL, 'j'},
    {"set", required_argument, NULL, SET},
    {"sweep", required_argument, NULL, SWEEP},
    {"seed", required_argument, NULL, SEED},
    {"trace", required_argument, NULL, LEVEL},
    {"plugin-path", required_argument, NULL, PLUGIN_PATH},
    {"force", no_argument, NULL, FORCE},
    {"resume", no_argument, NULL, RESUME},
    {"shard", required_argument, NULL, SHARD},
    {"timeout", required_argument, NULL, TIMEOUT},
    {"frames", required_argument, NULL, FRAMES},
    {"replications", required_argument, NULL, REPLICATIONS},
    {"errors", required_argument, NULL, ERRORS},
    {"precision", required_argument, NULL, PRECISION},
    {"max-frames", required_argument, NULL, MAX_FRAMES},
    {0},
};

static rs_status read_level(run_options *options, const char *text, rs_error *err)
{
    static const rs_param level = {
        .name = "the level", .type = RS_PARAM_CHOICE, .choices = RS_TRACE_LEVEL_NAMES};
    const rs_value value = {.type = RS_VALUE_TEXT, .place = "--trace", .text = text};
    return rs_param_read(&(rs_reader){&options->grid.arena, 0, err}, &value, "run", &level,
                         &options->level);
}

static rs_status read_precision(const char *text, stop_rule *rule, rs_error *err)
{
    const char *equals = strchr(text, '='), *end;
    snprintf(rule->subject, sizeof rule->subject, "%.*s", equals ? (int)(equals - text) : 0, text);
    double *precision = &rule->precision;
    if (rs_parse_number(equals ? equals + 1 : text, precision, &end)) {
        const bool percent = strcmp(end + strspn(end, " "), "%") == 0;
        *precision /= percent ? 100 : 1;
        if ((percent || !*end) && *precision > 0 && *precision < 1)
            return RS_OK;
    }
    return RS_FAIL(err, RS_EINPUT,
                   "--precision is \"%s\"; expected a share between 0 and 1, such as 0.05 or 5%%",
                   text);
}

static rs_status read_timeout(const char *text, double *timeout, rs_error *err)
{
    if (rs_parse_quantity(text, RS_UNIT_TIME, 0, timeout, err) != RS_OK || *timeout <= 0 ||
        *timeout > RS_MAX_DURATION_S)
        return RS_FAIL(err, RS_EINPUT, "--timeout is \"%s\"; expected a time such as 30 or 5min",
                       text);
    return RS_OK;
}

static rs_status read_shard(run_options *options, const char *text, rs_error *err)
{
    char *end;
    options->shard = strtol(text, &end, 10);
    options->shards = *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (*end || options->shard < 1 || options->shard > options->shards ||
        options->shards > RS_MAX_SHARDS)
        return RS_FAIL(err, RS_EINPUT,
                       "--shard is \"%s\"; expected I/N, with I from 1 to N and N at most %d", text,
                       RS_MAX_SHARDS);
    return RS_OK;
}

static rs_status read_mode(run_options *options, rs_trace_mode mode, rs_error *err)
{
    if (options->mode != RS_TRACE_NEW && options->mode != mode)
        return RS_FAIL(err, RS_EINPUT,
                       "--force discards the trace and --resume keeps it; give one");
    options->mode = mode;
    return RS_OK;
}

rs_status run_options_add_plugin_folder(run_options *options, const char *folder, rs_error *err)
{
    if (options->plugin_folder_count == MAX_PLUGIN_FOLDERS)
        return RS_FAIL(err, RS_EINPUT, "there are more than %d plugin folders", MAX_PLUGIN_FOLDERS);
    options->plugin_folders[options->plugin_folder_count++] = folder;
    return RS_OK;
}

static rs_status take(void *context, int option, const char *value, rs_error *err)
{
    run_options *options = context;
    stop_rule *rule = &options->rule;
    switch (option) {
    case 'o':
        options->trace = value;
        return RS_OK;
    case 'j':
        return read_count("-j", value, 0, RS_MAX_WORKERS, &options->workers, err);
    case SET:
        return sweep_add_set(&options->grid, value, err);
    case SWEEP:
        return sweep_add_axis(&options->grid, value, err);
    case SEED:
        return read_count("--seed", value, 0, RS_MAX_COUNT, &options->seed, err);
    case LEVEL:
        return read_level(options, value, err);
    case PLUGIN_PATH:
        return run_options_add_plugin_folder(options, value, err);
    case FORCE:
    case RESUME:
        return read_mode(options, option == FORCE ? RS_TRACE_REPLACE : RS_TRACE_EXTEND, err);
    case SHARD:
        return read_shard(options, value, err);
    case TIMEOUT:
        return read_timeout(value, &options->timeout, err);
    case FRAMES:
        return read_count("--frames", value, 1, RS_MAX_COUNT, &rule->frames, err);
    case REPLICATIONS:
        return read_count("--replications", value, 1, RS_MAX_COUNT, &rule->replications, err);
    case ERRORS:
        return read_count("--errors", value, 1, RS_MAX_COUNT, &rule->errors, err);
    case MAX_FRAMES:
        return read_count("--max-frames", value, 1, RS_MAX_COUNT, &rule->max_frames, err);
    default:
        return read_precision(value, rule, err);
    }
}

const char *name_here(const char *path, const char *ending, rs_arena *arena)
{
    const char *name = basename(path), *dot = strrchr(name, '.');
    return rs_arena_format(arena, "%.*s%s", (int)(dot ? (size_t)(dot - name) : strlen(name)), name,
                           ending);
}

static const char *default_trace(run_options *options)
{
    char ending[32] = ".db";
    if (options->shards > 1)
        snprintf(ending, sizeof ending, "-%lld.db", (long long)options->shard);
    return name_here(options->script, ending, &options->grid.arena);
}

run_options run_options_none(void)
{
    return (run_options){.rule = {.frames = NAN,
                                  .replications = NAN,
                                  .errors = NAN,
                                  .precision = NAN,
                                  .max_frames = NAN},
                         .seed = NAN,
                         .workers = NAN,
                         .timeout = NAN,
                         .level = RS_UNSET,
                         .shard = 1,
                         .shards = 1};
}

rs_status run_options_read(int argc, char **argv, run_options *options, rs_error *err)
{
    *options = run_options_none();
    char **words = RS_NEW(&options->grid.arena, char *, (size_t)argc + 1);
    if (!words)
        return RS_OUT_OF_MEMORY(err);
    memcpy(words, argv, (size_t)argc * sizeof *words); /* reading reorders them */
    operands rest;
    RS_TRY(
        arguments_read(argc, words, &(argument_syntax){usage, known, take}, options, &rest, err));
    options->helped = rest.helped;
    if (rest.helped)
        return RS_OK;
    if (rest.count != 1)
        return USAGE_ERROR(err, "run", "expected one scenario script, and found %zu", rest.count);
    options->script = rest.words[0];
    if (!options->trace)
        options->trace = default_trace(options);
    return options->trace ? RS_OK : RS_OUT_OF_MEMORY(err);
}
