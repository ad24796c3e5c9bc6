/* A link as its listener estimates it from a sounding. Times are samples from the frame's start. */
#ifndef RS_PHY_MEDIUM_ESTIMATOR_H
#define RS_PHY_MEDIUM_ESTIMATOR_H

#include "phy/medium/channel.h"

/* A chirp of constant amplitude over the whole band. */
typedef struct rs_pilot {
    size_t length;
    const rs_sample *samples;          /* of unit power */
    const rs_complex *autocorrelation; /* [lag], up to the length */
} rs_pilot;

/* False when out of memory. */
bool rs_pilot_make(rs_pilot *pilot, size_t length, rs_arena *arena);

/* What a listener has of one link. It holds nothing of the true gains. */
typedef struct rs_sounding {
    const rs_pilot *pilot;
    const rs_link_info *link;
    size_t from_antennas, to_antennas;
    double power, noise; /* of the pilot as sent, and at each listening antenna */
    double carrier;      /* cycles per sample, if a frequency offset is motion; else 0 */
    /* In round r, antenna a sent the pilot from starts[r] + a period. */
    int rounds;
    int64_t starts[2], period;
    /* [round][from antenna], each [to antenna][sample]: from link->delay after that pilot began,
     * for its length and link->spread. NULL if nobody listened, which gives gains of 0. */
    const rs_sample *const *windows;
} rs_sounding;

/* A channel with the link's lags, which lives in the arena. NULL when out of memory. */
const rs_channel *rs_estimate_channel(const rs_sounding *sounding, rs_arena *arena);

#endif
