#include "phy/world/ssp.h"

#include <assert.h>

size_t rs_ssp_rows_above(const rs_ssp *profile, double depth)
{
    size_t low = 0, high = profile->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (profile->rows[middle].depth <= depth)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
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
