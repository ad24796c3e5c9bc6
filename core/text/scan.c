#include "core/text/scan.h"

#include <limits.h>
#include <string.h>

#include "core/array.h"

enum {
    LONG_RUN = 200,           /* rows, after which no other table is looked for */
    LONGEST_PREAMBLE = 5000,  /* lines, comments aside */
    LONGEST_HEADER = 1 << 16, /* bytes */
};

static const char separators[] = "\t;,| ";

rs_status rs_cut_as(rs_rows *rows, const rs_line_reading *how, rs_error *err)
{
    rows->line = how->line;
    rows->line_number = how->line_number;
    rows->line_breaks = how->line_breaks;
    rows->separator = how->separator;
    return rs_rows_cut(rows, how->content, err);
}

int rs_count_numbers(const rs_rows *rows)
{
    int numbers = 0;
    double ignored;
    for (const rs_text_cell *cell = rows->cells; cell < rows->cells + rows->count; cell++)
        numbers += rs_cell_number(*cell, '.', &ignored) || rs_cell_number(*cell, ',', &ignored) ||
                   rs_cell_is_time(*cell);
    return numbers;
}

/* Where blanks separate, "Sound speed (m/s)" has been cut in three. */
static void join_words(rs_rows *rows, const rs_field *fields)
{
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const rs_text_cell cell = rows->cells[i], before = rows->cells[kept - (kept > 0)];
        const rs_heading joined = rs_heading_read((rs_text_cell){before.start, cell.end}, fields);
        const bool is_unit = rs_cell_starts(cell, "(") || rs_cell_starts(cell, "[");
        const bool is_name = joined.field >= 0 && rs_heading_read(before, fields).field < 0 &&
                             joined.rank < RS_WILDCARD_RANK;
        if (rs_cell_is(cell, "&")) /* "Date & Time" heads two columns */
            continue;
        if (kept > 0 && (is_unit || is_name))
            rows->cells[kept - 1].end = cell.end;
        else
            rows->cells[kept++] = cell;
    }
    rows->count = kept;
}

int rs_sheet_count_headings(rs_sheet *table)
{
    rs_rows *rows = &table->rows;
    const bool blanks = rows->separator == ' ';
    const int numbers = rs_count_numbers(rows);
    if ((numbers > 0 && (blanks || 2 * (size_t)numbers >= rows->count)) ||
        rs_cell_length(rows->line) > LONGEST_HEADER)
        return 0;
    for (size_t i = 0; blanks && i < rows->count; i++)
        if (rs_cell_is(rows->cells[i], "and|the|vs|vs.|versus|against|for|with|from") ||
            (rs_cell_is(rows->cells[i], "at") && *rows->cells[i].start == 'a'))
            return 0; /* a title */
    if (blanks)
        join_words(rows, table->format->fields);
    unsigned seen = 0, measured = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const int field =
            rs_heading_read(rs_sheet_renamed(table, rows->cells[i]), table->format->fields).field;
        seen |= field >= 0 ? 1U << field : 0;
        measured |=
            field >= 0 && rs_sheet_measure(table, field) != RS_MEASURE_TEXT ? 1U << field : 0;
    }
    /* Words like "station" also stand in titles, and "depth,10,speed,1500" is no header. */
    const int hits = __builtin_popcount(blanks || !measured ? measured : seen);
    return hits > numbers ? hits : 0;
}

/* Blanks also stand within headings, so they separate them only if nothing else does. A row is
 * best cut into many numbers and few other cells. */
static long score_of(const rs_line_reading *trial, bool headings)
{
    const long hits = trial->hits, cells = (long)trial->cells;
    if (headings)
        return (hits >= 2 && trial->separator != ' ') * 100L + hits;
    return hits < 2 ? hits - cells : 4 * hits - RS_MIN(cells, 3 * hits);
}

rs_status rs_read_line(rs_sheet *table, bool headings, rs_line_reading *best, rs_error *err)
{
    rs_rows *rows = &table->rows;
    rs_line_reading trial = {.line = rows->line,
                             .content = rows->line,
                             .line_number = rows->line_number,
                             .line_breaks = rows->line_breaks,
                             .separator = ' '};
    if (rs_rows_at_comment(rows))
        trial.content.start += strspn(trial.content.start, " \t#%/");
    *best = trial;
    long best_score = LONG_MIN;
    for (const char *separator = separators; *separator; separator++) {
        trial.separator = *separator;
        if (*separator != ' ' && !memchr(trial.line.start, *separator, rs_cell_length(trial.line)))
            continue;
        RS_TRY(rs_cut_as(rows, &trial, err));
        trial.hits = headings ? rs_sheet_count_headings(table) : rs_count_numbers(rows);
        trial.cells = rows->count;
        const long score = score_of(&trial, headings);
        if (score > best_score) {
            *best = trial;
            best_score = score;
        }
    }
    return RS_OK;
}

