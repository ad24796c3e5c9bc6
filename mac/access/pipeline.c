#include "mac/access/pipeline.h"

#include <assert.h>

#include "core/array.h"

bool rs_pipeline_init(rs_pipeline *pipeline, const rs_network *network, size_t group, int64_t guard,
                      rs_arena *arena)
{
    const rs_group_spec *spec = &network->groups[group];
    rs_booked_member *members = RS_NEW(arena, rs_booked_member, (size_t)spec->info.members);
    rs_booked_link *links = RS_NEW(arena, rs_booked_link, spec->link_count);
    if (!members || !links)
        return false;
    *pipeline = (rs_pipeline){spec, guard, members, links, .last_start = -1};
    for (int m = 0; m < spec->info.members; m++)
        members[m] = (rs_booked_member){RS_RING_OF(rs_span), RS_RING_OF(rs_span)};
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_spec *link = &spec->links[i];
        if (link->model->connected)
            links[pipeline->link_count++] =
                (rs_booked_link){i, link->from_member, link->to_member, RS_RING_OF(rs_span)};
    }
    return true;
}

void rs_pipeline_free(rs_pipeline *pipeline)
{
    for (int m = 0; pipeline->members && m < pipeline->group->info.members; m++) {
        rs_ring_free(&pipeline->members[m].sends);
        rs_ring_free(&pipeline->members[m].listens);
    }
    for (size_t i = 0; i < pipeline->link_count; i++)
        rs_ring_free(&pipeline->links[i].arrivals);
}

static rs_span arrival_of(const rs_pipeline *pipeline, const rs_frame *frame,
                          const rs_booked_link *link)
{
    const rs_span sent = frame->plan->sends[link->from];
    const rs_link_info *info = &frame->links[link->index]->info;
    if (rs_span_is_empty(sent))
        return sent;
    return (rs_span){sent.start + info->delay - pipeline->guard,
                     sent.end + info->delay + info->spread + pipeline->guard};
}

/* The least start, from `start` on, that puts the span after all that are booked. */
static int64_t after(const rs_ring *booked, rs_span span, int64_t start)
{
    const rs_span *last = rs_ring_newest(booked);
    return last && !rs_span_is_empty(span) ? RS_MAX(start, last->end - span.start) : start;
}

/* The least start, from `start` on, that puts the span clear of all that are booked. */
static int64_t between(const rs_ring *booked, rs_span span, int64_t start)
{
    size_t i = rs_ring_search(booked, offsetof(rs_span, end), start + span.start + 1);
    for (; i < booked->count && !rs_span_is_empty(span); i++) {
        const rs_span *taken = rs_ring_at(booked, i);
        if (taken->start >= start + span.end)
            break;
        start = taken->end - span.start;
    }
    return start;
}

static int64_t clear_of_bookings(const rs_pipeline *pipeline, const rs_frame *frame, int64_t start)
{
    const rs_plan *plan = frame->plan;
    for (int m = 0; m < pipeline->group->info.members; m++) {
        const rs_booked_member *member = &pipeline->members[m];
        start = after(&member->sends, plan->sends[m], start);
        start = after(&member->listens, plan->listens[m], start);
        if (pipeline->group->wiring.full_duplex[m])
            continue;
        start = between(&member->listens, plan->sends[m], start);
        start = between(&member->sends, plan->listens[m], start);
    }
    for (size_t i = 0; i < pipeline->link_count; i++) {
        const rs_booked_link *link = &pipeline->links[i];
        start =
            between(&pipeline->members[link->to].listens, arrival_of(pipeline, frame, link), start);
        start = between(&link->arrivals, plan->listens[link->to], start);
    }
    return start;
}

int64_t rs_pipeline_earliest(const rs_pipeline *pipeline, const rs_frame *frame)
{
    /* Frames begin and end in order. */
    int64_t start = RS_MAX(frame->start, pipeline->last_start + 1);
    start = RS_MAX(start, pipeline->last_end + 1 - frame->plan->duration);
    for (int64_t later; (later = clear_of_bookings(pipeline, frame, start)) > start;)
        start = later;
    return start;
}

/* Forgets what is over, and joins the span to those that it meets or overtakes. */
static bool book(rs_ring *booked, rs_span span, int64_t now)
{
    for (const rs_span *first; (first = rs_ring_oldest(booked)) && first->end <= now;)
        rs_ring_pop(booked);
    if (rs_span_is_empty(span))
        return true;
    span = (rs_span){now + span.start, now + span.end};
    for (const rs_span *last; (last = rs_ring_newest(booked)) && last->end >= span.start;) {
        span = (rs_span){RS_MIN(span.start, last->start), RS_MAX(span.end, last->end)};
        booked->count--;
    }
    return rs_ring_push(booked, &span);
}

bool rs_pipeline_book(rs_pipeline *pipeline, const rs_frame *frame)
{
    assert(frame->start > pipeline->last_start);
    bool booked = true;
    for (int m = 0; m < pipeline->group->info.members; m++) {
        booked &= book(&pipeline->members[m].sends, frame->plan->sends[m], frame->start);
        booked &= book(&pipeline->members[m].listens, frame->plan->listens[m], frame->start);
    }
    for (rs_booked_link *link = pipeline->links; link < pipeline->links + pipeline->link_count;
         link++)
        booked &= book(&link->arrivals, arrival_of(pipeline, frame, link), frame->start);
    pipeline->last_start = frame->start;
    pipeline->last_end = frame->start + frame->plan->duration;
    return booked;
}

/* Takes the samples from `used`'s end to `planned`'s off the newest booking, if it is this frame's.
 * `margin` was added to both ends of the span, and `origin` is where the frame began. */
static void unbook(rs_ring *booked, rs_span planned, rs_span used, int64_t origin, rs_span margin)
{
    rs_span *last = rs_ring_newest(booked);
    if (!last || rs_span_is_empty(planned) || last->end != origin + planned.end + margin.end)
        return;
    last->end = origin + used.end + margin.end;
    if (rs_span_is_empty(used) && last->start == origin + planned.start + margin.start)
        booked->count--;
}

void rs_pipeline_shorten(rs_pipeline *pipeline, const rs_frame *frame)
{
    const rs_plan *planned = frame->planned, *used = frame->plan;
    if (pipeline->last_start != frame->start)
        return;
    for (int m = 0; m < pipeline->group->info.members; m++) {
        rs_booked_member *member = &pipeline->members[m];
        unbook(&member->sends, planned->sends[m], used->sends[m], frame->start, (rs_span){0});
        unbook(&member->listens, planned->listens[m], used->listens[m], frame->start, (rs_span){0});
    }
    for (rs_booked_link *link = pipeline->links; link < pipeline->links + pipeline->link_count;
         link++) {
        const rs_link_info *info = &frame->links[link->index]->info;
        unbook(
            &link->arrivals, planned->sends[link->from], used->sends[link->from], frame->start,
            (rs_span){info->delay - pipeline->guard, info->delay + info->spread + pipeline->guard});
    }
    pipeline->last_end = frame->start + used->duration;
}
