/* A frame's start, where its bits and fades are drawn, and its end, where it is scored. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "phy/host/host.h"

static rs_status draw_channels(host_frame *frame, rs_error *err)
{
    for (size_t i = 0; i < frame->group->spec->link_count; i++) {
        host_link *link = &frame->links[i];
        RS_TRY(host_run_fading_on(link, link->profile.state.fading_doppler, err));
        RS_TRY(host_draw_gains(link, &frame->group->links[i].fader, err));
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
        payload->truth = rs_arena_vectors(&frame->per_use, count, 1);
        payload->wrong = rs_arena_vectors(&frame->per_use, count, 1);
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
        if (first || (!phy->options.independent && phy->network->nodes[node].site.moves))
            RS_TRY(rs_phy_record_position(phy, node, time_s, err));
    }
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const rs_link_state *link = frame->frame.links[i];
        const bool redrawn =
            !phy->options.independent && link->spec->model->delay_kind == RS_DELAY_RANDOM;
        if (first || redrawn || group->links[i].moves)
            host_record_link_state(frame, link->spec->from, link->spec->to, link);
    }
    return RS_OK;
}

static rs_status record_frames(host_frame *frame, int sender, const rs_lane_errors *errors,
                               size_t counted, rs_error *err)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_phy *phy = frame->group->phy;
    const rs_clock *clock = &phy->network->clock;
    double distance_m;
    RS_TRY(host_terminal_distance(phy, spec, host_world_time(frame), &distance_m, err));
    for (size_t lane = 0; lane < counted; lane++)
        RS_RECORD(phy->options.recorder, RS_TABLE_FRAME, {.i = frame->frame.number + (int64_t)lane},
                  {.i = spec->nodes[RS_PARTNER(sender)]},
                  {.r = rs_clock_seconds(clock, frame->frame.start)},
                  {.r = rs_clock_seconds(clock, frame->frame.start + frame->frame.plan->duration)},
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
        const rs_frame_errors wrong = {.wrong = frame->payloads[sender].wrong,
                                       .plan = &frame->plan,
                                       .sender = sender,
                                       .lanes = options->lanes,
                                       .counted = counted,
                                       .energy = sent_energy(frame, RS_PARTNER(sender)),
                                       .duration = frame->frame.plan->duration};
        rs_lane_errors errors;
        rs_counter_add(&group->totals.errors[sender], &wrong, &errors);
        if (in_detail && !rs_counter_add_places(&group->totals.errors[sender], &wrong))
            return RS_OUT_OF_MEMORY(err);
        if (in_detail)
            RS_TRY(record_frames(frame, sender, &errors, counted, err));
    }
    const rs_status status =
        rs_metric_log_score(&frame->metrics, group->spec->wiring.metrics, options->lanes, counted,
                            group->totals.metrics, err);
    if (status == RS_EPLUGIN)
        rs_error_prefix(err, "plugin %s, frame %lld", group->plugin->name,
                        (long long)frame->frame.number);
    return status;
}

void host_end_frame(void *context)
{
    host_frame *frame = context;
    rs_phy *phy = frame->group->phy;
    frame->now = frame->ending.at - frame->frame.sounding;
    if (phy->options.checked &&
        !(host_guards_hold(frame->guarded_per_use) && host_guards_hold(frame->guarded_lasting) &&
          host_guards_hold(frame->group->states)))
        return;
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
    frame->running = false;
}

static void start_scheme(void *context)
{
    host_frame *frame = context;
    const host_group *group = frame->group;
    frame->now = 0;
    frame->in_call = true;
    for (int m = 0; m < group->spec->info.members && !group->phy->failed; m++)
        group->plugin->frame(frame->instances[m].self, &frame->instances[m].node,
                             m <= RS_B ? frame->payloads[m].truth : NULL);
    frame->in_call = false;
}

static void reset_instance(host_instance *instance)
{
    const rs_frame *frame = &instance->frame->frame;
    const rs_span sends = frame->plan->sends[instance->node.index];
    instance->emission.start = frame->start;
    instance->emission.count = 0;
    instance->energy = 0;
    instance->bytes_taken = 0;
    instance->known = NULL;
    instance->has_sent = false;
    if (!rs_span_is_empty(sends))
        instance->station->sends_until = frame->start + sends.end;
}

static rs_status prepare(host_frame *frame, const uint8_t *const bits[2], rs_error *err)
{
    if (!frame->instances[0].opened)
        RS_TRY(host_open_instances(frame, err));
    rs_arena_reset(&frame->per_use);
    host_free_guarded(&frame->guarded_per_use);
    rs_metric_log_clear(&frame->metrics);
    for (int m = 0; m < frame->group->spec->info.members; m++)
        reset_instance(&frame->instances[m]);
    RS_TRY(draw_channels(frame, err));
    RS_TRY(load_bits(frame, bits, err));
    if (rs_recording(frame->group->phy->options.recorder, RS_TRACE_FRAMES))
        RS_TRY(record_world(frame, err));
    RS_TRY(host_connect_members(frame, err));
    RS_TRY(host_connect_neighbours(frame, err));
    return frame->sounded ? host_start_sounding(frame, err) : RS_OK;
}

void rs_phy_start(rs_phy *phy, rs_frame *planned, const uint8_t *const bits[2],
                  const rs_frame_handlers *handlers)
{
    host_frame *frame = (host_frame *)planned;
    const rs_clock *clock = &phy->network->clock;
    assert(rs_phy_radios_free_at(planned) == planned->start);
    host_note_start(frame);
    frame->handlers = *handlers;
    frame->now = -planned->sounding;
    frame->ending = (host_ending){.at = planned->plan->duration};
    planned->planned = planned->plan;
    planned->planned_length = planned->length;
    frame->silent_at = planned->start;
    planned->number = frame->group->started;
    frame->group->started += (int64_t)phy->options.lanes;
    rs_error err;
    if (prepare(frame, bits, &err) != RS_OK) {
        host_fail(phy, &err);
        return;
    }
    frame->ending.event =
        rs_events_schedule(phy->events, rs_clock_time(clock, planned->start + frame->ending.at),
                           RS_PRIORITY_FRAME_END, host_end_frame, frame);
    if (planned->sounding == 0)
        start_scheme(frame);
    else
        rs_events_schedule(phy->events, rs_clock_time(clock, planned->start + planned->sounding),
                           RS_PRIORITY_FRAME_START, start_scheme, frame);
}
