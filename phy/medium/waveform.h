/* An interferer's samples, at a power of 1. Each is a function of its time and the stream, so none
 * is made before a window needs it, and all who listen hear the same. */
#ifndef RS_PHY_MEDIUM_WAVEFORM_H
#define RS_PHY_MEDIUM_WAVEFORM_H

#include "core/random.h"
#include "phy/medium/span.h"
#include "phy/medium/workspace.h"
#include "phy/network/interferer.h"

typedef struct rs_pulse rs_pulse;

typedef struct rs_waveform {
    const rs_interferer *interferer;
    double sample_rate;
    rs_stream signal, schedule;
    int64_t origin; /* the sample at which it starts, or at which a periodic burst does */
    rs_span active;
    rs_pulse *pulse; /* made when first needed */
    rs_scratch source;
} rs_waveform;

/* `start` and `stop` count only if `timed`. */
void rs_waveform_init(rs_waveform *waveform, const rs_interferer *interferer, double sample_rate,
                      bool timed, rs_stream stream);

/* Adds the span's samples to out[0], out[stride], ... and sets *sent if there are any. The span may
 * lie before 0. False when out of memory. */
bool rs_waveform_add(rs_waveform *waveform, rs_span span, rs_sample *out, size_t stride,
                     bool *sent);

void rs_waveform_free(rs_waveform *waveform);

#endif
