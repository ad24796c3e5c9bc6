#include "phy/world/ssp.h"

#include <assert.h>

#include "core/array.h"

size_t rs_ssp_rows_above(const rs_ssp *profile, double depth)
{
    return RS_BISECT(i, profile->count, profile->rows[i].depth <= depth);
}

double rs_ssp_at(const rs_ssp *profile, double depth)
{
    assert(profile->count > 0);
    const size_t above = rs_ssp_rows_above(profile, depth);
    if (above == 0 || above == profile->count)
        return profile->rows[above - (above > 0)].speed;
    const rs_ssp_row upper = profile->rows[above - 1], lower = profile->rows[above];
    const double share = (depth - upper.depth) / (lower.depth - upper.depth);
    return upper.speed + share * (lower.speed - upper.speed);
}
