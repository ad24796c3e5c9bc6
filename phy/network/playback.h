/* A measured channel at a scenario's sample rate. Each of the file's delays is a path, which the
 * fractional-delay filter spreads over the lags near it; that also keeps the scenario's band. */
#ifndef RS_PHY_NETWORK_PLAYBACK_H
#define RS_PHY_NETWORK_PLAYBACK_H

#include "core/array.h"
#include "core/kernels.h"
#include "phy/world/measured.h"

/* It belongs to a link model, and is constant. */
typedef struct rs_playback {
    const rs_measured_use *use;
    double sample_rate; /* Hz */
    rs_farrow interpolator;
    /* The file's delay l lies at lag origin + l spacing, and the strongest on a whole lag. */
    double origin, spacing;
    size_t lags;
    double *powers; /* [antenna][lag]: means over the whole file */
    /* In samples: how far each antenna's delay gets from the first one's, and the range of the
     * first one's about the straight line through the whole file. */
    double apart[RS_MAX_ANTENNAS], wander;
    double empty_share; /* of the scenario's band, in which next to nothing was measured */
} rs_playback;

/* NULL when out of memory. */
const rs_playback *rs_playback_create(const rs_measured_use *use, double sample_rate,
                                      rs_arena *arena);

/* out[i], for i < count, is the gain at lag first + i, where `first` need not be whole. `snapshot`
 * is scratch, [delay of the file]. */
void rs_playback_taps(const rs_playback *playback, size_t antenna, double time_s, double first,
                      size_t count, rs_sample *snapshot, rs_sample *out);

/* Seconds between the instants at which it is enough to look at the motion. */
static inline double rs_playback_motion_step(const rs_playback *playback)
{
    return RS_MAX(0.005, 2 / playback->sample_rate);
}

#endif
