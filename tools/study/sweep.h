/* Expands --set, --sweep and a script's study { sweep, cases } into the points of a study. */
#ifndef RS_TOOLS_STUDY_SWEEP_H
#define RS_TOOLS_STUDY_SWEEP_H

#include "mac/run/scenario.h"

/* Starts as zeros. Add the command line's settings, run the script with the overrides of point 0,
 * add what the script declares, and then take the points. That script must outlive the sweep. */
typedef struct sweep {
    rs_arena arena;
    rs_value fixed; /* a field for each --set */
    rs_value axes;  /* a field for each swept key, with its values as items */
    rs_value cases; /* an item for each case */
} sweep;

/* Each takes "KEY=..." as typed after the option. A later one replaces an earlier of its key. */
rs_status sweep_add_set(sweep *grid, const char *typed, rs_error *err);
rs_status sweep_add_axis(sweep *grid, const char *typed, rs_error *err);

/* Keys that the command line gives are left as it gives them. */
rs_status sweep_add_declared(sweep *grid, const rs_study_spec *declared, rs_error *err);

/* Cases times the values of every axis; at least 1. */
size_t sweep_size(const sweep *grid);

/* The overrides of a point, counted from 0. The cases vary slowest, and the last axis fastest. */
rs_status sweep_point(const sweep *grid, size_t ordinal, rs_arena *arena, rs_value *overrides,
                      rs_error *err);

void sweep_free(sweep *grid);

#endif
