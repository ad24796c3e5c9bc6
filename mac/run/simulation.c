#include <relaysim/simulation.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/array.h"
#include "core/trace/catalogue.h"
#include "core/vector.h"
#include "mac/run/line.h"
#include "mac/run/replication.h"

typedef enum stage { DECLARING, STARTED, FINISHED, SPOILT } stage;

struct rs_simulation {
    stage stage;
    rs_scenario *scenario;
    rs_replication *replication;
    rs_recorder recorder;
    rs_store_place place; /* its store is NULL without a trace */
    rs_tally tally;
    int64_t frames;
};

static rs_status require(const rs_simulation *simulation, stage needed, const char *call,
                         rs_error *err)
{
    static const char *const when[] = {"before rs_simulation_start",
                                       "once rs_simulation_start has succeeded, until the run ends",
                                       "once rs_simulation_run has succeeded"};
    return simulation->stage == needed
               ? RS_OK
               : RS_FAIL(err, RS_EINPUT, "%s is legal only %s", call, when[needed]);
}

rs_status rs_simulation_create(rs_simulation **result, rs_error *err)
{
    *result = calloc(1, sizeof **result);
    if (!*result)
        return RS_OUT_OF_MEMORY(err);
    const rs_status status = rs_scenario_create("simulation", &(*result)->scenario, err);
    if (status != RS_OK) {
        free(*result);
        *result = NULL;
    }
    return status;
}

void rs_simulation_destroy(rs_simulation *simulation)
{
    if (!simulation)
        return;
    rs_error ignored;
    rs_store_close(simulation->place.store, RS_OK, &ignored);
    rs_replication_destroy(simulation->replication);
    rs_recorder_free(&simulation->recorder);
    rs_tally_free(&simulation->tally);
    rs_scenario_destroy(simulation->scenario);
    free(simulation);
}

rs_status rs_simulation_add_plugin_folder(rs_simulation *simulation, const char *folder,
                                          rs_error *err)
{
    RS_TRY(require(simulation, DECLARING, __func__, err));
    rs_scenario *scenario = simulation->scenario;
    return rs_plugin_path_add(&scenario->plugin_path, folder, &scenario->arena, err);
}

rs_status rs_simulation_declare(rs_simulation *simulation, rs_error *err, const char *format, ...)
{
    RS_TRY(require(simulation, DECLARING, __func__, err));
    va_list args;
    va_start(args, format);
    const rs_status status = rs_scenario_declare_line(simulation->scenario, err, format, args);
    va_end(args);
    return status;
}

static rs_status take_rows(void *context, const void *chunk, size_t size, rs_error *err)
{
    rs_simulation *simulation = context;
    rs_row row;
    for (size_t offset = 0; rs_chunk_next_row(chunk, size, &offset, &row);)
        RS_TRY(rs_tally_add(&simulation->tally, &row, err));
    return simulation->place.store ? rs_store_add_rows(&simulation->place, chunk, size, err)
                                   : RS_OK;
}

static rs_status check_study(const rs_study_spec *study, rs_error *err)
{
    static const char *const for_the_command[] = {
        "replications", "errors", "precision", "max_frames", "timeout", "sweep", "cases"};
    for (size_t i = 0; i < RS_COUNT(for_the_command); i++)
        if (rs_value_field(study->declared, for_the_command[i]))
            return RS_FAIL_AT(err, study->declared,
                              "study: %s is for 'relaysim run'; a simulation is one replication",
                              for_the_command[i]);
    if (isnan(study->frames) && isnan(study->duration))
        return RS_FAIL_AT(err, study->declared, "study needs frames or a duration");
    return RS_OK;
}

static rs_status open_trace(rs_simulation *simulation, const char *path, uint64_t seed,
                            rs_error *err)
{
    const rs_scenario *scenario = simulation->scenario;
    RS_TRY(rs_store_open(path, RS_TRACE_NEW, &simulation->place.store, err));
    rs_store *store = simulation->place.store;
    rs_point_entry point = {.params = "{}",
                            .seed = seed,
                            .level = simulation->recorder.level,
                            .timed = scenario->timed};
    const char *const command = "librelaysim";
    RS_TRY(rs_catalogue_add_run(store, &(rs_run_entry){&command, 1, 1, 1}, &point.run, err));
    for (size_t g = 0; g < scenario->network.group_count; g++) {
        const rs_module *module = &scenario->network.groups[g].module;
        if (g > 0 && strcmp(module->file, scenario->network.groups[g - 1].module.file) == 0)
            continue;
        rs_file_entry file = {
            .kind = "plugin", .path = module->file, .version = module->plugin.version};
        RS_TRY(rs_file_entry_measure(&file, err));
        RS_TRY(rs_catalogue_add_file(store, &file, err));
        for (size_t i = 0; module->bridged && module->bridged->imports[i]; i++) {
            file = (rs_file_entry){.kind = "plugin", .path = module->bridged->imports[i]};
            RS_TRY(rs_file_entry_measure(&file, err));
            RS_TRY(rs_catalogue_add_file(store, &file, err));
        }
    }
    RS_TRY(rs_catalogue_add_point(store, &point, &simulation->place.point, err));
    RS_TRY(rs_scenario_describe(scenario, seed, &simulation->recorder, err));
    RS_TRY(rs_catalogue_finish(store, err));
    return rs_store_commit(store, err);
}

