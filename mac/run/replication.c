#include "mac/run/replication.h"

#include <assert.h>
#include <stdlib.h>

#include "mac/run/saturation.h"

struct rs_replication {
    const rs_scenario *scenario;
    rs_replication_options options;
    rs_time end;
    rs_events *events;
    rs_phy *phy;
    rs_link_layer *link_layer; /* with flows */
    rs_saturation *saturation; /* without */
};

static rs_status build(rs_replication *run, rs_error *err)
{
    const rs_scenario *scenario = run->scenario;
    const rs_replication_options *options = &run->options;
    run->events = rs_events_create();
    if (!run->events)
        return RS_OUT_OF_MEMORY(err);
    if (options->heartbeat)
        rs_events_count_into(run->events, options->heartbeat);
    const rs_phy_options phy_options = {
        .seed = options->seed,
        .replication = options->index,
        .lanes = scenario->lanes,
        .independent = !scenario->timed,
        .duration_s = scenario->study.duration,
        .first_frame = scenario->timed ? 0 : (int64_t)options->index * scenario->batch_frames,
        .counted_frames = options->frames > 0 ? options->frames : INT64_MAX,
        .recorder = options->recorder,
        .observer = options->observer,
        .checked = options->checked,
    };
    RS_TRY(rs_phy_create(&scenario->network, &phy_options, run->events, &run->phy, err));
    if (!scenario->traffic)
        return rs_saturation_create(&scenario->network, scenario->codes, &phy_options, run->phy,
                                    run->events, &run->saturation, err);
    const rs_link_layer_options layer_options = {
        .seed = options->seed,
        .replication = options->index,
        .duration = run->end,
        .warmup = rs_time_from_seconds(scenario->study.warmup),
        .frame_limit = options->frames,
        .recorder = options->recorder,
    };
    return rs_link_layer_create(scenario->traffic, &layer_options, run->phy, run->events,
                                &run->link_layer, err);
}

rs_status rs_replication_create(const rs_scenario *scenario, const rs_replication_options *options,
                                rs_replication **result, rs_error *err)
{
    assert(scenario->lanes > 0); /* it has been resolved */
    rs_replication *run = calloc(1, sizeof *run);
    *result = NULL;
    if (!run)
        return RS_OUT_OF_MEMORY(err);
    run->scenario = scenario;
    run->options = *options;
    run->end = scenario->timed ? rs_time_from_seconds(scenario->study.duration) : RS_TIME_MAX;
    if (!scenario->timed && options->frames == 0)
        run->options.frames = scenario->batch_frames;
    const rs_status status = build(run, err);
    if (status == RS_OK)
        *result = run;
    else
        rs_replication_destroy(run);
    return status;
}

void rs_replication_destroy(rs_replication *run)
{
    if (!run)
        return;
    rs_link_layer_destroy(run->link_layer);
    rs_saturation_destroy(run->saturation);
    rs_phy_destroy(run->phy);
    rs_events_destroy(run->events);
    free(run);
}

rs_events *rs_replication_events(rs_replication *run)
{
    return run->events;
}

rs_phy *rs_replication_phy(rs_replication *run)
{
    return run->phy;
}

/* Domains cannot affect each other, so each runs to the end before the next begins. The results
 * are the same, and only one domain's frames have to stay in the processor's cache. */
static rs_status run_domains(rs_replication *run, rs_error *err)
{
    for (size_t domain = 0; domain <= run->scenario->network.group_count; domain++) {
        rs_events_rewind(run->events);
        if (rs_link_layer_start(run->link_layer, domain))
            RS_TRY(rs_events_run(run->events, run->end, err));
    }
    return RS_OK;
}

static rs_status run_events(rs_replication *run, rs_error *err)
{
    /* A frame limit ends all groups at one instant. */
    if (run->link_layer && !run->options.one_timeline && run->options.frames == 0)
        return run_domains(run, err);
    if (run->link_layer)
        rs_link_layer_start(run->link_layer, RS_EVERY_DOMAIN);
    return rs_events_run(run->events, run->end, err);
}

rs_status rs_replication_run(rs_replication *run, rs_error *err)
{
    RS_TRY(run_events(run, err));
    const rs_time end = rs_events_stopped(run->events) ? rs_events_now(run->events) : run->end;
    if (run->link_layer)
        rs_link_layer_finish(run->link_layer, end);
    else
        rs_saturation_record(run->saturation);
    rs_phy_record_totals(run->phy, rs_time_seconds(end));
    return run->options.recorder ? rs_recorder_flush(run->options.recorder, err) : RS_OK;
}
