/* Stores the estimates that the views of error rates, metrics and flows show. */
#ifndef RS_CORE_TRACE_ESTIMATES_H
#define RS_CORE_TRACE_ESTIMATES_H

#include "core/trace/query.h"
#include "core/trace/tally.h"

/* Replaces the point's stored counts and estimates. */
rs_status rs_estimates_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err);

#endif
