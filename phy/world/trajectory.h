/* How a node moves, as declared. A mover follows it through one replication. */
#ifndef RS_PHY_WORLD_TRAJECTORY_H
#define RS_PHY_WORLD_TRAJECTORY_H

#include "phy/world/track.h"
#include "phy/world/world.h"

typedef enum rs_trajectory_kind {
    RS_TRAJECTORY_STEADY,       /* still, or at a constant velocity */
    RS_TRAJECTORY_GAUSS_MARKOV, /* the same, with a tide and a random velocity, within an area */
    RS_TRAJECTORY_RANDOM_WAYPOINT,
    RS_TRAJECTORY_TRACK,
    RS_TRAJECTORY_FUNCTION,
} rs_trajectory_kind;

typedef struct rs_interval {
    double low, high;
} rs_interval;

/* In metres and seconds. */
typedef struct rs_trajectory {
    rs_trajectory_kind kind;
    const rs_value *declared; /* NULL for a node that is left at the origin */
    double speed_limit;

    double from[3], velocity[3];
    double tide[3], tide_period;
    double sigma[3], alpha, step;
    rs_interval area[3]; /* infinite where there is no bound */

    bool starts_at_random;
    rs_interval speed, pause;

    const rs_track *track;
    const rs_map *map; /* the one that all nodes share, if it is not the track's own */
    double time_shift; /* the track's time at time 0 */
    double lap;        /* after which the track repeats; 0 if it does not */
} rs_trajectory;

/* Each takes a zeroed trajectory with its speed limit set. */
rs_status rs_trajectory_from_position(rs_trajectory *trajectory, const rs_value *position,
                                      const rs_reader *reader);
rs_status rs_trajectory_from_mobility(rs_trajectory *trajectory, const rs_value *mobility,
                                      const rs_reader *reader);

/* The readers of the constructors, for rs_trajectory_from_mobility. */
rs_status rs_trajectory_waypoints(rs_trajectory *trajectory, const rs_reader *reader);
rs_status rs_trajectory_random_waypoint(rs_trajectory *trajectory, const rs_reader *reader);
rs_status rs_trajectory_gauss_markov(rs_trajectory *trajectory, const rs_reader *reader);
rs_status rs_trajectory_drift(rs_trajectory *trajectory, const rs_reader *reader);

/* Fails, naming the declaration, if the node would move too fast for the wave. */
rs_status rs_trajectory_check_speed(const rs_trajectory *trajectory, double speed, rs_error *err);

#endif
