#include "mac/access/access.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"
#include "mac/access/rules.h"

static int64_t samples_in(const rs_access *access, double seconds)
{
    return (int64_t)ceil(seconds * access->run->clock->rate - 1e-6);
}

static void try_to_start(void *context);

static void try_at(rs_access *access, int64_t sample)
{
    access->yielding = sample == WHEN_WOKEN;
    if (!access->yielding)
        access->attempt = rs_run_schedule(access->run, rs_clock_time(access->run->clock, sample),
                                          RS_PRIORITY_FRAME_START, try_to_start, access);
}

/* Ahead of the group that has the radio, so that they take turns. */
static void await_radio(rs_access *access, int64_t sample)
{
    access->awaits_radio = true;
    access->attempt = rs_run_schedule(access->run, rs_clock_time(access->run->clock, sample),
                                      RS_PRIORITY_NORMAL, try_to_start, access);
}

/* Its neighbours will hear the group until `heard_until`. */
static void tell_neighbours(rs_access *access, int64_t heard_until)
{
    access->heard_until = RS_MAX(access->heard_until, heard_until);
    for (size_t i = 0; i < access->contention->neighbours.count; i++) {
        rs_access *other = neighbour_of(access, i);
        if (rs_takes_turns(other->mac) && heard_until > other->quiet_at &&
            rs_access_disturbs_now(access, i))
            other->quiet_at = heard_until;
        if (other->yielding)
            try_at(other, RS_MAX(other->quiet_at, next_sample(access)));
    }
}

static void end_request(rs_access *access)
{
    access->requested = false;
    access->ready_since = NOT_READY;
}

static rs_status measure_frame(rs_access *access, rs_frame *frame, int64_t *quiet_at, rs_error *err)
{
    access->heard_for = frame->length;
    if (rs_uses_slots(access->mac) || quiet_at ||
        (access->contention->contends && !access->channel->quiet_at))
        RS_TRY(rs_phy_heard_for(frame, access->mac->reuse_threshold_db, &access->heard_for,
                                quiet_at, err));
    access->heard_for += access->guard;
    access->frame_length = frame->length + access->guard;
    return RS_OK;
}

/* Of a frame that has been measured, once its length is certain. */
static void announce(rs_access *access, rs_frame *frame)
{
    int64_t *quiet_at = access->contention->contends ? access->channel->quiet_at : NULL;
    rs_error err;
    if (quiet_at && measure_frame(access, frame, quiet_at, &err) != RS_OK)
        rs_events_fail(access->run->events, &err);
    tell_neighbours(access, frame->start + (quiet_at ? access->frame_length : access->heard_for));
}

static void start(rs_access *access, rs_frame *frame)
{
    const rs_mac_run *run = access->run;
    const rs_time waited = rs_run_now(run) - rs_clock_time(run->clock, access->ready_since);
    if (access->mac->access == RS_ACCESS_PIPELINED)
        rs_run_allocated(run, rs_pipeline_book(&access->pipeline, frame));
    else
        access->free_at = frame->start + access->frame_length;
    /* It must not sense its own frame, nor shut out the others by always sensing first. */
    if (access->mac->access == RS_ACCESS_CSMA)
        access->rests_until =
            access->free_at + access->sense_count + rs_access_random_wait(access, 1);
    end_request(access);
    if (run->traffic->network->groups[access->group].wiring.ends_early) {
        access->open_frames++;
        tell_neighbours(access, frame->start);
    } else {
        announce(access, frame);
    }
    access->handlers.start(access->handlers.context, frame, waited);
}

static void try_to_start(void *context)
{
    rs_access *access = context;
    const rs_access_handlers *handlers = &access->handlers;
    const int64_t now = next_sample(access);
    access->awaits_radio = false;
    if (!handlers->wants(handlers->context, RS_A) && !handlers->wants(handlers->context, RS_B)) {
        end_request(access);
        tell_neighbours(access, now);
        handlers->withdrawn(handlers->context);
        return;
    }
    rs_frame *frame;
    rs_error err;
    if (rs_phy_plan(access->run->phy, access->group, now, &frame, &err) != RS_OK ||
        measure_frame(access, frame, NULL, &err) != RS_OK) {
        rs_events_fail(access->run->events, &err);
        return;
    }
    const int64_t allowed = rs_access_when_allowed(access, frame);
    if (allowed == now)
        start(access, frame);
    else if (allowed == WHEN_RADIO_FREE)
        await_radio(access, rs_phy_radios_free_at(frame));
    else
        try_at(access, allowed);
}

/* It learns of the frames that are already under way. */
static void register_group(rs_access *access)
{
    rs_error err;
    if (rs_domains_register(access->channel->domains, access->group, &err) != RS_OK)
        rs_events_fail(access->run->events, &err);
    for (size_t i = 0; i < access->contention->neighbours.count; i++) {
        const int64_t until = neighbour_of(access, i)->heard_until;
        if (until > RS_MAX(access->quiet_at, next_sample(access)) &&
            rs_access_disturbs_now(access, i))
            access->quiet_at = until;
    }
}

