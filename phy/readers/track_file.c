/* Loads a track: tells the format, calls its reader, and puts the fixes on a map and a clock. */
#include "phy/readers/track_file.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/text/foreign.h"
#include "phy/world/keys.h"
#include "phy/world/space.h"

typedef enum format { AUTO, NS2, BONNMOTION, GPX, CSV, NMEA } format;
typedef enum same_time { BY_FORMAT, REFUSE, KEEP_FIRST, KEEP_LAST } same_time;

typedef struct settings {
    format format;
    const rs_value *node, *start;
    int dimensions;
    double speed, depth;
    rs_real_list origin, offset;
    same_time same_time;
} settings;

static const rs_param params[] = {
    {RS_PARAM(settings, format, CHOICE), .choices = "auto|ns2|bonnmotion|gpx|csv|nmea",
     .fallback = "auto", .help = "the file's format"},
    {RS_PARAM(settings, node, ANY), .help = "which of the file's nodes"},
    {RS_PARAM(settings, start, ANY), .help = "the file's time when the simulation starts"},
    {RS_PARAM(settings, dimensions, INT), .min = 2, .max = 3, .help = "of a BonnMotion file"},
    {RS_PARAM(settings, speed, REAL), .unit = RS_UNIT_SPEED, .min = 1e-6, .max = RS_MAX_SPEED,
     .help = "times the points, in place of the file's times"},
    {RS_PARAM(settings, depth, REAL), .unit = RS_UNIT_LENGTH, .min = -RS_MAX_COORDINATE_M,
     .max = RS_MAX_DEPTH_M, .help = "in place of the file's heights or depths"},
    {RS_PARAM(settings, origin, REAL_LIST), .min = -360, .max = 360,
     .help = "{ latitude, longitude } of x = y = 0"},
    {RS_PARAM_POINT(settings, offset), .help = "added to every position"},
    {RS_PARAM(settings, same_time, CHOICE), .choices = "auto|refuse|first|last", .fallback = "auto",
     .help = "which to keep of different positions with one time"},
    {0},
};

/* Seconds beyond any simulation's length count from some epoch, as Unix time does. */
static const double first_epoch_time = 1e8, last_time = 1e12;

rs_status rs_track_file_add(rs_track_file *file, rs_fix fix)
{
    rs_track *track = file->track;
    if (track->count == RS_MAX_FILE_ROWS)
        return RS_FAIL_IN(file->err, file->text, fix.line, "the track has more than %d points",
                          RS_MAX_FILE_ROWS);
    if (track->geographic && (fabs(fix.at[0]) > 90 || fabs(fix.at[1]) > 360))
        return RS_FAIL_IN(file->err, file->text, fix.line,
                          "latitude %.10g, longitude %.10g is not on the Earth; expected decimal "
                          "degrees",
                          fix.at[0], fix.at[1]);
    for (int i = 0; i < 3; i++)
        if (fabs(fix.at[i]) > RS_MAX_COORDINATE_M)
            return RS_FAIL_IN(file->err, file->text, fix.line, "%c is %.10g; the limit is %g m",
                              "xyz"[i], fix.at[i], RS_MAX_COORDINATE_M);
    if (fabs(fix.time) > last_time)
        return RS_FAIL_IN(file->err, file->text, fix.line,
                          "the time is %.10g s, beyond the limit of %g s; a table's heading can "
                          "give another unit, as in \"time (ms)\"",
                          fix.time, last_time);
    if (!RS_RESERVE(track->fixes, file->capacity, track->count + 1))
        return RS_OUT_OF_MEMORY(file->err);
    track->fixes[track->count++] = fix;
    return RS_OK;
}

rs_status rs_track_file_node(rs_track_file *file, rs_text_cell name, bool *wanted)
{
    return rs_parts_add(&file->nodes, name, wanted, file->err);
}

rs_status rs_track_file_numbered_node(rs_track_file *file, size_t number, bool *wanted)
{
    char name[RS_PART_NAME_BYTES];
    snprintf(name, sizeof name, "%zu", number);
    return rs_track_file_node(file, rs_cell_of(name), wanted);
}

rs_status rs_track_file_check_node(const rs_track_file *file)
{
    const size_t nodes = file->nodes.count;
    if (!file->nodes.stated && nodes > 1)
        return RS_FAIL(file->err, RS_EINPUT,
                       "%s: the file has %zu nodes (%s); choose one with the option node",
                       file->text->name, nodes, file->nodes.some);
    if (file->nodes.stated && nodes > 0 && !rs_parts_have_wanted(&file->nodes))
        return RS_FAIL(file->err, RS_EINPUT, "%s: there is no node %s; the file has %zu (%s)",
                       file->text->name, file->nodes.wanted, nodes, file->nodes.some);
    return RS_OK;
}