/* A header wins over an earlier one if it names more, or that one heads only a title's values. */
static void weigh_header(rs_line_scan *found)
{
    const rs_row_run *old = &found->headed, *next = &found->latest;
    if (old->rows == 0 || (next->rows > 0 && next->first.hits > old->first.hits) ||
        (old->rows <= 2 && next->rows > old->rows && next->first.cells != old->first.cells))
        found->headed = *next;
}

static void note_header(rs_line_scan *found, const rs_line_reading *header)
{
    const rs_row_run *latest = &found->latest;
    /* Units such as "m, C" may look like headings. */
    if (latest->rows == 0 && header->hits < latest->first.hits &&
        header->cells == latest->first.cells)
        return;
    if (latest->rows > 0 && rs_cell_equals(header->line, latest->first.line))
        return;
    weigh_header(found);
    found->latest = (rs_row_run){.first = *header};
}

static void note_numbers(rs_line_scan *found, const rs_line_reading *numbers)
{
    rs_row_run *shape = found->shapes;
    while (shape < found->shapes + RS_MOST_SHAPES - 1 && shape->rows > 0 &&
           (shape->first.cells != numbers->cells || shape->first.separator != numbers->separator))
        shape++;
    if (shape->rows == 0 || shape->in_title || shape->first.cells != numbers->cells)
        *shape = (rs_row_run){.first = *numbers, .above = found->text};
    found->text.line_number = 0;
    shape->rows++;
    if (!found->commonest || shape->rows + found->commonest->in_title > found->commonest->rows)
        found->commonest = shape;
    found->current = shape;
}

static void note_text(rs_line_scan *found, const rs_line_reading *text)
{
    /* A lone line of numbers with words below it was part of a title. */
    if (found->current && found->current->rows == 1 && text->hits == 0)
        found->current->in_title = true;
    found->current = NULL;
    found->text = *text;
}

static bool has_value(rs_rows *rows, const rs_line_reading *line, char separator, rs_error *err)
{
    rs_line_reading trial = *line;
    trial.separator = separator;
    if (rs_cut_as(rows, &trial, err) != RS_OK)
        return false;
    for (size_t i = 0; i < rows->count; i++)
        if (rs_cell_is_value(rows->cells[i]))
            return true;
    return false;
}

static bool is_last_comment(rs_rows rows)
{
    return !rs_rows_next_line(&rows) || !rs_rows_at_comment(&rows);
}

rs_status rs_scan_lines(rs_sheet *table, size_t last, rs_line_scan *found, rs_error *err)
{
    rs_rows *rows = &table->rows;
    *found = (rs_line_scan){0};
    for (size_t seen = 0; seen < LONGEST_PREAMBLE && found->latest.rows < LONG_RUN &&
                          !(found->current && found->current->rows > LONG_RUN) &&
                          rs_rows_next_line(rows) && rows->line_number <= last;) {
        const bool comment = rs_rows_at_comment(rows);
        rs_line_reading numbers = {0}, headings = {0};
        if (!table->format->headings &&
            (!comment || rows->line_number < LONGEST_PREAMBLE || is_last_comment(*rows)))
            RS_TRY(rs_read_line(table, true, &headings, err));
        if (!comment)
            RS_TRY(rs_read_line(table, false, &numbers, err));
        seen += numbers.cells > 0;
        /* A comment must be mostly known headings, or have a separator that prose has not. */
        if (headings.hits >= 2 &&
            (!comment ||
             (!found->current && (2 * (size_t)headings.hits > headings.cells ||
                                  (headings.hits >= 3 && headings.separator != ' '))))) {
            note_header(found, &headings);
            found->current = NULL;
        } else if (numbers.cells > 0) {
            const rs_line_reading *header = &found->latest.first;
            found->latest.rows +=
                header->line_number &&
                (numbers.hits >= 2 || has_value(rows, &numbers, header->separator, err));
            if (numbers.hits >= 2 &&
                (2 * (size_t)numbers.hits >= numbers.cells || numbers.separator != ' '))
                note_numbers(found, &numbers);
            else
                note_text(found, &numbers);
        }
    }
    weigh_header(found);
    return RS_OK;
}
