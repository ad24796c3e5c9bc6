/* A link in samples: its delay and the mean strength of its taps during one frame. */
#ifndef RS_PHY_MEDIUM_PROFILE_H
#define RS_PHY_MEDIUM_PROFILE_H

#include "phy/medium/excerpt.h"
#include "phy/medium/link_state.h"
#include "phy/medium/ray.h"

/* Its gain is steady + scatter * (a unit fading process). */
typedef struct rs_tap {
    int lag;
    uint32_t id; /* keys its fading */
    rs_sample steady;
    float scatter;
} rs_tap;

static inline double rs_tap_power(const rs_tap *tap)
{
    return rs_abs2(tap->steady) + (double)tap->scatter * tap->scatter;
}

/* Starts as zeros but for state.spec. Its arrays are used again from frame to frame. */
typedef struct rs_profile {
    rs_link_state state;
    rs_tap *taps;
    rs_ray *rays; /* none while delays are held: the taps then follow state.info.delay */
    size_t tap_count, ray_count;
    size_t main_ray;
    int64_t horizon;     /* it holds for what is sent before this sample */
    const char *warning; /* static text, or NULL */
    rs_cue cue;          /* set before a survey; zeros leave it until the gains are drawn */
    rs_excerpt excerpt;
    int *lags;
    double *powers;
    size_t tap_capacity, ray_capacity, lag_capacity, power_capacity;
} rs_profile;

/* What the profiles of one replication are surveyed with. */
typedef struct rs_survey {
    const rs_network *network;
    const rs_farrow *interpolator;
    rs_mover **movers; /* [node] */
    rs_propagation now, opposite, later;
    rs_complex *sums; /* scratch, as is `touched` */
    bool *touched;
    size_t sum_capacity, touched_capacity;
} rs_survey;

typedef struct rs_survey_request {
    double time_s;       /* the frame's start */
    int64_t horizon;     /* samples for which it may send */
    int64_t drawn_delay; /* samples; used if the link's delay is random */
    const rs_stream *shadowing;
} rs_survey_request;

/* Finds the taps and rays. rs_profile_finish must follow, once. */
rs_status rs_profile_survey(rs_profile *profile, rs_survey *survey,
                            const rs_survey_request *request, rs_error *err);

/* Puts the rays through the resamplers of the link's two ends, given as their sum or as NULL if
 * there are none, and fills in what a scheme is told. */
rs_status rs_profile_finish(rs_profile *profile, rs_survey *survey, const rs_resampler *resampler,
                            rs_error *err);

/* What a survey would find of the link as a whole, without its taps. */
rs_status rs_survey_quality(rs_survey *survey, const rs_link_spec *link,
                            const rs_survey_request *request, rs_link_quality *quality,
                            rs_error *err);

/* The mean power that the steady parts of rays with one tap each bring to a signal that fills the
 * band. Paths within a few samples of each other interfere. NaN when out of memory. */
double rs_profile_steady_power(const rs_profile *profile, rs_survey *survey);

void rs_profile_free(rs_profile *profile);
void rs_survey_free(rs_survey *survey);

#endif
