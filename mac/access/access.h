/* Channel access: when a group that has something to send starts its next PHY frame. Times are
 * samples unless they are rs_time. */
#ifndef RS_MAC_ACCESS_ACCESS_H
#define RS_MAC_ACCESS_ACCESS_H

#include "mac/access/domains.h"
#include "mac/access/pipeline.h"
#include "mac/traffic/run.h"

typedef struct rs_access_handlers {
    bool (*wants)(void *context, int terminal);
    /* Starts the frame, which the channel has kept waiting for so long. The request is over. */
    void (*start)(void *context, rs_frame *frame, rs_time waited);
    /* The request is over, as neither terminal wants a frame any more. */
    void (*withdrawn)(void *context);
    void *context;
} rs_access_handlers;

/* What all groups' access shares. */
typedef struct rs_shared_channel {
    rs_domains *domains;
    rs_contention *contention;   /* [group] */
    struct rs_access **accesses; /* [group]; NULL for one that is not in use */
    rs_slots *slots;             /* [domain] */
    /* [node]: when the frames that would disturb it have died out. Where no node is shared this is
     * NULL, and groups wait until those frames have died out everywhere. */
    int64_t *quiet_at;
} rs_shared_channel;

rs_status rs_shared_channel_init(rs_shared_channel *channel, rs_mac_run *run, rs_error *err);

typedef struct rs_access {
    rs_mac_run *run;
    rs_shared_channel *channel;
    size_t group;
    const rs_mac_spec *mac;
    const rs_contention *contention;
    rs_access_handlers handlers;
    rs_stream random;
    int64_t guard, sense_count;
    rs_pipeline pipeline;

    bool requested;
    bool yielding;       /* to a neighbour that has waited longer, and will wake it */
    int64_t ready_since; /* only the channel has held it back since then; -1 if it is not ready */
    int64_t free_at;     /* its own last frame is over */
    int64_t quiet_at;    /* its neighbours' frames have died out */
    int64_t heard_until; /* and its own, at them */
    int64_t not_before;  /* a random wait ends */
    int64_t rests_until; /* under CSMA, after its own frame */
    rs_event_id attempt; /* its next */
    bool awaits_radio;
    int open_frames; /* in flight, that may end early: nobody knows yet how long they are heard */
    int64_t frame_length, heard_for; /* at its own members, and at its neighbours; with the guard */
} rs_access;

/* `access` starts as zeros; free it even if this fails. */
rs_status rs_access_init(rs_access *access, rs_shared_channel *channel, size_t group,
                         rs_mac_run *run, const rs_access_handlers *handlers, rs_error *err);
void rs_access_free(rs_access *access);

/* Asks for one frame. The answer comes in an event of its own. */
void rs_access_request(rs_access *access);

/* Follows the end of each frame, and frees the time that it has not used. */
void rs_access_frame_ended(rs_access *access, rs_frame *frame);

/* Under random access, waits at random after a MAC frame that fills `phy_frames` has gone
 * unanswered for the `failures`-th time. */
void rs_access_back_off(rs_access *access, int64_t phy_frames, int failures);

#endif
