#include "phy/readers/ssp_header.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/text/account.h"
#include "core/text/heading.h"
#include "core/units.h"

enum { SEABIRD_WIDTH = 11, LONGEST_HEADER = 2000 /* lines */ };

static const struct {
    const char *codes, *heading;
} seabird_columns[] = {
    {"depSM|depFM|depS|depF", "depth"},
    {"depSF|depFF", "depth (ft)"},
    {"prDM|prM|prSM|pr", "sea pressure (dbar)"},
    {"prDE|prE|prSE", "sea pressure (psi)"},
    {"t090C|tv290C|t068C|tv268C|t4990C|tnc90C|t090|t068", "temperature (degC)"},
    {"t090F|tv290F|t068F|tv268F", "temperature (F)"},
    {"sal00", "salinity"},
    {"c0S/m|cond0S/m|c_S/m", "conductivity (S/m)"},
    {"c0mS/cm|cond0mS/cm|c_mS/cm", "conductivity (mS/cm)"},
    {"c0uS/cm|cond0uS/cm|c_uS/cm", "conductivity (uS/cm)"},
    {"svCM|svDM|svWM", "speed (m/s)"},
    {"svCF|svDF|svWF", "speed (ft/s)"},
};

/* What follows `key` in the current line; the start is NULL if the key is not there. */
static rs_text_cell after(const rs_rows *rows, const char *key)
{
    for (rs_text_cell rest = rows->line; rest.start < rest.end; rest.start++)
        if (rs_cell_starts(rest, key)) {
            rest.start += strlen(key);
            rest.start += strspn(rest.start, " \t:=,;");
            return rs_cell_trimmed(rest);
        }
    return (rs_text_cell){0};
}

/* "38.5" or "44 41.48 N". The hemisphere does not matter to gravity. */
static void note_latitude(const rs_rows *rows, rs_ssp_header *header)
{
    const rs_text_cell value = after(rows, "latitude");
    double degrees, minutes;
    const char *end;
    if (!value.start || after(rows, "default").start ||
        !rs_parse_number(value.start, &degrees, &end) || fabs(degrees) > 90)
        return;
    if (*end != ' ' || !rs_parse_number(end + 1, &minutes, &end) || minutes < 0 || minutes > 60)
        minutes = 0;
    header->latitude = fabs(degrees) + minutes / 60;
}

static bool has_heading(const char *headings, const char *heading)
{
    char name[32];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(heading, " "), heading);
    return strstr(headings, name) != NULL;
}

/* "# name 1 = tv290C: Temperature [ITS-90, deg C]". Of two sensors, the first is used. */
static rs_status add_seabird_column(const rs_rows *rows, size_t index, rs_ssp_header *header,
                                    rs_error *err)
{
    double number;
    const char *end;
    rs_text_cell code = after(rows, "=");
    if (!code.start || !rs_parse_number(after(rows, "name").start, &number, &end) ||
        number != (double)index)
        return RS_FAIL_ROW(err, rows, "expected \"# name %zu = code: text\"", index);
    code = rs_cell_trimmed((rs_text_cell){code.start, code.start + strcspn(code.start, ":\n")});
    const char *heading = "";
    for (size_t i = 0; i < RS_COUNT(seabird_columns); i++)
        if (rs_cell_is(code, seabird_columns[i].codes))
            heading = seabird_columns[i].heading;
    if (strcmp(heading, "depth") == 0 && after(rows, "ft]").start)
        heading = "depth (ft)";
    rs_append(header->headings, sizeof header->headings, "%s%s", index ? "," : " ",
              has_heading(header->headings, heading) ? "" : heading);
    return RS_OK;
}

