/* The times of a table's rows. */
#include "core/text/table_private.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

/* Of several, as of UTC and local dates, the one nearest to the times; the earlier if two are. */
void rs_sheet_find_date_column(rs_sheet *table, int field)
{
    static const rs_field dates[] = {
        {"date|mondayyr|yyyymmdd|ddmmyyyy|mmddyyyy|dateutc|*date", RS_MEASURE_TEXT, NULL}, {0}};
    const int times = table->found[field].column;
    for (int c = 0; (size_t)c < table->column_count; c++)
        if (c != times && rs_heading_read(table->columns[c].heading, dates).field == 0 &&
            (table->date_column < 0 || abs(c - times) < abs(table->date_column - times)))
            table->date_column = c;
}

static rs_date_order order_in_heading(rs_text_cell heading)
{
    return rs_cell_holds(heading, "yy-mm-dd|yy/mm/dd")               ? RS_DATES_YMD
           : rs_cell_holds(heading, "dd/mm|dd-mm|dd.mm|day/mon")     ? RS_DATES_DMY
           : rs_cell_holds(heading, "mm/dd|mm-dd|mon/day|month/day") ? RS_DATES_MDY
                                                                     : RS_DATES_AUTO;
}

/* The order is settled if no other reads every date, or the others read them all alike. */
static rs_status find_date_order(rs_sheet *table, int field, int column, rs_error *err)
{
    table->dates = order_in_heading(table->columns[column].heading);
    if (!table->dates && column == table->found[field].column)
        table->dates = order_in_heading(table->found[field].unit);
    if (table->dates)
        return RS_OK;
    unsigned possible = 1U << RS_DATES_DMY | 1U << RS_DATES_MDY | 1U << RS_DATES_YMD;
    uint64_t hashes[RS_DATES_YMD + 1] = {0};
    rs_sheet ahead = rs_sheet_lookahead(table);
    while (__builtin_popcount(possible) > 1 && rs_sheet_lookahead_next(&ahead)) {
        unsigned fitting = 0;
        for (rs_date_order order = RS_DATES_DMY; order <= RS_DATES_YMD; order++) {
            double seconds;
            if (rs_cell_time_in(rs_sheet_cell(&ahead, column), order, &seconds)) {
                fitting |= 1U << order;
                hashes[order] = hashes[order] * 1000003 + (uint64_t)(int64_t)seconds;
            }
        }
        possible = possible & fitting ? possible & fitting : possible;
    }
    rs_rows_free(&ahead.rows);
    const rs_date_order first = (rs_date_order)__builtin_ctz(possible);
    bool alike = true;
    for (rs_date_order order = first; order <= RS_DATES_YMD; order++)
        alike &= !(possible & 1U << order) || hashes[order] == hashes[first];
    const rs_date_order usual = table->dialect->dates;
    table->dates = possible & 1U << usual ? usual : alike ? first : RS_DATES_AUTO;
    if (table->dates)
        return RS_OK;
    return RS_FAIL_ROW(err, &table->rows,
                       "no row shows whether dates like \"%.*s\" have the day or the month first; "
                       "give the option dates = \"dmy\" or \"mdy\"%s",
                       RS_CELL_SHOWN(rs_sheet_cell(table, column)),
                       possible & 1U << RS_DATES_YMD ? " or \"ymd\"" : "");
}

static rs_status read_calendar(rs_sheet *table, int field, int column, rs_time_form *form,
                               double *seconds, rs_error *err)
{
    const rs_text_cell cell = rs_sheet_cell(table, column);
    *form = rs_cell_time_in(cell, table->dates, seconds);
    if (!*form && !table->dates && rs_cell_is_time(cell)) {
        RS_TRY(find_date_order(table, field, column, err));
        *form = rs_cell_time_in(cell, table->dates, seconds);
    }
    if (!*form && rs_cell_packed_date(cell, seconds))
        *form = rs_cell_length(cell) == 8 ? RS_TIME_DATE : RS_TIME_LOCAL;
    if (!*form && column == table->date_column && rs_cell_length(cell) == 6 &&
        strspn(cell.start, "0123456789") == 6) {
        const char *c = cell.start, marked[] = {c[0], c[1], '/', c[2], c[3], '/', c[4], c[5], 0};
        if (!(*form = rs_cell_time_in(rs_cell_of(marked), table->dates, seconds)))
            return RS_FAIL_ROW(err, &table->rows,
                               "the date %.6s needs its order; give the option dates = \"ymd\", "
                               "\"dmy\" or \"mdy\"",
                               c);
    }
    if (*form)
        return RS_OK;
    if (rs_cell_is_time(cell))
        return RS_FAIL_ROW(err, &table->rows,
                           "the date \"%.*s\" does not have its day and month in the order of the "
                           "other rows, or of the option dates",
                           RS_CELL_SHOWN(cell));
    return RS_FAIL_ROW(err, &table->rows,
                       "cannot read \"%.*s\" as a time; expected seconds, or a date and time such "
                       "as 2024-02-29 13:05:00",
                       RS_CELL_SHOWN(cell));
}

