/* Fits a group's next frame among those in flight. No member may send two frames at once, hear one
 * frame in another's window, or send while it listens unless it is full duplex. */
#ifndef RS_MAC_ACCESS_PIPELINE_H
#define RS_MAC_ACCESS_PIPELINE_H

#include "core/ring.h"
#include "phy/phy.h"

/* Each ring holds the spans that are booked, in absolute samples, ascending and apart. */
typedef struct rs_booked_member {
    rs_ring sends, listens;
} rs_booked_member;

typedef struct rs_booked_link {
    size_t index; /* among the group's links */
    int from, to; /* members */
    rs_ring arrivals;
} rs_booked_link;

typedef struct rs_pipeline {
    const rs_group_spec *group;
    int64_t guard;
    rs_booked_member *members;
    rs_booked_link *links;
    size_t link_count;
    int64_t last_start, last_end;
} rs_pipeline;

/* `guard` samples are kept free on both sides of every arrival. Both this and rs_pipeline_book
 * give false when out of memory. */
bool rs_pipeline_init(rs_pipeline *pipeline, const rs_network *network, size_t group, int64_t guard,
                      rs_arena *arena);
void rs_pipeline_free(rs_pipeline *pipeline);

/* The first sample, from frame->start on, at which a frame with this plan would fit. */
int64_t rs_pipeline_earliest(const rs_pipeline *pipeline, const rs_frame *frame);

bool rs_pipeline_book(rs_pipeline *pipeline, const rs_frame *frame);

/* Frees what a frame that has ended early did not use, unless a later one is booked behind it. */
void rs_pipeline_shorten(rs_pipeline *pipeline, const rs_frame *frame);

#endif