static rs_status read_seabird(rs_rows *rows, rs_ssp_header *header, rs_error *err)
{
    size_t columns = 0;
    while (rs_rows_next_line(rows) && rows->line_number < LONGEST_HEADER) {
        const rs_text_cell line = rs_cell_trimmed(rows->line);
        if (rs_cell_starts(line, "*END*") && columns > 0) {
            header->lines = rows->line_number;
            header->width = SEABIRD_WIDTH;
            return RS_OK;
        }
        if (rs_cell_starts(line, "# name "))
            RS_TRY(add_seabird_column(rows, columns++, header, err));
        if (rs_cell_starts(line, "# bad_flag"))
            RS_TRY(rs_rows_number(rows, after(rows, "bad_flag"), "bad_flag", -INFINITY, INFINITY,
                                  &header->bad_flag, err));
    }
    return RS_FAIL_ROW(err, rows, "expected a Sea-Bird header: \"# name\" lines, then *END*");
}

static void add_heading(rs_ssp_header *header, rs_text_cell name, rs_text_cell unit)
{
    rs_scale scale;
    if (rs_cell_is(name, "pressure") && !rs_cell_is(unit, "|-") &&
        rs_scale_of(unit, RS_MEASURE_DEPTH, &scale))
        name = rs_cell_of("depth");
    char heading[160];
    snprintf(heading, sizeof heading, unit.start < unit.end ? "%.*s (%.*s)" : "%.*s%.*s",
             RS_CELL_SHOWN(name), RS_CELL_SHOWN(unit));
    for (char *comma = heading; (comma = strchr(comma, ','));)
        *comma = ' ';
    rs_append(header->headings, sizeof header->headings, "%s%s", *header->headings ? "," : " ",
              heading);
}

/* Steps over the text before `mark`, and the mark. */
static rs_text_cell take_until(rs_text_cell *rest, const char *mark)
{
    rs_text_cell part = {rest->start, rest->start};
    while (rest->start < rest->end && !rs_cell_take(rest, mark))
        part.end = ++rest->start;
    return rs_cell_trimmed(part);
}

static bool is_midas_header(rs_text_cell line)
{
    return rs_cell_starts(line, "Date / Time\t") && rs_cell_holds(line, ";");
}

/* "SOUND VELOCITY;M/SEC". Some of these loggers write each unit one column too early. */
static void read_midas(rs_text_cell line, rs_ssp_header *header)
{
    const bool early = rs_cell_holds(line, "VELOCITY;DBAR|PRESSURE;C\t");
    for (rs_text_cell before = rs_cell_of(""); line.start < line.end;) {
        rs_text_cell unit = take_until(&line, "\t");
        const rs_text_cell name = take_until(&unit, ";");
        add_heading(header, name, rs_cell_trimmed(early ? before : unit));
        before = unit;
    }
}

/* The small probes name no columns. A miniCTD's third may be conductivity or salinity, and only
 * conductivity reads below zero in air, or above 45. */
static rs_status read_mini(rs_rows *rows, bool ctd, rs_ssp_header *header, rs_error *err)
{
    add_heading(header, rs_cell_of("pressure"), after(rows, "Pressure units"));
    size_t cells = 0;
    bool conductivity = false;
    do {
        RS_TRY(rs_rows_next(rows, err));
        double third = 0;
        if (rows->count > 0 && rs_cell_number(rows->cells[rows->count - 1], '.', &third))
            cells = RS_MAX(cells, rows->count);
        conductivity |= rows->count == 3 && (third < 0 || third > 45);
    } while (rows->count > 0);
    header->third_unknown = ctd && !conductivity;
    rs_append(header->headings, sizeof header->headings, "%s,%s", cells == 2 ? "" : ",temperature",
              !ctd           ? "speed"
              : conductivity ? "conductivity (mS/cm)"
                             : "third");
    return RS_OK;
}

static rs_status read_valeport(rs_rows *rows, rs_ssp_header *header, rs_error *err)
{
    bool ctd = false;
    while (rs_rows_next_line(rows) && rows->line_number < LONGEST_HEADER) {
        ctd |= after(rows, "CTD:").start != NULL;
        header->lines = rows->line_number;
        if (after(rows, "Pressure units").start)
            return read_mini(rows, ctd, header, err);
        if (is_midas_header(rows->line)) {
            read_midas(rows->line, header);
            return RS_OK;
        }
    }
    return RS_FAIL_ROW(err, rows,
                       "expected a Valeport header that ends with \"Pressure units:\", "
                       "or with \"Date / Time\" and the other headings");
}

