/* Soft outputs for detectors that know no channel, and compare each block y with a noisy prediction
 * p(bits) made from earlier ones.
 *
 * How far to trust them depends on the noise that relays forward in this fade, on their errors and
 * on what is left of an echo. The terminal knows none of these, so it measures how well the blocks
 * fit, over a stretch of them, and delivers the stretch's ratios when that ends. */
#ifndef PLUGINS_COMMON_DIFFERENTIAL_H
#define PLUGINS_COMMON_DIFFERENTIAL_H

#include <relaysim/node.h>

typedef struct soft_output soft_output;

/* For the partner's bits and blocks in this frame. NULL if soft values are not wanted, and when
 * there is no memory. With `decisions_inside`, a relay's decisions or the terminal's own earlier
 * ones shape the blocks or predictions, so that a block can fit well and yet be wrong. */
soft_output *soft_start(rs_node *node, bool decisions_inside);

/* A run of a block's bits. It is decided together with others, or alone: `joint` bits in all. */
typedef struct soft_run {
    size_t first_bit;
    int width, joint;
} soft_run;

/* Offers one value, `label`, of the run, with scores[lane]. The scores of a block's separate
 * decisions add up to Re(y^H p). */
void soft_offer(soft_output *me, soft_run run, size_t label, const float *scores);

/* Offers all of a block of PSK symbols x, for which Re(y^H p) = Re(x^H z). z is [symbol][lane]. */
void soft_offer_psk(soft_output *me, int order_bits, const rs_sample *z);

/* States y, or a part of it, and h, with |p|^2 = gain |h|^2. Both are [entry][lane]. */
void soft_observe(soft_output *me, const rs_sample *y, const rs_sample *h, float gain,
                  size_t entries);

void soft_end_block(soft_output *me);

#endif
