/* Inserts one row whose values stand beside their columns' names. */
#ifndef RS_CORE_TRACE_FIELDS_H
#define RS_CORE_TRACE_FIELDS_H

#include "core/trace/query.h"

/* The value is `text` if that is set, else `number`: NaN is NULL, and a column of integers stores
 * a whole number as one. */
typedef struct rs_named_cell {
    const char *column;
    double number;
    const char *text;
} rs_named_cell;

/* RS_INSERT(db, err, "t_x", {"ber", .number = 0.1}, {"unit", .text = "frames"}) */
rs_status rs_insert(sqlite3 *db, const char *table, const rs_named_cell *fields, size_t count,
                    rs_error *err);
#define RS_INSERT(db, err, table, ...)                                                             \
    rs_insert((db), (table), (const rs_named_cell[]){__VA_ARGS__},                                 \
              sizeof((const rs_named_cell[]){__VA_ARGS__}) / sizeof(rs_named_cell), (err))

#endif
