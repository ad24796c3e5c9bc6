/* The declarations of random motion: random_waypoint { }, gauss_markov { } and drift { }. */
#include "phy/world/trajectory.h"

#include "phy/world/keys.h"
#include "phy/world/space.h"

static const double shortest_leg_s = 0.01; /* so that a run's legs can be counted through */
static const double rarest_deviation = 8;  /* in standard deviations */
enum { STEPS_PER_EDDY = 20 };

typedef struct motion_keys {
    rs_real_list from, velocity, current, tide, sigma, speed, pause, x, y, z;
    const rs_value *area;
    double alpha, step, tide_period, eddy_time;
} motion_keys;

#define FROM_PARAM RS_PARAM_POINT(motion_keys, from), .help = "the position at time 0"
#define AREA_PARAM                                                                                 \
    RS_PARAM(motion_keys, area, ANY), .help = "{ x = { low, high }, y = ..., z = ... }"
#define SIGMA_PARAM                                                                                \
    RS_PARAM(motion_keys, sigma, REAL_LIST),                                                       \
        .unit = RS_UNIT_SPEED, .min = 0, .max = RS_MAX_SPEED,                                      \
        .help = "deviation of the velocity: one for x and y, or { x, y, z }"

/* One number or { low, high }; `interval` stays as it is if there is none. */
static rs_status read_interval(rs_real_list list, const rs_value *table, const char *key,
                               rs_interval *interval, rs_error *err)
{
    if (list.count == 0)
        return RS_OK;
    *interval = (rs_interval){list.values[0], list.values[list.count - 1]};
    if (list.count > 2 || interval->low > interval->high)
        return RS_FAIL_AT(err, rs_value_field(table, key),
                          "%s: expected one number, or { low, high }", key);
    return RS_OK;
}

static rs_status read_area(rs_trajectory *trajectory, const motion_keys *outer,
                           const rs_reader *reader)
{
    static const rs_param params[] = {
        {RS_PARAM_POINT(motion_keys, x), .help = "{ low, high }"},
        {RS_PARAM_POINT(motion_keys, y), .help = "{ low, high }"},
        {RS_PARAM_POINT(motion_keys, z), .help = "{ low, high }"},
        {0},
    };
    if (!outer->area)
        return RS_OK;
    if (outer->area->item_count > 0)
        return RS_FAIL_AT(reader->err, outer->area,
                          "area: expected { x = { low, high }, y = { low, high } }");
    motion_keys keys;
    RS_TRY(rs_params_read_one(reader, outer->area, "area", params, &keys));
    const rs_real_list lists[] = {keys.x, keys.y, keys.z};
    for (int i = 0; i < 3; i++) {
        rs_interval *side = &trajectory->area[i];
        RS_TRY(read_interval(lists[i], outer->area, params[i].name, side, reader->err));
        if (outer->from.count == 0 && lists[i].count > 0)
            trajectory->from[i] = (side->low + side->high) / 2;
        if (trajectory->from[i] < side->low || trajectory->from[i] > side->high)
            return RS_FAIL_AT(reader->err, outer->area, "area: from has %s = %g, outside %g to %g",
                              params[i].name, trajectory->from[i], side->low, side->high);
    }
    return RS_OK;
}

static rs_status read_keys(rs_trajectory *trajectory, const rs_param *params, motion_keys *keys,
                           const rs_reader *reader)
{
    *keys = (motion_keys){0};
    RS_TRY(
        rs_params_read_one(reader, trajectory->declared, trajectory->declared->kind, params, keys));
    RS_TRY(rs_vector_from(keys->from, trajectory->declared, "from", trajectory->from, reader->err));
    for (int i = 0; i < 3; i++)
        trajectory->area[i] = (rs_interval){-INFINITY, INFINITY};
    return read_area(trajectory, keys, reader);
}

