/* What the readers of each track format share with track_file.c, which calls them. */
#ifndef RS_PHY_READERS_TRACK_FILE_H
#define RS_PHY_READERS_TRACK_FILE_H

#include "core/text/labels.h"
#include "core/text/parts.h"
#include "phy/readers/readers.h"

typedef struct rs_track_file {
    const rs_text *text;
    rs_rows rows;
    rs_error *err;

    /* From the options. */
    rs_sheet_options table;
    int dimensions;
    double speed;   /* m/s; unless it is NaN, the fixes are timed by it and not by the file */
    double depth;   /* m; unless it is NaN, it replaces the file's heights */
    rs_parts nodes; /* and those seen */

    /* A reader adds fixes in any order. */
    rs_track *track;
    size_t capacity;
    bool has_jumps;   /* the format says what two fixes at one time mean, and they are in order */
    bool as_received; /* a radio or GPS log, which may give a time twice, or a wild position */
} rs_track_file;

rs_status rs_track_file_add(rs_track_file *file, rs_fix fix);

/* Notes that the file has this node. If none was stated, every node is wanted. */
rs_status rs_track_file_node(rs_track_file *file, rs_text_cell name, bool *wanted);
rs_status rs_track_file_numbered_node(rs_track_file *file, size_t number, bool *wanted);

/* Fails if the nodes seen leave it open which one is meant, or the stated one is not there. */
rs_status rs_track_file_check_node(const rs_track_file *file);

rs_status rs_track_read_ns2(rs_track_file *file);
rs_status rs_track_read_bonnmotion(rs_track_file *file);
rs_status rs_track_read_gpx(rs_track_file *file);
rs_status rs_track_read_nmea(rs_track_file *file);
rs_status rs_track_read_table(rs_track_file *file);

/* Level metres between two positions of a track, good to a few per cent nearby. */
double rs_track_rough_distance(const rs_track *track, const double a[3], const double b[3]);

/* What loggers and archives write for no position. These places also exist. */
static inline bool rs_fix_is_blank(const rs_fix *fix)
{
    return (fix->at[0] == fix->at[1] && (fix->at[0] == 0 || fix->at[0] == -9)) || fix->at[1] == 181;
}

/* Takes wild positions out of a geographic track, once it is in the order of time. */
void rs_track_drop_outliers(const rs_track_file *file);

/* For fixes in the file's order, with a row of labels each. Gives the column that tells several
 * vehicles apart, or -1; and fails if there seem to be several but no column does. */
rs_status rs_track_find_fleet(const rs_track_file *file, const rs_labels *labels, int *column);

#endif
