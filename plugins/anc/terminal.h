/* A terminal sends its blocks, clears each slot of its own echo, and decides after the last. */
#ifndef ANC_TERMINAL_H
#define ANC_TERMINAL_H

#include "relay.h"

typedef struct anc_terminal {
    band_dft dft;
    rs_sample *points;   /* of config->modulation */
    rs_sample *symbols;  /* [block][subcarrier]: its own at first, and later its partner's */
    rs_sample *waveform; /* of `symbols` */
    rs_sample *folded;   /* [slot][sample] */
    int slots_heard;
} anc_terminal;

/* Returns false when out of memory. */
bool anc_terminal_open(anc_terminal *me, rs_node *node);
void anc_terminal_close(anc_terminal *me);

void anc_terminal_frame(anc_terminal *me, anc_repeater *repeater, rs_node *node,
                        const uint8_t *bits);
void anc_terminal_heard(anc_terminal *me, anc_repeater *repeater, rs_node *node,
                        const rs_window *window);

#endif