rs_status rs_trajectory_random_waypoint(rs_trajectory *trajectory, const rs_reader *reader)
{
    static const rs_param params[] = {
        {FROM_PARAM},
        {AREA_PARAM, .required = true},
        {RS_PARAM(motion_keys, speed, REAL_LIST), .unit = RS_UNIT_SPEED, .min = 1e-6,
         .max = RS_MAX_SPEED, .required = true, .help = "one speed, or { low, high }"},
        {RS_PARAM(motion_keys, pause, REAL_LIST), .unit = RS_UNIT_TIME, .min = 0,
         .max = RS_MAX_DURATION_S, .help = "one time, or { low, high }"},
        {0},
    };
    const rs_value *table = trajectory->declared;
    motion_keys keys;
    RS_TRY(read_keys(trajectory, params, &keys, reader));
    RS_TRY(read_interval(keys.speed, table, "speed", &trajectory->speed, reader->err));
    RS_TRY(read_interval(keys.pause, table, "pause", &trajectory->pause, reader->err));
    trajectory->kind = RS_TRAJECTORY_RANDOM_WAYPOINT;
    trajectory->starts_at_random = keys.from.count == 0;
    double widest = 0;
    for (int i = 0; i < 3; i++) {
        if (isinf(trajectory->area[i].low))
            trajectory->area[i] = (rs_interval){trajectory->from[i], trajectory->from[i]};
        widest = fmax(widest, trajectory->area[i].high - trajectory->area[i].low);
    }
    if (widest / 3 / trajectory->speed.high < shortest_leg_s)
        return RS_FAIL_AT(reader->err, table,
                          "random_waypoint: the area is so small that a leg takes under %g s",
                          shortest_leg_s);
    return rs_trajectory_check_speed(trajectory, trajectory->speed.high, reader->err);
}

static rs_status read_sigma(rs_trajectory *trajectory, rs_real_list sigma, rs_error *err)
{
    if (sigma.count == 1)
        trajectory->sigma[0] = trajectory->sigma[1] = sigma.values[0];
    else
        RS_TRY(rs_vector_from(sigma, trajectory->declared, "sigma", trajectory->sigma, err));
    trajectory->kind = RS_TRAJECTORY_GAUSS_MARKOV;
    return rs_trajectory_check_speed(trajectory,
                                     rs_norm(trajectory->velocity) + rs_norm(trajectory->tide) +
                                         rarest_deviation * rs_norm(trajectory->sigma),
                                     err);
}

rs_status rs_trajectory_gauss_markov(rs_trajectory *trajectory, const rs_reader *reader)
{
    static const rs_param params[] = {
        {FROM_PARAM},
        {AREA_PARAM},
        {RS_PARAM_VELOCITY(motion_keys, velocity), .help = "the mean, { x, y, z } in m/s"},
        {SIGMA_PARAM, .required = true},
        {RS_PARAM(motion_keys, alpha, REAL), .min = 0, .max = 1, .fallback = "0.9",
         .help = "correlation of the velocity from one step to the next"},
        {RS_PARAM(motion_keys, step, REAL), .unit = RS_UNIT_TIME, .min = 0.01,
         .max = RS_MAX_DURATION_S, .fallback = "1", .help = "time between changes of velocity"},
        {0},
    };
    motion_keys keys;
    RS_TRY(read_keys(trajectory, params, &keys, reader));
    RS_TRY(rs_vector_from(keys.velocity, trajectory->declared, "velocity", trajectory->velocity,
                          reader->err));
    trajectory->alpha = keys.alpha;
    trajectory->step = keys.step;
    return read_sigma(trajectory, keys.sigma, reader->err);
}

rs_status rs_trajectory_drift(rs_trajectory *trajectory, const rs_reader *reader)
{
    static const rs_param params[] = {
        {FROM_PARAM},
        {AREA_PARAM},
        {RS_PARAM_VELOCITY(motion_keys, current), .help = "the steady part, { x, y, z } in m/s"},
        {RS_PARAM_VELOCITY(motion_keys, tide), .help = "the tidal stream at its peak, at time 0"},
        {RS_PARAM(motion_keys, tide_period, REAL), .unit = RS_UNIT_TIME, .min = 0.01,
         .max = RS_MAX_DURATION_S, .fallback = "12.42 h", .help = "from one flood to the next"},
        {SIGMA_PARAM},
        {RS_PARAM(motion_keys, eddy_time, REAL), .unit = RS_UNIT_TIME, .min = 1,
         .max = RS_MAX_DURATION_S, .fallback = "10 min", .help = "how long an eddy's push lasts"},
        {0},
    };
    const rs_value *table = trajectory->declared;
    motion_keys keys;
    RS_TRY(read_keys(trajectory, params, &keys, reader));
    RS_TRY(rs_vector_from(keys.current, table, "current", trajectory->velocity, reader->err));
    RS_TRY(rs_vector_from(keys.tide, table, "tide", trajectory->tide, reader->err));
    if (keys.tide.count == 0)
        RS_TRY(rs_refuse_keys(table, "drift", "tide_period", "a tide", reader->err));
    if (keys.sigma.count == 0)
        RS_TRY(rs_refuse_keys(table, "drift", "eddy_time", "a sigma", reader->err));
    trajectory->tide_period = keys.tide.count ? keys.tide_period : 0;
    trajectory->step = keys.eddy_time / STEPS_PER_EDDY;
    trajectory->alpha = exp(-1.0 / STEPS_PER_EDDY);
    return read_sigma(trajectory, keys.sigma, reader->err);
}
