#include "mac/access/rules.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"

enum { MAX_DOUBLINGS = 4 };

int64_t rs_access_random_wait(rs_access *access, double frames)
{
    const bool slotted = rs_uses_slots(access->mac);
    const int64_t slot = slotted ? access->channel->slots[access->contention->domain].length : 0;
    const double longest = fmin(frames * (double)RS_MAX(access->frame_length, slot), 1e18);
    return 1 + (int64_t)(rs_stream_uniform(&access->random) * longest);
}

void rs_access_back_off(rs_access *access, int64_t phy_frames, int failures)
{
    assert(phy_frames > 0 && failures > 0);
    const rs_mac_spec *mac = access->mac;
    const int64_t now = next_sample(access);
    if (!rs_is_random_access(mac))
        return;
    const double frames =
        ldexp(mac->backoff * (double)phy_frames, RS_MIN(failures - 1, MAX_DOUBLINGS));
    const int64_t until = now + rs_access_random_wait(access, frames);
    access->not_before = RS_MAX(access->not_before, until);
}

bool rs_access_disturbs_now(const rs_access *access, size_t index)
{
    const rs_neighbour *neighbour = &access->contention->neighbours.items[index];
    bool disturbs = true;
    rs_error err;
    if (neighbour->conditional &&
        rs_groups_disturb(access->run, access->group, (size_t)neighbour->group, &disturbs, &err) !=
            RS_OK)
        rs_events_fail(access->run->events, &err);
    return disturbs;
}

/* Each of the rules below gives the next sample at which to try, which is frame->start to go. */

static int64_t when_in_turn(const rs_access *access, const rs_frame *frame)
{
    for (size_t i = 0; i < access->contention->neighbours.count; i++) {
        const rs_access *other = neighbour_of(access, i);
        const bool tie = other->ready_since == access->ready_since && other->group < access->group;
        const bool goes_first = rs_takes_turns(other->mac) && other->ready_since != NOT_READY &&
                                (other->ready_since < access->ready_since || tie);
        if ((goes_first || other->open_frames > 0) && rs_access_disturbs_now(access, i))
            return WHEN_WOKEN;
    }
    const rs_group_spec *group = &access->run->traffic->network->groups[access->group];
    int64_t start = RS_MAX(frame->start, access->quiet_at);
    for (int m = 0; access->channel->quiet_at && m < group->info.members; m++)
        if (!rs_span_is_empty(frame->plan->listens[m]))
            start = RS_MAX(start, access->channel->quiet_at[group->nodes[m]] + access->guard -
                                      frame->plan->listens[m].start);
    return start;
}

static int64_t slot_start(const rs_slots *slots, int64_t number)
{
    return slots->origin + (number - slots->first) * slots->length;
}

/* The number of the slot in which the frame would start. If the frame has outgrown slots that the
 * script left open, they are longer from that one on, with room to grow. */
static int64_t current_slot(const rs_access *access, const rs_frame *frame)
{
    rs_slots *slots = &access->channel->slots[access->contention->domain];
    const int64_t number = slots->first + (frame->start - slots->origin) / slots->length;
    const int64_t needed = access->heard_for;
    if (needed <= slots->length)
        return number;
    if (isnan(slots->given_s))
        *slots =
            (rs_slots){slot_start(slots, number), number, needed + needed / 64, slots->turns, NAN};
    else
        rs_phy_warn(access->run->phy, access->group,
                    "a frame is heard for %.6g s, so it spills out of its slot of %.6g s",
                    rs_clock_seconds(access->run->clock, needed),
                    rs_clock_seconds(access->run->clock, slots->length));
    return number;
}

static int64_t when_in_own_slot(const rs_access *access, const rs_frame *frame)
{
    const int64_t number = current_slot(access, frame);
    const rs_slots *slots = &access->channel->slots[access->contention->domain];
    const int turns = slots->turns;
    const int64_t ahead = (access->contention->turn - number % turns + turns) % turns;
    const int64_t end = frame->start + access->heard_for;
    const bool fits =
        frame->start == slot_start(slots, number) || end <= slot_start(slots, number + 1);
    if (ahead == 0 && fits)
        return frame->start;
    return slot_start(slots, number + (ahead == 0 ? turns : ahead));
}

static int64_t when_slot_begins(rs_access *access, const rs_frame *frame)
{
    const int64_t number = current_slot(access, frame);
    const rs_slots *slots = &access->channel->slots[access->contention->domain];
    if (frame->start == slot_start(slots, number) &&
        rs_stream_uniform(&access->random) < access->mac->persistence)
        return frame->start;
    return slot_start(slots, number + 1);
}

static int64_t when_sensed_idle(rs_access *access, const rs_frame *frame)
{
    const rs_network *network = access->run->traffic->network;
    const double threshold = pow(10, access->mac->sense_threshold_db / 10);
    for (int terminal = RS_A; terminal <= RS_B; terminal++) {
        const int node = network->groups[access->group].nodes[terminal];
        if (access->handlers.wants(access->handlers.context, terminal) &&
            rs_phy_sense(access->run->phy, node, (size_t)access->sense_count) <=
                threshold * network->nodes[node].noise)
            return frame->start;
    }
    return frame->start + rs_access_random_wait(access, access->mac->backoff);
}

int64_t rs_access_when_allowed(rs_access *access, const rs_frame *frame)
{
    if (access->mac->access == RS_ACCESS_PIPELINED) {
        const int64_t fits_at = rs_pipeline_earliest(&access->pipeline, frame);
        if (fits_at > frame->start)
            return fits_at;
    }
    if (access->ready_since == NOT_READY)
        access->ready_since = frame->start;
    if (RS_MAX(access->not_before, access->rests_until) > frame->start)
        return RS_MAX(access->not_before, access->rests_until);
    if (rs_phy_radios_free_at(frame) > frame->start && !rs_takes_turns(access->mac))
        return WHEN_RADIO_FREE;
    switch (access->mac->access) {
    case RS_ACCESS_TDMA:
        return when_in_own_slot(access, frame);
    case RS_ACCESS_ALOHA:
        return frame->start;
    case RS_ACCESS_SLOTTED_ALOHA:
        return when_slot_begins(access, frame);
    case RS_ACCESS_CSMA:
        return when_sensed_idle(access, frame);
    default:
        return when_in_turn(access, frame);
    }
}
