#include "core/text/cell.h"

#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/units.h"

rs_text_cell rs_cell_trimmed(rs_text_cell cell)
{
    while (rs_cell_take(&cell, " ") || rs_cell_take(&cell, "\t") || rs_cell_take(&cell, "\u00a0"))
        continue;
    for (;;) {
        if (cell.end > cell.start && (cell.end[-1] == ' ' || cell.end[-1] == '\t'))
            cell.end--;
        else if (rs_cell_length(cell) >= 2 && memcmp(cell.end - 2, "\u00a0", 2) == 0)
            cell.end -= 2;
        else
            return cell;
    }
}

int rs_cell_position(rs_text_cell cell, const char *words)
{
    for (int position = 0;; position++) {
        const char *c = cell.start;
        for (; c < cell.end && *words && *words != '|' && rs_lower(*words) == rs_lower(*c); c++)
            words++;
        if (c == cell.end && (!*words || *words == '|'))
            return position;
        words = strchrnul(words, '|');
        if (!*words++)
            return -1;
    }
}

bool rs_cell_holds(rs_text_cell cell, const char *words)
{
    for (const char *end;; words = end + 1) {
        end = strchrnul(words, '|');
        const size_t length = (size_t)(end - words);
        for (const char *c = cell.start; (size_t)(cell.end - c) >= length; c++)
            if (rs_lower(*c) == rs_lower(*words) && strncasecmp(c, words, length) == 0)
                return true;
        if (!*end)
            return false;
    }
}

bool rs_cell_equals(rs_text_cell a, rs_text_cell b)
{
    return rs_cell_length(a) == rs_cell_length(b) &&
           strncasecmp(a.start, b.start, rs_cell_length(a)) == 0;
}

static size_t copy_digits(rs_text_cell *cell, char **out)
{
    const char *first = cell->start;
    while (cell->start < cell->end && rs_is_digit(*cell->start))
        *(*out)++ = *cell->start++;
    return (size_t)(cell->start - first);
}

static bool take_group_mark(rs_text_cell *cell, char decimal)
{
    return rs_cell_take(cell, decimal == '.' ? "," : ".") || rs_cell_take(cell, "\u00a0") ||
           rs_cell_take(cell, "\u202f") || rs_cell_take(cell, "'");
}

static void copy_sign(rs_text_cell *cell, char **out)
{
    if (rs_cell_take(cell, "-") || rs_cell_take(cell, "\u2212"))
        *(*out)++ = '-';
    else
        rs_cell_take(cell, "+");
}

/* The common case, [-]digits[.digits], without strtod. Up to 15 digits and their power of ten are
 * exact in a double, so one division rounds as strtod does. */
static bool is_short_decimal(rs_text_cell cell, char decimal, double *number)
{
    const bool negative = rs_cell_take(&cell, "-");
    if (rs_cell_length(cell) > 15)
        return false;
    int64_t digits = 0, power = 1;
    const char *mark = NULL;
    for (const char *c = cell.start; c < cell.end; c++)
        if (rs_is_digit(*c)) {
            digits = digits * 10 + (*c - '0');
            power *= mark ? 10 : 1;
        } else if (*c == decimal && !mark) {
            mark = c;
        } else {
            return false;
        }
    if (rs_cell_length(cell) == (mark != NULL))
        return false;
    *number = copysign((double)digits / (double)power, negative ? -1 : 1);
    return true;
}

bool rs_cell_number(rs_text_cell cell, char decimal, double *number)
{
    if (is_short_decimal(cell, decimal, number))
        return true;
    char plain[128], *out = plain;
    if (rs_cell_length(cell) >= sizeof plain)
        return false;
    copy_sign(&cell, &out);
    const char *first = out;
    size_t digits = copy_digits(&cell, &out);
    while (digits >= 1 && digits <= 3 && *first != '0' && take_group_mark(&cell, decimal))
        if (copy_digits(&cell, &out) != 3)
            return false;
    if (rs_cell_take(&cell, decimal == '.' ? "." : ",")) {
        *out++ = '.';
        digits += copy_digits(&cell, &out);
    }
    if (rs_cell_take(&cell, "e") || rs_cell_take(&cell, "d")) { /* Fortran writes 1.0D+02 */
        *out++ = 'e';
        copy_sign(&cell, &out);
        copy_digits(&cell, &out);
    }
    *out = '\0';
    const char *end;
    return digits > 0 && cell.start == cell.end && rs_parse_number(plain, number, &end) && !*end;
}

rs_text_cell rs_cell_take_digits(rs_text_cell *cell)
{
    const char *start = cell->start;
    if (!rs_cell_take(cell, "-") && !rs_cell_take(cell, "\u2212"))
        rs_cell_take(cell, "+");
    while (cell->start < cell->end &&
           (rs_is_digit(*cell->start) || *cell->start == '.' || *cell->start == ','))
        cell->start++;
    return (rs_text_cell){start, cell->start};
}

static bool take_angle_mark(rs_text_cell *cell)
{
    static const char *const marks[] = {" ",      ":",       "'",      "\"",     "\u00b0",
                                        "\u00ba", "\u2032",  "\u2033", "\u2019", "\u201d",
                                        "\u00a0", "degrees", "deg"};
    for (size_t i = 0; i < RS_COUNT(marks); i++)
        if (rs_cell_take(cell, marks[i]))
            return true;
    return false;
}

bool rs_cell_angle(rs_text_cell cell, char decimal, double *degrees, char *hemisphere)
{
    *hemisphere = 0;
    if (cell.start < cell.end && strchr("nsew", rs_lower(*cell.start)))
        *hemisphere = (char)rs_lower(*cell.start++);
    else if (cell.start < cell.end && strchr("nsew", rs_lower(cell.end[-1])))
        *hemisphere = (char)rs_lower(*--cell.end);
    cell = rs_cell_trimmed(cell);
    double part = 0;
    for (int parts = 0, share = 1; parts == 0 || cell.start < cell.end; parts++, share *= 60) {
        if (parts == 3 || part != floor(part) ||
            !rs_cell_number(rs_cell_take_digits(&cell), decimal, &part) ||
            (parts > 0 && (signbit(part) || part > 60)))
            return false;
        *degrees = parts ? *degrees + copysign(part / share, *degrees) : part;
        while (take_angle_mark(&cell))
            continue;
    }
    return true;
}
