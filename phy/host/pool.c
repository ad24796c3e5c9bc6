/* The pool of a group's frames. A frame is used again once nobody can hear it any more, so memory
 * follows the frames in flight and not the time simulated. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "phy/host/host.h"

/* Whether a window that is still to close, or carrier sense, could meet the frame. */
static bool may_be_heard(const host_frame *frame, int64_t now)
{
    const rs_phy *phy = frame->group->phy;
    if (frame->running)
        return true;
    for (int m = 0; m < frame->group->spec->info.members; m++)
        if (host_earliest_listening(phy, frame->instances[m].station, now) < frame->silent_at)
            return true;
    const host_cross_link *cross = frame->cross_links;
    for (size_t i = 0; i < frame->cross_link_count; i++, cross = cross->next)
        if (host_earliest_listening(phy, &phy->stations[cross->link.profile.state.spec->to], now) <
            frame->silent_at)
            return true;
    return false;
}

static void lay_out_frame(host_frame *frame)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_phy *phy = frame->group->phy;
    for (int m = 0; m < spec->info.members; m++)
        frame->instances[m] = (host_instance){
            .node = {.index = m,
                     .antennas = spec->wiring.antennas[m],
                     .lanes = phy->options.lanes,
                     .group = &spec->info},
            .frame = frame,
            .station = &phy->stations[spec->nodes[m]],
            .full_duplex = spec->wiring.full_duplex[m],
        };
    for (size_t i = 0; i < spec->link_count; i++) {
        host_link *link = &frame->links[i];
        const int *antennas = spec->wiring.antennas;
        const rs_link_spec *ends = link->profile.state.spec = &spec->links[i];
        link->sender = &frame->instances[ends->from_member];
        link->channel = (rs_channel){.profile = &link->profile,
                                     .from_antennas = (size_t)antennas[ends->from_member],
                                     .to_antennas = (size_t)antennas[ends->to_member]};
        link->for_own_group_only =
            antennas[ends->to_member] < phy->network->nodes[ends->to].antennas;
        frame->frame.links[i] = &link->profile.state;
    }
}

static host_frame *new_frame(host_group *group)
{
    const rs_group_spec *spec = group->spec;
    host_frame *frame = calloc(1, sizeof *frame);
    if (!frame)
        return NULL;
    frame->group = group;
    group->pool.idle = frame;
    frame->sounded = spec->pilots ? RS_NEW(&frame->lasting, rs_plan, 1) : NULL;
    frame->frame.plan = spec->pilots ? frame->sounded : &frame->plan;
    /* Every run is planned first by a PHY without events, where a guard costs nothing. */
    const size_t size = group->plugin->schedule_size;
    frame->plan.schedule = group->phy->options.checked || !group->phy->events
                               ? host_guarded(&frame->guarded_schedule, NULL, HOST_SCHEDULE, size)
                               : rs_arena_vectors(&frame->lasting, 1, size);
    frame->frame.links = RS_NEW(&frame->lasting, rs_link_state *, spec->link_count);
    frame->links = RS_NEW(&frame->lasting, host_link, spec->link_count);
    frame->instances = RS_NEW(&frame->lasting, host_instance, (size_t)spec->info.members);
    if (!frame->frame.plan || !frame->plan.schedule || !frame->frame.links || !frame->links ||
        !frame->instances)
        return NULL;
    lay_out_frame(frame);
    return frame;
}

rs_status host_take_frame(host_group *group, host_frame **result, rs_error *err)
{
    const rs_phy *phy = group->phy;
    const int64_t now =
        rs_clock_next_sample(&phy->network->clock, phy->events ? rs_events_now(phy->events) : 0);
    while (group->pool.oldest && !may_be_heard(group->pool.oldest, now)) {
        host_frame *silent = group->pool.oldest;
        group->pool.oldest = silent->next;
        /* Behind the first, which a caller may hold as its planned frame. */
        host_frame **place = group->pool.idle ? &group->pool.idle->next : &group->pool.idle;
        silent->next = *place;
        *place = silent;
    }
    *result = group->pool.idle ? group->pool.idle : new_frame(group);
    return *result ? RS_OK : RS_OUT_OF_MEMORY(err);
}

void host_note_start(host_frame *frame)
{
    host_group *group = frame->group;
    assert(frame == group->pool.idle);
    group->pool.idle = frame->next;
    frame->next = NULL;
    frame->running = true;
    *(group->pool.oldest ? &group->pool.newest->next : &group->pool.oldest) = frame;
    group->pool.newest = frame;
}

static void *zeros(host_instance *instance, host_memory_kind kind, size_t size)
{
    host_frame *frame = instance->frame;
    host_group *group = frame->group;
    const bool shared = kind == HOST_STATE;
    void *memory =
        group->phy->options.checked
            ? host_guarded(shared ? &group->states : &frame->guarded_lasting, instance, kind, size)
            : rs_arena_vectors(shared ? &group->phy->arena : &frame->lasting, 1, size);
    return memory ? memset(memory, 0, size) : NULL;
}

rs_status host_open_instances(host_frame *frame, rs_error *err)
{
    const rs_plugin *plugin = frame->group->plugin;
    const rs_group_spec *spec = frame->group->spec;
    for (int m = 0; m < spec->info.members; m++) {
        host_instance *instance = &frame->instances[m];
        void **state = &frame->group->members[m].state;
        if (spec->wiring.state_size > 0 && !*state &&
            !(*state = zeros(instance, HOST_STATE, spec->wiring.state_size)))
            return RS_OUT_OF_MEMORY(err);
        instance->node.state = *state;
        instance->self = zeros(instance, HOST_INSTANCE, plugin->instance_size);
        if (!instance->self)
            return RS_OUT_OF_MEMORY(err);
        instance->opened = true;
        rs_error_set(err, RS_EPLUGIN, "open failed and gives no reason");
        if (plugin->open && plugin->open(instance->self, &instance->node, err) != RS_OK) {
            rs_error_prefix(err, "plugin %s, node %s", plugin->name, spec->info.names[m]);
            return err->status;
        }
        instance->node.plan = &frame->plan;
    }
    return RS_OK;
}

static void free_list(const host_group *group, host_frame *rest)
{
    while (rest) {
        host_frame *frame = rest;
        rest = frame->next;
        for (int m = 0; frame->instances && m < group->spec->info.members; m++) {
            if (frame->instances[m].opened && group->plugin->close)
                group->plugin->close(frame->instances[m].self);
            free(frame->instances[m].emission.bursts);
        }
        for (size_t i = 0; frame->links && i < group->spec->link_count; i++)
            rs_profile_free(&frame->links[i].profile);
        for (host_cross_link *cross = frame->cross_links; cross; cross = cross->next)
            rs_profile_free(&cross->link.profile);
        rs_metric_log_free(&frame->metrics);
        host_free_guarded(&frame->guarded_schedule);
        host_free_guarded(&frame->guarded_lasting);
        host_free_guarded(&frame->guarded_per_use);
        rs_arena_free(&frame->lasting);
        rs_arena_free(&frame->per_use);
        free(frame);
    }
}

void host_free_frames(host_group *group)
{
    free_list(group, group->pool.idle);
    free_list(group, group->pool.oldest);
    group->pool = (host_pool){0};
}

void rs_phy_drop_plan(rs_phy *phy, size_t group)
{
    assert(phy->groups[group].started == 0);
    host_free_frames(&phy->groups[group]);
}
