/* Goes through a table's rows, and tells them from the other lines among and after them. */
#include "core/text/table_private.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

enum { LONGEST_TITLE = 2000 }; /* lines above a second table */

const rs_param rs_sheet_params[] = {
    {RS_PARAM(rs_sheet_options, columns, ANY), .help = "headings in place of a table's own"},
    {RS_PARAM(rs_sheet_options, lines, ANY),
     .help = "{ first, last }: the lines of a table to read"},
    {RS_PARAM(rs_sheet_options, fill_values, ANY), .help = "numbers that stand for no value"},
    {RS_PARAM(rs_sheet_options, decimal, CHOICE), .choices = "auto|point|comma", .fallback = "auto",
     .help = "the decimal mark of a table"},
    {RS_PARAM(rs_sheet_options, dates, CHOICE), .choices = "auto|dmy|mdy|ymd", .fallback = "auto",
     .help = "the order of day, month and year"},
    {RS_PARAM(rs_sheet_options, skip_missing, BOOL), .fallback = "false",
     .help = "leave out rows in which a value is empty, NaN or a fill value"},
    {0},
};

/* The next line that has cells, with touching ones taken apart. */
static rs_status next_line(rs_sheet *table, rs_error *err)
{
    rs_rows *rows = &table->rows;
    RS_TRY(rs_rows_next(rows, err));
    if (rows->line_number > table->last_line)
        rows->count = 0;
    const size_t width = table->format->width, count = table->column_count;
    if (table->format->more_cells)
        rows->count = RS_MIN(rows->count, count);
    if (rows->count == 0 || rows->count >= count || width == 0 ||
        (size_t)(rs_cell_trimmed(rows->line).end - rows->line.start) != width * count)
        return RS_OK;
    if (!RS_RESERVE(rows->cells, rows->capacity, count))
        return RS_OUT_OF_MEMORY(err);
    for (rows->count = 0; rows->count < count; rows->count++) {
        const char *start = rows->line.start + rows->count * width;
        rows->cells[rows->count] = rs_cell_trimmed((rs_text_cell){start, start + width});
    }
    return RS_OK;
}

rs_text_cell rs_sheet_cell(const rs_sheet *table, int column)
{
    return column >= 0 && (size_t)column < table->rows.count ? table->rows.cells[column]
                                                             : rs_cell_of("");
}

/* A remark, a header or a total. A row with a mistake in it is still a row, and is reported. */
static bool is_other_line(const rs_sheet *table)
{
    const rs_rows *rows = &table->rows;
    bool regular = rows->separator == ' ' ? rows->count == table->column_count
                                          : rows->count <= table->column_count;
    int values = 0, words = 0, gaps = 0;
    for (int f = 0; f < table->field_count; f++) {
        const rs_text_cell cell = table->cells[f];
        if (!rs_sheet_measures(table, f))
            continue;
        regular &= (size_t)table->found[f].column < rows->count;
        if (rs_cell_is_value(cell))
            values++;
        else if (!rs_cell_is_gap(cell))
            words++;
        else
            gaps += cell.start < cell.end;
    }
    if (words > values + gaps || (words > 0 && !regular) ||
        (values + gaps == 0 && rows->count == 1))
        return true;
    rs_text_cell first = rows->cells[0];
    first.end -= first.end > first.start && first.end[-1] == ':';
    return values + gaps > 0 && rs_is_letter(*first.start) &&
           rs_cell_is(first, words ? "total|totals|sum|mean|average|median|min|max|minimum|maximum|"
                                     "count|section|station|cast|profile"
                                   : "total|totals|sum|mean|average");
}

/* Other lines stand between two rows. */
static rs_status start_section(rs_sheet *table, bool only_headers, rs_error *err)
{
    table->section++;
    if (table->account)
        rs_account_drop(table->account, "lines that are not rows", table->other_lines);
    if (only_headers || table->sections_allowed || table->skip_missing)
        return RS_OK;
    return RS_FAIL_IN(err, table->rows.text, table->first_other,
                      "this line is not a row of the table, but more rows follow; pass over it "
                      "with the option skip_missing = true, or stop before it with "
                      "lines = { %zu, %zu }",
                      table->first_row, table->last_row);
}

/* Another header ends the table. One that names as much may be the table that was meant. */
static rs_status check_other_header(rs_sheet *table, rs_error *err)
{
    if (!table->last_row || !table->header_hits || table->other_lines > LONGEST_TITLE)
        return RS_OK;
    const int hits = rs_sheet_count_headings(table);
    if (hits >= 2 && hits >= table->header_hits)
        return RS_FAIL_ROW(err, &table->rows,
                           "a second table starts here, with other headings; choose one with the "
                           "option lines = { %zu, %zu } or lines = { %zu }",
                           table->header_line, table->last_row, table->rows.line_number);
    table->ended = hits >= 2 && table->rows.separator != ' ';
    return RS_OK;
}

