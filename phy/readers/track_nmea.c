/* NMEA 0183 logs: the fixes in RMC and GGA sentences, with the date from RMC or ZDA. */
#include "phy/readers/track_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RMC, GGA, ZDA };

typedef struct nmea {
    rs_track_file *file;
    double midnight, time; /* s; since 1970 once `dated` */
    bool timed, dated;
    double height; /* m above sea level; NaN before the first GGA that has one */
    size_t sentences[2], broken, first_broken;
} nmea;

static double number_in(const rs_rows *rows, size_t cell)
{
    double number;
    return cell < rows->count && rs_cell_number(rows->cells[cell], '.', &number) ? number : NAN;
}

static bool cell_is(const rs_rows *rows, size_t cell, const char *words)
{
    return cell < rows->count && rs_cell_is(rows->cells[cell], words);
}

/* ddmm.mmm, and the hemisphere after it. NaN unless it is sound. */
static double angle_in(const rs_rows *rows, size_t cell, const char *letters, double most)
{
    const double packed = number_in(rows, cell), minutes = fmod(packed, 100);
    const double degrees = floor(packed / 100) + minutes / 60;
    if (!(packed >= 0 && minutes <= 60 && degrees <= most) || !cell_is(rows, cell + 1, letters))
        return NAN;
    return cell_is(rows, cell + 1, "S|W") ? -degrees : degrees;
}

/* NaN if the sentence has none. */
static double date_in(const rs_rows *rows, int type)
{
    const double packed = number_in(rows, 9);
    const double day = type == RMC ? floor(packed / 1e4) : number_in(rows, 2);
    const double month = type == RMC ? fmod(floor(packed / 100), 100) : number_in(rows, 3);
    const double year = type == RMC ? fmod(packed, 100) : number_in(rows, 4);
    double seconds;
    return type != GGA && day >= 1 && day <= 31 && month >= 1 && month <= 12 && year >= 0 &&
                   year < 1e4 && rs_date_seconds((int)year, (int)month, (int)day, &seconds)
               ? seconds
               : NAN;
}

/* A time of day falls on the day that puts it nearest to the time before. The first date also
 * dates the fixes that came before it. */
static void set_clock(nmea *log, double time_of_day, double date)
{
    rs_track *track = log->file->track;
    if (log->timed)
        log->midnight += 86400 * round((log->time - log->midnight - time_of_day) / 86400);
    for (size_t i = 0; !isnan(date) && !log->dated && i < track->count; i++)
        track->fixes[i].time += date - log->midnight;
    log->dated |= !isnan(date);
    log->midnight = isnan(date) ? log->midnight : date;
    log->time = log->midnight + time_of_day;
    log->timed = true;
}

/* RMC has no height, and takes that of the last GGA, or else of the first. */
static void set_height(nmea *log, double height)
{
    rs_track *track = log->file->track;
    if (isnan(height))
        return;
    for (size_t i = 0; isnan(log->height) && i < track->count; i++)
        track->fixes[i].at[2] = height;
    log->height = height;
}

static rs_status add_fix(nmea *log, int type, double latitude, double longitude)
{
    rs_track *track = log->file->track;
    const rs_rows *rows = &log->file->rows;
    log->sentences[type]++;
    set_height(log, type == GGA ? number_in(rows, 9) : NAN);
    const rs_fix fix = {
        log->time, {latitude, longitude, isnan(log->height) ? 0 : log->height}, rows->line_number};
    const bool repeated = track->count > 0 && track->fixes[track->count - 1].time == fix.time;
    if (repeated && type == RMC)
        return RS_OK;
    track->count -= repeated; /* GGA tells the same fix with its height */
    return rs_track_file_add(log->file, fix);
}

static void note_broken(nmea *log)
{
    if (log->broken++ == 0)
        log->first_broken = log->file->rows.line_number;
}

