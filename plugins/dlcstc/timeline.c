#include "plugins/dlcstc/timeline.h"

#include <assert.h>

/* A short gap is kept: the relays' noise in it says something about their noise on either side. */
enum { LONGEST_KEPT_GAP = 32 };

void dlc_timeline_add(dlc_timeline *timeline, rs_span span)
{
    if (span.end <= span.start)
        return;
    int kept = 0;
    for (int i = 0; i < timeline->count; i++) {
        const rs_span old = timeline->spans[i];
        if (old.start - span.end > LONGEST_KEPT_GAP || span.start - old.end > LONGEST_KEPT_GAP) {
            timeline->spans[kept++] = old;
            continue;
        }
        span = (rs_span){min64(span.start, old.start), max64(span.end, old.end)};
        timeline->samples -= (size_t)dlc_length(old);
    }
    assert(kept < DLC_MAX_SPANS);
    timeline->count = kept + 1;
    timeline->samples += (size_t)dlc_length(span);
    for (; kept > 0 && timeline->spans[kept - 1].start > span.start; kept--)
        timeline->spans[kept] = timeline->spans[kept - 1];
    timeline->spans[kept] = span;
}
