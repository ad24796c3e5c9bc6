/* Finds a table among a file's lines: a header with rows below it, or else the commonest shape of
 * line that is mostly numbers. */
#include "core/text/scan.h"

#include <string.h>

#include "core/array.h"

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
    return words > values + (values > 0) || (values == 0 && rs_count_numbers(&table->rows) == 0);
}

static void apply_units_row(rs_sheet *table)
{
    rs_rows *rows = &table->rows;
    size_t kept = 0;
    for (size_t i = 0; i < rows->count; i++) /* blanks have cut "DEG C" in two */
        if (kept > 0 && rows->separator == ' ' && rs_cell_is(rows->cells[kept - 1], "deg") &&
            rs_cell_is(rows->cells[i], "C|F"))
            rows->cells[kept - 1].end = rows->cells[i].end;
        else
            rows->cells[kept++] = rows->cells[i];
    rows->count = kept;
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
static rs_status start_below(rs_sheet *table, rs_line_reading header, rs_error *err)
{
    rs_rows *rows = &table->rows;
    RS_TRY(rs_cut_as(rows, &header, err));
    table->header_line = rows->line_number;
    table->header_hits = rs_sheet_count_headings(table);
    table->header = rs_cell_trimmed(header.line);
    RS_TRY(rs_sheet_name_columns(table, NULL, err));
    for (bool first = true;; first = false) {
        RS_TRY(rs_cut_as(rows, &header, err));
        RS_TRY(rs_rows_next(rows, err));
        const size_t cells = rows->count;
        if (cells == 0)
            break;
        rs_line_reading row;
        RS_TRY(rs_read_line(table, false, &row, err));
        if ((header.separator == ' ' || cells < 2) && row.hits >= 2)
            header.separator = row.separator;
        row.separator = header.separator;
        RS_TRY(rs_cut_as(rows, &row, err));
        if (!first || !is_units_row(table))
            break;
        if (strspn(row.line.start, "-=_|: \t") < rs_cell_length(row.line) && rows->count > 1)
            apply_units_row(table);
        header = row;
    }
    return rs_cut_as(rows, &header, err);
}

/* Text with as many cells as the numbers below it is an unknown header, or a broken first row. */
static rs_status check_above(rs_sheet *table, rs_row_run *found, bool named, rs_error *err)
{
    rs_rows *rows = &table->rows;
    if (!found->above.line_number)
        return RS_OK;
    found->above.separator = found->first.separator;
    RS_TRY(rs_cut_as(rows, &found->above, err));
    if (rows->count != found->first.cells)
        return RS_OK;
    if (rs_count_numbers(rows) > 0)
        found->first = found->above; /* so that reading it reports the fault */
    else if (!named)
        return RS_FAIL_ROW(err, rows,
                           "the headings \"%.*s\" are not known; give them with the option "
                           "columns = { \"%.*s\", ... }",
                           RS_CELL_SHOWN(rows->line), RS_FIELD_SHOWN(table->format->fields[0]));
    return RS_OK;
}

static rs_status start_at_numbers(rs_sheet *table, rs_row_run *found, rs_error *err)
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
    RS_TRY(rs_cut_as(rows, &found->first, err));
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
static rs_status find_header_above(rs_sheet *table, rs_line_scan *found, rs_error *err)
{
    rs_line_scan above;
    table->rows.line = (rs_text_cell){0};
    table->rows.line_number = table->rows.line_breaks = 0;
    RS_TRY(rs_scan_lines(table, table->first_line - 1, &above, err));
    const rs_line_reading *header = &above.latest.first;
    if (header->separator != ' ' || header->cells == found->commonest->first.cells)
        found->headed = above.latest;
    return RS_OK;
}

static rs_status find_table(rs_sheet *table, rs_error *err)
{
    rs_line_scan found;
    table->rows.join_dates = table->rows.join_quoted = true;
    RS_TRY(rs_scan_lines(table, table->last_line, &found, err));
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
