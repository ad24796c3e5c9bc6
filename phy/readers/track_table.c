/* Tracks in tables: x, y and z, or latitude and longitude. */
#include "phy/readers/track_file.h"

#include <math.h>

#include "core/array.h"

enum {
    TIME,
    X,
    Y,
    Z,
    DEPTH,
    LATITUDE,
    LONGITUDE,
    LATITUDE_MINUTES,
    LONGITUDE_MINUTES,
    NODE,
    SEABED
};

static const rs_field fields[] = {
    [TIME] = {"time|t|datetime|timestamp|utc|utctime|timeutc|seconds|secs|elapsed|epoch|*time|"
              "*timestamp|*datetime|timeiso8601|yyyymmddthhmmsssss|yyyymmddthhmmss|yyyymmddthhmm|"
              "hhmmss|hhmm|date|juld",
              RS_MEASURE_TIME, NULL},
    [X] = {"x|east|easting|xpos|posx|positionx|xposition|locationx|vehiclex|*easting",
           RS_MEASURE_LENGTH, NULL},
    [Y] = {"y|north|northing|ypos|posy|positiony|yposition|locationy|vehicley|*northing",
           RS_MEASURE_LENGTH, NULL},
    [Z] = {"z|up|zpos|posz|positionz|zposition|locationz|vehiclez|height|elevation|ele|altitude|"
           "alt|*altitude|*elevation",
           RS_MEASURE_LENGTH, RS_SEABED_WORDS "|sun|solar|satellite"},
    [DEPTH] = {"depth|down|*depth", RS_MEASURE_DEPTH, RS_SEABED_WORDS "|water|keel|sonar"},
    [LATITUDE] = {"latitude|lat|latitudens|*latitude|*lat", RS_MEASURE_LATITUDE, NULL},
    [LONGITUDE] = {"longitude|lon|long|lng|longitudeew|*longitude|*lon|*long", RS_MEASURE_LONGITUDE,
                   NULL},
    [LATITUDE_MINUTES] = {"latitude minutes|latitudeminutes|latitudemin|latminutes|latmin",
                          RS_MEASURE_NUMBER, NULL},
    [LONGITUDE_MINUTES] =
        {"longitude minutes|longitudeminutes|longitudemin|lonminutes|lonmin|longmin",
         RS_MEASURE_NUMBER, NULL},
    [NODE] = {"node|nodeid|vehicle|vehicleid|mmsi|trackid|shipid|vesselid|boatid|platformid|"
              "platformnumber|platformcode|floatid|drifterid|buoyid|gliderid|auvid|wmo|imo|ship|"
              "vessel|boat|platform|shipname|vesselname|callsign|id",
              RS_MEASURE_TEXT, NULL},
    /* Named so that their words stay together where blanks separate headings. */
    [SEABED] = {"seabed|waterdepth|bottomdepth|botdepth|seabeddepth|seafloordepth|totaldepth",
                RS_MEASURE_TEXT, NULL},
    {0},
};

static const rs_sheet_format timed = {fields, .unnamed = {[3] = "t,x,y", [4] = "t,x,y,z"}};
static const rs_sheet_format untimed = {fields, .unnamed = {[2] = "x,y", [4] = "t,x,y,z"}};

/* GIS programs head longitude x and latitude y. */
static void take_degrees(rs_sheet *table)
{
    rs_scale scale;
    for (int f = X; f <= Y; f++)
        if (!rs_sheet_has(table, f) ||
            rs_scale_of(table->found[f].unit, RS_MEASURE_LENGTH, &scale) ||
            !rs_scale_of(table->found[f].unit, RS_MEASURE_LATITUDE, &scale))
            return;
    table->found[LONGITUDE] = table->found[X];
    table->found[LATITUDE] = table->found[Y];
}

/* Beside a "sensor depth", a plain "depth" is often the seabed's. */
static rs_status check_two_depths(const rs_track_file *file, const rs_sheet *table)
{
    for (size_t c = 0; c < table->column_count; c++)
        if (table->columns[c].field == DEPTH && rs_sheet_has(table, DEPTH) &&
            table->found[DEPTH].rank == 0 &&
            rs_cell_holds(table->columns[c].heading,
                          "sensor|vehicle|instrument|auv|rov|glider|node"))
            return rs_sheet_ambiguous(
                table, DEPTH, "another column has the node's depth, so this may be the seabed's",
                "", "node depth", file->err);
    return RS_OK;
}