rs_status rs_sheet_next(rs_sheet *table, rs_error *err)
{
    const rs_rows *rows = &table->rows;
    bool only_headers = true; /* the table's own header, again */
    for (table->other_lines = 0;; table->other_lines++) {
        RS_TRY(next_line(table, err));
        table->ended |= rows->count == 0;
        if (table->ended)
            return RS_OK;
        for (int f = 0; f < table->field_count; f++) {
            table->cells[f] = rs_sheet_cell(table, table->found[f].column);
            table->values[f] = NAN;
        }
        if (!is_other_line(table))
            break;
        table->first_other = table->other_lines ? table->first_other : rows->line_number;
        if (!rs_cell_equals(rs_cell_trimmed(rows->line), table->header)) {
            only_headers = false;
            RS_TRY(check_other_header(table, err));
        }
    }
    if (table->other_lines > 0 && table->last_row)
        RS_TRY(start_section(table, only_headers, err));
    table->first_row = table->last_row ? table->first_row : rows->line_number;
    table->last_row = rows->line_number;
    return RS_OK;
}

static void go_to_start(rs_sheet *table)
{
    table->rows = table->start;
    table->ended = false;
    table->section = table->first_row = table->last_row = 0;
    table->time_form = RS_TIME_NONE;
}

rs_sheet rs_sheet_lookahead(const rs_sheet *table)
{
    rs_sheet ahead = *table;
    go_to_start(&ahead);
    ahead.sections_allowed = true;
    ahead.account = NULL;
    return ahead;
}

bool rs_sheet_lookahead_next(rs_sheet *ahead)
{
    rs_error ignored;
    return rs_sheet_next(ahead, &ignored) == RS_OK && !ahead->ended;
}

static bool are_numbers(const rs_value *list)
{
    for (size_t i = 0; i < list->item_count; i++)
        if (list->items[i].type != RS_VALUE_NUMBER)
            return false;
    return list->type == RS_VALUE_NUMBER || (list->type == RS_VALUE_TABLE && !list->field_count);
}

static rs_status read_options(rs_sheet *table, rs_error *err)
{
    const rs_value *lines = table->options.lines, *fills = table->options.fill_values;
    if (fills && !are_numbers(fills))
        return RS_FAIL_AT(err, fills, "fill_values: expected numbers, as { -999 }, or {} for none");
    if (!lines)
        return RS_OK;
    const double first = lines->item_count ? lines->items[0].number : lines->number;
    const double last = lines->item_count > 1 ? lines->items[1].number : INFINITY;
    if (!are_numbers(lines) || lines->item_count > 2 || !(first >= 1 && last >= first) ||
        first != floor(first) || last != floor(last))
        return RS_FAIL_AT(err, lines, "lines: expected { first, last } or { first }, from 1");
    table->first_line = (size_t)fmin(first, 1e15);
    table->last_line = (size_t)fmin(last, 1e15);
    return RS_OK;
}

rs_status rs_sheet_open(rs_sheet *table, const rs_text *text, const rs_sheet_format *format,
                        const rs_sheet_options *options, rs_account *account, rs_error *err)
{
    *table = (rs_sheet){.rows = rs_rows_start(text),
                        .format = format,
                        .options = options ? *options : (rs_sheet_options){0},
                        .account = account,
                        .header = rs_cell_of(""),
                        .last_line = SIZE_MAX,
                        .date_column = -1};
    for (int f = 0; format->fields[f].names; f++) {
        assert(f < RS_SHEET_MAX_FIELDS);
        table->field_count++;
        table->found[f] = (rs_sheet_place){.column = -1, .hemisphere = -1, .quality = -1};
    }
    RS_TRY(read_options(table, err));
    RS_TRY(rs_sheet_find_layout(table, err));
    rs_rows_free(&table->rows);
    table->start = table->rows;
    table->start.columns = table->column_count;
    table->skip_missing = table->options.skip_missing || table->dialect->has_gaps;
    table->dates = table->options.dates;
    account->format = table->dialect->name;
    rs_sheet_pass_over_empty(table);
    return RS_OK;
}

rs_status rs_sheet_begin(rs_sheet *table, rs_error *err)
{
    rs_rows_free(&table->rows);
    go_to_start(table);
    memset(table->account->dropped, 0, sizeof table->account->dropped);
    RS_TRY(rs_sheet_check_columns(table, err));
    for (int f = 0; f < table->field_count; f++)
        if (rs_sheet_has(table, f) && rs_sheet_measure(table, f) == RS_MEASURE_TIME)
            rs_sheet_find_date_column(table, f);
    rs_sheet_find_quality(table);
    rs_sheet_find_hemispheres(table);
    RS_TRY(rs_sheet_find_decimal(table, err));

    rs_sheet ahead = rs_sheet_lookahead(table);
    const bool no_rows = !rs_sheet_lookahead_next(&ahead) && ahead.other_lines > 0;
    rs_rows_free(&ahead.rows);
    if (no_rows)
        return RS_FAIL_IN(err, table->rows.text, ahead.first_other,
                          "neither this line nor any below has values in the %zu columns that "
                          "line %zu heads; say where the table is with the option lines, or what "
                          "it holds with columns",
                          table->column_count, table->header_line);
    return RS_OK;
}

void rs_sheet_close(rs_sheet *table)
{
    rs_rows_free(&table->rows);
    free(table->columns);
    table->columns = NULL;
}
