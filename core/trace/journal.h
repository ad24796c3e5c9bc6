/* A trace has a write-ahead log beside it while it is written, so that readers need not wait.
 * SQLite reads such a file only where it may write, and a copy without the log lacks rows. */
#ifndef RS_CORE_TRACE_JOURNAL_H
#define RS_CORE_TRACE_JOURNAL_H

#include "core/trace/query.h"

/* Leaves the writer's trace as one plain file. After it, `db` can only be closed. */
rs_status rs_journal_fold(sqlite3 *db, rs_error *err);

/* If a new connection cannot read for want of a writable folder, replaces it by one that can. */
rs_status rs_journal_reach(sqlite3 **db, rs_error *err);

/* A journal that outlived its trace would be played into the next one of that name. */
rs_status rs_journal_remove(const char *path, rs_error *err);

#endif
