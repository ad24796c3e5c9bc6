/* Sorts a file's lines into headers, rows and the rest, for layout.c. */
#ifndef RS_CORE_TEXT_SCAN_H
#define RS_CORE_TEXT_SCAN_H

#include "core/text/table_private.h"

enum { RS_MOST_SHAPES = 32 };

/* A line, cut in the way that suits it best. */
typedef struct rs_line_reading {
    rs_text_cell line, content;      /* the second without a comment's mark */
    size_t line_number, line_breaks; /* the first is 0 if there is no such line */
    char separator;
    size_t cells;
    int hits; /* how many of the cells are numbers, or are known headings */
} rs_line_reading;

/* Lines that may be a table's rows. */
typedef struct rs_row_run {
    rs_line_reading first; /* a header, or the first row of those that have its shape */
    rs_line_reading above; /* the line of text before that row, if there is one */
    size_t rows;
    bool in_title;
} rs_row_run;

typedef struct rs_line_scan {
    rs_row_run headed; /* the best header so far */
    rs_row_run latest; /* the header whose rows are being counted */
    rs_row_run shapes[RS_MOST_SHAPES];
    rs_row_run *commonest, *current; /* the second is that of the line before, if it is numbers */
    rs_line_reading text;            /* the line before, if it is not */
} rs_line_scan;

/* Goes back to that line, and cuts it in that way. */
rs_status rs_cut_as(rs_rows *rows, const rs_line_reading *how, rs_error *err);

int rs_count_numbers(const rs_rows *rows);

/* Tries each separator on the current line, for headings or else for numbers. */
rs_status rs_read_line(rs_sheet *table, bool headings, rs_line_reading *best, rs_error *err);

/* Goes on from the current line, at most to line `last`. */
rs_status rs_scan_lines(rs_sheet *table, size_t last, rs_line_scan *found, rs_error *err);

#endif
