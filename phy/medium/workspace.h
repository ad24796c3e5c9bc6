/* Tables and scratch memory that the links of one replication share. It starts as zeros. */
#ifndef RS_PHY_MEDIUM_WORKSPACE_H
#define RS_PHY_MEDIUM_WORKSPACE_H

#include <string.h>

#include "core/kernels.h"
#include "phy/dsp/ofdm.h"

/* Aligned for vectors. */
typedef struct rs_scratch {
    rs_sample *samples;
    size_t capacity;
} rs_scratch;

/* Room for `count` samples, without what it held; NULL when out of memory. */
rs_sample *rs_scratch_grow(rs_scratch *scratch, size_t count);

static inline rs_sample *rs_scratch_take(rs_scratch *scratch, size_t count)
{
    return count < scratch->capacity ? scratch->samples : rs_scratch_grow(scratch, count);
}

static inline rs_sample *rs_scratch_zeroed(rs_scratch *scratch, size_t count)
{
    rs_sample *samples = rs_scratch_take(scratch, count);
    return samples ? memset(samples, 0, count * sizeof *samples) : NULL;
}

enum { RS_JAKES_BASES = 128, RS_FFT_SIZES = 22 };

typedef struct rs_workspace {
    const rs_kernels *kernels;
    size_t lanes;
    rs_scratch padded;   /* a filter's input between zeros, or its frequency response */
    rs_scratch ray;      /* a ray's taps' output */
    rs_scratch weights;  /* of a fading process's sinusoids, or a measured snapshot */
    rs_scratch filtered; /* the output of one knot's taps, or an impulse response */
    int *lags;           /* of a ray's taps */
    size_t lag_capacity;
    rs_farrow interpolator;
    rs_dft *dfts[RS_FFT_SIZES];
    rs_scratch jakes_bases[RS_JAKES_BASES]; /* see jakes.c */
} rs_workspace;

/* 4, 5 and 6 times the powers of two, from 256 to 32768. */
static inline size_t rs_fft_size(int choice)
{
    return (size_t)(4 + choice % 3) << (6 + choice / 3);
}

/* The DFT of that size, made when first needed. NULL when out of memory. */
rs_dft *rs_workspace_dft(rs_workspace *workspace, int choice);

void rs_workspace_free(rs_workspace *workspace);

#endif
