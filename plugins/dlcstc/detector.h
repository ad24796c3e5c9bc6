/* Detection of a block s from y = H s + noise, where the noise is coloured, with covariance C.
 *
 * One elimination of the matrix [C H; H^H -I] does all the work. Its first rows whiten H; what
 * they leave is -R, with R = H^H C^-1 H + I, and the remaining rows factor that. The symbols are
 * stored last first, so that substituting back decides the first symbol first. */
#ifndef DLC_DETECTOR_H
#define DLC_DETECTOR_H

#include <relaysim/constellation.h>
#include <relaysim/node.h>

#include "plugins/dlcstc/matrix.h"

enum { DLC_MAX_SYMBOL_BITS = 10 }; /* of 1024-QAM */

typedef enum dlc_detector_kind { DLC_MMSE_DFE, DLC_MMSE, DLC_ZF } dlc_detector_kind;

typedef struct dlc_detector {
    dlc_detector_kind kind;
    rs_modulation modulation;
    size_t samples, symbols; /* the sizes of y and s */

    /* Rows and columns 0..split - 1 stand for samples, and split..order - 1 for symbols. */
    size_t split, order, stride;
    dlc_chunk *factor;    /* [order][stride]: the factor's conjugate, above the diagonal */
    dlc_chunk *work;      /* [stride] */
    size_t *top;          /* [stride]: above this row, a column of chunks is zero */
    double *inverse;      /* [order]: 1 over the factor's diagonal */
    double *unbias;       /* [order]: for a symbol, 1 over the share of it in its estimate */
    rs_complex *solved;   /* [order] */
    rs_sample *estimates; /* [symbols] */
} dlc_detector;

/* With the first four members set, takes memory from rs_alloc or its like; false if it fails. */
typedef void *dlc_allocator(rs_node *node, size_t count, size_t size);
bool dlc_detector_start(dlc_detector *detector, rs_node *node, dlc_allocator *allocate);

/* `signal` holds the columns of H. C is `white` I plus the covariance of the `sources` sets of
 * inputs in `noise`. The factors serve any number of blocks. */
void dlc_detector_prepare(dlc_detector *detector, const dlc_responses *signal,
                          const dlc_responses *noise, int sources, double white);

/* Fills snr[symbol], the signal-to-interference-and-noise ratio of each unbiased estimate. With
 * feedback, that is if the earlier decisions are right. */
void dlc_detector_snr(dlc_detector *detector, float *snr);

/* What the estimate of symbol `later` loses for each unit fed back for symbol `earlier`. */
rs_complex dlc_detector_feedback(const dlc_detector *detector, size_t earlier, size_t later);

/* Leaves the whitened window in solved[0..samples - 1]. */
void dlc_detect(dlc_detector *detector, const rs_sample *window, uint8_t *bits);

#endif
