/* Inserts rows whose values stand beside their columns' names. */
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

/* `rows` starts as {.db = ...}. The first row prepares its statement, which the caller finalizes,
 * so all rows must have the same table and columns:
 * RS_INSERT(&rows, err, "t_x", {"ber", .number = 0.1}, {"unit", .text = "frames"}) */
rs_status rs_insert(rs_query *rows, const char *table, const rs_named_cell *fields, size_t count,
                    rs_error *err);
#define RS_INSERT(rows, err, table, ...)                                                           \
    rs_insert((rows), (table), (const rs_named_cell[]){__VA_ARGS__},                               \
              sizeof((const rs_named_cell[]){__VA_ARGS__}) / sizeof(rs_named_cell), (err))

#endif