rs_status rs_simulation_start(rs_simulation *simulation, const char *trace, rs_error *err)
{
    RS_TRY(require(simulation, DECLARING, __func__, err));
    simulation->stage = SPOILT;
    RS_TRY(rs_vector_path_check(err));
    rs_scenario *scenario = simulation->scenario;
    RS_TRY(rs_scenario_resolve_study(scenario, err));
    RS_TRY(check_study(&scenario->study, err));
    const uint64_t seed = isnan(scenario->study.seed) ? 1 : (uint64_t)scenario->study.seed;
    RS_TRY(rs_scenario_resolve(scenario, seed, err));
    simulation->frames = isnan(scenario->study.frames) ? 0 : (int64_t)scenario->study.frames;
    simulation->recorder = (rs_recorder){
        .level = trace ? rs_scenario_default_level(scenario) : RS_TRACE_SUMMARY,
        .sink = take_rows,
        .context = simulation,
    };
    if (trace)
        RS_TRY(open_trace(simulation, trace, seed, err));
    const rs_replication_options options = {.seed = seed,
                                            .frames = simulation->frames,
                                            .recorder = &simulation->recorder,
                                            .one_timeline = true};
    RS_TRY(rs_replication_create(scenario, &options, &simulation->replication, err));
    simulation->stage = STARTED;
    return RS_OK;
}

rs_events *rs_simulation_events(rs_simulation *simulation)
{
    return simulation->replication ? rs_replication_events(simulation->replication) : NULL;
}

static rs_status find_node(const rs_simulation *simulation, const char *name, const char *call,
                           int *node, rs_error *err)
{
    const rs_value value = {.type = RS_VALUE_TEXT, .place = "simulation", .text = name};
    return rs_network_find_node(&simulation->scenario->network, &value, call, node, err);
}

rs_status rs_simulation_position(rs_simulation *simulation, const char *name, double position[3],
                                 rs_error *err)
{
    int node;
    RS_TRY(require(simulation, STARTED, __func__, err));
    RS_TRY(find_node(simulation, name, __func__, &node, err));
    const rs_time now =
        simulation->scenario->timed ? rs_events_now(rs_simulation_events(simulation)) : 0;
    return rs_phy_position(rs_replication_phy(simulation->replication), node, rs_time_seconds(now),
                           position, err);
}

static rs_status complete_trace(rs_simulation *simulation, double cpu_s, rs_error *err)
{
    const rs_store_place *place = &simulation->place;
    RS_TRY(rs_store_end_replication(place, &(rs_replication_end){simulation->frames, cpu_s, NULL},
                                    err));
    RS_TRY(rs_store_set_stop_reason(place->store, place->point, "replications", err));
    return rs_store_commit(place->store, err);
}

static double thread_cpu_s(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

rs_status rs_simulation_run(rs_simulation *simulation, rs_error *err)
{
    RS_TRY(require(simulation, STARTED, __func__, err));
    const double start_s = thread_cpu_s();
    rs_status status = rs_replication_run(simulation->replication, err);
    if (status == RS_OK && simulation->place.store)
        status = complete_trace(simulation, thread_cpu_s() - start_s, err);
    status = rs_store_close(simulation->place.store, status, err);
    simulation->place.store = NULL;
    simulation->stage = status == RS_OK ? FINISHED : SPOILT;
    return status;
}

rs_status rs_simulation_errors(const rs_simulation *simulation, const char *receiver, int64_t *bits,
                               int64_t *bit_errors, rs_error *err)
{
    int node;
    RS_TRY(require(simulation, FINISHED, __func__, err));
    RS_TRY(find_node(simulation, receiver, __func__, &node, err));
    rs_ratio all_groups = {0};
    for (size_t i = 0; i < simulation->tally.receivers; i++)
        if (simulation->tally.series[i].key.subject == node)
            rs_ratio_add(&all_groups, &simulation->tally.series[i].sums.frames);
    if (all_groups.units == 0)
        return RS_FAIL(err, RS_EINPUT, "node '%s' receives no data", receiver);
    *bits = (int64_t)all_groups.n;
    *bit_errors = (int64_t)all_groups.e;
    return RS_OK;
}
