/* Bit ratios from the detector's estimates. */
#ifndef DLC_SOFT_H
#define DLC_SOFT_H

#include <relaysim/node.h>

#include "plugins/dlcstc/detector.h"

/* The arrays are [symbol], unless noted. */
typedef struct dlc_soft {
    float *model_snr; /* for dlc_detector_snr to fill */
    float *snr, *residual;
    rs_sample *estimates, *decided;
    rs_sample *error;  /* the mean of a symbol less its decision */
    float *variance;   /* of a symbol, given its estimate */
    rs_sample *points; /* [label] */
    float *ratios;     /* [bit] */
} dlc_soft;

bool dlc_soft_start(dlc_soft *me, rs_node *node, const dlc_detector *detector);

/* After dlc_detect, which gave `bits`. The result lasts until the next call. */
const float *dlc_soft_ratios(dlc_soft *me, const dlc_detector *detector, const uint8_t *bits);

#endif
