/* Declarations and data files for the world's tests. What they return lasts until the test ends. */
#ifndef RS_TESTS_WORLD_SUPPORT_H
#define RS_TESTS_WORLD_SUPPORT_H

#include <math.h>

#include "core/array.h"
#include "phy/readers/readers.h"
#include "phy/world/mover.h"
#include "tests/support/test.h"

#define ASSERT_NEAR ck_assert_double_eq_tol

#define ASSERT_POINT(point, x, y, z, tolerance)                                                    \
    do {                                                                                           \
        const double *point_ = (point);                                                            \
        ASSERT_NEAR(point_[0], x, tolerance);                                                      \
        ASSERT_NEAR(point_[1], y, tolerance);                                                      \
        ASSERT_NEAR(point_[2], z, tolerance);                                                      \
    } while (0)

/* The fields and items of a table, written as in a script. track{'file', ...} and the like load
 * a data file, and `circling` is a function of time. */
const rs_value *declare(const char *text);

/* These read `contents` as a file named "data". A fault is the message that refuses it. */
const rs_track *track_of(const char *contents, const char *options);
const rs_ssp *profile_of(const char *contents, const char *options);
const rs_bellhop *arrivals_of(const char *contents, const char *options);
const char *track_fault(const char *contents, const char *options);
const char *profile_fault(const char *contents, const char *options);
const char *arrivals_fault(const char *contents, const char *options);

const double *track_at(const rs_track *track, double time_s);

/* Two nodes and the link from the first to the second. */
typedef struct pair {
    rs_environment environment;
    rs_site sites[2];
    rs_channel_model model;
    rs_mover *movers[2];
    rs_stream shadowing;
    rs_propagation result;
} pair;

/* The sample rate is 16 kHz unless `medium` says otherwise. */
pair *pair_of(const char *medium, const char *first, const char *second, const char *link);

/* The message with which the pair is refused, or its propagation at time 0 fails. */
const char *pair_fault(const char *medium, const char *first, const char *second, const char *link);

const rs_propagation *propagate(pair *nodes, double time_s);
rs_state state_of(pair *nodes, int node, double time_s);

#endif
