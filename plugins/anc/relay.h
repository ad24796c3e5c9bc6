/* What a relay does to the samples that it hears, and the copy of that which a terminal runs. */
#ifndef ANC_RELAY_H
#define ANC_RELAY_H

#include <relaysim/node.h>

#include "schedule.h"

typedef struct anc_repeater {
    rs_sample *phasors; /* exp(j 2 pi i / subcarriers), for two cycles; only for ANC_SHIFT */
    rs_sample *window, *burst;
} anc_repeater;

/* These two return false when out of memory. The first is for `open`, the second for `frame`. */
bool anc_repeater_open(anc_repeater *repeater, rs_node *node);
bool anc_repeater_frame(anc_repeater *repeater, rs_node *node);

void anc_relay_frame(anc_repeater *repeater, rs_node *node);
void anc_relay_heard(anc_repeater *repeater, rs_node *node, const rs_window *window);

/* At a terminal: takes from `samples`, heard during `span`, what the terminal `sender`'s `waveform`
 * brings through both relays, over the links as they are known here. */
void anc_subtract_relayed(anc_repeater *repeater, rs_node *node, int sender,
                          const rs_sample *waveform, rs_span span, rs_sample *samples);

#endif
