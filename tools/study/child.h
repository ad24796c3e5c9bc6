/* Processes that this one forks, and what a worker does in one. */
#ifndef RS_TOOLS_STUDY_CHILD_H
#define RS_TOOLS_STUDY_CHILD_H

#include <sys/types.h>

#include "tools/study/study.h"

/* As fork(). The child leaves signals from the terminal and the batch system to its parent, and
 * dies with that parent however it ends. */
pid_t child_fork(void);
void ignore_stop_signals(void);

/* Kills it, unless it has ended. Returns the status of wait(). */
int child_end(pid_t child);
void child_describe_crash(int status, rs_error *err);

/* Runs the jobs that arrive on the socket, until it closes. */
_Noreturn void child_serve(study *self, int socket, volatile uint64_t *heartbeat);

/* Of this process so far. */
double cpu_seconds(void);

#endif
