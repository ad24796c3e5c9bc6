#include "mac/run/saturation.h"

#include <stdlib.h>

typedef struct sender {
    rs_saturation *owner;
    size_t group;
    int64_t next_start;
} sender;

struct rs_saturation {
    const rs_clock *clock;
    rs_phy *phy;
    rs_events *events;
    int64_t frames, lanes;
    size_t unfinished;
    sender senders[];
};

static void start_frame(void *context);

static void frame_ended(void *context, rs_frame *frame)
{
    sender *me = context;
    rs_saturation *owner = me->owner;
    const bool last =
        frame->number < owner->frames && frame->number + owner->lanes >= owner->frames;
    if (last && --owner->unfinished == 0) {
        rs_events_stop(owner->events);
        return;
    }
    me->next_start = frame->start + frame->length;
    rs_events_schedule(owner->events, rs_clock_time(owner->clock, me->next_start),
                       RS_PRIORITY_FRAME_START, start_frame, me);
}

static void start_frame(void *context)
{
    sender *me = context;
    rs_frame *frame;
    rs_error err;
    if (rs_phy_plan(me->owner->phy, me->group, me->next_start, &frame, &err) != RS_OK)
        rs_events_fail(me->owner->events, &err);
    else
        rs_phy_start(me->owner->phy, frame, NULL,
                     &(rs_frame_handlers){.ended = frame_ended, .context = me});
}

rs_status rs_saturation_create(const rs_network *network, int64_t frames, size_t lanes, rs_phy *phy,
                               rs_events *events, rs_saturation **result, rs_error *err)
{
    rs_saturation *owner = malloc(sizeof *owner + network->group_count * sizeof(sender));
    *result = owner;
    if (!owner)
        return RS_OUT_OF_MEMORY(err);
    *owner =
        (rs_saturation){&network->clock, phy, events, frames, (int64_t)lanes, network->group_count};
    for (size_t g = 0; g < network->group_count; g++) {
        owner->senders[g] = (sender){.owner = owner, .group = g};
        rs_events_schedule(events, 0, RS_PRIORITY_FRAME_START, start_frame, &owner->senders[g]);
    }
    return RS_OK;
}

void rs_saturation_destroy(rs_saturation *saturation)
{
    free(saturation);
}
