/* Without flows, every group sends frames of random bits, one after another. */
#ifndef RS_MAC_RUN_SATURATION_H
#define RS_MAC_RUN_SATURATION_H

#include "mac/traffic/spec.h"

typedef struct rs_saturation rs_saturation;

/* Stops the event queue once every group has ended the options' counted_frames. A group that is
 * done first sends on, so that the others meet the same interference to the last. `codes` is NULL,
 * or says for each group whether its bits are code words. Destroy the result even on failure. */
rs_status rs_saturation_create(const rs_network *network, const rs_mac_spec *codes,
                               const rs_phy_options *options, rs_phy *phy, rs_events *events,
                               rs_saturation **result, rs_error *err);

/* Records the totals of the code words. */
void rs_saturation_record(const rs_saturation *saturation);
void rs_saturation_destroy(rs_saturation *saturation);

#endif
