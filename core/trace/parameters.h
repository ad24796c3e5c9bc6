/* The view point_parameters, which has a column for each parameter. */
#ifndef RS_CORE_TRACE_PARAMETERS_H
#define RS_CORE_TRACE_PARAMETERS_H

#include "core/trace/query.h"

/* Creates or replaces it in the schema "main" or "temp". */
rs_status rs_parameter_view_create(sqlite3 *db, const char *schema, rs_error *err);

/* Stores a warning if some parameters have columns of other names. */
rs_status rs_parameter_view_warn(sqlite3 *db, rs_error *err);

#endif
