/* What every part of one replication's link layer works with. */
#ifndef RS_MAC_TRAFFIC_RUN_H
#define RS_MAC_TRAFFIC_RUN_H

#include "mac/traffic/spec.h"

typedef struct rs_link_layer_options {
    uint64_t seed, replication;
    rs_time duration, warmup;
    int64_t frame_limit; /* a group starts no more frames than this; 0 for no limit */
    rs_recorder *recorder;
} rs_link_layer_options;

typedef struct rs_callback {
    rs_event_handler handler;
    void *context;
} rs_callback;

/* Where packets leave a node along one edge. */
typedef struct rs_outlet {
    size_t largest_payload;  /* bytes, with any route header; 0 if no flow may use the edge */
    struct rs_queue *queues; /* those that are routed this way now */
    rs_callback queued;
} rs_outlet;

typedef struct rs_mac_run {
    const rs_traffic *traffic;
    const rs_clock *clock;
    rs_link_layer_options options;
    rs_phy *phy;
    rs_events *events;
    rs_arena arena;
    rs_outlet *outlets; /* [edge] */
    struct rs_ledger *ledger;
    struct rs_forwarder *forwarder;
    size_t unfinished_groups; /* those in use that have not reached the frame limit */
} rs_mac_run;

/* Whether it may carry packets, or acknowledgements of them. */
static inline bool rs_group_in_use(const rs_mac_run *run, size_t group)
{
    const int edge = rs_edge(group, RS_A);
    return run->outlets[edge].largest_payload > 0 || run->outlets[edge + 1].largest_payload > 0 ||
           run->outlets[rs_opposite_edge(run->traffic, edge)].largest_payload > 0;
}

#define RS_NEVER INT64_MAX

static inline rs_time rs_run_now(const rs_mac_run *run)
{
    return rs_events_now(run->events);
}

/* time + span, or RS_NEVER if the clock cannot count so far or the span is NaN. */
static inline rs_time rs_time_after(rs_time time, double span_s)
{
    const bool countable = span_s < rs_time_seconds(RS_TIME_MAX - time);
    return countable ? time + rs_time_from_seconds(span_s) : RS_NEVER;
}

/* Leaves out an event that would come after the run, and then returns 0. */
static inline rs_event_id rs_run_schedule(const rs_mac_run *run, rs_time at, rs_priority priority,
                                          rs_event_handler handler, void *context)
{
    if (at > run->options.duration)
        return 0;
    return rs_events_schedule(run->events, at, priority, handler, context);
}

/* Ends the run if an allocation has failed. Returns `allocated`. */
static inline bool rs_run_allocated(const rs_mac_run *run, bool allocated)
{
    if (!allocated)
        rs_events_fail(run->events, &(rs_error){RS_ENOMEM, "out of memory"});
    return allocated;
}

static inline rs_stream rs_run_stream(const rs_mac_run *run, const char *name, const char *purpose)
{
    return rs_stream_make(run->options.seed, run->options.replication, name, purpose);
}

#endif
