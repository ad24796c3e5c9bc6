/* GPX: the recorded tracks of a file, or else its route, or else its loose waypoints. */
#include "phy/readers/track_file.h"

#include <expat.h>
#include <math.h>
#include <string.h>

#include "core/array.h"

typedef enum source { RECORDING, ROUTE, MARKS } source;
static const char *const point_tags[] = {[RECORDING] = "trkpt", [ROUTE] = "rtept", [MARKS] = "wpt"};
static const char *const part_tags[] = {[RECORDING] = "trk", [ROUTE] = "rte", [MARKS] = "gpx"};

typedef struct gpx {
    rs_track_file *file;
    XML_Parser parser;
    rs_status status;
    source source;
    bool timed;
    int depth, point_depth; /* of elements; the second is 0 outside a point */
    bool wanted;            /* the part being read */
    size_t parts, part_start;
    double earliest, latest; /* of the parts before */
    rs_fix fix;
    bool has_heights;
    size_t line_without_height;
    char content[128];
    size_t content_length;
} gpx;

#define FAIL(reader, ...)                                                                          \
    RS_FAIL_IN((reader)->file->err, (reader)->file->text,                                          \
               XML_GetCurrentLineNumber((reader)->parser), __VA_ARGS__)

static bool is_tag(const char *name, const char *tag)
{
    const char *colon = strrchr(name, ':');
    return strcasecmp(colon ? colon + 1 : name, tag) == 0;
}

static rs_status read_number(const gpx *reader, rs_text_cell cell, const char *what, double *number)
{
    const rs_rows here = {.text = reader->file->text,
                          .line_number = XML_GetCurrentLineNumber(reader->parser)};
    return rs_rows_number(&here, rs_cell_trimmed(cell), what, -INFINITY, INFINITY, number,
                          reader->file->err);
}

static rs_status start_point(gpx *reader, const char **attributes)
{
    reader->point_depth = reader->depth;
    rs_fix *fix = &reader->fix;
    *fix = (rs_fix){NAN, {NAN, NAN, NAN}, .line = XML_GetCurrentLineNumber(reader->parser)};
    for (; *attributes; attributes += 2)
        if (is_tag(*attributes, "lat") || is_tag(*attributes, "lon"))
            RS_TRY(read_number(reader, rs_cell_of(attributes[1]), *attributes,
                               &fix->at[is_tag(*attributes, "lon")]));
    if (isnan(fix->at[0]) || isnan(fix->at[1]))
        return FAIL(reader, "the point lacks lat or lon");
    return RS_OK;
}

static rs_status end_point(gpx *reader)
{
    rs_track_file *file = reader->file;
    rs_fix fix = reader->fix;
    reader->point_depth = 0;
    if (reader->timed && isnan(fix.time) && file->table.skip_missing) {
        rs_account_drop(&file->track->account, "with no time", 1);
        return RS_OK;
    }
    if (reader->timed && isnan(fix.time))
        return RS_FAIL_IN(file->err, file->text, fix.line,
                          "the point has no time; time all points with the option speed, or "
                          "leave such points out with skip_missing = true");
    reader->has_heights |= !isnan(fix.at[2]);
    if (isnan(fix.at[2]) && !reader->line_without_height)
        reader->line_without_height = fix.line;
    fix.at[2] = isnan(fix.at[2]) ? 0 : fix.at[2];
    fix.time = reader->timed ? fix.time : 0;
    return rs_track_file_add(file, fix);
}

/* Recordings that follow one another are one journey; those that overlap cannot be. */
static rs_status end_part(gpx *reader)
{
    const rs_track *track = reader->file->track;
    double first = INFINITY, last = -INFINITY;
    for (size_t i = reader->part_start; i < track->count; i++) {
        first = fmin(first, track->fixes[i].time);
        last = fmax(last, track->fixes[i].time);
    }
    if (first < reader->latest && last > reader->earliest)
        return FAIL(reader, "this track overlaps an earlier one in time; choose one with the "
                            "option node, counting from 0");
    reader->earliest = fmin(reader->earliest, first);
    reader->latest = fmax(reader->latest, last);
    reader->part_start = track->count;
    return RS_OK;
}

static rs_status start_element(gpx *reader, const char *name, const char **attributes)
{
    reader->content_length = 0;
    if (++reader->depth == 1 && !is_tag(name, "gpx"))
        return FAIL(reader, "this XML is <%.40s>, not GPX", name);
    if (reader->depth > 100)
        return FAIL(reader, "elements are nested too deeply");
    if (is_tag(name, part_tags[reader->source]))
        return rs_track_file_numbered_node(reader->file, reader->parts++, &reader->wanted);
    if (reader->wanted && is_tag(name, point_tags[reader->source]))
        return start_point(reader, attributes);
    return RS_OK;
}

