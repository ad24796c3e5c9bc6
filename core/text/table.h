/* Tables as people save them. The reader finds the table among other lines, with its separator,
 * header, units and decimal mark, and hands over the fields that were asked for, in SI units.
 * Its type is rs_sheet, since rs_table is one of the trace's.
 *
 *     RS_TRY(rs_sheet_open(&table, &text, &format, &options, &account, err));
 *     RS_TRY(rs_sheet_need(&table, TIME, err));     and rs_sheet_ignore for what is not needed
 *     RS_TRY(rs_sheet_begin(&table, err));
 *     while (rs_sheet_next(&table, err) == RS_OK && !table.ended)
 *         if (rs_sheet_read(&table, &whole, err) == RS_OK && whole)
 *             use(table.values[TIME]);
 *     rs_sheet_describe(&table);
 */
#ifndef RS_CORE_TEXT_TABLE_H
#define RS_CORE_TEXT_TABLE_H

#include <relaysim/param.h>

#include "core/text/account.h"
#include "core/text/dialect.h"
#include "core/text/heading.h"
#include "core/text/rows.h"
#include "core/value.h"

enum { RS_SHEET_MAX_FIELDS = 16, RS_SHEET_MAX_UNNAMED = 4 };

typedef enum rs_decimal { RS_DECIMAL_AUTO, RS_DECIMAL_POINT, RS_DECIMAL_COMMA } rs_decimal;

/* What a script may say about any table. {0} is the default. */
typedef struct rs_sheet_options {
    const rs_value *columns; /* headings in place of the file's, by position or by the old one */
    const rs_value *lines, *fill_values;
    rs_decimal decimal;
    rs_date_order dates;
    bool skip_missing;
} rs_sheet_options;

extern const rs_param rs_sheet_params[];
#define RS_SHEET_KEYS "columns|lines|fill_values|decimal|dates" /* that suit nothing else */

typedef struct rs_sheet_format {
    const rs_field *fields;
    /* [n]: the headings, between commas, of n columns that have no header; NULL to refuse them. */
    const char *unnamed[RS_SHEET_MAX_UNNAMED + 1];
    /* For a format with a header of its own, which the caller has read: */
    const rs_dialect *dialect;
    const char *headings; /* between commas */
    size_t header_lines;
    size_t width;     /* of cells that may touch, or 0 */
    bool more_cells;  /* a row may have marks after its last column */
    double fill_mark; /* stands for a missing value; 0 if there is none */
} rs_sheet_format;

typedef struct rs_sheet_column {
    rs_text_cell written, heading; /* in the file, and after the option columns */
    int field;                     /* that the heading fits, or -1 */
    bool stated;                   /* by that option */
} rs_sheet_column;

/* Where a field is. Columns count from 0, and are -1 if absent. */
typedef struct rs_sheet_place {
    int column, rank;
    int rival;               /* another whose heading fits as well */
    int hemisphere, quality; /* that say more about it */
    rs_text_cell unit;       /* empty if none is given */
    rs_scale scale;
    rs_text_cell lookalike; /* an unknown heading that starts with the field's name */
    double least, greatest; /* of the numbers that cannot be fill values, once `ranged` */
    bool ranged, unit_in_cells;
} rs_sheet_place;

typedef enum rs_gap { RS_GAP_NONE, RS_GAP_EMPTY, RS_GAP_FILL, RS_GAP_DECLARED, RS_GAP_BAD } rs_gap;

