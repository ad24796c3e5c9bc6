/* Without flows, every group sends frames of random bits, one after another. */
#ifndef RS_MAC_RUN_SATURATION_H
#define RS_MAC_RUN_SATURATION_H

#include "phy/phy.h"

typedef struct rs_saturation rs_saturation;

/* Stops the event queue once every group has ended `frames` frames; 0 for no limit. A group that
 * is done first sends on, so that the others meet the same interference to the last. */
rs_status rs_saturation_create(const rs_network *network, int64_t frames, size_t lanes, rs_phy *phy,
                               rs_events *events, rs_saturation **result, rs_error *err);
void rs_saturation_destroy(rs_saturation *saturation);

#endif
