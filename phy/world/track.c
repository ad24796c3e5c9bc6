#include "phy/world/track.h"

#include <assert.h>

#include "core/array.h"
#include "phy/world/space.h"

static size_t fixes_until(const rs_track *track, double time_s)
{
    return RS_BISECT(i, track->count, track->fixes[i].time <= time_s);
}

/* Turns degrees and degrees a second into metres on a map. */
static void put_on_map(const rs_map *map, double position[3], double velocity[3])
{
    const double step = 0.1; /* s */
    double here[3], next[3];
    rs_map_project(map, rs_map_at(position[0], position[1]).origin, here);
    rs_map_project(
        map, rs_map_at(position[0] + velocity[0] * step, position[1] + velocity[1] * step).origin,
        next);
    for (int i = 0; i < 2; i++) {
        position[i] = here[i];
        velocity[i] = (next[i] - here[i]) / step;
    }
}

void rs_track_motion(const rs_track *track, const rs_map *map, double time_s, double position[3],
                     double velocity[3])
{
    assert(track->count > 0);
    const size_t passed = fixes_until(track, time_s);
    const rs_fix *before = &track->fixes[passed - (passed > 0)];
    const rs_fix *after = &track->fixes[passed - (passed == track->count)];
    for (int i = 0; i < 3; i++) {
        double change = after->at[i] - before->at[i];
        if (track->geographic && i == 1)
            change = remainder(change, 360); /* across the date line */
        velocity[i] = change == 0 ? 0 : change / (after->time - before->time);
        position[i] = before->at[i] + (change == 0 ? 0 : velocity[i] * (time_s - before->time));
    }
    if (track->geographic)
        put_on_map(map ? map : &track->map, position, velocity);
    for (int i = 0; i < 3; i++)
        position[i] += track->offset[i];
}

void rs_track_at(const rs_track *track, double time_s, double position[3])
{
    double velocity[3];
    rs_track_motion(track, NULL, time_s, position, velocity);
}

void rs_track_measure(rs_track *track, double speed)
{
    assert(track->length == 0 && track->top_speed == 0);
    rs_map before = track->map;
    for (rs_fix *fix = track->fixes; fix < track->fixes + track->count; fix++) {
        const rs_fix *last = fix - (fix > track->fixes);
        double length = rs_distance(fix->at, last->at);
        if (track->geographic) {
            const rs_map here = rs_map_at(fix->at[0], fix->at[1]);
            length = hypot(rs_distance(here.origin, before.origin), fix->at[2] - last->at[2]);
            before = here;
        }
        if (!isnan(speed))
            fix->time = fix == last ? 0 : last->time + length / speed;
        const double duration = fix->time - last->time;
        if (duration > 0)
            track->length += length;
        if (duration > 0 && length > track->top_speed * duration) {
            track->top_speed = length / duration;
            track->fastest_line = fix->line;
        }
    }
}

rs_track_summary rs_track_summarise(const rs_track *track)
{
    return (rs_track_summary){.points = track->count,
                              .nodes = track->nodes,
                              .start_s = track->fixes[0].time,
                              .end_s = track->fixes[track->count - 1].time,
                              .length_m = track->length};
}
