#include "tools/study/study.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/trace/json.h"
#include "tools/study/guard.h"
#include "tools/study/probe.h"
#include "tools/study/unused.h"

enum { DEFAULT_SEED = 1, DEFAULT_TIMEOUT_S = 60 };

static double first_given(double first, double second, double fallback)
{
    return !isnan(first) ? first : !isnan(second) ? second : fallback;
}

static rs_status run_script(study *self, size_t ordinal, uint64_t seed, bool quiet, script **loaded,
                            rs_error *err)
{
    script_destroy(*loaded);
    *loaded = NULL;
    rs_value overrides;
    rs_arena_reset(&self->overrides);
    RS_TRY(sweep_point(&self->options->grid, ordinal, &self->overrides, &overrides, err));
    const script_request request = {
        .path = self->options->script,
        .overrides = &overrides,
        .seed = seed,
        .plugin_folders = self->options->plugin_folders,
        .plugin_folder_count = self->options->plugin_folder_count,
        .quiet = quiet,
        .stored = self->inputs.scripts,
        .stored_count = self->inputs.script_count,
        .cache = self->cache,
    };
    RS_TRY(script_run(&request, loaded, err));
    return rs_scenario_resolve_study((*loaded)->scenario, err);
}

/* A script may name the seed that its own math.random is to follow, and then runs again. */
static rs_status run_with_own_seed(study *self, size_t ordinal, uint64_t *seed, bool quiet,
                                   script **loaded, rs_error *err)
{
    const uint64_t guess = *seed;
    RS_TRY(run_script(self, ordinal, guess, quiet, loaded, err));
    *seed =
        (uint64_t)first_given(self->options->seed, (*loaded)->scenario->study.seed, DEFAULT_SEED);
    return *seed == guess ? RS_OK : run_script(self, ordinal, *seed, true, loaded, err);
}

rs_status study_open(study *self, rs_error *err)
{
    self->cache = script_cache_create();
    if (!self->cache)
        return RS_OUT_OF_MEMORY(err);
    self->seed = (uint64_t)first_given(self->options->seed, NAN, DEFAULT_SEED);
    const rs_status status = run_with_own_seed(self, 0, &self->seed, true, &self->first_pass, err);
    if (status != RS_OK && !self->quiet) /* again, for what it prints on its way to the fault */
        run_script(self, 0, self->seed, false, &self->first_pass, &(rs_error){0});
    RS_TRY(status);
    return sweep_add_declared(&self->options->grid, &self->first_pass->scenario->study, err);
}

static rs_status make_label(study *self, study_point *point, rs_error *err)
{
    const sweep *grid = &self->options->grid;
    rs_value overrides;
    rs_arena scratch = {0};
    const rs_status status =
        sweep_point(grid, (size_t)point->entry.ordinal, &scratch, &overrides, err);
    const char *label = "";
    for (size_t i = 0; status == RS_OK && label && i < overrides.field_count; i++) {
        const rs_value *value = &overrides.fields[i];
        char brief[RS_VALUE_BRIEF];
        if (rs_value_field(&grid->fixed, value->key))
            continue;
        const char *shown = value->type == RS_VALUE_TEXT    ? value->text
                            : value->type == RS_VALUE_TABLE ? rs_value_json(value, &scratch)
                                                            : rs_value_brief(value, brief);
        label = shown ? rs_arena_format(&scratch, "%s%s%s=%s", label, *label ? " " : "", value->key,
                                        shown)
                      : NULL;
    }
    point->label = label ? rs_arena_text(&self->arena, label) : NULL;
    rs_arena_free(&scratch);
    RS_TRY(status);
    return point->label ? RS_OK : RS_OUT_OF_MEMORY(err);
}

static rs_status keep_description(void *context, const void *chunk, size_t size, rs_error *err)
{
    study_point *point = context;
    unsigned char *grown = realloc(point->description, point->description_size + size);
    if (!grown)
        return RS_OUT_OF_MEMORY(err);
    memcpy(grown + point->description_size, chunk, size);
    point->description = grown;
    point->description_size += size;
    return RS_OK;
}

