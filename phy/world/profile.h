/* Sound speed against depth: linear between rows, and constant beyond the first and the last. */
#ifndef RS_PHY_WORLD_PROFILE_H
#define RS_PHY_WORLD_PROFILE_H

#include "core/text/account.h"
#include "core/value.h"

typedef struct rs_sound_profile_row {
    double depth, speed; /* m below the surface, m/s */
} rs_sound_profile_row;

typedef struct rs_sound_profile {
    rs_sound_profile_row *rows; /* by increasing depth; at least one */
    size_t count;
    size_t rows_in_file; /* with the readings in air, during heave and on the way up */
    rs_account account;
} rs_sound_profile;

/* How many rows lie at or above a depth. */
size_t rs_sound_profile_rows_above(const rs_sound_profile *profile, double depth);

double rs_sound_profile_at(const rs_sound_profile *profile, double depth);

#endif
