#include "phy/medium/workspace.h"

#include <assert.h>
#include <stdlib.h>

rs_sample *rs_scratch_grow(rs_scratch *scratch, size_t count)
{
    const size_t capacity = (count + count / 4 + 8) & ~(size_t)7;
    free(scratch->samples);
    scratch->samples = aligned_alloc(64, capacity * sizeof(rs_sample));
    scratch->capacity = scratch->samples ? capacity : 0;
    return scratch->samples;
}

rs_dft *rs_workspace_dft(rs_workspace *workspace, int choice)
{
    assert(choice >= 0 && choice < RS_FFT_SIZES);
    if (!workspace->dfts[choice])
        workspace->dfts[choice] = rs_dft_create(rs_fft_size(choice));
    return workspace->dfts[choice];
}

void rs_workspace_free(rs_workspace *workspace)
{
    free(workspace->padded.samples);
    free(workspace->ray.samples);
    free(workspace->weights.samples);
    free(workspace->filtered.samples);
    free(workspace->lags);
    for (int choice = 0; choice < RS_FFT_SIZES; choice++)
        rs_dft_destroy(workspace->dfts[choice]);
    for (int i = 0; i < RS_JAKES_BASES; i++)
        free(workspace->jakes_bases[i].samples);
}
