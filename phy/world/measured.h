/* A channel that was measured at sea: snapshots of its impulse response at each element of an
 * array, and the motion that was taken out of them. Times are the file's own, in seconds. */
#ifndef RS_PHY_WORLD_MEASURED_H
#define RS_PHY_WORLD_MEASURED_H

#include <relaysim/plan.h>

#include "core/text/account.h"
#include "phy/world/world.h"

/* Means over time of one element's snapshots h[i], summed over the delays. */
typedef struct rs_measured_element {
    double power, steady_power;     /* |h|^2, and that of the mean of h */
    double step_power, curve_power; /* of its first and second differences in i */
    size_t strongest_delay;
    double time_scale; /* f_resamp: above 1 when the range opens */
} rs_measured_element;

typedef struct rs_measured {
    double delay_rate, time_rate, carrier; /* Hz */
    double duration_s;
    size_t delays, times, element_count;
    rs_measured_element *elements;
    /* [element][1 + time][delay], with a spare time at each end. They are the snapshots, to be
     * joined by straight lines, or the B-spline coefficients of the cubic spline through them. */
    rs_sample *taps;
    bool cubic;
    double *phases; /* [sample at delay_rate][element], radians; NULL if there are none */
    size_t phase_count;
    bool phase_drifts; /* a change of phase is also one of delay */
    rs_account account;
} rs_measured;

/* taps[delay], without the motion. Beyond the first or last snapshot, that one holds. */
void rs_measured_snapshot(const rs_measured *file, size_t element, double time_s, rs_sample *taps);

/* What is done to the output of the taps: it is delayed, and turned by `cycles`. */
typedef struct rs_measured_motion {
    double delay_s, cycles;
} rs_measured_motion;

/* For what leaves the taps at `time_s`, in a playing that began at `start_s`. */
rs_measured_motion rs_measured_motion_at(const rs_measured *file, size_t element, double start_s,
                                         double time_s);

/* What measured(file, options) gives a link. */
typedef struct rs_measured_use {
    const rs_measured *file;
    size_t elements[RS_MAX_ANTENNAS], element_count; /* [antenna] */
    double start_s;                                  /* NaN to draw it for each frame */
    bool start_stated;
} rs_measured_use;

/* `options` is a table, and is not kept. */
rs_status rs_measured_choose(const rs_measured *file, const rs_value *options, rs_measured_use *use,
                             rs_error *err);
bool rs_measured_uses_match(const rs_measured_use *a, const rs_measured_use *b);

#endif