/* BonnMotion has nothing but numbers, and more to a line than a table without a header may have. */
static rs_status sniff_numbers(rs_rows *rows, format *found, rs_error *err)
{
    *found = CSV;
    for (int i = 0; i < 100; i++) {
        RS_TRY(rs_rows_next(rows, err));
        double number;
        for (size_t c = 0; c < RS_MIN(rows->count, 6); c++)
            if (!rs_cell_number(rows->cells[c], '.', &number))
                return RS_OK;
        if (rows->count >= 6)
            *found = BONNMOTION;
        if (rows->count >= 6 || rows->count == 0)
            break;
    }
    return RS_OK;
}

static rs_status sniff(const rs_track_file *file, format *found)
{
    const rs_text_cell all = {file->text->chars + strspn(file->text->chars, " \t\n"),
                              file->text->chars + file->text->length};
    const rs_text_kind kind = rs_text_kind_of(file->text);
    if (kind == RS_TEXT_GPX)
        *found = GPX;
    else if (kind == RS_TEXT_NMEA && !file->table.columns)
        *found = NMEA;
    else if (kind && !file->table.columns && !file->table.lines)
        return rs_refuse_kind(file->text, kind, file->err);
    else if (strstr(all.start, "$node_("))
        *found = NS2;
    else if (rs_cell_starts(all, "#3D\n") || file->dimensions != RS_UNSET)
        *found = BONNMOTION;
    else if (file->table.columns || file->table.lines)
        *found = CSV;
    if (*found != AUTO)
        return RS_OK;
    rs_rows rows = rs_rows_start(file->text);
    const rs_status status = sniff_numbers(&rows, found, file->err);
    rs_rows_free(&rows);
    return status;
}

static rs_status read_format(rs_track_file *file, format chosen, const rs_value *options)
{
    static const struct {
        const char *name;
        rs_status (*read)(rs_track_file *);
    } readers[] = {
        [NS2] = {"ns-2 movements", rs_track_read_ns2},
        [BONNMOTION] = {"BonnMotion", rs_track_read_bonnmotion},
        [GPX] = {"GPX", rs_track_read_gpx},
        [CSV] = {"table", rs_track_read_table},
        [NMEA] = {"NMEA 0183", rs_track_read_nmea},
    };
    rs_account *account = &file->track->account;
    if (chosen == AUTO)
        RS_TRY(sniff(file, &chosen));
    if (chosen != CSV)
        RS_TRY(rs_refuse_keys(options, "track", RS_SHEET_KEYS, "a table", file->err));
    if (chosen == NS2 || chosen == BONNMOTION)
        RS_TRY(rs_refuse_keys(options, "track", "speed|same_time|skip_missing",
                              "a table, GPX or NMEA", file->err));
    if (chosen != BONNMOTION)
        RS_TRY(rs_refuse_keys(options, "track", "dimensions", "a BonnMotion file", file->err));
    assert(readers[chosen].read != NULL);
    account->format = readers[chosen].name;
    RS_TRY(readers[chosen].read(file));
    char dropped[RS_ACCOUNT_TEXT_BYTES];
    if (file->track->count == 0)
        return RS_FAIL(file->err, RS_EINPUT, "%s: the file has no positions%s", file->text->name,
                       rs_account_dropped(account, dropped));
    file->track->nodes = RS_MAX(file->nodes.count, 1);
    if (file->nodes.stated)
        rs_account_note(account, "node %s, of %zu in the file", file->nodes.wanted,
                        file->track->nodes);
    return RS_OK;
}

