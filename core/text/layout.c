/* Finds a table among a file's lines: a header with rows below it, or else the commonest shape of
 * line that is mostly numbers. */
#include "core/text/sheet.h"

#include <limits.h>
#include <string.h>

#include "core/array.h"

enum {
    LONG_RUN = 200,           /* rows, after which no other table is looked for */
    LONGEST_PREAMBLE = 5000,  /* lines, comments aside */
    LONGEST_HEADER = 1 << 16, /* bytes */
    MOST_SHAPES = 32,
};

static const char separators[] = "\t;,| ";

/* A line, cut in the way that suits it best. */
typedef struct reading {
    rs_text_cell line, content;      /* the second without a comment's mark */
    size_t line_number, line_breaks; /* the first is 0 if there is no such line */
    char separator;
    size_t cells;
    int hits; /* how many of the cells are numbers, or are known headings */
} reading;

static rs_status cut_as(rs_rows *rows, const reading *how, rs_error *err)
{
    rows->line = how->line;
    rows->line_number = how->line_number;
    rows->line_breaks = how->line_breaks;
    rows->separator = how->separator;
    return rs_rows_cut(rows, how->content, err);
}

static int count_numbers(const rs_rows *rows)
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
    const int numbers = count_numbers(rows);
    if ((numbers > 0 && (blanks || 2 * (size_t)numbers >= rows->count)) ||
        rs_cell_length(rows->line) > LONGEST_HEADER)
        return 0;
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

/* Tries each separator on the current line, for headings or else for numbers. */
static rs_status read_line(rs_sheet *table, bool headings, reading *best, rs_error *err)
{
    rs_rows *rows = &table->rows;
    reading trial = {rows->line, rows->line, rows->line_number, rows->line_breaks, ' ', 0, 0};
    if (rs_rows_at_comment(rows))
        trial.content.start += strspn(trial.content.start, " \t#%/");
    *best = trial;
    long best_score = LONG_MIN;
    for (const char *separator = separators; *separator; separator++) {
        trial.separator = *separator;
        if (*separator != ' ' && !memchr(trial.line.start, *separator, rs_cell_length(trial.line)))
            continue;
        RS_TRY(cut_as(rows, &trial, err));
        trial.hits = headings ? rs_sheet_count_headings(table) : count_numbers(rows);
        trial.cells = rows->count;
        /* Blanks also stand within headings, so they separate them only if nothing else does. */
        const long score = headings ? (trial.hits >= 2 && *separator != ' ') * 100 + trial.hits
                           : trial.hits < 2 ? trial.hits - (long)trial.cells
                                            : 4 * (long)trial.hits -
                                                  RS_MIN((long)trial.cells, 3 * (long)trial.hits);
        if (score > best_score) {
            *best = trial;
            best_score = score;
        }
    }
    return RS_OK;
}

/* Lines that may be a table's rows. */
typedef struct run {
    reading first; /* a header, or the first row of those that have its shape */
    reading above; /* the line of text before that row, if there is one */
    size_t rows;
    bool in_title;
} run;

typedef struct survey {
    run headed, latest; /* the best header so far, and the one whose rows are being counted */
    run shapes[MOST_SHAPES];
    run *commonest, *current; /* the second is that of the line before, if it is numbers */
    reading text;             /* the line before, if it is not */
} survey;

/* A header wins over an earlier one if it names more, or that one heads only a title's values. */
static void weigh_header(survey *found)
{
    const run *old = &found->headed, *new = &found->latest;
    if (old->rows == 0 || (new->rows > 0 && new->first.hits > old->first.hits) ||
        (old->rows <= 2 && new->rows > old->rows &&new->first.cells != old->first.cells))
        found->headed = *new;
}

static void note_header(survey *found, const reading *header)
{
    const run *latest = &found->latest;
    /* Units such as "m, C" may look like headings. */
    if (latest->rows == 0 && header->hits < latest->first.hits &&
        header->cells == latest->first.cells)
        return;
    if (latest->rows > 0 && rs_cell_equals(header->line, latest->first.line))
        return;
    weigh_header(found);
    found->latest = (run){.first = *header};
}

static void note_numbers(survey *found, const reading *numbers)
{
    run *shape = found->shapes;
    while (shape < found->shapes + MOST_SHAPES - 1 && shape->rows > 0 &&
           (shape->first.cells != numbers->cells || shape->first.separator != numbers->separator))
        shape++;
    if (shape->rows == 0 || shape->in_title || shape->first.cells != numbers->cells)
        *shape = (run){.first = *numbers, .above = found->text};
    found->text.line_number = 0;
    shape->rows++;
    if (!found->commonest || shape->rows + found->commonest->in_title > found->commonest->rows)
        found->commonest = shape;
    found->current = shape;
}