void rs_access_request(rs_access *access)
{
    assert(!access->requested);
    const int64_t soonest = next_sample(access);
    if (!access->contention->registered)
        register_group(access);
    access->requested = true;
    try_at(access, RS_MAX(soonest, access->free_at));
}

/* Whoever waits for the time that the frame has not used tries again. */
static void give_back(rs_access *access, const rs_frame *frame)
{
    rs_events *events = access->run->events;
    const int64_t now = next_sample(access), unused = frame->planned_length - frame->length;
    if (access->mac->access == RS_ACCESS_PIPELINED)
        rs_pipeline_shorten(&access->pipeline, frame);
    else
        access->free_at -= unused;
    access->rests_until -= unused;
    const rs_network *network = access->run->traffic->network;
    const rs_group_spec *group = &network->groups[access->group];
    for (int m = 0; m < group->info.members; m++) {
        const rs_node_spec *node = &network->nodes[group->nodes[m]];
        for (size_t i = 0; i < node->membership_count; i++) {
            rs_access *other = access->channel->accesses[node->memberships[i].group];
            if (other && other != access && other->awaits_radio) {
                rs_events_cancel(events, other->attempt);
                await_radio(other, now);
            }
        }
    }
    if (access->requested && !access->yielding) {
        rs_events_cancel(events, access->attempt);
        try_at(access, RS_MAX(now, access->free_at));
    }
}

void rs_access_frame_ended(rs_access *access, rs_frame *frame)
{
    if (access->open_frames == 0)
        return;
    access->open_frames--;
    rs_error err;
    if (measure_frame(access, frame, NULL, &err) != RS_OK)
        rs_events_fail(access->run->events, &err);
    announce(access, frame);
    access->frame_length = frame->planned_length + access->guard; /* the unit of a random wait */
    if (rs_frame_ended_early(frame))
        give_back(access, frame);
}

/* Slots that the script left open start as long as the domain's longest frame. */
static rs_status size_slots(rs_access *access, rs_error *err)
{
    rs_slots *slots = &access->channel->slots[access->contention->domain];
    rs_frame *frame;
    RS_TRY(rs_phy_plan(access->run->phy, access->group, 0, &frame, err));
    RS_TRY(measure_frame(access, frame, NULL, err));
    const int64_t length =
        isnan(slots->given_s) ? access->heard_for : samples_in(access, slots->given_s);
    slots->length = RS_MAX(slots->length, RS_MAX(length, 1));
    return RS_OK;
}

rs_status rs_shared_channel_init(rs_shared_channel *channel, rs_mac_run *run, rs_error *err)
{
    const rs_network *network = run->traffic->network;
    channel->accesses = RS_NEW(&run->arena, rs_access *, network->group_count);
    channel->contention = RS_NEW(&run->arena, rs_contention, network->group_count);
    channel->slots = RS_NEW(&run->arena, rs_slots, network->group_count);
    channel->quiet_at =
        network->shares_nodes ? RS_NEW(&run->arena, int64_t, network->node_count) : NULL;
    if (!channel->accesses || !channel->contention || !channel->slots ||
        (network->shares_nodes && !channel->quiet_at))
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; channel->quiet_at && i < network->node_count; i++)
        channel->quiet_at[i] = INT64_MIN / 2;
    return rs_domains_find(run, channel->contention, channel->slots, &channel->domains, err);
}

rs_status rs_access_init(rs_access *access, rs_shared_channel *channel, size_t group,
                         rs_mac_run *run, const rs_access_handlers *handlers, rs_error *err)
{
    const rs_network *network = run->traffic->network;
    const rs_mac_spec *mac = &run->traffic->macs[group];
    channel->accesses[group] = access;
    *access = (rs_access){.run = run,
                          .channel = channel,
                          .group = group,
                          .mac = mac,
                          .contention = &channel->contention[group],
                          .handlers = *handlers,
                          .random = rs_run_stream(run, network->groups[group].name, "access"),
                          .ready_since = NOT_READY};
    access->guard = samples_in(access, mac->guard);
    if (mac->access == RS_ACCESS_CSMA) {
        access->not_before = access->sense_count = RS_MAX(samples_in(access, mac->sense_time), 1);
        rs_phy_keep_history(run->phy, (size_t)access->sense_count);
    }
    if (mac->access == RS_ACCESS_PIPELINED &&
        !rs_pipeline_init(&access->pipeline, network, group, access->guard, &run->arena))
        return RS_OUT_OF_MEMORY(err);
    return rs_uses_slots(mac) ? size_slots(access, err) : RS_OK;
}

void rs_access_free(rs_access *access)
{
    rs_pipeline_free(&access->pipeline);
}
