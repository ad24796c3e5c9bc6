/* The estimates of the view `flows`, with intervals across replications. */
#ifndef RS_CORE_TRACE_FLOW_ESTIMATES_H
#define RS_CORE_TRACE_FLOW_ESTIMATES_H

#include "core/trace/query.h"
#include "core/trace/tally.h"

/* Replaces the point's, from its stored totals and error estimates. If a replication has failed,
 * the others are no fair sample, and there are none. */
rs_status rs_flow_estimates_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err);

#endif