static rs_status resolve_and_describe(rs_scenario *scenario, study_point *point, rs_error *err)
{
    RS_TRY(rs_scenario_resolve(scenario, point->entry.seed, err));
    rs_recorder recorder = {.level = RS_TRACE_BLOCKS, .sink = keep_description, .context = point};
    const rs_status status = rs_scenario_describe(scenario, point->entry.seed, &recorder, err);
    rs_recorder_free(&recorder);
    return status;
}

static rs_status identify(study *self, rs_point_entry *entry, rs_error *err)
{
    const rs_scenario *scenario = self->loaded->scenario;
    entry->timed = scenario->timed;
    entry->level = self->options->level != RS_UNSET ? (rs_trace_level)self->options->level
                                                    : rs_scenario_default_level(scenario);
    entry->params = rs_value_json(self->loaded->params, &self->arena);
    if (!entry->params)
        return RS_OUT_OF_MEMORY(err);
    entry->fingerprint = (uint32_t)crc32_z(0, (const Bytef *)entry->params, strlen(entry->params));
    return inputs_gather(&self->inputs, self->loaded, &entry->fingerprint, err);
}

static rs_status declare_point(study *self, size_t ordinal, study_point *point, rs_error *err)
{
    *point = (study_point){.entry = {.ordinal = (int64_t)ordinal, .seed = self->seed}};
    RS_TRY(make_label(self, point, err));
    RS_TRY(run_with_own_seed(self, ordinal, &point->entry.seed, self->quiet, &self->loaded, err));
    self->loaded_ordinal = ordinal;
    point->timeout = first_given(self->options->timeout, self->loaded->scenario->study.timeout,
                                 DEFAULT_TIMEOUT_S);
    return RS_OK;
}

static rs_status set_up_guarded(study *self, study_point *point, rs_error *err)
{
    guard_begin(point->entry.ordinal + 1, point->label, point->timeout);
    const rs_status status = resolve_and_describe(self->loaded->scenario, point, err);
    guard_end();
    RS_TRY(status);
    return self->loaded->has_functions ? RS_OK : script_digest(self->loaded, &point->digest, err);
}

/* Fills in the little of the scenario that a stop rule needs. `err` holds the fault. */
static rs_status keep_fault(study *self, study_point *point, rs_error *err)
{
    rs_scenario *scenario = self->loaded->scenario;
    scenario->timed = !isnan(scenario->study.duration);
    scenario->batch_frames = 1;
    self->loaded_ordinal = SIZE_MAX;
    point->fault = rs_arena_text(&self->arena, err->message);
    return point->fault ? RS_OK : RS_OUT_OF_MEMORY(err);
}

/* `ahead` may be NULL. */
static rs_status resolve_point(study *self, size_t ordinal, probe *ahead, study_point *point,
                               rs_error *err)
{
    RS_TRY(declare_point(self, ordinal, point, err));
    const rs_status probed = ahead ? probe_await(ahead, ordinal, point->timeout, err) : RS_OK;
    RS_TRY(probed == RS_OK        ? set_up_guarded(self, point, err)
           : probed == RS_EPLUGIN ? keep_fault(self, point, err)
                                  : probed);
    const rs_scenario *scenario = self->loaded->scenario;
    point->rule = rule_resolve(&self->options->rule, scenario);
    if (probed == RS_OK)
        RS_TRY(rule_check(&point->rule, err));
    if (self->options->shards > 1 && !rule_is_fixed(&point->rule))
        return RS_FAIL(err, RS_EINPUT, "--shard needs a fixed count: give %s, and no other rule",
                       scenario->timed ? "--replications" : "--frames or --replications");
    return identify(self, &point->entry, err);
}

rs_status study_resolve_point(study *self, size_t ordinal, study_point *point, rs_error *err)
{
    return resolve_point(self, ordinal, NULL, point, err);
}

/* Functions of a script have state, which only a fresh run of the script puts back. */
static bool is_loaded(const study *self, size_t ordinal)
{
    return self->loaded && self->loaded_ordinal == ordinal && !self->loaded->has_functions;
}

