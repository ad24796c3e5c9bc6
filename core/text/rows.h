/* Cuts a text into rows of cells. Every reader of a data file, apart from XML, is built on it. */
#ifndef RS_CORE_TEXT_ROWS_H
#define RS_CORE_TEXT_ROWS_H

#include "core/text/cell.h"
#include "core/text/text.h"

typedef struct rs_rows {
    const rs_text *text;
    char separator;    /* ' ' stands for any run of spaces and tabs */
    bool join_dates;   /* where blanks separate, a date and the time after it are one cell */
    bool join_quoted;  /* a line goes on while a quoted cell is open */
    size_t columns;    /* of the table, or 0: lines that are whole rows are never joined */
    rs_text_cell line; /* the current one; its start is NULL before the first */
    size_t line_number, line_breaks; /* the second within it */
    rs_text_cell *cells; /* trimmed and unquoted, without the empty ones at the row's end */
    size_t count, capacity;
} rs_rows;

/* A mistake in the current row. */
#define RS_FAIL_ROW(err, rows, ...) RS_FAIL_IN(err, (rows)->text, (rows)->line_number, __VA_ARGS__)

rs_rows rs_rows_start(const rs_text *text);
void rs_rows_free(rs_rows *rows);

/* Moves to the next line, whatever it holds, and does not cut it. False at the end. */
bool rs_rows_next_line(rs_rows *rows);

/* Whether the line starts with #, %, // or a Markdown code fence. */
bool rs_rows_at_comment(const rs_rows *rows);

/* Cuts `part` of the current line into cells. */
rs_status rs_rows_cut(rs_rows *rows, rs_text_cell part, rs_error *err);

/* Moves to the next row that is neither empty nor a comment. At the end, `count` is 0. */
rs_status rs_rows_next(rs_rows *rows, rs_error *err);

/* A cell as a number with a decimal point, from `min` to `max`. `what` names it in a message. */
rs_status rs_rows_number(const rs_rows *rows, rs_text_cell cell, const char *what, double min,
                         double max, double *number, rs_error *err);

#endif
