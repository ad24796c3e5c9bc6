#include "core/text/heading.h"

#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/units.h"

enum { WORD_BYTES = 64 };

/* Spellings as `squeeze` leaves them. Those that scripts may use come from core/units.h. */
static const struct {
    rs_measure measure;
    double factor, offset;
    const char *spellings;
} units[] = {
    {RS_MEASURE_TIME, 1, 0, "utc|gmt|z|iso|iso8601|unix|epoch"},
    {RS_MEASURE_SPEED, 1, 0,
     "ms|ms1|msec|meterspersecond|metrespersecond|meterpersecond|metrepersecond|metersecond|"
     "meterssecond"},
    {RS_MEASURE_SPEED, 0.3048, 0, "fts|ftsec|fps|feetpersecond"},
    {RS_MEASURE_SPEED, 1000, 0, "kms"},
    {RS_MEASURE_LATITUDE, 1, 0, "|deg|degree|degrees|dd|decimaldegrees|wgs84|n|e|degn|dege"},
    {RS_MEASURE_LATITUDE, 1, 0, "degreenorth|degreeeast|degreesnorth|degreeseast"},
    {RS_MEASURE_LATITUDE, -1, 0, "w|degw|degreeswest"},
    {RS_MEASURE_LATITUDE, -1, 0, "s|degs|degreessouth"},
    {RS_MEASURE_LATITUDE, 180 / RS_PI, 0, "rad|radian|radians"},
    {RS_MEASURE_TEMPERATURE, 1, 0, "|c|degc|celsius|degreesc|degreescelsius|its90|its90degc"},
    {RS_MEASURE_TEMPERATURE, 1, 0, "degreec|degreecelsius|degcelsius|oc|degcits90|ipts68|its68"},
    {RS_MEASURE_TEMPERATURE, 5.0 / 9, -160.0 / 9,
     "f|degf|fahrenheit|degreef|degreesf|degreefahrenheit"},
    {RS_MEASURE_TEMPERATURE, 1, -273.15, "k|kelvin|degk|degreek|degreesk|degreekelvin"},
    {RS_MEASURE_PRESSURE, 1, 0, "db|dbar|dbars|decibar|decibars|decibar10000pascals"},
    {RS_MEASURE_PRESSURE, 10, 0, "bar"},
    {RS_MEASURE_PRESSURE, 0.1, 0, "kpa"},
    {RS_MEASURE_PRESSURE, 0.01, 0, "hpa|mbar|millibar"},
    {RS_MEASURE_PRESSURE, 1e-4, 0, "pa|pascal"},
    {RS_MEASURE_PRESSURE, 100, 0, "mpa"},
    {RS_MEASURE_PRESSURE, 0.689475729, 0, "psi|psia|psig"},
    {RS_MEASURE_SALINITY, 1, 0, "|psu|ppt|pss|pss78|gkg|practicalsalinityscale"},
    {RS_MEASURE_SALINITY, 1, 0, "1|1e3|0001|pss1978|permille|dmnless|dimensionless|unitless|none"},
    {RS_MEASURE_CONDUCTIVITY, 1, 0, "mscm|mscm1|mmhocm|mmhoscm|millisiemenspercentimeter"},
    {RS_MEASURE_CONDUCTIVITY, 10, 0, "sm|sm1|mhom|mhosm|siemenspermeter|siemenspermetre"},
    {RS_MEASURE_CONDUCTIVITY, 1e-3, 0, "uscm|uscm1|scm|scm1|microsiemenspercentimeter"},
    {RS_MEASURE_BYTES, 1, 0, "b|byte|bytes|octets"},
    {RS_MEASURE_BYTES, 0.125, 0, "bit|bits"},
    {RS_MEASURE_BYTES, 1000, 0, "kb"},
    {RS_MEASURE_BYTES, 1024, 0, "kib"},
};

static bool in_word(char c)
{
    return rs_is_digit(c) || rs_is_letter(c);
}

/* After a mark, or at the capital in "BaseDateTime". */
static bool starts_word(rs_text_cell cell, const char *c)
{
    return in_word(*c) && (c == cell.start || !in_word(c[-1]) ||
                           (*c >= 'A' && *c <= 'Z' && c[-1] >= 'a' && c[-1] <= 'z'));
}

/* Only the cell's ASCII letters and digits, cut short if they are too many. */
static rs_text_cell squeeze(rs_text_cell cell, char word[WORD_BYTES])
{
    size_t length = 0;
    for (const char *c = cell.start; c < cell.end && length < WORD_BYTES; c++)
        if (in_word(*c))
            word[length++] = *c;
    return (rs_text_cell){word, word + length};
}

static bool script_unit(rs_text_cell unit, rs_measure measure, rs_scale *scale)
{
    const rs_unit kind = measure == RS_MEASURE_TIME     ? RS_UNIT_TIME
                         : measure == RS_MEASURE_LENGTH ? RS_UNIT_LENGTH
                         : measure == RS_MEASURE_SPEED  ? RS_UNIT_SPEED
                                                        : RS_UNIT_NONE;
    char one[WORD_BYTES + 8];
    snprintf(one, sizeof one, "1 %.*s", RS_CELL_SHOWN(unit));
    rs_error ignored;
    return rs_parse_quantity(one, kind, 0, &scale->factor, &ignored) == RS_OK;
}

/* CF's "days since 1950-01-01 00:00:00 UTC", MATLAB's date numbers and Julian dates. */
static bool counts_from_date(rs_text_cell unit, rs_scale *scale)
{
    const int count = rs_cell_position(unit, "datenum|JD");
    if (count >= 0) { /* 1970 began on these days */
        *scale = (rs_scale){86400, -86400 * (count ? 2440587.5 : 719529), .dated = true};
        return true;
    }
    for (rs_text_cell date = unit; date.start < date.end; date.start++) {
        const rs_text_cell step = {unit.start, date.start};
        if (rs_cell_take(&date, " since "))
            return scale->dated = script_unit(step, RS_MEASURE_TIME, scale) &&
                                  rs_cell_time(date, &scale->offset) >= RS_TIME_DATE;
    }
    return false;
}

