/* Which replication runs next, and which enter the trace. Results may come in any order, but enter
 * in the order of their index, so the trace always holds the first k replications of each point
 * (of its shard). One that was started in case it was needed, and then was not, is dropped. */
#ifndef RS_TOOLS_STUDY_SCHEDULE_H
#define RS_TOOLS_STUDY_SCHEDULE_H

#include "tools/study/connection.h"
#include "tools/study/spool.h"
#include "tools/study/study.h"

typedef struct result {
    job task;
    outcome end;
    spool rows;
    struct result *next;
} result;

/* Counts here are of this shard's replications. */
typedef struct point_state {
    int64_t started;
    double forecast;
    const char *stop_reason; /* NULL while it runs */
    result *waiting;         /* in order */
} point_state;

typedef struct schedule {
    const study *study;
    rs_store *store;
    int64_t lookahead; /* how far the starts of a point may lead its entries */
    /* Called when a point stops; `failure` is the result that stopped it, or NULL. */
    void (*stopped)(void *context, size_t point, const result *failure);
    void *context;
    /* The rest starts as zero. */
    point_state *points;
    size_t first_open, stopped_count, failed_count;
} schedule;

/* Points that have run enough already stop here. */
rs_status schedule_start(schedule *self, rs_error *err);

/* For an idle worker, which saves time by staying at the point that it has loaded. */
bool schedule_next(schedule *self, size_t loaded, job *task);

/* For a worker that is busy at this point: a job to have waiting, if they are short. */
bool schedule_next_short(schedule *self, size_t point, job *task);

/* Takes over the rows. */
rs_status schedule_accept(schedule *self, const job *task, const outcome *end, spool *rows,
                          rs_error *err);

rs_status schedule_interrupt(schedule *self, rs_error *err);

const rs_tally *schedule_tally(const schedule *self, size_t point);

void schedule_free(schedule *self);

#endif
