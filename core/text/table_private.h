/* What the files of the table reader share. */
#ifndef RS_CORE_TEXT_TABLE_PRIVATE_H
#define RS_CORE_TEXT_TABLE_PRIVATE_H

#include "core/text/table.h"

static inline rs_measure rs_sheet_measure(const rs_sheet *table, int field)
{
    return table->format->fields[field].measure;
}

static inline bool rs_sheet_measures(const rs_sheet *table, int field)
{
    return rs_sheet_has(table, field) && rs_sheet_measure(table, field) != RS_MEASURE_TEXT;
}

static inline bool rs_sheet_is_angle(const rs_sheet *table, int field)
{
    return rs_sheet_measure(table, field) == RS_MEASURE_LATITUDE ||
           rs_sheet_measure(table, field) == RS_MEASURE_LONGITUDE;
}

/* table.c: a second reader at the table's start, to look for evidence. Free its `rows`. It goes on
 * until the end or a fault, which the first reader will meet in its turn. */
rs_sheet rs_sheet_lookahead(const rs_sheet *table);
bool rs_sheet_lookahead_next(rs_sheet *ahead);

/* layout.c: finds the header, names the columns and leaves `rows` before the first row. */
rs_status rs_sheet_find_layout(rs_sheet *table, rs_error *err);

/* scan.c */
int rs_sheet_count_headings(rs_sheet *table); /* fields that the current cells name, if a header */

/* columns.c */
rs_text_cell rs_sheet_renamed(const rs_sheet *table, rs_text_cell heading);
rs_status rs_sheet_name_columns(rs_sheet *table, const char *headings, rs_error *err);
rs_status rs_sheet_check_columns(rs_sheet *table, rs_error *err);

/* values.c */
bool rs_cell_is_value(rs_text_cell cell); /* of any measure, with either decimal mark */
rs_status rs_sheet_find_decimal(rs_sheet *table, rs_error *err);
void rs_sheet_find_hemispheres(rs_sheet *table);

/* times.c */
void rs_sheet_find_date_column(rs_sheet *table, int field);
rs_status rs_sheet_read_time(rs_sheet *table, int field, rs_error *err);

/* gaps.c */
bool rs_cell_is_gap(rs_text_cell cell);
void rs_sheet_pass_over_empty(rs_sheet *table);
void rs_sheet_find_quality(rs_sheet *table);
rs_gap rs_sheet_gap(rs_sheet *table, int field);

#endif
