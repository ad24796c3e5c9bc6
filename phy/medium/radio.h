/* A node's radio: what reaches it, and what it sends itself. Nothing is computed when a block is
 * sent; a window is rendered once it has closed, so an arrival needs no event. */
#ifndef RS_PHY_MEDIUM_RADIO_H
#define RS_PHY_MEDIUM_RADIO_H

#include "phy/medium/channel.h"
#include "phy/medium/inbox.h"

typedef struct rs_radio {
    size_t antennas;
    float noise_deviation;
    rs_gaussians *noise; /* [antenna], indexed by sample and lane */
    double noise_alpha;  /* 2, as rs_radio_init leaves it, for Gaussian noise */
    rs_stream impulses;  /* a branch for each antenna, indexed likewise */
    rs_inbox heard, own;
} rs_radio;

/* False when out of memory; free the radio all the same. */
bool rs_radio_init(rs_radio *radio, size_t antennas, double noise_variance, const rs_stream *noise);
void rs_radio_free(rs_radio *radio);

/* A window that is being summed up, on a radio's first antennas. */
typedef struct rs_rendering {
    rs_span span; /* absolute samples */
    size_t antennas;
    rs_sample *samples; /* [antenna][sample][lane] */
    rs_workspace *workspace;
} rs_rendering;

/* The steps of a rendering, in their order. */
void rs_render_noise(const rs_rendering *window, rs_radio *radio);

/* Adds what the emission brings through the channel. `retuning` is what the listener's resampler
 * does beyond what the channel's rays have been through, or NULL. *reached is how many of the
 * emission's samples came into the window. False when out of memory. */
bool rs_render_signal(const rs_rendering *window, rs_incoming *incoming, const rs_channel *channel,
                      const rs_resampler *retuning, size_t *reached);

/* Zeros the window while the emission is being sent. Returns for how many samples. */
size_t rs_render_deafness(const rs_rendering *window, rs_incoming *own);

#endif
