/* The part of a measured channel that one frame plays on one link.
 *
 * The straight line through the first element's delay and phase is the motion of the link's one
 * ray, where resamplers can act on it. All the rest is in the gains: each element's taps, moved by
 * what its delay departs from that line, and turned by what its phase does. */
#ifndef RS_PHY_MEDIUM_EXCERPT_H
#define RS_PHY_MEDIUM_EXCERPT_H

#include "phy/network/network.h"
#include "phy/network/playback.h"

/* What places a frame in the file. */
typedef struct rs_cue {
    double time_s;      /* the frame's start in the run */
    double draw;        /* uniform in [0, 1), for a random start */
    int64_t sent_until; /* no member sends at or after this sample of the frame */
} rs_cue;

/* For a frame's number under the link's stream. */
rs_cue rs_cue_draw(const rs_stream *stream, int64_t frame, double time_s, int64_t sent_until);
int64_t rs_sent_until(const rs_plan *plan);

typedef struct rs_excerpt {
    const rs_playback *playback; /* NULL unless the link is a measured one */
    size_t antennas;             /* those of the array, over which the mean power is 1 */
    int64_t first_lag;           /* the playback's, at the link's lag 0 */
    size_t lags, margin;         /* the second at each end, as room for the taps to move */
    rs_complex gain;             /* from the playback's taps to the link's */
    double start_s;              /* the file's time at the frame's start; NaN until it is cued */
    double drift, shift;         /* of the line: samples and cycles for each sample */
    double doppler;              /* of the rest, in cycles per sample: as of Jakes fading */
    double latency; /* samples from the taps to the listener, beyond the link's delay */
    double k_factor;
    bool moved_back; /* to end with the file */
} rs_excerpt;

/* `horizon` is 0 for one snapshot. With a cue of zeros, the excerpt suits any start. Its gain gives
 * a mean power of 1. */
rs_status rs_excerpt_survey(rs_excerpt *excerpt, const rs_network *network,
                            const rs_link_spec *link, int64_t horizon, const rs_cue *cue,
                            rs_error *err);

/* The mean of |gain|^2 at one of its lags, over the antennas and the whole file. */
double rs_excerpt_power(const rs_excerpt *excerpt, size_t lag);

/* The file's time at the start of a frame that has this cue. */
double rs_excerpt_start(const rs_excerpt *excerpt, const rs_cue *cue, bool *moved_back);

/* What an antenna's motion departs from the line, at a sample of the frame. */
typedef struct rs_motion_residual {
    double delay, cycles; /* the first in samples */
} rs_motion_residual;

rs_motion_residual rs_excerpt_residual(const rs_excerpt *excerpt, size_t antenna, double sample);

/* The residuals of all antennas over some samples. */
typedef struct rs_residual_bounds {
    double farthest, steepest; /* of the delay: samples, and samples for each sample */
    double frequency;          /* rms, in cycles per sample */
} rs_residual_bounds;

rs_residual_bounds rs_excerpt_residual_bounds(const rs_excerpt *excerpt, rs_span samples);

/* The file's time for what leaves the taps at a sample of the frame. */
double rs_excerpt_time(const rs_excerpt *excerpt, double sample);

#endif
