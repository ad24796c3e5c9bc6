/* A sound speed profile: linear between rows, and constant beyond the first and the last. */
#ifndef RS_PHY_WORLD_SSP_H
#define RS_PHY_WORLD_SSP_H

#include "core/text/account.h"
#include "core/value.h"

typedef struct rs_ssp_row {
    double depth, speed; /* m below the surface, m/s */
} rs_ssp_row;

typedef struct rs_ssp {
    rs_ssp_row *rows; /* by increasing depth; at least one */
    size_t count;
    size_t rows_in_file; /* with the readings in air, during heave and on the way up */
    rs_account account;
} rs_ssp;

/* How many rows lie at or above a depth. */
size_t rs_ssp_rows_above(const rs_ssp *profile, double depth);

double rs_ssp_at(const rs_ssp *profile, double depth);

#endif
