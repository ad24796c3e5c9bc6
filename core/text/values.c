/* Turns the cells of a table's row into numbers. */
#include "core/text/table_private.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"

/* "12.5 m" gives "12.5", and leaves "m". */
static rs_text_cell take_number(rs_text_cell *cell)
{
    const rs_text_cell number = rs_cell_take_digits(cell);
    *cell = rs_cell_trimmed(*cell);
    return number;
}

bool rs_cell_is_value(rs_text_cell cell)
{
    rs_text_cell rest = cell;
    const rs_text_cell digits = take_number(&rest);
    if (digits.start < digits.end && rs_is_digit(digits.end[-1]) &&
        (rest.start == rest.end || !rs_is_letter(*rest.start)))
        return true;
    double number;
    char hemisphere;
    rs_scale scale;
    if (rs_cell_is_time(cell))
        return true;
    for (rs_measure measure = RS_MEASURE_TIME; measure <= RS_MEASURE_BYTES; measure++)
        if (rs_cell_length(digits) > 0 && rs_is_digit(digits.end[-1]) &&
            rs_scale_of(rest, measure, &scale))
            return true;
    return rs_cell_number(cell, '.', &number) || rs_cell_number(cell, ',', &number) ||
           rs_cell_packed_date(cell, &number) || rs_cell_angle(cell, '.', &number, &hemisphere) ||
           rs_cell_angle(cell, ',', &number, &hemisphere);
}

/* Whether the field's cell can be read with this decimal mark. */
static bool reads_with(const rs_sheet *table, int field, char decimal, double *number)
{
    rs_text_cell cell = table->cells[field];
    char hemisphere;
    if (rs_cell_number(cell, decimal, number))
        return true;
    if (rs_sheet_is_angle(table, field))
        return rs_cell_angle(cell, decimal, number, &hemisphere);
    return rs_cell_number(take_number(&cell), decimal, number) && cell.start < cell.end &&
           !strchr(":-/", *cell.start) && !rs_is_digit(*cell.start);
}

/* The first number that only one decimal mark can explain settles it. "1,234" alone does not. */
rs_status rs_sheet_find_decimal(rs_sheet *table, rs_error *err)
{
    if (table->options.decimal)
        table->decimal = table->options.decimal == RS_DECIMAL_COMMA ? ',' : '.';
    else if (!strpbrk(table->preamble.end, table->start.separator == ',' ? ".\"" : ".,"))
        table->decimal = '.'; /* no cell can hold a mark */
    if (table->decimal)
        return RS_OK;
    rs_text_cell doubtful = {0};
    size_t doubtful_line = 0;
    rs_sheet ahead = rs_sheet_lookahead(table);
    while (!table->decimal && rs_sheet_lookahead_next(&ahead))
        for (int f = 0; f < table->field_count && !table->decimal; f++) {
            const rs_text_cell cell = ahead.cells[f];
            if (!rs_sheet_measures(table, f) || !rs_cell_has_either(cell, '.', ','))
                continue;
            double with_point, with_comma;
            const bool point = reads_with(&ahead, f, '.', &with_point);
            const bool comma = reads_with(&ahead, f, ',', &with_comma);
            if (point != comma)
                table->decimal = point ? '.' : ',';
            else if (point && !doubtful_line && with_point != with_comma &&
                     (ahead.rows.separator == ';' || rs_cell_holds(cell, ","))) {
                doubtful = cell;
                doubtful_line = ahead.rows.line_number;
            }
        }
    rs_rows_free(&ahead.rows);
    if (!table->decimal && doubtful_line)
        return RS_FAIL_IN(err, table->rows.text, doubtful_line,
                          "the mark in \"%.*s\" may be decimal or stand between thousands; give "
                          "the option decimal = \"point\" or \"comma\"",
                          RS_CELL_SHOWN(doubtful));
    if (!table->decimal)
        table->decimal = '.';
    return RS_OK;
}

/* 1 for north or east, -1 for south or west, and 0 for anything that does not suit the field. */
static int sign_of(const rs_sheet *table, int field, rs_text_cell letter)
{
    const int position =
        rs_cell_position(letter, rs_sheet_measure(table, field) == RS_MEASURE_LATITUDE
                                     ? "n|s|north|south|ne|se|nw|sw"
                                     : "e|w|east|west|ne|nw|se|sw");
    return position < 0 ? 0 : position % 2 ? -1 : 1;
}

