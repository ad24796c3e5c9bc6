/* The parameters of zp-ofdm, and the frame that they give on a link. */
#ifndef RS_PLUGINS_ZP_PLAN_H
#define RS_PLUGINS_ZP_PLAN_H

#include <relaysim/plugin.h>

#include "plugins/zp/modem.h"

typedef struct zp_config {
    rs_modulation modulation;
    int subcarriers, blocks, antennas, padding, pilot_spacing, nulls, chirp_length, search, early;
    double max_speed;
} zp_config;

typedef struct zp_schedule {
    zp_format format;
    /* The window has `window` samples. It opens up to `search` before `latest_opening`. */
    int64_t latest_opening;
    int search, window;
    /* For the metrics, and read by the sender alone: of the strongest path. */
    double true_arrival, true_speed;
} zp_schedule;

extern const rs_param zp_params[];

rs_status zp_plan(const rs_group_info *group, rs_plan *plan, rs_error *err);

#endif
