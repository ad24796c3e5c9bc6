/* Symbol (m, k) shares its bin from the second relay with the first relay's copy of symbol
 * (m + block_delay, k + shift), and with nothing else. So the symbols fall into chains with one
 * symbol of memory, whatever the delay. A bundle of chains is searched at once, one to a lane. */
#ifndef ANC_BUNDLE_H
#define ANC_BUNDLE_H

#include "detect.h"

#include <relaysim/vector.h>

#include <stdlib.h>

/* Chains lie side by side on neighbouring subcarriers. With no block delay they run along the
 * subcarriers instead, and lie in neighbouring blocks. */
typedef struct bundle {
    size_t subcarriers, shift;
    size_t width, length; /* chains, and symbols in each */
    ptrdiff_t block_delay;
    ptrdiff_t block; /* of lane 0's symbol at the present step */
    size_t bin;      /* likewise */
} bundle;

static inline size_t bundles_across(size_t chains)
{
    return (chains + LANES - 1) / LANES;
}

static inline size_t bundle_count(const anc_model *model)
{
    const size_t stride = (size_t)llabs(model->at->block_delay);
    return stride ? stride * bundles_across(model->subcarriers) : bundles_across(model->blocks);
}

/* The bundle `index`, at its first step. */
static inline bundle bundle_at(const anc_model *model, size_t index)
{
    const size_t n = model->subcarriers, blocks = model->blocks;
    const size_t stride = (size_t)llabs(model->at->block_delay);
    bundle b = {.subcarriers = n, .shift = model->shift, .block_delay = model->at->block_delay};
    if (stride) {
        const size_t m = index % stride;
        b.block = (ptrdiff_t)(b.block_delay > 0 ? m : blocks - 1 - m);
        b.bin = index / stride * LANES;
        b.length = (blocks - m + stride - 1) / stride;
    } else {
        b.block = (ptrdiff_t)(index * LANES);
        b.length = n;
    }
    const size_t left = stride ? n - b.bin : blocks - index * LANES;
    b.width = left < LANES ? left : LANES;
    return b;
}

RS_INLINE void step_forward(bundle *b)
{
    b->block += b->block_delay;
    b->bin = b->bin + b->shift == b->subcarriers ? 0 : b->bin + b->shift;
}

RS_INLINE void step_back(bundle *b)
{
    b->block -= b->block_delay;
    b->bin = (b->bin < b->shift ? b->subcarriers : b->bin) - b->shift;
}

RS_INLINE bool is_contiguous(const bundle *b)
{
    return b->block_delay && b->width == LANES && b->bin + LANES <= b->subcarriers;
}

/* Where a lane's symbol is in an array of rows that are `stride` apart. */
RS_INLINE ptrdiff_t position(const bundle *b, size_t stride, size_t lane)
{
    const size_t bin = b->bin + lane, wrapped = bin < b->subcarriers ? bin : bin - b->subcarriers;
    return b->block * (ptrdiff_t)stride +
           (ptrdiff_t)(b->block_delay ? wrapped : b->bin + lane * stride);
}

RS_INLINE void load(const bundle *b, const rs_sample *rows, size_t stride, lanes *restrict out)
{
    if (is_contiguous(b)) {
        const float *iq = (const float *)(rows + position(b, stride, 0));
#pragma omp simd
        for (size_t l = 0; l < LANES; l++) {
            out->re[l] = iq[2 * l];
            out->im[l] = iq[2 * l + 1];
        }
        return;
    }
#pragma GCC unroll 1 /* unrolled, its branches more than double the code */
    for (size_t l = 0; l < LANES; l++) {
        const rs_sample value = l < b->width ? rows[position(b, stride, l)] : 0;
        out->re[l] = crealf(value);
        out->im[l] = cimagf(value);
    }
}

RS_INLINE void multiply(const lanes *gain, rs_sample point, lanes *restrict out)
{
    const float re = crealf(point), im = cimagf(point);
#pragma omp simd
    for (size_t l = 0; l < LANES; l++) {
        out->re[l] = gain->re[l] * re - gain->im[l] * im;
        out->im[l] = gain->re[l] * im + gain->im[l] * re;
    }
}

#endif
