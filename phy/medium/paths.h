/* The step of a survey that turns a link's paths into its profile's taps and rays. */
#ifndef RS_PHY_MEDIUM_PATHS_H
#define RS_PHY_MEDIUM_PATHS_H

#include "phy/medium/profile.h"

/* One direction of a link at one time. */
typedef struct rs_link_snapshot {
    const rs_propagation *world;
    double delay_s; /* of the first arrival, wherever it comes from */
} rs_link_snapshot;

typedef struct rs_profile_builder {
    rs_profile *profile;
    rs_survey *survey;
    const rs_link_model *model;
    const rs_stream *shadowing;
    int from, to; /* the direction that is surveyed: the opposite one, if its delay is shared */
    int64_t drawn_delay;
    double amplitude;
    double carrier; /* Hz; 0 where no carrier phase goes with the delay */
    rs_error *err;
} rs_profile_builder;

rs_status rs_add_held_taps(const rs_profile_builder *b, const rs_link_snapshot *seen);

/* `later` is the link at the profile's horizon. */
rs_status rs_add_moving_taps(const rs_profile_builder *b, const rs_link_snapshot *seen,
                             const rs_link_snapshot *later);

#endif