/* The columns around `own`, nearest first: after, before, after, ... */
static int neighbour(int own, int i)
{
    return own + (i % 2 ? -1 : 1) * (i / 2 + 1);
}

/* The nearest column in which the first rows have nothing but the field's letters, or -1. */
static int find_letters(const rs_sheet *table, int field)
{
    enum { ROWS = 200, REACH = 32 };
    const int own = table->found[field].column;
    int letters[2 * REACH] = {0}; /* [neighbour]: votes for it */
    rs_sheet ahead = rs_sheet_lookahead(table);
    for (int row = 0; row < ROWS && rs_sheet_lookahead_next(&ahead);) {
        row += !rs_cell_is_gap(ahead.cells[field]);
        for (int i = 0; i < 2 * REACH && !rs_cell_is_gap(ahead.cells[field]); i++) {
            const rs_text_cell cell = rs_sheet_cell(&ahead, neighbour(own, i));
            letters[i] += sign_of(table, field, cell) ? 1 : rs_cell_is_gap(cell) ? 0 : -4;
        }
    }
    rs_rows_free(&ahead.rows);
    for (int i = 0; i < 2 * REACH; i++) {
        const int column = neighbour(own, i);
        if (letters[i] > 0 && (size_t)column < table->column_count &&
            !rs_cell_holds(table->columns[column].heading, "wind|course|heading|current"))
            return column;
    }
    return -1;
}

/* A column of letters for each angle speaks for itself. One alone may be any flag or bearing, so
 * its heading must agree. */
void rs_sheet_find_hemispheres(rs_sheet *table)
{
    int columns[2] = {-1, -1};
    for (int f = 0; f < table->field_count; f++)
        if (rs_sheet_has(table, f) && rs_sheet_is_angle(table, f))
            columns[rs_sheet_measure(table, f) == RS_MEASURE_LONGITUDE] =
                table->found[f].hemisphere = find_letters(table, f);
    const bool one_each = columns[0] >= 0 && columns[1] >= 0 && columns[0] != columns[1];
    for (int f = 0; f < table->field_count && !one_each; f++) {
        int *column = &table->found[f].hemisphere;
        if (*column < 0)
            continue;
        const rs_text_cell heading = table->columns[*column].heading;
        if (!rs_cell_is(heading, "|ns|ew|we|n_s|e_w") &&
            !rs_cell_holds(heading, "n/s|e/w|w/e|hem|quad|lat|lon"))
            *column = -1;
    }
}

static rs_status refuse_cell(const rs_sheet *table, int field, rs_error *err)
{
    double number;
    const bool other_mark = reads_with(table, field, table->decimal == '.' ? ',' : '.', &number) &&
                            !reads_with(table, field, table->decimal, &number);
    return RS_FAIL_ROW(err, &table->rows, "%.*s is \"%.*s\"; expected a number%s",
                       RS_FIELD_SHOWN(table->format->fields[field]),
                       RS_CELL_SHOWN(table->cells[field]),
                       other_mark ? " with the same decimal mark as the rest of the table" : "");
}

static rs_status read_angle(rs_sheet *table, int field, rs_error *err)
{
    const rs_sheet_place *place = &table->found[field];
    const rs_text_cell cell = table->cells[field];
    double degrees;
    char hemisphere[2] = "";
    if (!rs_cell_number(cell, table->decimal, &degrees) &&
        !rs_cell_angle(cell, table->decimal, &degrees, hemisphere))
        return refuse_cell(table, field, err);
    if (place->scale.packed)
        degrees = trunc(degrees / 100) + fmod(degrees, 100) / 60;
    else if (fabs(degrees) > 360 ||
             (rs_cell_starts(cell, "00") && strspn(cell.start, "0123456789") > 3))
        return RS_FAIL_ROW(err, &table->rows,
                           "%.*s is %.*s; expected decimal degrees. For degrees and minutes run "
                           "together, head the columns \"latitude (ddmm)\" and \"longitude "
                           "(ddmm)\" with the option columns",
                           RS_FIELD_SHOWN(table->format->fields[field]), RS_CELL_SHOWN(cell));
    table->values[field] = degrees * place->scale.factor;
    if (!*hemisphere && place->hemisphere < 0)
        return RS_OK;
    const rs_text_cell letter =
        *hemisphere ? rs_cell_of(hemisphere) : rs_sheet_cell(table, place->hemisphere);
    const int sign = sign_of(table, field, letter);
    if (sign == 0 || (sign > 0 && degrees < 0))
        return RS_FAIL_ROW(err, &table->rows, "the %.*s %.*s cannot be in the hemisphere \"%.*s\"",
                           RS_FIELD_SHOWN(table->format->fields[field]), RS_CELL_SHOWN(cell),
                           RS_CELL_SHOWN(letter));
    table->values[field] = copysign(table->values[field], sign);
    return RS_OK;
}

