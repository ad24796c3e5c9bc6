/* A filter whose taps stand still, in one lane. */
#ifndef RS_PHY_MEDIUM_FIR_H
#define RS_PHY_MEDIUM_FIR_H

#include "core/arena.h"
#include "phy/medium/span.h"
#include "phy/medium/workspace.h"

/* A filter's DFT at the size that was last used. It starts as zeros but for its arena. */
typedef struct rs_kept_response {
    rs_arena *arena;
    rs_sample *bins;
    size_t size, capacity;
} rs_kept_response;

typedef struct rs_fir {
    const int *lags; /* ascending */
    const rs_sample *gains;
    size_t taps;
    rs_kept_response *kept; /* may be NULL */
} rs_fir;

enum { RS_FEWEST_FFT_TAPS = 32 };

/* out[n] += sum_t gains[t] in[n - lags[t]], directly or by FFT, whichever is less work. False when
 * out of memory. */
bool rs_fir_add(const rs_fir *fir, rs_workspace *workspace, const rs_ports *ports);

#endif
