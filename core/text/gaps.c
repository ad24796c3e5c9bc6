/* Cells that hold no value: empty ones, fill values, and those that a quality flag condemns. */
#include "core/text/table_private.h"

#include <math.h>
#include <string.h>

bool rs_cell_is_gap(rs_text_cell cell)
{
    return (cell.start == cell.end || !rs_is_digit(cell.end[-1])) &&
           rs_cell_is(cell, "|nan|-nan|na|n/a|#n/a|null|none|nat|-|--");
}

/* -9, 999.9, -9999.000 and so on. */
static bool is_all_nines(rs_text_cell cell)
{
    rs_cell_take(&cell, "-");
    if (!rs_cell_starts(cell, "9"))
        return false;
    while (rs_cell_take(&cell, "9"))
        continue;
    if (rs_cell_take(&cell, ".") || rs_cell_take(&cell, ",")) {
        while (rs_cell_take(&cell, "9"))
            continue;
        while (rs_cell_take(&cell, "0"))
            continue;
    }
    return cell.start == cell.end;
}

static void find_range(rs_sheet *table, int field)
{
    rs_sheet_place *place = &table->found[field];
    place->ranged = true;
    place->least = INFINITY;
    place->greatest = -INFINITY;
    rs_sheet ahead = rs_sheet_lookahead(table);
    for (double number; rs_sheet_lookahead_next(&ahead);)
        if (rs_cell_number(ahead.cells[field], table->decimal, &number) && fabs(number) < 1e10 &&
            !(is_all_nines(ahead.cells[field]) && (number < 0 || number > 999))) {
            place->least = fmin(place->least, number);
            place->greatest = fmax(place->greatest, number);
        }
    rs_rows_free(&ahead.rows);
}

/* Nines are a fill value if the measure cannot take them. A coordinate can take any, so they must
 * stand apart from the rest of its column, by twice the span of the rest. */
static bool nines_are_fill(rs_sheet *table, int field, double number)
{
    const rs_measure measure = rs_sheet_measure(table, field);
    const rs_sheet_place *place = &table->found[field];
    const bool downwards = measure == RS_MEASURE_DEPTH || measure == RS_MEASURE_PRESSURE;
    switch (measure) {
    case RS_MEASURE_TEMPERATURE:
    case RS_MEASURE_SALINITY:
    case RS_MEASURE_CONDUCTIVITY:
    case RS_MEASURE_SPEED:
        return number < 0 || number * place->scale.factor >= 99;
    case RS_MEASURE_LATITUDE:
        return fabs(number) >= 99 && !place->scale.packed;
    case RS_MEASURE_LONGITUDE:
        return fabs(number) >= 999;
    case RS_MEASURE_TIME:
        return number <= -999;
    case RS_MEASURE_BYTES:
        return number < 0;
    default:
        break;
    }
    if (number > 0 ? number <= 999 : number > -999 && !downwards)
        return false;
    if (!place->ranged)
        find_range(table, field);
    if (downwards && number < 0 && place->greatest > 0 && place->least > -3)
        return true;
    const double margin = 2 * (place->greatest - place->least);
    if (place->least > place->greatest)
        return number <= -999;
    return fabs(number) >= 999 &&
           (number < place->least - margin - 100 || number > place->greatest + margin + 100);
}

static bool is_listed(const rs_value *list, double number)
{
    for (size_t i = 0; i < list->item_count; i++)
        if (list->items[i].number == number)
            return true;
    return list->type == RS_VALUE_NUMBER && list->number == number;
}

/* "TEMP_QC" or "CTDTMP_FLAG_W" anywhere, or ODV's "QV:..." or "QF" just after the column. */
static bool flags_column(const rs_sheet *table, int flags, int column)
{
    rs_text_cell flag = table->columns[flags].heading, name = table->columns[column].written;
    if (flags == column + 1 && (rs_cell_is(flag, "QF") || rs_cell_starts(flag, "QV:")))
        return !rs_cell_holds(flag, "SAMPLE");
    const char *blank = memchr(name.start, ' ', rs_cell_length(name));
    const size_t length = (size_t)((blank ? blank : name.end) - name.start);
    if (rs_cell_length(flag) <= length || strncasecmp(flag.start, name.start, length) != 0)
        return false;
    flag.start += length;
    return rs_cell_is(flag, "_QC|_FLAG_W");
}

static bool is_empty(const rs_sheet *table, int column)
{
    rs_sheet ahead = rs_sheet_lookahead(table);
    bool empty = true;
    while (empty && rs_sheet_lookahead_next(&ahead))
        empty = rs_cell_is_gap(rs_sheet_cell(&ahead, column));
    rs_rows_free(&ahead.rows);
    return empty;
}

/* An archive writes all its columns, and may fill only the adjusted one. */
void rs_sheet_pass_over_empty(rs_sheet *table)
{
    for (int f = 0; f < table->field_count && table->dialect->has_gaps; f++) {
        rs_sheet_place *place = &table->found[f];
        if (!rs_sheet_measures(table, f) || rs_sheet_column_of(table, f)->stated)
            continue;
        int other = place->column + 1;
        while ((size_t)other < table->column_count && table->columns[other].field != f)
            other++;
        if ((size_t)other < table->column_count &&
            rs_cell_holds(table->columns[other].heading, "adjusted") &&
            is_empty(table, place->column))
            place->column = other;
    }
}

void rs_sheet_find_quality(rs_sheet *table)
{
    for (int f = 0; f < table->field_count; f++)
        for (size_t c = 0; c < table->column_count; c++)
            if (table->dialect->has_gaps && rs_sheet_measures(table, f) &&
                flags_column(table, (int)c, table->found[f].column))
                table->found[f].quality = (int)c;
}

/* "Bad" is 8 among ODV's own flags, and 4 among those of WOCE, Argo and SeaDataNet. */
static bool is_flagged_bad(const rs_sheet *table, int flags)
{
    const bool odv = rs_cell_is(table->columns[flags].heading, "QF|QV:ODV") ||
                     rs_cell_starts(table->columns[flags].heading, "QV:ODV:");
    return rs_cell_is(rs_sheet_cell(table, flags), odv ? "8" : "4|4.0|b'4'");
}

rs_gap rs_sheet_gap(rs_sheet *table, int field)
{
    const rs_text_cell cell = table->cells[field];
    const rs_value *listed = table->options.fill_values;
    const double mark = table->format->fill_mark;
    if (rs_cell_is_gap(cell))
        return RS_GAP_EMPTY;
    if (table->found[field].quality >= 0 && is_flagged_bad(table, table->found[field].quality))
        return RS_GAP_BAD;
    const bool nines = is_all_nines(cell);
    double number;
    if (!(listed || mark != 0 || nines || rs_cell_has_either(cell, 'e', 'E')) ||
        !rs_cell_number(cell, table->decimal, &number))
        return RS_GAP_NONE;
    if ((mark != 0 && number == mark) || (listed && is_listed(listed, number)))
        return RS_GAP_DECLARED;
    const bool huge =
        fabs(number) >= (rs_sheet_measure(table, field) == RS_MEASURE_TIME ? 1e20 : 1e10);
    return !listed && (huge || (nines && nines_are_fill(table, field, number))) ? RS_GAP_FILL
                                                                                : RS_GAP_NONE;
}
