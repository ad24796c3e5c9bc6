/* Setting a point up runs its plugins' wire, plan and theory. A child process does that first, one
 * point after another, so that the supervisor can leave out a point that crashes or hangs. */
#ifndef RS_TOOLS_STUDY_PROBE_H
#define RS_TOOLS_STUDY_PROBE_H

#include <relaysim/error.h>

#include <sys/types.h>

typedef struct probe {
    void (*set_up)(void *context, size_t point); /* runs in the child */
    void *context;
    size_t point_count;

    pid_t pid;    /* 0 while there is no child */
    int progress; /* a pipe, with a byte for each point that the child has got through */
} probe;

/* Call it for each point in turn. Fails with RS_EPLUGIN if the point crashed or hung. */
rs_status probe_await(probe *self, size_t point, double timeout_s, rs_error *err);

void probe_stop(probe *self);

#endif
