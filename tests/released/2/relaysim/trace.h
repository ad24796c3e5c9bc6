/* The trace: one SQLite file, read through the views that docs/traces.md describes. */
#ifndef RELAYSIM_TRACE_H
#define RELAYSIM_TRACE_H

#include <relaysim/error.h>

RS_BEGIN_DECLS

/* Each level includes the ones before it. */
typedef enum rs_trace_level {
    RS_TRACE_SUMMARY,
    RS_TRACE_FRAMES,
    RS_TRACE_PACKETS,
    RS_TRACE_BLOCKS,
} rs_trace_level;
#define RS_TRACE_LEVEL_NAMES "summary|frames|packets|blocks"

RS_END_DECLS
#endif
