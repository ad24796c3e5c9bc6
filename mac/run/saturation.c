#include "mac/run/saturation.h"

#include <stdlib.h>

#include "mac/run/code_words.h"

typedef struct sender {
    rs_saturation *owner;
    size_t group;
    int64_t next_start;
    rs_event_id awaits_radio;
    rs_code_words *words; /* NULL for plain random bits */
} sender;

struct rs_saturation {
    const rs_clock *clock;
    rs_phy *phy;
    rs_events *events;
    int64_t frames, lanes;
    size_t unfinished, count;
    sender senders[];
};

static void start_frame(void *context);

/* A frame that ends early may free a radio sooner than those who wait for it were told. */
static void wake_waiting(rs_saturation *owner, int64_t now)
{
    for (sender *other = owner->senders; other < owner->senders + owner->count; other++)
        if (other->awaits_radio && rs_events_cancel(owner->events, other->awaits_radio)) {
            other->next_start = now;
            other->awaits_radio =
                rs_events_schedule(owner->events, rs_clock_time(owner->clock, now),
                                   RS_PRIORITY_FRAME_START, start_frame, other);
        }
}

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
    if (rs_frame_ended_early(frame))
        wake_waiting(owner, frame->start + frame->plan->duration);
    me->next_start = frame->start + frame->length;
    rs_events_schedule(owner->events, rs_clock_time(owner->clock, me->next_start),
                       RS_PRIORITY_FRAME_START, start_frame, me);
}

static rs_status try_to_start(sender *me, rs_error *err)
{
    rs_saturation *owner = me->owner;
    rs_frame *frame;
    RS_TRY(rs_phy_plan(owner->phy, me->group, me->next_start, &frame, err));
    me->next_start = rs_phy_radios_free_at(frame);
    if (me->next_start > frame->start)
        me->awaits_radio =
            rs_events_schedule(owner->events, rs_clock_time(owner->clock, me->next_start),
                               RS_PRIORITY_FRAME_START, start_frame, me);
    else if (me->words)
        return rs_code_words_start(me->words, owner->phy, frame, frame_ended, me, err);
    else
        rs_phy_start(owner->phy, frame, NULL,
                     &(rs_frame_handlers){.ended = frame_ended, .context = me});
    return RS_OK;
}

static void start_frame(void *context)
{
    sender *me = context;
    rs_error err;
    if (try_to_start(me, &err) != RS_OK)
        rs_events_fail(me->owner->events, &err);
}

rs_status rs_saturation_create(const rs_network *network, const rs_mac_spec *codes,
                               const rs_phy_options *options, rs_phy *phy, rs_events *events,
                               rs_saturation **result, rs_error *err)
{
    const size_t count = network->group_count;
    rs_saturation *owner = calloc(1, sizeof *owner + count * sizeof(sender));
    *result = owner;
    if (!owner)
        return RS_OUT_OF_MEMORY(err);
    *owner = (rs_saturation){.clock = &network->clock,
                             .phy = phy,
                             .events = events,
                             .frames = options->counted_frames,
                             .lanes = (int64_t)options->lanes,
                             .unfinished = count,
                             .count = count};
    for (size_t g = 0; g < count; g++) {
        owner->senders[g] = (sender){.owner = owner, .group = g};
        if (codes && rs_sends_code_words(&codes[g]) &&
            !(owner->senders[g].words = rs_code_words_create(&codes[g], network, g, options)))
            return RS_OUT_OF_MEMORY(err);
        rs_events_schedule(events, 0, RS_PRIORITY_FRAME_START, start_frame, &owner->senders[g]);
    }
    return RS_OK;
}

void rs_saturation_record(const rs_saturation *saturation)
{
    for (size_t g = 0; g < saturation->count; g++)
        if (saturation->senders[g].words)
            rs_code_words_record(saturation->senders[g].words);
}

void rs_saturation_destroy(rs_saturation *saturation)
{
    for (size_t g = 0; saturation && g < saturation->count; g++)
        rs_code_words_destroy(saturation->senders[g].words);
    free(saturation);
}
