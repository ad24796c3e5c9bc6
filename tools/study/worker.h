/* A worker as its supervisor sees it: jobs go in, and rows and outcomes come out in their order.
 * A local worker is a child process. If that crashes or hangs, its job fails and a new process
 * takes the next. A remote worker is a socket behind which another rank does the same. */
#ifndef RS_TOOLS_STUDY_WORKER_H
#define RS_TOOLS_STUDY_WORKER_H

#include <ev.h>
#include <sys/types.h>

#include "tools/study/connection.h"
#include "tools/study/study.h"

enum { WORKER_QUEUE = 2 }; /* a short job has the next one waiting behind it */

typedef struct worker worker;

typedef struct worker_handlers {
    void (*rows)(void *context, worker *from, const void *chunk, size_t size);
    void (*ended)(void *context, worker *from, const job *task, const outcome *result);
    void (*lost)(void *context, const rs_error *err); /* the worker cannot go on */
    void *context;
} worker_handlers;

struct worker {
    job jobs[WORKER_QUEUE]; /* the first is running */
    size_t job_count;

    study *study;
    struct ev_loop *loop;
    worker_handlers handlers;
    int rank;  /* 0 for a local worker */
    pid_t pid; /* 0 while there is no process */
    connection line;
    ev_io readable;
    ev_timer watchdog;
    volatile uint64_t *heartbeat; /* shared with the process */
    uint64_t last_beat;
    double still_s;
};

/* A local worker starts its process when it is first given a job. */
void worker_init(worker *self, study *work, struct ev_loop *loop, const worker_handlers *handlers);

/* Makes it a remote one. The socket stays open when the worker stops, so that the rank does not
 * end before the trace is complete. */
void worker_connect(worker *self, int rank, int socket);

void worker_give(worker *self, const job *task);

/* Ends its process at once. */
void worker_stop(worker *self);

#endif