static rs_status choose_columns(rs_track_file *file, rs_sheet *table)
{
    if (!rs_sheet_has(table, LATITUDE) && !rs_sheet_has(table, LONGITUDE))
        take_degrees(table);
    const bool geographic = rs_sheet_has(table, LATITUDE) || rs_sheet_has(table, LONGITUDE);
    file->track->geographic = geographic;
    RS_TRY(rs_sheet_need(table, geographic ? LATITUDE : X, file->err));
    RS_TRY(rs_sheet_need(table, geographic ? LONGITUDE : Y, file->err));
    rs_sheet_ignore(table, geographic ? X : LATITUDE);
    rs_sheet_ignore(table, geographic ? Y : LONGITUDE);
    if (isnan(file->depth))
        RS_TRY(rs_sheet_refuse_lookalike(table, DEPTH, file->err));
    /* Beside a depth, an altitude is usually the height above the seabed. */
    if (rs_sheet_has(table, DEPTH) || !isnan(file->depth))
        rs_sheet_ignore(table, Z);
    if (!isnan(file->depth))
        rs_sheet_ignore(table, DEPTH);
    if (!geographic || !rs_sheet_has(table, LATITUDE_MINUTES) ||
        !rs_sheet_has(table, LONGITUDE_MINUTES)) {
        rs_sheet_ignore(table, LATITUDE_MINUTES);
        rs_sheet_ignore(table, LONGITUDE_MINUTES);
    }
    if (table->dialect->depth_is_seabed && rs_sheet_has(table, DEPTH) &&
        !rs_sheet_column_of(table, DEPTH)->stated)
        rs_sheet_ignore(table, DEPTH);
    if (!isnan(file->speed))
        rs_sheet_ignore(table, TIME);
    else if (rs_sheet_need(table, TIME, file->err) != RS_OK)
        return RS_FAIL(file->err, RS_EINPUT, "%s; or time the points with the option speed",
                       file->err->message);
    return RS_OK;
}

static double with_minutes(double degrees, double minutes)
{
    return isnan(minutes) || degrees != floor(degrees) ? degrees
                                                       : degrees + copysign(minutes / 60, degrees);
}

static rs_fix fix_of(const rs_sheet *table, bool geographic)
{
    const double *values = table->values;
    return (rs_fix){
        .time = rs_sheet_has(table, TIME) ? values[TIME] : 0,
        .at = {geographic ? with_minutes(values[LATITUDE], values[LATITUDE_MINUTES]) : values[X],
               geographic ? with_minutes(values[LONGITUDE], values[LONGITUDE_MINUTES]) : values[Y],
               rs_sheet_has(table, DEPTH) ? -values[DEPTH]
               : rs_sheet_has(table, Z)   ? values[Z]
                                          : 0},
        .line = table->rows.line_number,
    };
}

/* A pressure sensor may read a little below zero, but not all the time. */
static rs_status check_depth_sign(const rs_track_file *file, const rs_sheet *table)
{
    const rs_fix *highest = file->track->fixes;
    for (size_t i = 0; i < file->track->count; i++) {
        if (file->track->fixes[i].at[2] < 0)
            return RS_OK;
        if (file->track->fixes[i].at[2] > highest->at[2])
            highest = &file->track->fixes[i];
    }
    if (!highest || highest->at[2] <= 1)
        return RS_OK;
    return RS_FAIL_IN(file->err, file->text, highest->line,
                      "depth is %.10g, and never positive; if the column is a height, head it "
                      "\"z\" with the option columns = { [\"%.*s\"] = \"z\" }",
                      -highest->at[2], RS_CELL_SHOWN(rs_sheet_column_of(table, DEPTH)->written));
}

/* The box that a track stays in, in its own units. */
typedef struct extent {
    double least[3], greatest[3], first, last;
    double across;   /* m, level, from corner to corner */
    double path;     /* m, level, in the file's order */
    bool fractional; /* some x or y is not whole */
    bool fine;       /* some x or y has three decimals or more */
} extent;

