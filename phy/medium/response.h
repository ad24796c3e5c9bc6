/* A link's impulse response during a frame, for the trace. */
#ifndef RS_PHY_MEDIUM_RESPONSE_H
#define RS_PHY_MEDIUM_RESPONSE_H

#include "phy/medium/channel.h"

/* Records it between first antennas and in the first lane, as often during `sends` as it changes.
 * False when out of memory. */
bool rs_channel_record(const rs_channel *channel, const rs_frame *frame, rs_span sends,
                       const rs_clock *clock, rs_workspace *workspace, rs_recorder *recorder);

#endif
