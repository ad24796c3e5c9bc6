/* Finds swept parameters that change nothing. */
#ifndef RS_TOOLS_STUDY_UNUSED_H
#define RS_TOOLS_STUDY_UNUSED_H

#include "tools/study/study.h"

/* Sets self->unused, once the points are resolved and distinct. */
rs_status unused_find(study *self, rs_error *err);

/* Makes it a warning of each point that is unfinished, in place of that of an earlier run. */
rs_status unused_store(const study *self, sqlite3 *trace, rs_error *err);

#endif
