#include "core/text/rows.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"

enum { MOST_BREAKS = 50 }; /* in the quoted cells of one row */

rs_rows rs_rows_start(const rs_text *text)
{
    return (rs_rows){.text = text, .separator = ' '};
}

void rs_rows_free(rs_rows *rows)
{
    free(rows->cells);
    rows->cells = NULL;
    rows->count = rows->capacity = 0;
}

static bool is_whole_row(const rs_rows *rows, const char *line)
{
    size_t cells = 1;
    for (; *line && *line != '\n'; line++)
        cells += *line == rows->separator;
    return rows->columns > 1 && cells >= rows->columns;
}

/* The quote that closes a cell whose text starts at `c`, or NULL. It counts the line breaks. */
static const char *closing_quote(const char *c, size_t *breaks)
{
    for (; *c && *breaks <= MOST_BREAKS; c++) {
        *breaks += *c == '\n';
        if (*c == '"' && *++c != '"')
            return strchr(",;\t|\n", *c) ? c - 1 : NULL;
    }
    return NULL;
}

static void join_quoted_lines(rs_rows *rows)
{
    rs_text_cell *line = &rows->line;
    for (const char *c = line->start; (c = memchr(c, '"', (size_t)(line->end - c))); c++) {
        size_t breaks = rows->line_breaks;
        if (c > line->start && !strchr(",;\t|", c[-1]))
            continue;
        if (!(c = closing_quote(c + 1, &breaks)))
            return;
        if (c < line->end)
            continue;
        if (is_whole_row(rows, line->start) && is_whole_row(rows, line->end + 1))
            return; /* ditto marks */
        line->end = strchrnul(c, '\n');
        rows->line_breaks = breaks;
    }
}

bool rs_rows_next_line(rs_rows *rows)
{
    const char *start = rows->line.start ? rows->line.end : rows->text->chars;
    start += rows->line.start && *start == '\n';
    if (!*start)
        return false;
    rows->line = (rs_text_cell){start, strchrnul(start, '\n')};
    rows->line_number += 1 + rows->line_breaks;
    rows->line_breaks = 0;
    if (rows->join_quoted && !rs_rows_at_comment(rows))
        join_quoted_lines(rows);
    return true;
}

bool rs_rows_at_comment(const rs_rows *rows)
{
    const rs_text_cell line = rs_cell_trimmed(rows->line);
    if (rs_cell_starts(line, "#")) /* but not a spreadsheet's error in the first column */
        return !rs_cell_starts(line, "#N/A") && !rs_cell_starts(line, "#VALUE!") &&
               !rs_cell_starts(line, "#DIV/0!") && !rs_cell_starts(line, "#REF!") &&
               !rs_cell_starts(line, "#NUM!") && !rs_cell_starts(line, "#NAME?") &&
               !rs_cell_starts(line, "#NULL!");
    return rs_cell_starts(line, "%") || rs_cell_starts(line, "//") || rs_cell_starts(line, "```");
}

static bool separates(char c, char separator)
{
    return c == separator || (separator == ' ' && c == '\t');
}

/* The next cell of `rest`, which is left at the separator after it. */
static rs_text_cell take_cell(rs_text_cell *rest, char separator)
{
    while (rest->start < rest->end && *rest->start == ' ')
        rest->start++;
    const char *start = rest->start, *c = start;
    const bool quoted = c < rest->end && *c == '"';
    for (bool inside = false; c < rest->end && (inside || !separates(*c, separator)); c++)
        inside ^= quoted && *c == '"';
    rest->start = c;
    const rs_text_cell cell = rs_cell_trimmed((rs_text_cell){start, c});
    if (quoted && rs_cell_length(cell) >= 2 && cell.end[-1] == '"')
        return rs_cell_trimmed((rs_text_cell){cell.start + 1, cell.end - 1});
    return cell;
}

static bool completes_date(const rs_rows *rows, rs_text_cell cell)
{
    const bool small_number = rs_cell_length(cell) == 3 && *cell.start == '-'; /* and no zone */
    if (!rows->join_dates || rows->count == 0 || cell.start == cell.end || small_number)
        return false;
    const rs_text_cell before = rows->cells[rows->count - 1];
    double ignored; /* after a number, only a month's name can make a date */
    return (rs_is_letter(*cell.start) || !rs_cell_number(before, '.', &ignored)) &&
           rs_cell_is_time((rs_text_cell){before.start, cell.end});
}

rs_status rs_rows_cut(rs_rows *rows, rs_text_cell part, rs_error *err)
{
    assert(rows->line.start <= part.start && part.start <= part.end && part.end <= rows->line.end);
    const bool blanks = rows->separator == ' ';
    size_t filled = rows->count = 0;
    for (;; part.start++) {
        while (blanks && part.start < part.end && separates(*part.start, ' '))
            part.start++;
        const rs_text_cell cell = take_cell(&part, rows->separator);
        if (rows->count == RS_MAX_FILE_ROWS)
            return RS_FAIL_ROW(err, rows, "the line has more than %d cells", RS_MAX_FILE_ROWS);
        if (!RS_RESERVE(rows->cells, rows->capacity, rows->count + 1))
            return RS_OUT_OF_MEMORY(err);
        if (blanks && completes_date(rows, cell))
            rows->cells[rows->count - 1].end = cell.end;
        else
            rows->cells[rows->count++] = cell;
        if (cell.start < cell.end)
            filled = rows->count;
        if (part.start == part.end)
            break;
    }
    rows->count = filled;
    return RS_OK;
}

rs_status rs_rows_next(rs_rows *rows, rs_error *err)
{
    rows->count = 0;
    while (rows->count == 0 && rs_rows_next_line(rows))
        if (!rs_rows_at_comment(rows))
            RS_TRY(rs_rows_cut(rows, rows->line, err));
    return RS_OK;
}

rs_status rs_rows_number(const rs_rows *rows, rs_text_cell cell, const char *what, double min,
                         double max, double *number, rs_error *err)
{
    if (memchr(cell.start, ',', rs_cell_length(cell)) || !rs_cell_number(cell, '.', number))
        return RS_FAIL_ROW(err, rows, "%s is \"%.*s\"; expected a number", what,
                           RS_CELL_SHOWN(cell));
    if (*number < min || *number > max)
        return RS_FAIL_ROW(err, rows, "%s is %.10g; expected %.10g to %.10g", what, *number, min,
                           max);
    return RS_OK;
}
