/* A frame's start, where its bits and fades are drawn, and its end, where it is scored. */
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "phy/host/host.h"

static rs_status draw_channels(host_frame *frame, rs_error *err)
{
    host_group *group = frame->group;
    rs_phy *phy = group->phy;
    rs_fading_request request = {.frame = phy->options.first_frame + frame->frame.number,
                                 .start = frame->frame.start,
                                 .runs_on = !phy->options.independent,
                                 .extent = frame->extent};
    for (size_t i = 0; i < group->spec->link_count; i++) {
        request.sends = frame->plan.sends[phy->network->nodes[group->spec->links[i].from].member];
        request.blocks = frame->links[i].blocks;
        RS_TRY(rs_channel_draw(&frame->links[i].channel, &group->links[i].fader, &request,
                               &phy->workspace, &frame->fleeting, err));
    }
    return RS_OK;
}

static rs_status load_bits(host_frame *frame, const uint8_t *const bits[2], rs_error *err)
{
    for (int terminal = RS_A; terminal <= RS_B; terminal++) {
        const size_t count = frame->plan.bits[terminal] * frame->group->phy->options.lanes;
        host_payload *payload = &frame->payloads[terminal];
        *payload = (host_payload){0};
        if (count == 0)
            continue;
        payload->truth = rs_arena_vectors(&frame->fleeting, count, 1);
        payload->wrong = rs_arena_vectors(&frame->fleeting, count, 1);
        if (!payload->truth || !payload->wrong)
            return RS_OUT_OF_MEMORY(err);
        if (bits && bits[terminal])
            memcpy(payload->truth, bits[terminal], count);
        else
            rs_stream_fill_bits(&frame->group->bits[terminal], payload->truth, count);
    }
    return RS_OK;
}

/* Positions and links are recorded with the first frame, and after that only if they move. */
static rs_status record_world(host_frame *frame, rs_error *err)
{
    const host_group *group = frame->group;
    rs_phy *phy = group->phy;
    const bool first = frame->frame.number == 0;
    const double time_s = host_world_time(frame);
    for (int m = 0; m < group->spec->info.members; m++) {
        const int node = group->spec->nodes[m];
        double at[3];
        if (!first && (phy->options.independent || !phy->network->nodes[node].site.moves))
            continue;
        RS_TRY(rs_phy_position(phy, node, time_s, at, err));
        RS_RECORD(phy->options.recorder, RS_TABLE_POSITION, {.i = node}, {.r = time_s},
                  {.r = at[0]}, {.r = at[1]}, {.r = at[2]});
    }
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const rs_link_state *link = frame->frame.links[i];
        const bool redrawn =
            !phy->options.independent && link->spec->model->delay_kind == RS_DELAY_RANDOM;
        if (first || redrawn || group->links[i].moves)
            RS_RECORD(phy->options.recorder, RS_TABLE_LINK_STATE, {.i = link->spec->from},
                      {.i = link->spec->to}, {.r = time_s}, {.r = link->distance_m},
                      {.r = link->delay_s}, {.r = link->loss_db}, {.r = link->spread_s},
                      {.r = link->doppler_hz}, {.r = link->snr_db},
                      {.r = link->untracked_doppler_hz});
    }
    return RS_OK;
}

static rs_status record_frames(host_frame *frame, int sender, const rs_lane_errors *errors,
                               size_t counted, rs_error *err)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_phy *phy = frame->group->phy;
    const rs_clock *clock = &phy->network->clock;
    double a[3], b[3];
    RS_TRY(rs_phy_position(phy, spec->nodes[RS_A], host_world_time(frame), a, err));
    RS_TRY(rs_phy_position(phy, spec->nodes[RS_B], host_world_time(frame), b, err));
    const double distance_m = hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
    for (size_t lane = 0; lane < counted; lane++)
        RS_RECORD(phy->options.recorder, RS_TABLE_FRAME, {.i = frame->frame.number + (int64_t)lane},
                  {.i = spec->nodes[RS_PARTNER(sender)]},
                  {.r = rs_clock_seconds(clock, frame->frame.start)},
                  {.r = rs_clock_seconds(clock, frame->frame.start + frame->plan.duration)},
                  {.r = distance_m}, {.i = (int64_t)frame->plan.bits[sender]},
                  {.i = errors->bits[lane]}, {.i = (int64_t)frame->plan.blocks[sender]},
                  {.i = errors->blocks[lane]}, {.i = frame->frame.overlapped},
                  {.i = host_group_index(frame->group)});
    return RS_OK;
}

/* What all members sent, over the noise variance at one of them. Under a link budget each node's
 * samples have a scale of their own, which is undone here. */
