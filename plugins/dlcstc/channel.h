/* A node's knowledge of its group's links, fetched when first needed, and once if it is constant.
 */
#ifndef DLC_CHANNEL_H
#define DLC_CHANNEL_H

#include <relaysim/node.h>

enum { DLC_MAX_RELAYS = 2, DLC_MAX_MEMBERS = RS_FIRST_RELAY + DLC_MAX_RELAYS };

typedef struct dlc_channel {
    const rs_link_info *link;
    rs_node *node;
    int from, to;
    rs_sample *gains; /* [from's antenna][tap] */
} dlc_channel;

typedef struct dlc_channels {
    rs_node *node;
    unsigned fetched; /* a bit for each entry of `known` */
    dlc_channel known[DLC_MAX_MEMBERS * DLC_MAX_MEMBERS];
    rs_sample zeros[RS_MAX_ANTENNAS];
} dlc_channels;

/* Forgets the last frame. */
void dlc_channels_reset(dlc_channels *channels, rs_node *node);

/* Never NULL: after a failure, which has ended the replication, the link is a cut one. */
const dlc_channel *dlc_channel_of(dlc_channels *channels, int from, int to);

/* Valid until the next call for this channel. */
static inline const rs_sample *dlc_gains(const dlc_channel *channel, rs_anchor anchor, int64_t time)
{
    if (!channel->link->constant)
        rs_known_taps(channel->node, channel->from, channel->to, anchor, time, channel->gains);
    return channel->gains;
}

#endif
