#include "phy/medium/workspace.h"

#include <stdlib.h>

rs_sample *rs_scratch_grow(rs_scratch *scratch, size_t count)
{
    const size_t capacity = (count + count / 4 + 8) & ~(size_t)7;
    free(scratch->samples);
    scratch->samples = aligned_alloc(64, capacity * sizeof(rs_sample));
    scratch->capacity = scratch->samples ? capacity : 0;
    return scratch->samples;
}

void rs_workspace_free(rs_workspace *workspace)
{
    free(workspace->padded.samples);
    free(workspace->ray.samples);
    free(workspace->sensed.samples);
    free(workspace->weights.samples);
    free(workspace->filtered.samples);
    for (int i = 0; i < RS_JAKES_BASES; i++)
        free(workspace->jakes_bases[i].samples);
}
