/* A link's impulse response during a frame, for the trace. */
#ifndef RS_PHY_MEDIUM_RESPONSE_H
#define RS_PHY_MEDIUM_RESPONSE_H

#include "core/trace/record.h"
#include "phy/medium/channel.h"

/* Records it between first antennas and in the first lane, as often during `sends` as it changes.
 * That span counts from the absolute sample `origin`. False when out of memory. */
bool rs_channel_record(const rs_channel *channel, int64_t frame, int64_t origin, rs_span sends,
                       const rs_clock *clock, rs_workspace *workspace, rs_recorder *recorder);

#endif
