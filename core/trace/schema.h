/* The tables and views of a trace. Between formats, tables and columns are only added. */
#ifndef RS_CORE_TRACE_SCHEMA_H
#define RS_CORE_TRACE_SCHEMA_H

#include "core/trace/query.h"

/* Creates them all, except the view point_parameters. */
rs_status rs_schema_create(sqlite3 *db, rs_error *err);

/* Makes a trace that has other tables or views read like one of this version. It writes only to
 * the connection's temporary schema, whose names hide those of the file. */
rs_status rs_schema_adapt(sqlite3 *db, rs_error *err);

#endif