static rs_status read_sentence(nmea *log, int type)
{
    rs_track_file *file = log->file;
    const rs_rows *rows = &file->rows;
    const size_t at = type == RMC ? 3 : 2;
    const double latitude = angle_in(rows, at, "N|S", 90),
                 longitude = angle_in(rows, at + 2, "E|W", 180);
    double time_of_day;
    const bool timed = rs_packed_time_of_day(number_in(rows, 1), &time_of_day);
    if (type == ZDA) {
        if (timed && log->timed && !log->dated)
            set_clock(log, time_of_day, date_in(rows, type));
        return RS_OK;
    }
    if (type == RMC ? cell_is(rows, 2, "V") : cell_is(rows, 6, "0") || cell_is(rows, 2, "")) {
        rs_account_drop(&file->track->account, "with no fix", 1);
        return RS_OK;
    }
    if (!timed || isnan(latitude) || isnan(longitude) || rows->count < (type == RMC ? 10 : 7)) {
        note_broken(log);
        return RS_OK;
    }
    /* One receiver calls itself GP, GL, GA or GN, by the satellites in view. */
    const rs_text_cell talker = {rows->cells[0].start, rows->cells[0].start + 2};
    bool wanted;
    RS_TRY(
        rs_track_file_node(file, rs_cell_starts(talker, "G") ? rs_cell_of("GP") : talker, &wanted));
    set_clock(log, time_of_day, date_in(rows, type));
    return wanted ? add_fix(log, type, latitude, longitude) : RS_OK;
}

/* `body` lies between $ and *. The checksum is optional. */
static bool has_right_checksum(rs_text_cell body)
{
    if (*body.end != '*')
        return true;
    unsigned long sum = 0;
    for (const char *c = body.start; c < body.end; c++)
        sum ^= (unsigned char)*c;
    const char digits[] = {body.end[1], (char)(body.end[1] ? body.end[2] : 0), 0};
    return sum == strtoul(digits, NULL, 16);
}

static rs_status read_line(nmea *log)
{
    rs_rows *rows = &log->file->rows;
    rs_text_cell body = {.end = rows->line.start};
    while ((body.start = memchr(body.end, '$', (size_t)(rows->line.end - body.end)))) {
        body.start++;
        body.end = body.start + strcspn(body.start, "$*\"\n");
        const int type = rs_cell_length(body) < 6
                             ? -1
                             : rs_cell_position((rs_text_cell){body.start + 2, body.start + 6},
                                                "RMC,|GGA,|ZDA,");
        if (type < 0 || *body.start == 'P') /* a maker's own, such as Garmin's PGRMC */
            continue;
        RS_TRY(rs_rows_cut(rows, body, log->file->err));
        if (has_right_checksum(body))
            RS_TRY(read_sentence(log, type));
        else if (type != ZDA)
            note_broken(log);
    }
    return RS_OK;
}

rs_status rs_track_read_nmea(rs_track_file *file)
{
    rs_track *track = file->track;
    track->geographic = track->dated = file->as_received = true;
    file->rows.separator = ',';
    nmea log = {.file = file, .height = NAN};
    while (rs_rows_next_line(&file->rows))
        if (!rs_rows_at_comment(&file->rows))
            RS_TRY(read_line(&log));
    const size_t sound = log.sentences[RMC] + log.sentences[GGA];
    RS_TRY(rs_track_file_check_node(file));
    if (log.broken > sound && (sound == 0 || !file->table.skip_missing))
        return RS_FAIL_IN(file->err, file->text, log.first_broken,
                          "this sentence is damaged or has a wrong checksum, as have %zu of %zu%s",
                          log.broken, log.broken + sound,
                          sound ? "; read the rest with the option skip_missing = true" : "");
    rs_account_drop(&track->account, "damaged or with a wrong checksum", log.broken);
    rs_account_note(&track->account, "%zu RMC and %zu GGA sentences, with %s; z is %s",
                    log.sentences[RMC], log.sentences[GGA],
                    log.dated ? "dates" : "times of day only",
                    isnan(log.height) ? "0" : "GGA's height above sea level");
    return RS_OK;
}