/* A unit in the cell wins over the heading's. NaN if it is no quantity. */
static double quantity_in(rs_sheet *table, int field)
{
    rs_text_cell cell = table->cells[field];
    rs_scale scale = table->found[field].scale;
    double number;
    if (!rs_cell_number(cell, table->decimal, &number)) {
        if (!rs_cell_number(take_number(&cell), table->decimal, &number) ||
            cell.start == cell.end || !(rs_is_letter(*cell.start) || *cell.start & 0x80) ||
            !rs_scale_of(cell, rs_sheet_measure(table, field), &scale))
            return NAN;
        table->found[field].unit_in_cells = true;
    }
    return number * scale.factor + scale.offset;
}

double rs_sheet_peek(rs_sheet *table, int field)
{
    return rs_sheet_has(table, field) && !rs_sheet_gap(table, field) ? quantity_in(table, field)
                                                                     : NAN;
}

static rs_status read_value(rs_sheet *table, int field, rs_error *err)
{
    double *value = &table->values[field], ignored;
    const rs_text_cell cell = table->cells[field];
    if (rs_sheet_is_angle(table, field))
        return read_angle(table, field, err);
    if (rs_sheet_measure(table, field) != RS_MEASURE_TIME)
        *value = quantity_in(table, field);
    else if (rs_cell_number(cell, table->decimal, &ignored) ||
             !rs_cell_number(cell, table->decimal == '.' ? ',' : '.', &ignored))
        RS_TRY(rs_sheet_read_time(table, field, err));
    if (isinf(*value))
        return RS_FAIL_ROW(err, &table->rows, "%.*s is too large", RS_CELL_SHOWN(cell));
    return isnan(*value) ? refuse_cell(table, field, err) : RS_OK;
}

static rs_status leave_out(rs_sheet *table, int field, rs_error *err)
{
    static const char *const reasons[] = {[RS_GAP_EMPTY] = "with a missing value",
                                          [RS_GAP_FILL] = "with a fill value",
                                          [RS_GAP_DECLARED] = "with a fill value",
                                          [RS_GAP_BAD] = "flagged as bad"};
    if (table->gap == RS_GAP_EMPTY && !table->skip_missing)
        return RS_FAIL_ROW(err, &table->rows,
                           "%.*s is missing (\"%.*s\"); fill it in, or leave such rows out with "
                           "the option skip_missing = true",
                           RS_FIELD_SHOWN(table->format->fields[field]),
                           RS_CELL_SHOWN(table->cells[field]));
    if (table->gap == RS_GAP_FILL && !table->skip_missing)
        return RS_FAIL_ROW(err, &table->rows,
                           "%.*s is %.*s, which looks like a fill value; leave such rows out with "
                           "the option skip_missing = true, or if it is real, give "
                           "fill_values = {}",
                           RS_FIELD_SHOWN(table->format->fields[field]),
                           RS_CELL_SHOWN(table->cells[field]));
    rs_account_drop(table->account, reasons[table->gap], 1);
    return RS_OK;
}

rs_status rs_sheet_read(rs_sheet *table, bool *whole, rs_error *err)
{
    assert(table->decimal && !table->ended); /* it has begun, and is at a row */
    const rs_rows *rows = &table->rows;
    *whole = false;
    table->gap = RS_GAP_EMPTY;
    if (rows->count > table->column_count ||
        (rows->count < table->column_count && rows->separator == ' ')) {
        if (!table->dialect->has_gaps &&
            (!table->skip_missing || rows->count > table->column_count))
            return RS_FAIL_ROW(err, rows,
                               "the row has %zu cells, but the table has %zu columns; correct it, "
                               "or say which lines to read with the option lines = { first, last }",
                               rows->count, table->column_count);
        rs_account_drop(table->account, "with too many or too few cells", 1);
        return RS_OK;
    }
    for (int f = 0; f < table->field_count; f++)
        if (rs_sheet_measures(table, f) && (table->gap = rs_sheet_gap(table, f)))
            return leave_out(table, f, err);
    for (int f = 0; f < table->field_count; f++)
        if (rs_sheet_measures(table, f))
            RS_TRY(read_value(table, f, err));
    *whole = true;
    return RS_OK;
}
