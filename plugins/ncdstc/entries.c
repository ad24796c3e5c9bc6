#include "plugins/ncdstc/entries.h"

#include <relaysim/vector.h>

#include <float.h>
#include <math.h>

RS_VECTOR_LOOP(combine_floats,
               (const float *a, float gain_a, const float *b, float gain_b, float *out,
                size_t count),
               (a, gain_a, b, gain_b, out, count))
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = gain_a * a[i] + gain_b * b[i];
}

void combine(const rs_sample *a, float gain_a, const rs_sample *b, float gain_b, rs_sample *out,
             size_t count)
{
    combine_floats((const float *)a, gain_a, (const float *)b, gain_b, (float *)out, 2 * count);
}

RS_VECTOR_LOOP(normalise_pairs, (float *x, size_t count), (x, count))
{
    for (size_t i = 0; i < count; i++) {
        const float re = x[2 * i], im = x[2 * i + 1];
        const float gain = 1 / sqrtf(re * re + im * im + FLT_MIN);
        x[2 * i] = gain * re;
        x[2 * i + 1] = gain * im;
    }
}

void normalise(rs_sample *x, size_t count)
{
    normalise_pairs((float *)x, count);
}

RS_VECTOR_LOOP(add_masked, (int32_t mask, int32_t *sum, const int32_t *step, size_t count),
               (mask, sum, step, count))
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        sum[i] = (sum[i] + step[i]) & mask;
}

void add_indices(int order_bits, int32_t *sum, const int32_t *step, size_t count)
{
    add_masked((1 << order_bits) - 1, sum, step, count);
}