static double sent_energy(const host_frame *frame, int receiver)
{
    const rs_group_spec *spec = frame->group->spec;
    const rs_network *network = frame->group->phy->network;
    const rs_node_spec *to = &network->nodes[spec->nodes[receiver]];
    double energy = 0;
    for (int m = 0; m < spec->info.members; m++) {
        const double level_db =
            network->nodes[spec->nodes[m]].site.source_level - to->site.noise_db;
        energy += frame->instances[m].energy * (isnan(level_db) ? 1 : pow(10, level_db / 10));
    }
    return energy / to->noise;
}

static rs_status score(host_frame *frame, size_t counted, rs_error *err)
{
    host_group *group = frame->group;
    const rs_phy_options *options = &group->phy->options;
    const bool in_detail = rs_recording(options->recorder, RS_TRACE_FRAMES);
    for (int sender = RS_A; sender <= RS_B && frame->plan.bits[sender] > 0; sender++) {
        const rs_frame_errors wrong = {frame->payloads[sender].wrong,
                                       &frame->plan,
                                       sender,
                                       options->lanes,
                                       counted,
                                       sent_energy(frame, RS_PARTNER(sender)),
                                       frame->frame.plan->duration};
        rs_lane_errors errors;
        rs_counter_add(&group->counters[sender], &wrong, &errors);
        if (in_detail && !rs_counter_add_places(&group->counters[sender], &wrong))
            return RS_OUT_OF_MEMORY(err);
        if (in_detail)
            RS_TRY(record_frames(frame, sender, &errors, counted, err));
    }
    const rs_status status =
        rs_metric_log_score(&frame->metrics, group->spec->wiring.metrics, options->lanes, counted,
                            group->metric_totals, err);
    if (status == RS_EPLUGIN)
        rs_error_prefix(err, "plugin %s, frame %lld", group->plugin->name,
                        (long long)frame->frame.number);
    return status;
}

static void end_frame(void *context)
{
    host_frame *frame = context;
    rs_phy *phy = frame->group->phy;
    frame->now = frame->plan.duration;
    for (int sender = RS_A; sender <= RS_B; sender++)
        if (frame->payloads[sender].delivered != frame->plan.bits[sender]) {
            host_misuse(&frame->instances[RS_PARTNER(sender)],
                        "the frame has ended with %zu of its %zu bits delivered",
                        frame->payloads[sender].delivered, frame->plan.bits[sender]);
            return;
        }
    const int64_t to_count = phy->options.counted_frames - frame->frame.number;
    rs_error err;
    if (to_count > 0 && score(frame, RS_MIN((size_t)to_count, phy->options.lanes), &err) != RS_OK) {
        host_fail(phy, &err);
        return;
    }
    if (frame->handlers.ended)
        frame->handlers.ended(frame->handlers.context, &frame->frame);
    host_note_end(frame);
}

static rs_status prepare(host_frame *frame, const uint8_t *const bits[2], rs_error *err)
{
    const rs_phy *phy = frame->group->phy;
    if (!frame->instances[0].opened)
        RS_TRY(host_open_instances(frame, err));
    rs_arena_reset(&frame->fleeting);
    rs_metric_log_clear(&frame->metrics);
    RS_TRY(draw_channels(frame, err));
    RS_TRY(load_bits(frame, bits, err));
    return rs_recording(phy->options.recorder, RS_TRACE_FRAMES) ? record_world(frame, err) : RS_OK;
}

void rs_phy_start(rs_phy *phy, rs_frame *planned, const uint8_t *const bits[2],
                  const rs_frame_handlers *handlers)
{
    host_frame *frame = (host_frame *)planned;
    host_group *group = frame->group;
    host_note_start(frame);
    frame->handlers = *handlers;
    frame->now = 0;
    planned->number = group->started;
    group->started += (int64_t)phy->options.lanes;
    rs_error err;
    if (prepare(frame, bits, &err) != RS_OK) {
        host_fail(phy, &err);
        return;
    }
    rs_events_schedule(phy->events,
                       rs_clock_time(&phy->network->clock, planned->start + frame->plan.duration),
                       RS_PRIORITY_FRAME_END, end_frame, frame);
    frame->in_call = true;
    for (int m = 0; m < group->spec->info.members && !phy->failed; m++) {
        host_instance *instance = &frame->instances[m];
        instance->energy = 0;
        instance->bytes_taken = 0;
        instance->known = NULL;
        group->plugin->frame(instance->self, &instance->node,
                             m <= RS_B ? frame->payloads[m].truth : NULL);
    }
    frame->in_call = false;
}
