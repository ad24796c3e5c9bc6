/* relaysim check */
#include <stdio.h>

#include "core/bounds.h"
#include "core/trace/catalogue.h"
#include "core/units.h"
#include "tools/arguments.h"
#include "tools/check/readings.h"
#include "tools/check/setup.h"
#include "tools/columns.h"
#include "tools/commands.h"
#include "tools/script/cache.h"
#include "tools/study/study.h"

static const char usage[] =
    "usage: relaysim check SCENARIO.lua [OPTIONS]\n\n"
    "Runs the script and validates every point of its sweep, as 'relaysim run' would. Then prints\n"
    "one point's set-up: how each data file was read, parameters, nodes, frames, warnings, and\n"
    "each link's distance, delay, loss, delay spread, Doppler and SNR.\n\n"
    "  --at TIME            show nodes and links at this time, such as 90 or '5 min' (default 0)\n"
    "  --all                show every node, group, link and flow of a large network\n"
    "  --point N            show this point of the sweep (default 1)\n"
    "  --set KEY=VALUE      these four are as for 'relaysim run'\n"
    "  --sweep KEY=A,B,C\n"
    "  --seed N\n"
    "  --plugin-path DIR\n";

enum { AT = FIRST_LONG_OPTION, ALL, POINT, SET, SWEEP, SEED, PLUGIN_PATH };

typedef struct checker {
    run_options options;
    study work;
    double time_s, point;
    bool all;
} checker;

static rs_status read_time(const char *text, double *time_s, rs_error *err)
{
    if (rs_parse_quantity(text, RS_UNIT_TIME, 0, time_s, err) != RS_OK) {
        rs_error_prefix(err, "--at");
        return RS_EINPUT;
    }
    if (*time_s < 0 || *time_s > RS_MAX_DURATION_S)
        return RS_FAIL(err, RS_EINPUT, "--at is \"%s\"; expected 0 to %.0f s", text,
                       RS_MAX_DURATION_S);
    return RS_OK;
}

static rs_status take_option(void *context, int option, const char *value, rs_error *err)
{
    checker *self = context;
    switch (option) {
    case AT:
        return read_time(value, &self->time_s, err);
    case ALL:
        self->all = true;
        return RS_OK;
    case POINT:
        return read_count("--point", value, 1, RS_MAX_POINTS, &self->point, err);
    case SET:
        return sweep_add_set(&self->options.grid, value, err);
    case SWEEP:
        return sweep_add_axis(&self->options.grid, value, err);
    case SEED:
        return read_count("--seed", value, 0, RS_MAX_COUNT, &self->options.seed, err);
    default:
        return run_options_add_plugin_folder(&self->options, value, err);
    }
}

static rs_status print_study(checker *self, const study_point *point, rs_error *err)
{
    const rs_scenario *scenario = self->work.loaded->scenario;
    const char *rule = rule_text(&point->rule, &self->work.arena);
    if (!rule)
        return RS_OUT_OF_MEMORY(err);
    puts("\nStudy");
    if (scenario->timed)
        printf("  a replication is %.10g s of network time, with a warm-up of %.10g s\n",
               scenario->study.duration, scenario->study.warmup);
    else
        printf("  a replication is %lld independent frames in %zu lane%s, all at time 0\n",
               (long long)scenario->batch_frames, scenario->lanes, scenario->lanes == 1 ? "" : "s");
    printf("  stops at %s; seed %llu; trace level %s\n", rule,
           (unsigned long long)point->entry.seed, rs_trace_level_name(point->entry.level));
    return RS_OK;
}

static rs_status show_point(checker *self, rs_error *err)
{
    study *work = &self->work;
    if (self->point > (double)work->point_count)
        return RS_FAIL(err, RS_EINPUT, "--point is %.0f, but the study has %zu", self->point,
                       work->point_count);
    const study_point *point = &work->points[(size_t)self->point - 1];
    script_cache_forget_uses(work->cache); /* a fresh run marks the files of this point alone */
    work->loaded_ordinal = SIZE_MAX;
    RS_TRY(study_load_point(work, &point->entry, err));
    if (work->point_count > 1) {
        printf("%s has %zu points, all valid. This is point %.0f: ", self->options.script,
               work->point_count, self->point);
        print_harmless(point->label, stdout);
        putchar('\n');
    } else {
        printf("%s is valid.\n", self->options.script);
    }
    readings_print(work->cache);
    if (*work->unused) {
        fputs("Warning: ", stdout);
        print_harmless(work->unused, stdout);
        putchar('\n');
    }
    RS_TRY(setup_print(work->loaded, point->entry.seed, self->time_s, self->all, err));
    return print_study(self, point, err);
}

/* A script may be there just to print what a data file holds. */
static bool only_reads_files(const script *loaded)
{
    return loaded && loaded->input_count > 1 && rs_scenario_is_empty(loaded->scenario);
}

static rs_status run(checker *self, int argc, char **argv, rs_error *err)
{
    static const struct option options[] = {
        {"at", required_argument, NULL, AT},
        {"all", no_argument, NULL, ALL},
        {"point", required_argument, NULL, POINT},
        {"set", required_argument, NULL, SET},
        {"sweep", required_argument, NULL, SWEEP},
        {"seed", required_argument, NULL, SEED},
        {"plugin-path", required_argument, NULL, PLUGIN_PATH},
        {0},
    };
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, options, take_option}, self, &rest,
                          err));
    if (rest.helped)
        return RS_OK;
    if (rest.count != 1)
        return USAGE_ERROR(err, "check", "expected one scenario script");
    self->options.script = rest.words[0];
    const rs_status status = study_prepare(&self->work, err);
    if (status == RS_EINPUT && self->work.cache) /* a misread file may be the cause */
        readings_print(self->work.cache);
    if (status == RS_EINPUT && only_reads_files(self->work.first_pass)) {
        fputs("relaysim: note: the script reads files, and declares no network\n", stderr);
        return RS_OK;
    }
    RS_TRY(status);
    return show_point(self, err);
}

int command_check(int argc, char **argv)
{
    checker self = {.options = run_options_none(), .point = 1};
    self.work.options = &self.options;
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    study_free(&self.work);
    sweep_free(&self.options.grid);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
