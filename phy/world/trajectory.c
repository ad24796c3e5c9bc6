#include "phy/world/trajectory.h"

#include <assert.h>

#include "core/array.h"
#include "phy/world/keys.h"
#include "phy/world/space.h"

rs_status rs_trajectory_check_speed(const rs_trajectory *trajectory, double speed, rs_error *err)
{
    assert(trajectory->declared && trajectory->speed_limit > 0);
    if (speed <= trajectory->speed_limit)
        return RS_OK;
    return RS_FAIL_AT(err, trajectory->declared,
                      "mobility: the node reaches %.6g m/s; the limit is %.6g m/s, half the speed "
                      "of the wave",
                      speed, trajectory->speed_limit);
}

typedef struct place_keys {
    double latitude, longitude, depth;
} place_keys;

static const rs_param place_params[] = {
    {RS_PARAM(place_keys, latitude, REAL), .required = true, .min = -90, .max = 90,
     .help = "degrees north; or write the position as { x, y, z }"},
    {RS_PARAM(place_keys, longitude, REAL), .required = true, .min = -360, .max = 360,
     .help = "degrees east"},
    {RS_PARAM(place_keys, depth, REAL), .unit = RS_UNIT_LENGTH, .fallback = "0",
     .min = -RS_MAX_COORDINATE_M, .max = RS_MAX_DEPTH_M, .help = "below the surface"},
    {0},
};

/* As a geographic track of one point, so that it shares the map of the others. */
static rs_status read_place(rs_trajectory *trajectory, const rs_reader *reader)
{
    place_keys keys;
    RS_TRY(rs_params_read_one(reader, trajectory->declared, "position", place_params, &keys));
    rs_track *track = RS_NEW(reader->arena, rs_track, 1);
    rs_fix *fix = RS_NEW(reader->arena, rs_fix, 1);
    if (!track || !fix)
        return RS_OUT_OF_MEMORY(reader->err);
    *fix = (rs_fix){.at = {keys.latitude, keys.longitude, 0 - keys.depth}};
    *track = (rs_track){.fixes = fix,
                        .count = 1,
                        .geographic = true,
                        .map = rs_map_at(keys.latitude, keys.longitude)};
    trajectory->kind = RS_TRAJECTORY_TRACK;
    trajectory->track = track;
    return RS_OK;
}

rs_status rs_trajectory_from_position(rs_trajectory *trajectory, const rs_value *position,
                                      const rs_reader *reader)
{
    trajectory->declared = position;
    if (position->kind || position->type == RS_VALUE_FUNCTION)
        return RS_FAIL_AT(reader->err, position,
                          "node: position is a fixed { x, y, z }; for motion, write mobility =");
    if (rs_value_field(position, "latitude") || rs_value_field(position, "longitude"))
        return read_place(trajectory, reader);
    return rs_point_read(reader, position, "position", trajectory->from);
}

typedef struct line_keys {
    rs_real_list from, velocity;
} line_keys;

static rs_status read_constant_velocity(rs_trajectory *trajectory, const rs_reader *reader)
{
    static const rs_param params[] = {
        {RS_PARAM_POINT(line_keys, from), .help = "the position at time 0"},
        {RS_PARAM_VELOCITY(line_keys, velocity), .required = true, .help = "{ x, y, z } in m/s"},
        {0},
    };
    const rs_value *table = trajectory->declared;
    line_keys keys;
    RS_TRY(rs_params_read_one(reader, table, table->kind, params, &keys));
    RS_TRY(rs_vector_from(keys.from, table, "from", trajectory->from, reader->err));
    RS_TRY(rs_vector_from(keys.velocity, table, "velocity", trajectory->velocity, reader->err));
    return rs_trajectory_check_speed(trajectory, rs_norm(trajectory->velocity), reader->err);
}

static rs_status take_track(rs_trajectory *trajectory, rs_error *err)
{
    trajectory->kind = RS_TRAJECTORY_TRACK;
    trajectory->track = trajectory->declared->object;
    if (rs_trajectory_check_speed(trajectory, trajectory->track->top_speed, err) == RS_OK)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT, "%s (on the way to the point in line %zu of the track's file)",
                   err->message, trajectory->track->fastest_line);
}

rs_status rs_trajectory_from_mobility(rs_trajectory *trajectory, const rs_value *mobility,
                                      const rs_reader *reader)
{
    static const struct {
        const char *kind;
        rs_status (*read)(rs_trajectory *trajectory, const rs_reader *reader);
    } constructors[] = {
        {"constant_velocity", read_constant_velocity},
        {"waypoints", rs_trajectory_waypoints},
        {"random_waypoint", rs_trajectory_random_waypoint},
        {"gauss_markov", rs_trajectory_gauss_markov},
        {"drift", rs_trajectory_drift},
    };
    trajectory->declared = mobility;
    if (mobility->type == RS_VALUE_FUNCTION) {
        trajectory->kind = RS_TRAJECTORY_FUNCTION;
        return RS_OK;
    }
    if (rs_is_kind(mobility, RS_VALUE_OBJECT, "track"))
        return take_track(trajectory, reader->err);
    for (size_t i = 0; i < RS_COUNT(constructors); i++)
        if (rs_is_kind(mobility, RS_VALUE_TABLE, constructors[i].kind))
            return constructors[i].read(trajectory, reader);
    char brief[RS_VALUE_BRIEF];
    return RS_FAIL_AT(reader->err, mobility,
                      "node: mobility is %s; expected constant_velocity, waypoints, "
                      "random_waypoint, gauss_markov, drift, track or a function of time",
                      rs_value_brief(mobility, brief));
}
