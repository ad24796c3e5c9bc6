/* waypoints { }: a plan, turned into a track. */
#include "phy/world/trajectory.h"

#include "phy/world/keys.h"
#include "phy/world/space.h"

typedef struct plan_keys {
    const rs_value *points;
    double speed, pause, time;
    bool loop;
} plan_keys;

#define SPEED_PARAM                                                                                \
    RS_PARAM(plan_keys, speed, REAL), .unit = RS_UNIT_SPEED, .min = 1e-6, .max = RS_MAX_SPEED
#define TIME_PARAM(member)                                                                         \
    RS_PARAM(plan_keys, member, REAL), .unit = RS_UNIT_TIME, .min = 0, .max = RS_MAX_DURATION_S

static const rs_param plan_params[] = {
    {RS_PARAM(plan_keys, points, ANY), .help = "a list of points, in place of unnamed ones"},
    {SPEED_PARAM, .help = "on every leg"},
    {TIME_PARAM(pause), .fallback = "0", .help = "at every point but the first"},
    {RS_PARAM(plan_keys, loop, BOOL), .fallback = "false", .help = "go round again and again"},
    {0},
};

static const rs_param point_params[] = {
    {TIME_PARAM(time), .help = "when the point is reached"},
    {SPEED_PARAM, .help = "on the way to the point"},
    {TIME_PARAM(pause), .help = "at the point"},
    {0},
};

static void add_pause(rs_track *track, double pause)
{
    if (pause > 0) {
        track->fixes[track->count] = track->fixes[track->count - 1];
        track->fixes[track->count++].time += pause;
    }
}

static rs_status add_point(rs_track *track, const rs_value *point, const plan_keys *plan,
                           const rs_reader *reader)
{
    if (point->type != RS_VALUE_TABLE || point->item_count < 2 || point->item_count > 3)
        return RS_FAIL_AT(reader->err, point,
                          "waypoints: expected each point as { x, y, z } or { x, y, z, time = t }");
    plan_keys own;
    RS_TRY(rs_params_read(reader, point, "waypoint", 3, &(rs_binding){point_params, &own}, 1));
    rs_value coordinates = *point;
    coordinates.field_count = 0;
    rs_fix *fix = &track->fixes[track->count++];
    RS_TRY(rs_point_read(reader, &coordinates, "a waypoint", fix->at));

    const bool first = fix == track->fixes;
    if (first || !isnan(own.time))
        RS_TRY(rs_refuse_keys(point, "waypoint", "speed",
                              "a point that follows another and has no time", reader->err));
    const double speed = isnan(own.speed) ? plan->speed : own.speed;
    fix->time = !isnan(own.time) ? own.time
                : first          ? 0
                                 : fix[-1].time + rs_distance(fix->at, fix[-1].at) / speed;
    if (isnan(fix->time))
        return RS_FAIL_AT(reader->err, point, "waypoints: give a speed, or each point a time");
    if (!first && !isnan(own.time) && fix->time <= fix[-1].time)
        return RS_FAIL_AT(reader->err, point,
                          "waypoints: time is %g s, but the point before is left at %g s",
                          fix->time, fix[-1].time);
    add_pause(track, !isnan(own.pause) ? own.pause : first ? 0 : plan->pause);
    return RS_OK;
}

static rs_status close_loop(rs_trajectory *trajectory, rs_track *track, const plan_keys *plan,
                            rs_error *err)
{
    const rs_fix first = track->fixes[0], last = track->fixes[track->count - 1];
    const double length = rs_distance(first.at, last.at);
    if (length > 0 && isnan(plan->speed))
        return RS_FAIL_AT(err, trajectory->declared,
                          "waypoints: to loop, end at the first point or give a speed");
    if (length > 0) {
        track->fixes[track->count] = first;
        track->fixes[track->count++].time = last.time + length / plan->speed;
        add_pause(track, plan->pause);
    }
    trajectory->lap = track->fixes[track->count - 1].time - first.time;
    return RS_OK;
}

rs_status rs_trajectory_waypoints(rs_trajectory *trajectory, const rs_reader *reader)
{
    const rs_value *table = trajectory->declared;
    plan_keys plan;
    RS_TRY(rs_params_read(reader, table, "waypoints",
                          rs_value_field(table, "points") ? 0 : SIZE_MAX,
                          &(rs_binding){plan_params, &plan}, 1));
    const rs_value *points = plan.points ? plan.points : table;
    if (points->type != RS_VALUE_TABLE || points->item_count == 0)
        return RS_FAIL_AT(reader->err, points, "waypoints needs points, such as { 0, 0, -20 }");

    rs_track *track = RS_NEW(reader->arena, rs_track, 1);
    if (!track || !(track->fixes = RS_NEW(reader->arena, rs_fix, 2 * points->item_count + 2)))
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < points->item_count; i++)
        RS_TRY(add_point(track, &points->items[i], &plan, reader));
    if (plan.loop)
        RS_TRY(close_loop(trajectory, track, &plan, reader->err));
    trajectory->kind = RS_TRAJECTORY_TRACK;
    trajectory->track = track;
    rs_track_measure(track, NAN);
    return rs_trajectory_check_speed(trajectory, track->top_speed, reader->err);
}
