/* Sound speed against depth: linear between rows, and constant beyond the first and the last. */
#ifndef RS_PHY_WORLD_PROFILE_H
#define RS_PHY_WORLD_PROFILE_H

#include "core/text/account.h"
#include "core/text/text.h"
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

/* `options` is a table or NULL, and is not kept. The profile is constant once loaded. */
rs_status rs_sound_profile_load(const char *path, const rs_value *options,
                                rs_sound_profile **profile, rs_error *err);
rs_status rs_sound_profile_parse(const rs_text *text, const rs_value *options,
                                 rs_sound_profile **profile, rs_error *err);
void rs_sound_profile_free(rs_sound_profile *profile);

/* How many rows lie at or above a depth. */
size_t rs_sound_profile_rows_above(const rs_sound_profile *profile, double depth);

double rs_sound_profile_at(const rs_sound_profile *profile, double depth);

#endif
