/* What a link does to samples. The medium and a node's knowledge use this same code, so exact
 * knowledge is exact to rounding. Times are samples from the start of the channel's frame. */
#ifndef RS_PHY_MEDIUM_CHANNEL_H
#define RS_PHY_MEDIUM_CHANNEL_H

#include <relaysim/node.h>

#include "phy/medium/fading.h"

/* Adds to a window what a burst brings into it. Here both ports are [antenna][sample][lane]. False
 * when out of memory. */
bool rs_channel_pass(const rs_channel *channel, rs_workspace *workspace, const rs_ports *ports);

/* The link as a filter with the lags of its rs_link_info; see rs_known_taps. */
void rs_channel_taps(const rs_channel *channel, const rs_workspace *workspace, rs_anchor anchor,
                     int64_t time, rs_sample *gains);

/* Sets channel->fixed, once its gains are there. False when out of memory. */
bool rs_channel_compose(rs_channel *channel, const rs_workspace *workspace, rs_arena *arena);

/* played_taps.c: adds the same for one pair of antennas of a channel with played gains. */
void rs_channel_add_played_taps(const rs_channel *channel, const rs_workspace *workspace,
                                size_t pair, rs_anchor anchor, int64_t time, rs_sample *gains);

/* See rs_known_main_gain. False when out of memory. */
bool rs_channel_main_gain(const rs_channel *channel, rs_workspace *workspace, int64_t time,
                          rs_sample *gain);

#endif