static extent extent_of(const rs_track *track)
{
    extent box = {{INFINITY, INFINITY, INFINITY},
                  {-INFINITY, -INFINITY, -INFINITY},
                  .first = INFINITY,
                  .last = -INFINITY};
    for (const rs_fix *fix = track->fixes; fix < track->fixes + track->count; fix++) {
        box.first = fmin(box.first, fix->time);
        box.last = fmax(box.last, fix->time);
        box.path += rs_track_rough_distance(track, fix->at, (fix - (fix > track->fixes))->at);
        for (int i = 0; i < 3; i++) {
            box.least[i] = fmin(box.least[i], fix->at[i]);
            box.greatest[i] = fmax(box.greatest[i], fix->at[i]);
            box.fractional |= i < 2 && fix->at[i] != floor(fix->at[i]);
            if (i < 2 && box.fractional && !box.fine)
                box.fine = fabs(remainder(fix->at[i], 0.01)) > 1e-7;
        }
    }
    box.across = rs_track_rough_distance(track, box.least, box.greatest);
    return box;
}

/* Degrees taken for metres make a node creep, at under 3 mm/s, some way from the origin. */
static rs_status check_degrees(const rs_track_file *file, const rs_sheet *table, const extent *box)
{
    const double x = fmax(-box->least[0], box->greatest[0]),
                 y = fmax(-box->least[1], box->greatest[1]);
    const double duration = box->last - box->first;
    const bool creeps = duration > 0 ? box->across < 3e-3 * duration : box->across < 1;
    const bool aside = hypot(x, y) > 3 * box->across;
    if (file->track->geographic || rs_sheet_has_unit(table, X) || rs_sheet_has_unit(table, Y) ||
        rs_sheet_column_of(table, X)->stated || fmin(x, y) > 90 || fmax(x, y) > 360 ||
        box->across == 0 || !creeps || !(box->fine || (aside && box->fractional)))
        return RS_OK;
    const rs_text_cell first = rs_sheet_column_of(table, X)->written;
    return RS_FAIL_IN(file->err, file->text, table->header_line,
                      "x and y look like degrees, as in metres the track would be only %.3g m "
                      "across; if so, give the option columns = { [\"%.*s\"] = \"%s\", [\"%.*s\"] "
                      "= \"%s\" } or the reverse, and if not, columns = { [\"%.*s\"] = \"x (m)\" }",
                      box->across, RS_CELL_SHOWN(first), y > 90 ? "latitude" : "longitude",
                      RS_CELL_SHOWN(rs_sheet_column_of(table, Y)->written),
                      y > 90 ? "longitude" : "latitude", RS_CELL_SHOWN(first));
}

static rs_status check_plausible(const rs_track_file *file, const rs_sheet *table)
{
    const extent box = extent_of(file->track);
    const double duration = box.last - box.first, speed = duration > 0 ? box.path / duration : 0;
    if (rs_sheet_has(table, TIME))
        RS_TRY(rs_sheet_doubt_days(table, TIME, box.first, box.last, box.across > 1000 * duration,
                                   file->err));
    if (file->track->geographic && table->time_form == RS_TIME_SECONDS &&
        !rs_sheet_has_unit(table, TIME) && duration > 0 &&
        duration < (double)file->track->count - 1 && box.across > 1000 * duration)
        return rs_sheet_ambiguous(table, TIME,
                                  "as seconds, the times mean over 1 km/s, so they may count days",
                                  "time (days)", "time (s)", file->err);
    RS_TRY(check_degrees(file, table, &box));
    if (!rs_sheet_has(table, DEPTH))
        return RS_OK;
    RS_TRY(check_two_depths(file, table));
    /* What keeps up 5 knots and never comes above 200 m is more often a ship with a sounder. */
    if (file->track->geographic && speed > 2.5 && box.greatest[2] < -200 &&
        box.least[2] < box.greatest[2] && !rs_sheet_column_of(table, DEPTH)->stated &&
        table->found[DEPTH].rank < RS_WILDCARD_RANK)
        return rs_sheet_ambiguous(table, DEPTH, "at this speed, the depth looks like the seabed's",
                                  "", "node depth", file->err);
    return check_depth_sign(file, table);
}

