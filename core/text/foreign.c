#include "core/text/foreign.h"

#include <string.h>

#include "core/array.h"
#include "core/text/rows.h"

#define NETCDF                                                                                     \
    "convert it with: python3 -c \"import sys, xarray; xarray.open_dataset(sys.argv[1])"           \
    ".to_dataframe().to_csv('out.csv')\" FILE"
#define RUN_FOR_ARRIVALS "bellhop() reads the .arr file that run type 'A' writes"

rs_status rs_refuse_foreign_bytes(const void *bytes, size_t size, rs_error *err)
{
    static const struct {
        size_t offset;
        const char *magic, *what;
    } formats[] = {
        {30, "doc.kml", "KMZ; unzip it, and convert the KML inside"},
        {0, "PK\3\4", "a workbook or a zip archive; save it as CSV, or unzip it"},
        {0, "\xD0\xCF\x11\xE0", "a workbook; save it as CSV"},
        {0, "CDF\1", "netCDF; " NETCDF},
        {0, "CDF\2", "netCDF; " NETCDF},
        {0, "CDF\5", "netCDF; " NETCDF},
        {0, "\x89HDF", "netCDF-4 or other HDF5; " NETCDF},
        {0, "SQLite format 3", "an SQLite database, such as RBR's .rsk; export it as text"},
        {0, "MATLAB 5.0 MAT", "a MAT-file; save the table as CSV with writetable"},
        {4, "BELLHOP", "a Bellhop field (.shd); " RUN_FOR_ARRIVALS},
    };
    for (size_t i = 0; i < RS_COUNT(formats); i++) {
        const size_t length = strlen(formats[i].magic), offset = formats[i].offset;
        if (size >= offset + length && (offset == 0 || memchr(bytes, 0, offset)) &&
            memcmp((const char *)bytes + offset, formats[i].magic, length) == 0)
            return RS_FAIL(err, RS_EINPUT, "this is %s", formats[i].what);
    }
    return RS_OK;
}

/* How many numbers a line starts with, and the first of them. */
static int leading_numbers(rs_text_cell line, double *first)
{
    int count = 0;
    for (double number;; count++) {
        line = rs_cell_trimmed(line);
        const char *start = line.start;
        while (line.start < line.end && !strchr(" \t,/!", *line.start))
            line.start++;
        if (!rs_cell_number((rs_text_cell){start, line.start}, '.', &number))
            return count;
        *first = count ? *first : number;
        rs_cell_take(&line, ",");
    }
}

/* 'CVW', and seldom without its quotes. */
static bool is_option_line(rs_text_cell line)
{
    if (rs_cell_take(&line, "'") || rs_cell_take(&line, "\""))
        return line.start < line.end && rs_is_letter(*line.start);
    return strspn(line.start, "CNPSQ") == 1 && strspn(line.start + 1, "VRA") == 1 &&
           strspn(line.start + 2, "NFMWQL") >= 1;
}

/* Bellhop's files have no marks, and are told by the shape of their first lines. */
static rs_text_kind bellhop_kind(const rs_text *text)
{
    enum { LINES = 7 };
    rs_text_cell line[LINES];
    int numbers[LINES];
    double first[LINES] = {0};
    rs_rows rows = rs_rows_start(text);
    for (int i = 0; i < LINES; i++) {
        line[i] = rs_cell_of("");
        while (line[i].start == line[i].end && rs_rows_next_line(&rows))
            line[i] = rs_cell_trimmed(rows.line);
        numbers[i] = leading_numbers(line[i], &first[i]);
    }
    if (rs_cell_starts(line[0], "'2D'") || rs_cell_starts(line[0], "'3D'"))
        return RS_TEXT_BELLHOP_ARRIVALS;
    if (rs_cell_is(line[0], "BELLHOP/BELLHOP3D"))
        return RS_TEXT_BELLHOP_PRINT;
    if (numbers[1] && numbers[2] == 1 && is_option_line(line[3]))
        return RS_TEXT_BELLHOP_ENV;
    if (rs_cell_starts(line[0], "'BELLHOP") && rs_cell_is(line[6], "'rz'|'xyz'"))
        return RS_TEXT_BELLHOP_RAYS;
    if (rs_cell_is(line[0], "'L'|'C'|'R'|'LS'|'LL'|'CS'|'CL'|L|C") && numbers[1] == 1)
        return RS_TEXT_BELLHOP_BOUNDARY;
    if (numbers[0] == 1 && first[0] > 1 && numbers[1] == first[0] && numbers[2] == first[0] &&
        first[1] < 1300 && first[2] > 1300 && first[2] < 1700 && first[3] > 1300 && first[3] < 1700)
        return RS_TEXT_BELLHOP_SSP;
    return RS_TEXT_OTHER;
}

