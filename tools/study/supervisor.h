/* Keeps the workers busy until every point has stopped, and alone writes the trace. */
#ifndef RS_TOOLS_STUDY_SUPERVISOR_H
#define RS_TOOLS_STUDY_SUPERVISOR_H

#include "tools/study/study.h"

typedef struct worker_set {
    size_t local;              /* workers to fork */
    size_t remote;             /* ranks 1 and up */
    const int *remote_sockets; /* borrowed */
} worker_set;

typedef struct study_end {
    bool interrupted;
    size_t failed_points;
} study_end;

/* The study has been enrolled. On success everything is committed; no worker outlives the call. */
rs_status supervise(study *work, rs_store *store, const worker_set *workers, study_end *end,
                    rs_error *err);

#endif
