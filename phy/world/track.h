/* A node's recorded or planned motion: timed fixes, joined by straight lines. */
#ifndef RS_PHY_WORLD_TRACK_H
#define RS_PHY_WORLD_TRACK_H

#include "core/text/account.h"
#include "core/value.h"
#include "phy/world/geodesy.h"

typedef struct rs_fix {
    double time;  /* s */
    double at[3]; /* m; in a geographic track, x and y are latitude and longitude in degrees */
    size_t line;  /* in its file */
} rs_fix;

typedef struct rs_track {
    rs_fix *fixes; /* at least one, by time; two at one time make a jump */
    size_t count;
    size_t nodes; /* in the file */
    bool geographic, origin_stated;
    rs_map map;
    double offset[3]; /* added to every position */
    bool dated, start_stated;
    double epoch;             /* the file's time at time 0 */
    double length, top_speed; /* m and m/s, jumps aside */
    size_t fastest_line;      /* of the fix at which the fastest leg ends */
    rs_account account;
} rs_track;

/* Metres. A geographic track is in the tangent plane at its first point and counts time from it,
 * unless its options say otherwise. The ends are held. */
void rs_track_at(const rs_track *track, double time_s, double position[3]);

/* The same, on another map (or NULL), and with the velocity. */
void rs_track_motion(const rs_track *track, const rs_map *map, double time_s, double position[3],
                     double velocity[3]);

/* Sets the length and the top speed. Unless `speed` is NaN, it first times the fixes by it. */
void rs_track_measure(rs_track *track, double speed);

typedef struct rs_track_summary {
    size_t points;
    size_t nodes;          /* in the file */
    double start_s, end_s; /* of the first and last point */
    double length_m;
} rs_track_summary;

rs_track_summary rs_track_summarise(const rs_track *track);

#endif
