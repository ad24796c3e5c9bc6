/* What a survey finds of a link, for the layers above. */
#ifndef RS_PHY_MEDIUM_LINK_STATE_H
#define RS_PHY_MEDIUM_LINK_STATE_H

#include "phy/network/network.h"

/* A link from a member of the frame's group, as the frame finds it. */
typedef struct rs_link_state {
    const rs_link_spec *spec;
    rs_link_info info;
    double distance_m, delay_s, loss_db, spread_s, snr_db;
    double doppler_hz, untracked_doppler_hz; /* the carrier's shift, after tracking and before */
    double fading_doppler;                   /* cycles per sample */
} rs_link_state;

/* What a link offers on average at some time, by the sum of its paths' powers. */
typedef struct rs_link_quality {
    double snr_db, distance_m, delay_s;
} rs_link_quality;

#endif