static void note_text(survey *found, const reading *text)
{
    /* A lone line of numbers with words below it was part of a title. */
    if (found->current && found->current->rows == 1 && text->hits == 0)
        found->current->in_title = true;
    found->current = NULL;
    found->text = *text;
}

static bool has_value(rs_rows *rows, const reading *line, char separator, rs_error *err)
{
    reading trial = *line;
    trial.separator = separator;
    if (cut_as(rows, &trial, err) != RS_OK)
        return false;
    for (size_t i = 0; i < rows->count; i++)
        if (rs_cell_is_value(rows->cells[i]))
            return true;
    return false;
}

/* Goes on from the current line to `last`. */
static rs_status survey_lines(rs_sheet *table, size_t last, survey *found, rs_error *err)
{
    rs_rows *rows = &table->rows;
    *found = (survey){0};
    for (size_t seen = 0; seen < LONGEST_PREAMBLE && found->latest.rows < LONG_RUN &&
                          !(found->current && found->current->rows > LONG_RUN) &&
                          rs_rows_next_line(rows) && rows->line_number <= last;) {
        const bool comment = rs_rows_at_comment(rows);
        reading numbers = {0}, headings = {0};
        if (!table->format->headings)
            RS_TRY(read_line(table, true, &headings, err));
        if (!comment)
            RS_TRY(read_line(table, false, &numbers, err));
        seen += numbers.cells > 0;
        /* A comment must be mostly known headings, or have a separator that prose has not. */
        if (headings.hits >= 2 &&
            (!comment ||
             (!found->current && (2 * (size_t)headings.hits > headings.cells ||
                                  (headings.hits >= 3 && headings.separator != ' '))))) {
            note_header(found, &headings);
            found->current = NULL;
        } else if (numbers.cells > 0) {
            const reading *header = &found->latest.first;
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

/* CF writes the unit of salinity as 1 or 1e-3. */
static bool is_units_row(const rs_sheet *table)
{
    int words = 0, values = 0;
    for (int f = 0; f < table->field_count; f++) {
        const rs_text_cell cell = rs_sheet_cell(table, table->found[f].column);
        if (!rs_sheet_measures(table, f) || rs_cell_is_gap(cell) ||
            (rs_sheet_measure(table, f) == RS_MEASURE_SALINITY && rs_cell_is(cell, "1|1e-3|0.001")))
            continue;
        values += rs_cell_is_value(cell);
        words += !rs_cell_is_value(cell);
    }
    return words > values + (values > 0) || (values == 0 && count_numbers(&table->rows) == 0);
}

static void apply_units_row(rs_sheet *table)
{
    for (int f = 0; f < table->field_count; f++) {
        rs_text_cell unit = rs_sheet_cell(table, table->found[f].column);
        if (rs_cell_length(unit) >= 2 && strchr("([", *unit.start))
            unit = (rs_text_cell){unit.start + 1, unit.end - 1};
        if (rs_cell_is_gap(unit))
            continue;
        rs_scale scale; /* a heading from the option keeps its own unit, and may overrule one */
        if (!rs_sheet_column_of(table, f)->stated ||
            (table->options.columns->field_count > 0 && !rs_sheet_has_unit(table, f) &&
             rs_scale_of(unit, rs_sheet_measure(table, f), &scale)))
            table->found[f].unit = unit;
    }
}

/* Takes in a row of units, if there is one, and learns the separator from the first row of data. */
static rs_status start_below(rs_sheet *table, reading header, rs_error *err)
{
    rs_rows *rows = &table->rows;
    RS_TRY(cut_as(rows, &header, err));
    table->header_line = rows->line_number;
    table->header_hits = rs_sheet_count_headings(table);
    table->header = rs_cell_trimmed(header.line);
    RS_TRY(rs_sheet_name_columns(table, NULL, err));
    for (bool first = true;; first = false) {
        RS_TRY(cut_as(rows, &header, err));
        RS_TRY(rs_rows_next(rows, err));
        const size_t cells = rows->count;
        if (cells == 0)
            break;
        reading row;
        RS_TRY(read_line(table, false, &row, err));
        if ((header.separator == ' ' || cells < 2) && row.hits >= 2)
            header.separator = row.separator;
        row.separator = header.separator;
        RS_TRY(cut_as(rows, &row, err));
        if (!first || !is_units_row(table))
            break;
        if (strspn(row.line.start, "-=_|: \t") < rs_cell_length(row.line) && rows->count > 1)
            apply_units_row(table);
        header = row;
    }
    return cut_as(rows, &header, err);
}

/* Text with as many cells as the numbers below it is an unknown header, or a broken first row. */
static rs_status check_above(rs_sheet *table, run *found, bool named, rs_error *err)
{
    rs_rows *rows = &table->rows;
    if (!found->above.line_number)
        return RS_OK;
    found->above.separator = found->first.separator;
    RS_TRY(cut_as(rows, &found->above, err));
    if (rows->count != found->first.cells)
        return RS_OK;
    if (count_numbers(rows) > 0)
        found->first = found->above; /* so that reading it reports the fault */
    else if (!named)
        return RS_FAIL_ROW(err, rows,
                           "the headings \"%.*s\" are not known; give them with the option "
                           "columns = { \"%.*s\", ... }",
                           RS_CELL_SHOWN(rows->line), RS_FIELD_SHOWN(table->format->fields[0]));
    return RS_OK;
}

static rs_status start_at_numbers(rs_sheet *table, run *found, rs_error *err)
{
    rs_rows *rows = &table->rows;
    const rs_value *columns = table->options.columns;
    const bool listed = columns && (columns->item_count > 0 || columns->field_count == 0);
    const char *headings = table->format->headings;
    if (!found)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", rows->text->name,
                       table->options.lines ? "there is no table of numbers in those lines"
                       : rows->text->length ? "there is no table of numbers in the file"
                                            : "the file is empty");
    const size_t count = found->first.cells;
    RS_TRY(check_above(table, found, listed || headings, err));
    RS_TRY(cut_as(rows, &found->first, err));
    table->header_line = rows->line_number;
    if (!headings && count <= RS_SHEET_MAX_UNNAMED)
        headings = table->format->unnamed[count];
    if (!listed && !headings)
        return RS_FAIL_ROW(err, rows,
                           "there are %zu columns and no header; say what they hold with the "
                           "option columns = { \"%.*s\", ... }",
                           count, RS_FIELD_SHOWN(table->format->fields[0]));
    RS_TRY(rs_sheet_name_columns(table, headings, err));
    rows->line_number--;
    rows->line_breaks = 0;
    const char *end = rows->line_number ? rows->line.start - 1 : NULL;
    rows->line = (rs_text_cell){end, end};
    return RS_OK;
}

static void skip_to(rs_rows *rows, size_t line_number)
{
    while (rows->line_number + rows->line_breaks < line_number && rs_rows_next_line(rows))
        continue;
}

/* Lines that are chosen from the middle of a table keep its header. */
static rs_status find_header_above(rs_sheet *table, survey *found, rs_error *err)
{
    survey above;
    table->rows.line = (rs_text_cell){0};
    table->rows.line_number = table->rows.line_breaks = 0;
    RS_TRY(survey_lines(table, table->first_line - 1, &above, err));
    const reading *header = &above.latest.first;
    if (header->separator != ' ' || header->cells == found->commonest->first.cells)
        found->headed = above.latest;
    return RS_OK;
}

static rs_status find_table(rs_sheet *table, rs_error *err)
{
    survey found;
    table->rows.join_dates = table->rows.join_quoted = true;
    RS_TRY(survey_lines(table, table->last_line, &found, err));
    if (!found.headed.first.line_number && found.commonest && table->first_line > 1)
        RS_TRY(find_header_above(table, &found, err));
    if (found.headed.first.line_number &&
        (found.headed.rows > 0 || table->first_line > 1 || !found.commonest))
        return start_below(table, found.headed.first, err);
    return start_at_numbers(table, found.commonest, err);
}

rs_status rs_sheet_find_layout(rs_sheet *table, rs_error *err)
{
    rs_rows *rows = &table->rows;
    const rs_sheet_format *format = table->format;
    const size_t skipped =
        RS_MAX(format->header_lines, table->first_line - (table->first_line > 0));
    skip_to(rows, skipped);
    table->header_line = format->header_lines;
    /* Cells that touch cannot be told from text. */
    RS_TRY(format->width ? rs_sheet_name_columns(table, format->headings, err)
                         : find_table(table, err));
    const char *start = rows->text->chars, *end = rows->line.end ? rows->line.end : start;
    const char *header = table->header_hits ? table->header.start : end;
    table->preamble = (rs_text_cell){start, header};
    table->dialect = format->dialect ? format->dialect
                                     : rs_dialect_of(table->preamble, (rs_text_cell){header, end});
    skip_to(rows, skipped);
    static const rs_field dates[] = {{"date|*date", RS_MEASURE_TEXT, NULL}, {0}};
    for (size_t c = 0; c < table->column_count; c++)
        rows->join_dates &= rs_heading_read(table->columns[c].heading, dates).field < 0;
    return RS_OK;
}