static int compare_fixes(const void *first, const void *second)
{
    const rs_fix *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static rs_status sort_fixes(const rs_track_file *file, same_time rule)
{
    rs_track *track = file->track;
    if (rule == BY_FORMAT)
        rule = file->as_received ? KEEP_FIRST : REFUSE;
    size_t sorted = 1;
    while (sorted < track->count && track->fixes[sorted - 1].time <= track->fixes[sorted].time)
        sorted++;
    if (sorted < track->count)
        qsort(track->fixes, track->count, sizeof *track->fixes, compare_fixes);

    rs_fix *kept = track->fixes;
    for (const rs_fix *fix = kept + 1; fix < track->fixes + track->count; fix++) {
        if (fix->time > kept->time)
            *++kept = *fix;
        else if (rule == KEEP_LAST)
            *kept = *fix;
        else if (rule == REFUSE && rs_distance(fix->at, kept->at) > 0)
            return RS_FAIL_IN(file->err, file->text, fix->line,
                              "line %zu has the same time and another position; keep one of such "
                              "points with the option same_time = \"first\" or \"last\"",
                              kept->line);
    }
    const size_t count = (size_t)(kept - track->fixes) + 1;
    rs_account_drop(&track->account, "at the time of another", track->count - count);
    track->count = count;
    return RS_OK;
}

static rs_status set_map(const rs_track_file *file, rs_real_list origin, const rs_value *options)
{
    rs_track *track = file->track;
    if (!track->geographic)
        return rs_refuse_keys(options, "track", "origin", "latitudes and longitudes", file->err);
    track->origin_stated = origin.count > 0;
    if (track->origin_stated && (origin.count != 2 || fabs(origin.values[0]) > 90))
        return RS_FAIL_AT(file->err, options, "track: origin: expected { latitude, longitude }");
    const double *centre = track->origin_stated ? origin.values : track->fixes[0].at;
    track->map = rs_map_at(centre[0], centre[1]);
    for (const rs_fix *fix = track->fixes; fix < track->fixes + track->count; fix++)
        if (!rs_map_covers(&track->map, rs_map_at(fix->at[0], fix->at[1]).origin))
            return RS_FAIL_IN(
                file->err, file->text, fix->line,
                "latitude %.10g, longitude %.10g is over 2000 km from the origin, "
                "too far for a flat map; %s",
                fix->at[0], fix->at[1],
                rs_fix_is_blank(fix) || rs_fix_is_blank(track->fixes)
                    ? "if one of them is a fill value, give the option skip_missing = true"
                    : "read part of a table with the option lines = { first, last }");
    return RS_OK;
}

static rs_status set_clock(rs_track *track, const rs_value *start, const rs_reader *reader)
{
    static const rs_param seconds = {
        .name = "start", .type = RS_PARAM_REAL, .unit = RS_UNIT_TIME, .min = -1e12, .max = 1e12};
    const double first = track->fixes[0].time, last = track->fixes[track->count - 1].time;
    track->dated |= first >= first_epoch_time;
    track->epoch = track->dated ? first : 0;
    track->start_stated = start != NULL;
    if (start &&
        !(start->type == RS_VALUE_TEXT && rs_cell_time(rs_cell_of(start->text), &track->epoch)))
        RS_TRY(rs_param_read(reader, start, "track", &seconds, &track->epoch));
    if (start &&
        (track->epoch < first - RS_MAX_DURATION_S || track->epoch > last + RS_MAX_DURATION_S))
        return RS_FAIL_AT(reader->err, start,
                          "track: start is over 100 days from the file's times; write it as the "
                          "file writes them");
    for (size_t i = 0; i < track->count; i++)
        track->fixes[i].time -= track->epoch;
    return RS_OK;
}

static rs_status read_node_option(rs_track_file *file, const rs_value *node)
{
    char brief[RS_VALUE_BRIEF];
    if (node && !rs_parts_want(&file->nodes, node))
        return RS_FAIL_AT(file->err, node, "track: node is %s; expected a number or a name",
                          rs_value_brief(node, brief));
    return RS_OK;
}

static rs_status build(rs_track_file *file, const rs_value *options, const rs_reader *reader)
{
    rs_track *track = file->track;
    settings given;
    const rs_binding bindings[] = {{params, &given}, {rs_sheet_params, &file->table}};
    RS_TRY(rs_params_read(reader, options, "track", 0, bindings, RS_COUNT(bindings)));
    RS_TRY(rs_vector_from(given.offset, options, "offset", track->offset, file->err));
    RS_TRY(read_node_option(file, given.node));
    file->dimensions = given.dimensions;
    file->speed = given.speed;
    file->depth = given.depth;

    RS_TRY(read_format(file, given.format, options));
    for (size_t i = 0; i < track->count && !isnan(given.depth); i++)
        track->fixes[i].at[2] = -given.depth;
    if (isnan(file->speed) && !file->has_jumps)
        RS_TRY(sort_fixes(file, given.same_time));
    if (track->geographic)
        rs_track_drop_outliers(file);
    RS_TRY(set_map(file, given.origin, options));
    rs_track_measure(track, file->speed);
    if (track->top_speed > RS_MAX_SPEED)
        return RS_FAIL_IN(file->err, file->text, track->fastest_line,
                          "to get here the node would have to move at over %g m/s", RS_MAX_SPEED);
    track->dated = track->dated && isnan(file->speed);
    return set_clock(track, given.start, reader);
}

rs_status rs_track_parse(const rs_text *text, const rs_value *options, rs_track **track,
                         rs_error *err)
{
    *track = calloc(1, sizeof **track);
    if (!*track)
        return RS_OUT_OF_MEMORY(err);
    const rs_value table = rs_options_or_none(options, text->name);
    rs_track_file file = {.text = text, .rows = rs_rows_start(text), .err = err, .track = *track};
    rs_arena arena = {0};
    const rs_status status = build(&file, &table, &(rs_reader){&arena, 0, err});
    rs_arena_free(&arena);
    rs_rows_free(&file.rows);
    rs_parts_forget(&file.nodes);
    if (status != RS_OK) {
        rs_track_free(*track);
        *track = NULL;
    }
    return status;
}

rs_status rs_track_load(const char *path, const rs_value *options, rs_track **track, rs_error *err)
{
    rs_text text;
    RS_TRY(rs_text_read(path, RS_MAX_FILE_BYTES, &text, err));
    const rs_status status = rs_track_parse(&text, options, track, err);
    rs_text_free(&text);
    return status;
}

void rs_track_free(rs_track *track)
{
    if (track)
        free(track->fixes);
    free(track);
}
