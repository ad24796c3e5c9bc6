/* Runs the probe in the test's own process. */
#include <stdlib.h>

#include "core/array.h"
#include "core/random.h"
#include "mac/run/replication.h"
#include "tests/phy/probe.h"
#include "tests/support/test.h"
#include "tools/script/script.h"

enum { SIGNAL_SAMPLES = 1 << 15, KEPT_BYTES = 1 << 20 };

probe probe_hooks;
static rs_events *events;
static char kept[KEPT_BYTES];
static size_t kept_size;

static rs_status keep_rows(void *context, const void *chunk, size_t size, rs_error *err)
{
    (void)context, (void)err;
    if (size <= KEPT_BYTES - kept_size) {
        memcpy(kept + kept_size, chunk, size);
        kept_size += size;
    }
    return RS_OK;
}

static rs_status replicate(const rs_scenario *scenario, int64_t frames, rs_error *err)
{
    rs_recorder recorder = {.level = frames <= 1000 ? RS_TRACE_BLOCKS : RS_TRACE_SUMMARY,
                            .sink = keep_rows};
    rs_status status = RS_OK;
    kept_size = 0;
    for (uint64_t index = 0; frames > 0 && status == RS_OK; index++) {
        const rs_replication_options options = {
            .seed = 1,
            .index = index,
            .frames = scenario->timed ? frames : RS_MIN(frames, scenario->batch_frames),
            .recorder = &recorder};
        rs_replication *run;
        status = rs_replication_create(scenario, &options, &run, err);
        if (status == RS_OK) {
            events = rs_replication_events(run);
            status = rs_replication_run(run, err);
        }
        rs_replication_destroy(run);
        frames -= options.frames;
    }
    rs_recorder_free(&recorder);
    return status;
}

rs_status try_probe(probe hooks, int64_t frames, const char *lua, rs_error *err)
{
    static const char *const folder = RS_BUILD_DIR "/tests/phy/.libs";
    probe_hooks = hooks;
    write_file("probe.lua",
               format_text("local known, declare = {}, node; "
                           "local function node(t) known[t[1]] = true; declare(t) end; "
                           "local function pair(...) for _, name in ipairs { 'A', 'B', ... } do "
                           "if not known[name] then node { name } end end; "
                           "group { scheme = 'probe', terminals = { 'A', 'B' }, relays = { ... } } "
                           "end; %s",
                           lua));
    const script_request request = {.path = "probe.lua",
                                    .plugin_folders = &folder,
                                    .plugin_folder_count = 1,
                                    .cache = script_cache_create()};
    script *loaded = NULL;
    rs_status status = script_run(&request, &loaded, err);
    if (status == RS_OK) {
        status = rs_scenario_resolve(loaded->scenario, 1, err);
        if (status == RS_OK)
            status = replicate(loaded->scenario, frames, err);
        script_destroy(loaded);
    }
    script_cache_destroy(request.cache);
    return status;
}

void run_probe(probe hooks, int64_t frames, const char *lua, ...)
{
    rs_error err;
    char *text;
    FORMAT_ARGUMENTS(text, lua);
    ASSERT_OK(try_probe(hooks, frames, text, &err));
}

const rs_cell *recorded(rs_table_id table, size_t n)
{
    static rs_row row;
    for (size_t offset = 0; rs_chunk_next_row(kept, kept_size, &offset, &row);)
        if (row.table == table && n-- == 0)
            return row.cells;
    return NULL;
}

double probe_now(void)
{
    return rs_time_seconds(rs_events_now(events));
}

const rs_sample *ones(size_t count)
{
    static rs_sample samples[SIGNAL_SAMPLES];
    for (size_t i = 0; i < count; i++)
        samples[i] = 1;
    return samples;
}

const rs_sample *white(size_t count)
{
    static rs_sample samples[SIGNAL_SAMPLES];
    rs_gaussians source;
    rs_gaussians_init(&source, rs_stream_make(1, 0, "test", "signal"));
    rs_gaussians_read(&source, 0, count, 1, samples);
    return samples;
}
