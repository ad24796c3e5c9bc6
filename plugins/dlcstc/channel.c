#include "plugins/dlcstc/channel.h"

#include "plugins/dlcstc/scheme.h"

#include <assert.h>

static const int NO_LAG = 0;
static const double NO_POWER = 0;
static const rs_link_info CUT = {
    .tap_count = 1, .lags = &NO_LAG, .powers = &NO_POWER, .constant = true};

void dlc_channels_reset(dlc_channels *channels, rs_node *node)
{
    channels->node = node;
    channels->fetched = 0;
}

const dlc_channel *dlc_channel_of(dlc_channels *channels, int from, int to)
{
    assert(from < DLC_MAX_MEMBERS && to < DLC_MAX_MEMBERS);
    const int entry = from * DLC_MAX_MEMBERS + to;
    dlc_channel *channel = &channels->known[entry];
    if (channels->fetched >> entry & 1)
        return channel;
    channels->fetched |= 1U << entry;

    rs_node *node = channels->node;
    const int antennas = from == RS_A ? dlc_schedule_of(node)->antennas : 1;
    const rs_link_info *link = rs_known_link(node, from, to);
    rs_sample *gains =
        link ? RS_ALLOC(node, rs_sample, (size_t)antennas * (size_t)link->tap_count) : NULL;
    *channel = (dlc_channel){gains ? link : &CUT, node, from, to, gains ? gains : channels->zeros};
    if (gains && link->constant)
        rs_known_taps(node, from, to, RS_SENT_AT, 0, gains);
    return channel;
}
