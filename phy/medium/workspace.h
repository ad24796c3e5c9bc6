/* Tables and scratch memory that the links of one replication share. It starts as zeros. */
#ifndef RS_PHY_MEDIUM_WORKSPACE_H
#define RS_PHY_MEDIUM_WORKSPACE_H

#include "core/kernels.h"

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

enum { RS_JAKES_BASES = 128 };

typedef struct rs_workspace {
    const rs_kernels *kernels;
    size_t lanes;
    rs_scratch padded, ray, sensed, weights, filtered;
    rs_farrow interpolator;
    rs_scratch jakes_bases[RS_JAKES_BASES]; /* see jakes.c */
} rs_workspace;

void rs_workspace_free(rs_workspace *workspace);

#endif
