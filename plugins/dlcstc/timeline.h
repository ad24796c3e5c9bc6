/* A few stretches of time, with their samples numbered in order. Paths may arrive thousands of
 * samples apart, and the silence between them must cost nothing. */
#ifndef DLC_TIMELINE_H
#define DLC_TIMELINE_H

#include <relaysim/plan.h>

#include "plugins/common/times.h"

enum { DLC_MAX_SPANS = 3 }; /* two relays and the direct link */

typedef struct dlc_timeline {
    rs_span spans[DLC_MAX_SPANS]; /* ascending and apart */
    int count;
    size_t samples;
} dlc_timeline;

/* Spans that overlap or nearly meet become one. An empty span is ignored. */
void dlc_timeline_add(dlc_timeline *timeline, rs_span span);

static inline int64_t dlc_length(rs_span span)
{
    return span.end - span.start;
}

static inline rs_span dlc_timeline_hull(const dlc_timeline *timeline)
{
    return (rs_span){timeline->spans[0].start, timeline->spans[timeline->count - 1].end};
}

/* The number of the sample at `time`, if there is one. */
static inline bool dlc_timeline_find(const dlc_timeline *timeline, int64_t time, size_t *index)
{
    int64_t before = 0;
    for (int i = 0; i < timeline->count; i++) {
        const rs_span span = timeline->spans[i];
        if (time < span.end) {
            *index = (size_t)(before + time - span.start);
            return time >= span.start;
        }
        before += dlc_length(span);
    }
    return false;
}

static inline int64_t dlc_timeline_time(const dlc_timeline *timeline, size_t index)
{
    const rs_span *span = timeline->spans;
    int64_t rest = (int64_t)index;
    for (; rest >= dlc_length(*span); span++)
        rest -= dlc_length(*span);
    return span->start + rest;
}

#endif