/* Beside a date, six digits are hhmmss, and so are four in WOCE's files. */
static bool is_packed_clock(const rs_sheet *table, int field, double number, double *seconds)
{
    const rs_text_cell cell = table->cells[field], unit = table->found[field].unit;
    const size_t digits = strspn(cell.start, "0123456789");
    const bool dated = table->date_column >= 0 && !rs_sheet_has_unit(table, field);
    const bool minutes =
        rs_cell_is(unit, "hhmm|hh:mm") || (dated && digits == 4 && table->dialect->depth_is_seabed);
    const bool packed =
        table->found[field].scale.packed || minutes ||
        (dated && (table->time_form ? table->time_form != RS_TIME_SECONDS : digits == 6));
    return packed && rs_packed_time_of_day(minutes ? number * 100 : number, seconds);
}

static rs_time_form read_number(rs_sheet *table, int field, double *seconds)
{
    const rs_text_cell cell = table->cells[field];
    const rs_scale scale = table->found[field].scale;
    double number;
    if (!rs_cell_number(cell, table->decimal, &number)) {
        *seconds = rs_sheet_peek(table, field); /* it may have a unit */
        return isnan(*seconds) ? RS_TIME_NONE : RS_TIME_SECONDS;
    }
    if (is_packed_clock(table, field, number, seconds))
        return RS_TIME_OF_DAY;
    if (scale.factor == 1 && !scale.dated && rs_cell_packed_date(cell, seconds) &&
        (rs_cell_length(cell) > 8 ||
         rs_cell_holds(rs_sheet_column_of(table, field)->heading, "date|yyyy")))
        return RS_TIME_LOCAL;
    *seconds = number * scale.factor + scale.offset;
    return scale.packed ? RS_TIME_NONE : scale.dated ? RS_TIME_LOCAL : RS_TIME_SECONDS;
}

rs_status rs_sheet_read_time(rs_sheet *table, int field, rs_error *err)
{
    const rs_text_cell cell = table->cells[field];
    double *seconds = &table->values[field];
    rs_time_form form = read_number(table, field, seconds);
    if (!form)
        RS_TRY(read_calendar(table, field, table->found[field].column, &form, seconds, err));
    if (form == RS_TIME_OF_DAY && table->date_column >= 0) {
        double midnight = 0;
        RS_TRY(read_calendar(table, field, table->date_column, &form, &midnight, err));
        if (form == RS_TIME_OF_DAY || fmod(midnight, 86400) != 0)
            return RS_FAIL_ROW(err, &table->rows, "cannot read \"%.*s\" as a date alone",
                               RS_CELL_SHOWN(rs_sheet_cell(table, table->date_column)));
        *seconds += midnight;
        form = RS_TIME_LOCAL;
    }
    if (form == RS_TIME_DATE)
        form = RS_TIME_LOCAL;
    if (table->time_form && form != table->time_form)
        return RS_FAIL_ROW(err, &table->rows,
                           "the time \"%.*s\" is not written like those above it (as seconds, "
                           "with a date, or with a zone)",
                           RS_CELL_SHOWN(cell));
    if (form == RS_TIME_OF_DAY && table->time_form &&
        fabs(*seconds - table->last_time_of_day) > 12 * 3600)
        return RS_FAIL_ROW(err, &table->rows,
                           "the time \"%.*s\" may be on another day; add a column of dates",
                           RS_CELL_SHOWN(cell));
    table->time_form = form;
    table->last_time_of_day = *seconds;
    return RS_OK;
}

rs_status rs_sheet_doubt_days(const rs_sheet *table, int field, double first, double last,
                              bool too_fast, rs_error *err)
{
    static const struct {
        double least, greatest;
        const char *cause, *heading;
    } counts[] = {
        {20000, 80000, "the times look like a spreadsheet's serial dates, which count days",
         "time (days since 1899-12-30)"},
        {700000, 770000, "the times look like MATLAB's date numbers, which count days",
         "time (datenum)"},
        {2415000, 2490000, "the times look like Julian dates, which count days", "time (JD)"},
    };
    if (table->time_form != RS_TIME_SECONDS || rs_sheet_has_unit(table, field))
        return RS_OK;
    too_fast |= (last > first && last - first < 1) ||
                rs_cell_holds(rs_sheet_column_of(table, field)->heading, "date");
    for (size_t i = 0; too_fast && i < RS_COUNT(counts); i++)
        if (first > counts[i].least && last < counts[i].greatest)
            return rs_sheet_ambiguous(table, field, counts[i].cause, counts[i].heading, "time (s)",
                                      err);
    return RS_OK;
}