/* AIS says "not available" with latitude 91 and longitude 181. */
static rs_status add_row(rs_track_file *file, rs_sheet *table, rs_labels *labels)
{
    bool whole;
    RS_TRY(rs_sheet_read(table, &whole, file->err));
    const double latitude = table->values[LATITUDE], longitude = table->values[LONGITUDE];
    const bool unknown = whole && (latitude == 91 || (table->dialect->ais && longitude == 181));
    if (unknown && !table->skip_missing)
        return RS_FAIL_ROW(file->err, &table->rows,
                           "latitude 91 is AIS's fill value for no position; leave such rows out "
                           "with the option skip_missing = true");
    rs_account_drop(&file->track->account, "with no position (91, 181)", unknown);
    if (!whole || unknown)
        return RS_OK;
    RS_TRY(rs_labels_add(labels, table, file->err));
    return rs_track_file_add(file, fix_of(table, file->track->geographic));
}

/* A column with a new value in every row is `numbering` the rows, unless a node is asked for. */
static rs_status read_rows(rs_track_file *file, rs_sheet *table, rs_labels *labels, bool *numbering)
{
    rs_parts *nodes = &file->nodes;
    file->track->count = labels->rows = 0;
    rs_parts_forget(nodes);
    RS_TRY(rs_sheet_begin(table, file->err));
    size_t rows = 0;
    for (;; rows++) {
        RS_TRY(rs_sheet_next(table, file->err));
        if (table->ended)
            break;
        bool wanted = true;
        if (rs_sheet_has(table, NODE))
            RS_TRY(rs_track_file_node(file, table->cells[NODE], &wanted));
        /* Once the choice of a node is due, only the names are of use. */
        if (wanted && (nodes->stated || nodes->count <= 1 || nodes->count > rows))
            RS_TRY(add_row(file, table, labels));
    }
    *numbering = nodes->count == rows && !table->dialect->ais;
    if (*numbering && !nodes->stated)
        rs_parts_forget(nodes);
    return RS_OK;
}

/* Where no heading names the nodes, another column may still tell them apart. */
static rs_status read_one_node(rs_track_file *file, rs_sheet *table, rs_labels *labels)
{
    bool numbering;
    RS_TRY(read_rows(file, table, labels, &numbering));
    if ((file->nodes.count > 1 && !numbering) || !rs_sheet_has(table, TIME) || table->dialect->ais)
        return RS_OK;
    const bool partly_read = numbering && file->nodes.stated;
    if (partly_read) {
        file->nodes.stated = false;
        RS_TRY(read_rows(file, table, labels, &numbering));
        file->nodes.stated = true;
    }
    int column;
    RS_TRY(rs_track_find_fleet(file, labels, &column));
    if (column >= 0)
        table->found[NODE].column = column;
    return column >= 0 || partly_read ? read_rows(file, table, labels, &numbering) : RS_OK;
}

static rs_status read_table(rs_track_file *file, rs_sheet *table, rs_labels *labels)
{
    rs_track *track = file->track;
    RS_TRY(rs_sheet_open(table, file->text, isnan(file->speed) ? &timed : &untimed, &file->table,
                         &track->account, file->err));
    RS_TRY(choose_columns(file, table));
    file->as_received = table->dialect->ais;
    if (!table->dialect->ais)
        *labels = rs_labels_start(table);
    RS_TRY(read_one_node(file, table, labels));
    const rs_status status = rs_track_file_check_node(file);
    if (status != RS_OK && !file->nodes.stated && !table->dialect->ais)
        return RS_FAIL(
            file->err, RS_EINPUT,
            "%s, or if the column does not name nodes, give columns = { [\"%.*s\"] = \"\" }",
            file->err->message, RS_CELL_SHOWN(rs_sheet_column_of(table, NODE)->written));
    RS_TRY(status);
    if (file->nodes.stated)
        RS_TRY(rs_sheet_need(table, NODE, file->err));
    track->dated = table->time_form > RS_TIME_SECONDS;
    rs_sheet_describe(table);
    return track->count > 0 ? check_plausible(file, table) : RS_OK;
}

rs_status rs_track_read_table(rs_track_file *file)
{
    rs_sheet table;
    rs_labels labels = {0};
    const rs_status status = read_table(file, &table, &labels);
    rs_labels_free(&labels);
    rs_sheet_close(&table);
    return status;
}
