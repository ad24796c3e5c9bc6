/* A piece of a file's text, and the numbers and times that people write in one. */
#ifndef RS_CORE_TEXT_CELL_H
#define RS_CORE_TEXT_CELL_H

#include <string.h>

#include <relaysim/api.h>

typedef struct rs_text_cell {
    const char *start, *end;
} rs_text_cell;

/* The arguments of "%.*s" in a message, cut short if the cell is long. */
#define RS_CELL_SHOWN(cell)                                                                        \
    (int)(rs_cell_length(cell) < 60 ? rs_cell_length(cell) : 60), (cell).start

static inline size_t rs_cell_length(rs_text_cell cell)
{
    return (size_t)(cell.end - cell.start);
}

static inline bool rs_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool rs_is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline int rs_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c | 0x20 : c;
}

static inline rs_text_cell rs_cell_of(const char *text)
{
    return (rs_text_cell){text, text + strlen(text)};
}

static inline bool rs_cell_has_either(rs_text_cell cell, char one, char other)
{
    while (cell.start < cell.end && *cell.start != one && *cell.start != other)
        cell.start++;
    return cell.start < cell.end;
}

/* Without the spaces, tabs and no-break spaces at its ends. */
rs_text_cell rs_cell_trimmed(rs_text_cell cell);

/* Steps over the prefix, in either letter case, if the cell starts with it. */
static inline bool rs_cell_take(rs_text_cell *cell, const char *prefix)
{
    const char *c = cell->start;
    for (; *prefix; c++, prefix++)
        if (c == cell->end || rs_lower(*c) != rs_lower(*prefix))
            return false;
    cell->start = c;
    return true;
}

static inline bool rs_cell_starts(rs_text_cell cell, const char *prefix)
{
    return rs_cell_take(&cell, prefix);
}

/* These too ignore case. `words` is "one|two", and the position counts from 0; -1 if absent. */
bool rs_cell_equals(rs_text_cell a, rs_text_cell b);
bool rs_cell_holds(rs_text_cell cell, const char *words); /* anywhere in it */
int rs_cell_position(rs_text_cell cell, const char *words);

static inline bool rs_cell_is(rs_text_cell cell, const char *words)
{
    return rs_cell_position(cell, words) >= 0;
}

/* Whether the whole cell is a finite number with this decimal mark ('.' or ','). The other mark,
 * a no-break space or an apostrophe may stand between groups of three digits. */
bool rs_cell_number(rs_text_cell cell, char decimal, double *number);

/* Steps over a sign, digits, points and commas, and returns them. */
rs_text_cell rs_cell_take_digits(rs_text_cell *cell);

/* Reads "33.85 S", "S33 51.0" and "-33:51:00", with or without the marks of degrees, minutes and
 * seconds. `hemisphere` is n, s, e, w or 0, and is not applied to `degrees`. */
bool rs_cell_angle(rs_text_cell cell, char decimal, double *degrees, char *hemisphere);

typedef enum rs_time_form {
    RS_TIME_NONE,
    RS_TIME_SECONDS, /* a plain number */
    RS_TIME_OF_DAY,  /* 13:18:01.5, as seconds since midnight */
    RS_TIME_DATE,    /* 2018-08-28, as seconds since 1970; so are the next two */
    RS_TIME_LOCAL,   /* 2018-08-28 13:18:01, taken as UTC */
    RS_TIME_ZONED,   /* 2018-08-28T13:18:01+02:00 */
} rs_time_form;

/* Of day, month and year in a date such as 01/02/2024. AUTO reads only the dates that need none:
 * those that start with a year of four digits, or name the month. */
typedef enum rs_date_order {
    RS_DATES_AUTO,
    RS_DATES_DMY,
    RS_DATES_MDY,
    RS_DATES_YMD
} rs_date_order;

/* Never gives RS_TIME_SECONDS. */
rs_time_form rs_cell_time_in(rs_text_cell cell, rs_date_order order, double *seconds);

static inline rs_time_form rs_cell_time(rs_text_cell cell, double *seconds)
{
    return rs_cell_time_in(cell, RS_DATES_AUTO, seconds);
}

bool rs_cell_is_time(rs_text_cell cell); /* in any order */

/* Without marks: 20180828, with 1318 or 131801 after it or not; and 131801.5 alone. */
bool rs_cell_packed_date(rs_text_cell cell, double *seconds);
bool rs_packed_time_of_day(double hhmmss, double *seconds);

/* Since 1970. Years of two digits run from 1970 to 2069. False if there is no such day. */
bool rs_date_seconds(int year, int month, int day, double *seconds);

#endif