bool rs_scale_of(rs_text_cell unit, rs_measure measure, rs_scale *scale)
{
    *scale = (rs_scale){.factor = 1};
    measure = measure == RS_MEASURE_DEPTH       ? RS_MEASURE_LENGTH
              : measure == RS_MEASURE_LONGITUDE ? RS_MEASURE_LATITUDE
                                                : measure;
    if (measure == RS_MEASURE_TEXT || rs_cell_is(unit, "|-") || script_unit(unit, measure, scale))
        return true;
    char word[WORD_BYTES];
    const rs_text_cell spelling = squeeze(unit, word);
    scale->packed = measure == RS_MEASURE_TIME
                        ? rs_cell_is(spelling, "hhmm|hhmmss|hhmmssss|hhmmsssss")
                        : measure == RS_MEASURE_LATITUDE && rs_cell_is(spelling, "ddmm|dddmm");
    if (scale->packed ||
        (measure == RS_MEASURE_TIME &&
         (rs_cell_holds(spelling, "yymm|mmyy|ddyy") || counts_from_date(unit, scale))))
        return true;
    for (size_t i = 0; i < RS_COUNT(units); i++)
        if (units[i].measure == measure && rs_cell_is(spelling, units[i].spellings)) {
            *scale = (rs_scale){.factor = units[i].factor, .offset = units[i].offset};
            return true;
        }
    return false;
}

bool rs_heading_rules_out(rs_text_cell cell, const rs_field *field)
{
    for (const char *c = cell.start, *end; field->unless && c < cell.end; c = end) {
        for (end = c + 1; end < cell.end && in_word(*end) && !starts_word(cell, end);)
            end++;
        if (rs_cell_is((rs_text_cell){c + !in_word(*c), end}, field->unless))
            return true;
    }
    return false;
}

/* Keeps the best reading so far. A unit outside brackets counts only if it is a known one. */
static void consider_word(rs_text_cell name, rs_text_cell word, int least_rank, rs_text_cell unit,
                          bool bracketed, const rs_field *fields, rs_heading *best)
{
    for (int f = 0; fields[f].names; f++) {
        const int position = rs_cell_position(word, fields[f].names);
        rs_scale scale;
        if (position < 0 || (best->field >= 0 && least_rank + position >= best->rank) ||
            (least_rank > 0 && rs_heading_rules_out(name, &fields[f])))
            continue;
        if (bracketed ||
            (fields[f].measure != RS_MEASURE_TEXT && rs_scale_of(unit, fields[f].measure, &scale)))
            *best = (rs_heading){f, least_rank + position, unit};
    }
}

/* Tries the whole name, and then its last word or two after a *. */
static void consider(rs_text_cell name, rs_text_cell unit, bool bracketed, const rs_field *fields,
                     rs_heading *best)
{
    char word[WORD_BYTES + 1] = "*";
    consider_word(name, squeeze(name, word + 1), 0, unit, bracketed, fields, best);
    int words = 0;
    for (size_t i = rs_cell_length(name); i-- > 0 && words < 2;) {
        if (!starts_word(name, name.start + i))
            continue;
        const rs_text_cell ending = {
            word, squeeze((rs_text_cell){name.start + i, name.end}, word + 1).end};
        consider_word(name, ending, RS_WILDCARD_RANK, unit, bracketed, fields, best);
        words++;
    }
}

/* The first of the three in the cell, or else nothing at its end. */
static rs_text_cell find_bracket(rs_text_cell cell, const char *round, const char *square,
                                 const char *wide)
{
    for (; cell.start < cell.end; cell.start++) {
        if (rs_cell_starts(cell, round) || rs_cell_starts(cell, square))
            return (rs_text_cell){cell.start, cell.start + 1};
        if (rs_cell_starts(cell, wide))
            return (rs_text_cell){cell.start, cell.start + strlen(wide)};
    }
    return cell;
}

rs_heading rs_heading_read(rs_text_cell cell, const rs_field *fields)
{
    rs_heading best = {.field = -1};
    if (rs_cell_length(cell) > 2 * WORD_BYTES)
        return best;
    for (rs_text_cell rest = cell; rest.start < cell.end; rest.start++) /* ODV appends a type */
        if (rs_cell_starts(rest, ":METAVAR") || rs_cell_starts(rest, ":PRIMARYVAR") ||
            rs_cell_is(rest, ":DOUBLE|:FLOAT"))
            cell.end = rest.start;
    const rs_text_cell opening = find_bracket(cell, "(", "[", "\uff08");
    const char *open = opening.start;
    const rs_text_cell closing =
        find_bracket((rs_text_cell){opening.end, cell.end}, ")", "]", "\uff09");
    consider((rs_text_cell){cell.start, open},
             rs_cell_trimmed((rs_text_cell){opening.end, closing.start}), true, fields, &best);
    for (const char *c = cell.start; open == cell.end && c < cell.end; c++)
        if (!in_word(*c) && c > cell.start && in_word(c[-1])) {
            rs_text_cell unit = rs_cell_trimmed((rs_text_cell){c + 1, cell.end});
            unit.start += rs_cell_starts(unit, "in ") || rs_cell_starts(unit, "in_") ? 3 : 0;
            if (unit.start == unit.end || !rs_is_digit(*unit.start)) /* "salinity 1" is a sensor */
                consider((rs_text_cell){cell.start, c}, unit, false, fields, &best);
        }
    return best;
}