typedef struct rs_sheet {
    /* The current row, by field. A field that the table lacks has NaN and an empty cell. */
    double values[RS_SHEET_MAX_FIELDS];
    rs_text_cell cells[RS_SHEET_MAX_FIELDS];
    rs_gap gap;             /* why rs_sheet_read has left the row out */
    rs_time_form time_form; /* the same in every row; never RS_TIME_DATE */
    size_t section;         /* how often other lines have stood between rows */
    bool ended;
    rs_rows rows; /* for RS_FAIL_ROW */

    const rs_dialect *dialect;
    rs_text_cell preamble;
    rs_sheet_column *columns;
    size_t column_count;
    rs_sheet_place found[RS_SHEET_MAX_FIELDS];
    bool skip_missing;     /* by the option or the dialect */
    bool sections_allowed; /* the caller may set it */
    char decimal;

    /* The rest is the reader's own. */
    const rs_sheet_format *format;
    int field_count;
    rs_sheet_options options;
    rs_account *account;
    size_t column_capacity;
    rs_text_cell header; /* its line; empty if there is none */
    size_t header_line;
    int header_hits;
    rs_rows start;                   /* just before the first row; it has no cells */
    size_t first_line, last_line;    /* that may be read */
    size_t first_row, last_row;      /* lines of the rows met so far */
    size_t other_lines, first_other; /* since the last row */
    int date_column;                 /* of dates whose times of day are in another; -1 if none */
    rs_date_order dates;
    double last_time_of_day;
} rs_sheet;

/* `options` may be NULL; what it points to is borrowed. Close the table even if this fails. */
rs_status rs_sheet_open(rs_sheet *table, const rs_text *text, const rs_sheet_format *format,
                        const rs_sheet_options *options, rs_account *account, rs_error *err);
void rs_sheet_close(rs_sheet *table);

static inline bool rs_sheet_has(const rs_sheet *table, int field)
{
    return table->found[field].column >= 0;
}

/* Whether the heading, or a row below it, gives the field a unit. */
static inline bool rs_sheet_has_unit(const rs_sheet *table, int field)
{
    return rs_cell_length(table->found[field].unit) > 0 || table->found[field].unit_in_cells;
}

static inline const rs_sheet_column *rs_sheet_column_of(const rs_sheet *table, int field)
{
    return &table->columns[table->found[field].column];
}

/* Fails, with advice, if the table lacks the field. */
rs_status rs_sheet_need(const rs_sheet *table, int field, rs_error *err);

/* For a field that may be absent: fails if it is, but a heading such as "depth of tow" may have
 * been meant for it. */
rs_status rs_sheet_refuse_lookalike(const rs_sheet *table, int field, rs_error *err);

/* Fails for a column that can be read in two ways, and gives the heading that says each. */
rs_status rs_sheet_ambiguous(const rs_sheet *table, int field, const char *cause, const char *one,
                             const char *other, rs_error *err);

/* Fails if times with no unit, from `first` to `last`, may be a spreadsheet's or MATLAB's days.
 * `too_fast` says that they make no sense as seconds. */
rs_status rs_sheet_doubt_days(const rs_sheet *table, int field, double first, double last,
                              bool too_fast, rs_error *err);

/* Leaves a field unread, so that whatever its column holds is no fault. */
static inline void rs_sheet_ignore(rs_sheet *table, int field)
{
    table->found[field].column = -1;
}

/* Checks the fields that are left, and goes to the start. Call it again to read the rows again. */
rs_status rs_sheet_begin(rs_sheet *table, rs_error *err);

/* Moves to the next row and fills `cells`, or sets `ended`. */
rs_status rs_sheet_next(rs_sheet *table, rs_error *err);

/* Of the current row; empty if there is no such column. */
rs_text_cell rs_sheet_cell(const rs_sheet *table, int column);

/* Fills `values`, all finite. A row that lacks one is a fault, or else is counted as left out. */
rs_status rs_sheet_read(rs_sheet *table, bool *whole, rs_error *err);

/* One value of the current row, and NaN for a gap or a fault. Not for times and angles. */
double rs_sheet_peek(rs_sheet *table, int field);

/* Notes the lines and columns that were read in the account. */
void rs_sheet_describe(const rs_sheet *table);

/* The arguments of "%.*s" for a field's name. */
#define RS_FIELD_SHOWN(field) (int)strcspn((field).names, "|"), (field).names

#endif