/* "$GPRMC," or "$GPGGA," from any talker. A logger may have put a time before it. */
static bool has_nmea_fix(rs_text_cell head)
{
    for (const char *c = head.start; (c = memchr(c, '$', (size_t)(head.end - c))); c++)
        if (head.end - c > 7 && rs_cell_is((rs_text_cell){c + 3, c + 7}, "RMC,|GGA,")) {
            const char *line = c;
            while (line > head.start && line[-1] != '\n' && c - line < 200)
                line--;
            if (!strchr("#*%/", *line)) /* a cast's header may quote one */
                return true;
        }
    return false;
}

rs_text_kind rs_text_kind_of(const rs_text *text)
{
    enum { HEAD = 1 << 16 };
    const char *start = text->chars + strspn(text->chars, " \t\n");
    const rs_text_cell head = {start, start + strnlen(start, HEAD)};
    if (*start == '<')
        return rs_cell_holds(head, "<gpx|:gpx ")    ? RS_TEXT_GPX
               : rs_cell_holds(head, "<kml|:kml ")  ? RS_TEXT_KML
               : rs_cell_holds(head, "<fcd-export") ? RS_TEXT_SUMO_FCD
                                                    : RS_TEXT_GPX;
    if (strchr("{[", *start) && *start && strchr("{[\"", start[1 + strspn(start + 1, " \t\n")]))
        return rs_cell_holds(head, "\"coordinates\"") ? RS_TEXT_GEOJSON : RS_TEXT_JSON;
    if (rs_cell_starts(head, "netcdf ") && rs_cell_holds(head, "dimensions:"))
        return RS_TEXT_CDL;
    if (rs_cell_starts(head, "* Sea-Bird") && rs_cell_holds(head, "*END*") &&
        !rs_cell_holds(head, "# name "))
        return RS_TEXT_SEABIRD_HEX;
    if (has_nmea_fix(head))
        return RS_TEXT_NMEA;
    return rs_cell_holds(head, "!AIVDM,|!BSVDM,") ? RS_TEXT_RAW_AIS : bellhop_kind(text);
}

rs_status rs_refuse_kind(const rs_text *text, rs_text_kind kind, rs_error *err)
{
    static const char *const what[] = {
        [RS_TEXT_GPX] = "XML; of that only GPX is read, by track()",
        [RS_TEXT_NMEA] = "an NMEA log; track() reads it",
        [RS_TEXT_BELLHOP_ENV] =
            "a Bellhop environment (.env); sound_speed_profile() reads it, and " RUN_FOR_ARRIVALS,
        [RS_TEXT_BELLHOP_ARRIVALS] = "a file of Bellhop arrivals; bellhop() reads it",
        [RS_TEXT_KML] = "KML, not GPX; convert it with: gpsbabel -i kml -f FILE -o gpx -F out.gpx",
        [RS_TEXT_SUMO_FCD] = "SUMO's floating car data (FCD); convert it with: python3 "
                             "$SUMO_HOME/tools/xml/xml2csv.py FILE -o out.csv",
        [RS_TEXT_GEOJSON] = "GeoJSON; convert a line with: gpsbabel -i geojson -f FILE -o gpx -F "
                            "out.gpx, and give the option speed; or timed points with: ogr2ogr -f "
                            "CSV -lco GEOMETRY=AS_XY "
                            "out.csv FILE",
        [RS_TEXT_JSON] = "JSON; export the data as CSV",
        [RS_TEXT_CDL] = "ncdump's listing of a netCDF file; take that file, and " NETCDF,
        [RS_TEXT_RAW_AIS] =
            "a log of AIS messages that are still encoded (AIVDM); decode it to CSV",
        [RS_TEXT_SEABIRD_HEX] = "a raw Sea-Bird file; convert it to .cnv with SBE Data Processing",
        [RS_TEXT_BELLHOP_RAYS] = "a Bellhop ray file (.ray); " RUN_FOR_ARRIVALS,
        [RS_TEXT_BELLHOP_BOUNDARY] = "a Bellhop seabed or surface (.bty, .ati); " RUN_FOR_ARRIVALS,
        [RS_TEXT_BELLHOP_SSP] = "a Bellhop table of speeds by range (.ssp), which has no depths; "
                                "sound_speed_profile() reads the .env beside it",
        [RS_TEXT_BELLHOP_PRINT] = "Bellhop's printout (.prt); " RUN_FOR_ARRIVALS,
    };
    return kind ? RS_FAIL(err, RS_EINPUT, "%s: this is %s", text->name, what[kind]) : RS_OK;
}