/* In the probe, which inherits its first point declared. A script with functions runs again, as its
 * watchdog does not survive a fork. An error is left for the supervisor to meet in its turn. */
static void try_point(void *context, size_t ordinal)
{
    study *self = context;
    study_point *point = &self->points[ordinal];
    rs_error err;
    if ((is_loaded(self, ordinal) || declare_point(self, ordinal, point, &err) == RS_OK) &&
        resolve_and_describe(self->loaded->scenario, point, &err) == RS_OK &&
        ordinal + 1 < sweep_size(&self->options->grid))
        identify(self, &point->entry, &err); /* keeps the plugins loaded for the next */
    free(point->description);
}

static int by_ordinal(const void *a, const void *b)
{
    const study_point *first = a, *second = b;
    return (int)(first->entry.ordinal - second->entry.ordinal);
}

static int by_params(const void *a, const void *b)
{
    const study_point *first = a, *second = b;
    const int order = strcmp(first->entry.params, second->entry.params);
    return order ? order : by_ordinal(a, b);
}

/* A --set can make cases alike. They would give the same numbers, to be counted twice. */
static void drop_repeated_points(study *self)
{
    qsort(self->points, self->point_count, sizeof *self->points, by_params);
    size_t kept = 1;
    for (size_t i = 1; i < self->point_count; i++) {
        if (strcmp(self->points[i].entry.params, self->points[kept - 1].entry.params) == 0)
            free(self->points[i].description);
        else
            self->points[kept++] = self->points[i];
    }
    self->point_count = kept;
    qsort(self->points, self->point_count, sizeof *self->points, by_ordinal);
}

rs_status study_prepare(study *self, rs_error *err)
{
    RS_TRY(study_open(self, err));
    const size_t count = sweep_size(&self->options->grid);
    self->points = RS_NEW(&self->arena, study_point, count);
    if (!self->points)
        return RS_OUT_OF_MEMORY(err);
    probe ahead = {.set_up = try_point, .context = self, .point_count = count};
    rs_status status = RS_OK;
    for (size_t i = 0; status == RS_OK && i < count; i++) {
        study_point *point = &self->points[self->point_count++];
        status = resolve_point(self, i, self->keeps_faults ? &ahead : NULL, point, err);
        if (status != RS_OK && count > 1 && point->label)
            rs_error_set(err, status, "%s (at the point %s)", err->message, point->label);
    }
    probe_stop(&ahead);
    RS_TRY(status);
    drop_repeated_points(self);
    return unused_find(self, err);
}

rs_status study_load_point(study *self, const rs_point_entry *point, rs_error *err)
{
    const size_t ordinal = (size_t)point->ordinal;
    if (is_loaded(self, ordinal))
        return RS_OK;
    self->loaded_ordinal = SIZE_MAX;
    RS_TRY(run_script(self, ordinal, point->seed, true, &self->loaded, err));
    RS_TRY(rs_scenario_resolve(self->loaded->scenario, point->seed, err));
    self->loaded_ordinal = ordinal;
    return RS_OK;
}

rs_status study_replicate(study *self, const study_point *point, rs_replication_options options,
                          rs_error *err)
{
    if (point->fault)
        return RS_FAIL(err, RS_EPLUGIN, "%s", point->fault);
    RS_TRY(study_load_point(self, &point->entry, err));
    options.seed = point->entry.seed;
    rs_replication *replication = NULL;
    RS_TRY(rs_replication_create(self->loaded->scenario, &options, &replication, err));
    const rs_status status = rs_replication_run(replication, err);
    rs_replication_destroy(replication);
    return status;
}

void study_free(study *self)
{
    for (size_t i = 0; i < self->point_count; i++)
        free(self->points[i].description);
    script_destroy(self->loaded);
    script_destroy(self->first_pass);
    if (self->cache)
        script_cache_destroy(self->cache);
    inputs_free(&self->inputs);
    rs_arena_free(&self->overrides);
    rs_arena_free(&self->arena);
}
