/* The private tables that recorded rows go to. The store puts point_id before the columns of
 * every table, and replication too unless the table describes the point as a whole. */
#ifndef RS_CORE_TRACE_TABLES_H
#define RS_CORE_TRACE_TABLES_H

#include <relaysim/trace.h>

enum { RS_MAX_COLUMNS = 32 };

typedef unsigned rs_table_id;

enum {
    RS_TABLE_NODE,
    RS_TABLE_GROUP,
    RS_TABLE_MEMBER,
    RS_TABLE_MEDIUM,
    RS_TABLE_LINK,
    RS_TABLE_ASSUMPTION,
    RS_TABLE_MEMORY,
    RS_TABLE_THEORY,
    RS_TABLE_METRIC,
    RS_TABLE_WARNING,
    RS_TABLE_ERROR_TOTAL,
    RS_TABLE_CODED_TOTAL,
    RS_TABLE_METRIC_TOTAL,
    RS_TABLE_RADIO_TOTAL,
    RS_TABLE_ERROR_PLACE,
    RS_TABLE_FRAME,
    RS_TABLE_POSITION,
    RS_TABLE_LINK_STATE,
    RS_TABLE_SEND,
    RS_TABLE_ARRIVAL,
    RS_TABLE_WINDOW,
    RS_TABLE_RESPONSE,
    RS_FIRST_TRAFFIC_TABLE, /* the link layer's follow; see tables_traffic.h */
};

typedef struct rs_table {
    const char *name;
    const char *types;   /* a letter for each column: integer, real or text */
    const char *columns; /* their names, with ", " between */
    rs_trace_level level;
    bool of_point;
} rs_table;

/* NULL past the last table. */
const rs_table *rs_table_of(rs_table_id id);
const rs_table *rs_traffic_table_of(rs_table_id id);

#endif
