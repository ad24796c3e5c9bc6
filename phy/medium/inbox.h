/* The emissions that are on their way to a radio, or from it. */
#ifndef RS_PHY_MEDIUM_INBOX_H
#define RS_PHY_MEDIUM_INBOX_H

#include "phy/medium/span.h"

typedef struct rs_burst {
    rs_span span;             /* from the start of its frame */
    const rs_sample *samples; /* [antenna][sample][lane] */
} rs_burst;

/* What one node sends in one frame, in the order of time. */
typedef struct rs_emission {
    int64_t start; /* of the frame: an absolute sample */
    rs_burst *bursts;
    size_t count, capacity;
} rs_emission;

/* An emission as one radio meets it. Outside `span`, in absolute samples, nothing else of it may be
 * read: its frame may be in use again. */
typedef struct rs_incoming {
    rs_span span;
    const rs_emission *source;
    void *link;    /* the host's */
    size_t cursor; /* the burst that the last window began with */
} rs_incoming;

/* items[first] up to items[end], in the order of their starts. It starts as zeros. A span may be
 * cut short at its end. */
typedef struct rs_inbox {
    rs_incoming *items;
    size_t first, end, capacity;
    int64_t longest; /* no span is longer */
} rs_inbox;

typedef struct rs_incoming_range {
    rs_incoming *first, *end;
} rs_incoming_range;

/* Adds an item, and may drop those that ended by `earliest`. False when out of memory. */
bool rs_inbox_add(rs_inbox *inbox, const rs_incoming *item, int64_t earliest);

/* All the items that meet the span, among a few that do not, however many are in flight. */
static inline rs_incoming_range rs_inbox_near(const rs_inbox *inbox, rs_span span)
{
    if (!inbox->items)
        return (rs_incoming_range){0};
    rs_incoming *first = inbox->items + inbox->first, *const all_end = inbox->items + inbox->end;
    for (size_t count = inbox->end - inbox->first; count > 4; count -= count / 2)
        first += first[count / 2].span.start + inbox->longest <= span.start ? count / 2 : 0;
    while (first < all_end && first->span.end <= span.start)
        first++;
    rs_incoming *end = first;
    while (end < all_end && end->span.start < span.end)
        end++;
    return (rs_incoming_range){first, end};
}

#endif
