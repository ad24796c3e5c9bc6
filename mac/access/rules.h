/* What each kind of access allows, and its random waits. */
#ifndef RS_MAC_ACCESS_RULES_H
#define RS_MAC_ACCESS_RULES_H

#include "mac/access/access.h"

enum { NOT_READY = -1 };
enum { WHEN_WOKEN = -1, WHEN_RADIO_FREE = -2 };

static inline int64_t next_sample(const rs_access *access)
{
    return rs_clock_next_sample(access->run->clock, rs_run_now(access->run));
}

static inline rs_access *neighbour_of(const rs_access *access, size_t index)
{
    return access->channel->accesses[access->contention->neighbours.items[index].group];
}

/* Whether the group and its neighbour number `index` disturb each other now. */
bool rs_access_disturbs_now(const rs_access *access, size_t index);

/* From 1 sample to that many frames; where frames take a slot each, to that many slots. */
int64_t rs_access_random_wait(rs_access *access, double frames);

/* frame->start if the frame may go; else the next sample at which to try, or a WHEN_ above. */
int64_t rs_access_when_allowed(rs_access *access, const rs_frame *frame);

#endif
