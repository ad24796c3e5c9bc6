/* Dates and times of day in a cell. */
#include "core/text/cell.h"

#include <math.h>
#include <string.h>
#include <time.h>

/* A number of `fewest` to `most` digits, no greater than `max`. */
static bool take_whole(rs_text_cell *cell, int fewest, int most, int max, int *number)
{
    int digits = 0;
    for (*number = 0; digits < most && cell->start < cell->end && rs_is_digit(*cell->start);
         digits++)
        *number = *number * 10 + *cell->start++ - '0';
    return digits >= fewest && *number <= max;
}

/* Month by name, in full or by its first three letters. */
static bool take_month(rs_text_cell *cell, int *month)
{
    const char *end = cell->start;
    while (end < cell->end && rs_is_letter(*end))
        end++;
    if (end - cell->start < 3 || end == cell->end || !strchr("jfmasond", *cell->start | 0x20))
        return false;
    const int position = rs_cell_position(
        (rs_text_cell){cell->start, end},
        "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|january|february|march|april|may|june|"
        "july|august|september|october|november|december");
    if (position < 0)
        return false;
    *month = 1 + position % 12;
    cell->start = end;
    return true;
}

bool rs_date_seconds(int year, int month, int day, double *seconds)
{
    if (year < 100)
        year += year < 70 ? 2000 : 1900;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    *seconds = (double)timegm(&date);
    return date.tm_mon == month - 1 && date.tm_mday == day; /* 30 February moves on to March */
}

static bool take_date(rs_text_cell *cell, rs_date_order order, double *seconds)
{
    int part[3], digits[3], named = -1;
    bool blanks = false;
    for (int i = 0; i < 3; i++) {
        if (i > 0 &&
            !(rs_cell_take(cell, "-") || rs_cell_take(cell, "/") || rs_cell_take(cell, "."))) {
            if (!(rs_cell_take(cell, " ") || rs_cell_take(cell, ", ")))
                return false;
            blanks = true;
        }
        const char *start = cell->start;
        if (!take_whole(cell, 1, 4, 9999, &part[i])) {
            if (named >= 0 || i == 2 || !take_month(cell, &part[i]))
                return false;
            named = i;
        }
        digits[i] = named == i ? 2 : (int)(cell->start - start);
    }
    if (digits[0] == 4)
        order = RS_DATES_YMD;
    else if (named >= 0)
        order = named ? RS_DATES_DMY : RS_DATES_MDY;
    const int year = order == RS_DATES_YMD ? 0 : 2, month = order == RS_DATES_MDY ? 0 : 1;
    const int day = 3 - year - month;
    return order != RS_DATES_AUTO && (!blanks || named >= 0) && digits[year] % 2 == 0 &&
           digits[month] <= 2 && digits[day] <= 2 &&
           rs_date_seconds(part[year], part[month], part[day], seconds);
}

static bool take_time_of_day(rs_text_cell *cell, double *seconds)
{
    int hour, minute, second = 0, digit;
    if (!take_whole(cell, 1, 2, 24, &hour) || !rs_cell_take(cell, ":") ||
        !take_whole(cell, 2, 2, 59, &minute))
        return false;
    double fraction = 0, scale = 1;
    if (rs_cell_take(cell, ":")) {
        if (!take_whole(cell, 2, 2, 60, &second))
            return false;
        if (rs_cell_take(cell, ".") || rs_cell_take(cell, ","))
            while (take_whole(cell, 1, 1, 9, &digit))
                fraction += digit * (scale /= 10);
    }
    rs_text_cell rest = rs_cell_trimmed(*cell);
    const bool afternoon = rs_cell_take(&rest, "pm");
    if (afternoon || rs_cell_take(&rest, "am")) {
        if (hour > 12)
            return false;
        hour = hour % 12 + 12 * afternoon;
        cell->start = rest.start;
    }
    *seconds = hour * 3600 + minute * 60 + second + fraction;
    return true;
}

static bool is_zone(rs_text_cell cell, double *seconds_east)
{
    *seconds_east = 0;
    if (rs_cell_is(cell, "z|utc|gmt"))
        return true;
    const int sign = rs_cell_take(&cell, "+") ? 1 : -1;
    int hours, minutes = 0;
    if ((sign < 0 && !rs_cell_take(&cell, "-")) || !take_whole(&cell, 2, 2, 14, &hours))
        return false;
    if ((rs_cell_take(&cell, ":") || cell.start < cell.end) &&
        !take_whole(&cell, 2, 2, 59, &minutes))
        return false;
    *seconds_east = sign * (hours * 3600 + minutes * 60);
    return cell.start == cell.end;
}

rs_time_form rs_cell_time_in(rs_text_cell cell, rs_date_order order, double *seconds)
{
    rs_text_cell rest = cell;
    if (!take_date(&rest, order, seconds))
        return take_time_of_day(&cell, seconds) && cell.start == cell.end ? RS_TIME_OF_DAY
                                                                          : RS_TIME_NONE;
    if (rest.start == rest.end)
        return RS_TIME_DATE;
    double time_of_day, zone;
    if (!(rs_cell_take(&rest, "t") || rs_cell_take(&rest, " ") || rs_cell_take(&rest, ", ")))
        return RS_TIME_NONE;
    rest = rs_cell_trimmed(rest);
    if (!take_time_of_day(&rest, &time_of_day))
        return RS_TIME_NONE;
    *seconds += time_of_day;
    if (rest.start == rest.end)
        return RS_TIME_LOCAL;
    if (!is_zone(rs_cell_trimmed(rest), &zone))
        return RS_TIME_NONE;
    *seconds -= zone;
    return RS_TIME_ZONED;
}

bool rs_cell_is_time(rs_text_cell cell)
{
    double seconds;
    if (rs_cell_length(cell) < 4)
        return false;
    return rs_cell_time_in(cell, RS_DATES_DMY, &seconds) ||
           rs_cell_time_in(cell, RS_DATES_MDY, &seconds) ||
           rs_cell_time_in(cell, RS_DATES_YMD, &seconds);
}

bool rs_packed_time_of_day(double hhmmss, double *seconds)
{
    const double hour = floor(hhmmss / 1e4), minute = floor(fmod(hhmmss, 1e4) / 100);
    const double second = fmod(hhmmss, 100);
    *seconds = hour * 3600 + minute * 60 + second;
    return hhmmss >= 0 && hour < 24 && minute < 60 && second < 61;
}

bool rs_cell_packed_date(rs_text_cell cell, double *seconds)
{
    int year, month, day, clock = 0;
    if (!take_whole(&cell, 4, 4, 2099, &year) || year < 1900 ||
        !take_whole(&cell, 2, 2, 12, &month) || !take_whole(&cell, 2, 2, 31, &day))
        return false;
    rs_cell_take(&cell, "t");
    const char *start = cell.start;
    take_whole(&cell, 0, 6, 999999, &clock);
    const long digits = cell.start - start;
    double time_of_day;
    if (!rs_cell_is(cell, "|z") || digits % 2 || digits == 2 ||
        !rs_packed_time_of_day(digits == 4 ? clock * 100 : clock, &time_of_day) ||
        !rs_date_seconds(year, month, day, seconds))
        return false;
    *seconds += time_of_day;
    return true;
}