/* "Depth (m) - Temperature (C) - ...", or in newer files "Field1 : Time (sec)" and so on. */
static bool is_sippican_header(rs_text_cell line)
{
    return (rs_cell_starts(line, "Depth") && rs_cell_holds(line, ") - ")) ||
           (rs_cell_take(&line, "Field") && line.start < line.end && rs_is_digit(*line.start) &&
            rs_cell_holds(line, ":"));
}

static rs_status read_sippican(rs_rows *rows, rs_ssp_header *header, rs_error *err)
{
    header->more_cells = true;
    while (rs_rows_next_line(rows) && rows->line_number < LONGEST_HEADER) {
        rs_text_cell line = rs_cell_trimmed(rows->line);
        if (!is_sippican_header(line) && header->lines)
            break;
        if (!is_sippican_header(line))
            continue;
        if (rs_cell_starts(line, "Field"))
            take_until(&line, ":");
        while (line.start < line.end)
            add_heading(header, take_until(&line, " - "), rs_cell_of(""));
        header->lines = rows->line_number;
    }
    if (!header->lines)
        return RS_FAIL_ROW(err, rows,
                           "expected Sippican's headings, \"Depth (m) - ...\" or \"Field1 :\"");
    return RS_OK;
}

static rs_status read_asvp(rs_rows *rows, rs_ssp_header *header, rs_error *err)
{
    while (rs_rows_next_line(rows))
        if (rs_cell_starts(rs_cell_trimmed(rows->line), "(")) {
            snprintf(header->headings, sizeof header->headings, "depth,speed");
            header->lines = rows->line_number;
            return RS_OK;
        }
    return RS_FAIL_ROW(err, rows, "expected a header line in brackets, ( SoundVelocity ... )");
}

static rs_ssp_format detect_format(const rs_text *text, rs_ssp_header *header)
{
    rs_ssp_format format = RS_SSP_CSV;
    rs_rows rows = rs_rows_start(text);
    while (rs_rows_next_line(&rows) && rows.line_number < LONGEST_HEADER) {
        const rs_text_cell line = rs_cell_trimmed(rows.line);
        note_latitude(&rows, header);
        if (rs_cell_starts(line, "*END*"))
            return RS_SSP_SEABIRD;
        if (is_sippican_header(line))
            format = RS_SSP_SIPPICAN;
        if (rs_cell_starts(line, "Pressure units:") || is_midas_header(line))
            format = RS_SSP_VALEPORT;
        if (rs_cell_starts(line, "(") && after(&rows, "SoundVelocity").start)
            format = RS_SSP_ASVP;
    }
    return format;
}

rs_status rs_ssp_header_read(const rs_text *text, rs_ssp_format format, rs_ssp_header *header,
                             rs_error *err)
{
    static const struct {
        rs_dialect dialect;
        rs_status (*read)(rs_rows *, rs_ssp_header *, rs_error *);
    } readers[RS_SSP_ENV] = {
        [RS_SSP_SEABIRD] = {{.name = "Sea-Bird .cnv", .has_gaps = true}, read_seabird},
        [RS_SSP_VALEPORT] = {{.name = "Valeport", .has_gaps = true}, read_valeport},
        [RS_SSP_ASVP] = {{.name = "Kongsberg .asvp"}, read_asvp},
        [RS_SSP_SIPPICAN] = {{.name = "Sippican .edf", .has_gaps = true}, read_sippican},
    };
    *header = (rs_ssp_header){.latitude = NAN};
    const rs_ssp_format apparent = detect_format(text, header);
    format = format == RS_SSP_AUTO ? apparent : format;
    if (!readers[format].read)
        return RS_OK; /* the table has its own header */
    header->dialect = &readers[format].dialect;
    rs_rows rows = rs_rows_start(text);
    const rs_status status = readers[format].read(&rows, header, err);
    rs_rows_free(&rows);
    return status;
}
