/* Frames that a scheme may end early. Their blocks and windows can be called off until they begin,
 * so only then are they charged to the radio and recorded. */
#include <assert.h>

#include "core/array.h"
#include "phy/host/host.h"

static rs_event_id schedule(host_frame *frame, int64_t sample, rs_priority priority,
                            rs_event_handler handler, void *context)
{
    rs_phy *phy = frame->group->phy;
    const rs_time at = rs_clock_time(&phy->network->clock, frame->frame.start + sample);
    const rs_event_id event = rs_events_schedule(phy->events, at, priority, handler, context);
    phy->failed |= !event;
    return event;
}

static void begin(void *context)
{
    const host_booking *booking = context;
    host_instance *instance = booking->instance;
    const int64_t origin = instance->frame->frame.start;
    const rs_span absolute = {origin + booking->span.start, origin + booking->span.end};
    if (!booking->window)
        host_charge_block(instance, absolute.start, booking->span, booking->energy);
    else if (!host_charge_window(instance, absolute.start, absolute))
        host_out_of_memory(instance->frame->group->phy);
}

void host_book(const host_booking *booking)
{
    host_frame *frame = booking->instance->frame;
    host_booking *kept = RS_NEW(&frame->per_use, host_booking, 1);
    if (!kept) {
        host_out_of_memory(frame->group->phy);
        return;
    }
    *kept = *booking;
    kept->begins = schedule(frame, kept->span.start, RS_PRIORITY_NORMAL, begin, kept);
    kept->earlier = frame->ending.bookings;
    frame->ending.bookings = kept;
}

/* Returns the sample by which the windows that remain have closed. */
static int64_t call_off_bookings(host_frame *frame)
{
    rs_phy *phy = frame->group->phy;
    int64_t last_close = 0;
    for (host_booking *booking = frame->ending.bookings; booking; booking = booking->earlier) {
        if (!rs_events_cancel(phy->events, booking->begins)) {
            last_close = booking->window ? RS_MAX(last_close, booking->span.end) : last_close;
        } else if (booking->window) {
            rs_events_cancel(phy->events, booking->closes);
            host_release_window(booking->window);
        } else {
            booking->instance->emission.count--; /* blocks begin in order, so it is the last */
            booking->instance->energy -= booking->energy;
        }
    }
    return last_close;
}

/* Frames of other groups may have booked the radio before this one, or after. */
static void release_radio(const host_instance *instance, rs_span used)
{
    host_station *station = instance->station;
    const int64_t origin = instance->emission.start;
    station->sends_until = 0;
    for (size_t i = station->radio.own.first; i < station->radio.own.end; i++) {
        rs_incoming *own = &station->radio.own.items[i];
        if (own->link == instance && own->span.start == origin + used.start)
            own->span.end = rs_span_is_empty(used) ? 0 : origin + used.end;
        station->sends_until = RS_MAX(station->sends_until, own->span.end);
    }
}

/* The plan as it was carried out, for all that is charged by it. */
static void shorten_plan(host_frame *frame, rs_plan *used)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_frame *outer = &frame->frame;
    *used = *outer->planned;
    outer->plan = used;
    outer->length = used->duration = frame->ending.at;
    for (int m = 0; m < spec->info.members; m++) {
        const host_instance *instance = &frame->instances[m];
        const rs_emission *sent = &instance->emission;
        rs_span *sends = &used->sends[m], *listens = &used->listens[m];
        sends->end = sent->count ? sent->bursts[sent->count - 1].span.end : sends->start;
        listens->end = RS_MAX(listens->start, RS_MIN(listens->end, used->duration));
        release_radio(instance, *sends);
        if (sent->count)
            outer->length = RS_MAX(outer->length, sends->end);
    }
    const int64_t last_arrival = host_last_arrival(frame);
    outer->length = RS_MAX(outer->length, last_arrival);
}

static void end_early(void *context)
{
    host_frame *frame = context;
    /* A group's frames end in the order in which they start. */
    for (const host_frame *older = frame->group->pool.oldest; older != frame; older = older->next)
        if (older->running) {
            const int64_t at = older->frame.start + older->ending.at - frame->frame.start;
            frame->ending.at = RS_MAX(frame->ending.at, at);
            frame->ending.event =
                schedule(frame, frame->ending.at, RS_PRIORITY_FRAME_END, end_early, frame);
            return;
        }
    rs_plan used;
    shorten_plan(frame, &used);
    host_end_frame(frame);
    frame->frame.plan = frame->frame.planned;
    frame->frame.length = frame->frame.planned_length;
}

void rs_end_frame(rs_node *node, int64_t time)
{
    host_instance *instance = (host_instance *)node;
    host_frame *frame = instance->frame;
    if (!host_may_call(instance, "rs_end_frame"))
        return;
    if (!frame->group->spec->wiring.ends_early) {
        host_misuse(instance, "rs_end_frame needs wiring->ends_early");
        return;
    }
    if (time < RS_MAX(frame->now, 1)) {
        host_misuse(instance, "it ends the frame at sample %lld, which is %s", (long long)time,
                    time < frame->now ? "in the past" : "where the frame starts");
        return;
    }
    if (frame->ending.called)
        return;
    assert(node->lanes == 1);
    frame->ending.called = true;
    const int64_t last_close = call_off_bookings(frame);
    frame->ending.at =
        RS_MAX(last_close, frame->frame.sounding + RS_MIN(time, frame->plan.duration));
    rs_events_cancel(frame->group->phy->events, frame->ending.event);
    frame->ending.event =
        schedule(frame, frame->ending.at, RS_PRIORITY_FRAME_END, end_early, frame);
}