static rs_status read_planned_speed(gpx *reader, rs_text_cell content)
{
    double knots;
    RS_TRY(read_number(reader, content, "planned_speed", &knots));
    if (knots > 1e-3 && knots < 1e6)
        reader->file->speed = knots * 1852 / 3600;
    return RS_OK;
}

static rs_status end_element(gpx *reader, const char *name)
{
    const rs_text_cell content = {reader->content, reader->content + reader->content_length};
    const int depth = reader->depth--;
    const bool of_point = reader->point_depth && depth == reader->point_depth + 1;
    if (depth == reader->point_depth)
        return end_point(reader);
    if (of_point && is_tag(name, "ele") && isnan(reader->file->depth))
        return read_number(reader, content, "ele", &reader->fix.at[2]);
    if (of_point && is_tag(name, "time") && reader->timed &&
        rs_cell_time(rs_cell_trimmed(content), &reader->fix.time) < RS_TIME_LOCAL)
        return FAIL(reader, "cannot read \"%.*s\" as a time; expected 2024-02-29T13:05:00Z",
                    RS_CELL_SHOWN(content));
    if (reader->wanted && !reader->point_depth && !reader->timed && isnan(reader->file->speed) &&
        is_tag(name, "planned_speed")) /* OpenCPN's */
        return read_planned_speed(reader, content);
    return is_tag(name, part_tags[reader->source]) ? end_part(reader) : RS_OK;
}

static void note(gpx *reader, rs_status status)
{
    reader->status = status;
    if (status != RS_OK)
        XML_StopParser(reader->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    gpx *reader = context;
    if (reader->status == RS_OK)
        note(reader, start_element(reader, name, attributes));
}

static void on_end(void *context, const char *name)
{
    gpx *reader = context;
    if (reader->status == RS_OK)
        note(reader, end_element(reader, name));
}

static void on_text(void *context, const char *text, int length)
{
    gpx *reader = context;
    for (int i = 0; i < length && reader->content_length < sizeof reader->content; i++)
        if (reader->content_length > 0 || !strchr(" \t\n", text[i]))
            reader->content[reader->content_length++] = (char)(text[i] == '\n' ? ' ' : text[i]);
}

static rs_status parse(gpx *reader)
{
    enum { PIECE = 1 << 20 };
    const rs_text *text = reader->file->text;
    XML_SetUserData(reader->parser, reader);
    XML_SetElementHandler(reader->parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader->parser, on_text);
    size_t done = strspn(text->chars, " \t\n");
    do {
        const size_t size = RS_MIN(PIECE, text->length - done);
        const bool sound =
            XML_Parse(reader->parser, text->chars + done, (int)size, done + size == text->length);
        RS_TRY(reader->status);
        if (!sound)
            return FAIL(reader, "the XML is broken: %s",
                        XML_ErrorString(XML_GetErrorCode(reader->parser)));
        done += size;
    } while (done < text->length);
    return RS_OK;
}

static rs_status read_source(rs_track_file *file, source from, bool *found)
{
    gpx reader = {.file = file,
                  .parser = XML_ParserCreate("UTF-8"), /* whatever it declares: it is decoded */
                  .source = from,
                  .timed = from == RECORDING && isnan(file->speed),
                  .earliest = INFINITY,
                  .latest = -INFINITY};
    if (!reader.parser)
        return RS_OUT_OF_MEMORY(file->err);
    const rs_status status = parse(&reader);
    XML_ParserFree(reader.parser);
    RS_TRY(status);
    *found = file->track->count > 0 || (reader.parts > 0 && file->nodes.stated);
    if (reader.has_heights && reader.line_without_height)
        return RS_FAIL_IN(file->err, file->text, reader.line_without_height,
                          "the point has no ele, though others have; set one level for all with "
                          "the option depth");
    return RS_OK;
}

rs_status rs_track_read_gpx(rs_track_file *file)
{
    file->track->geographic = file->track->dated = true;
    source from = RECORDING;
    for (bool found = false;; from++) {
        RS_TRY(read_source(file, from, &found));
        if (found || from == MARKS)
            break;
    }
    static const char *const sources[] = {"recorded tracks", "route", "loose waypoints"};
    rs_account_note(&file->track->account, "the points are those of its %s", sources[from]);
    if (from != RECORDING || file->nodes.stated)
        RS_TRY(rs_track_file_check_node(file));
    if (from != RECORDING && file->track->count > 0 && isnan(file->speed))
        return RS_FAIL(file->err, RS_EINPUT,
                       "%s: this is a plan and not a recording, so its times do not say when the "
                       "points are reached; give the option speed",
                       file->text->name);
    return RS_OK;
}
