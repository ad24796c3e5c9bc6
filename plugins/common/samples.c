#include "plugins/common/samples.h"

#include <relaysim/vector.h>

#include <assert.h>

RS_VECTOR_LOOP(scale, (const float *in, float gain, float *out, size_t count),
               (in, gain, out, count))
{
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = gain * in[i];
}

void samples_scale(const rs_sample *in, float gain, rs_sample *out, size_t count)
{
    scale((const float *)in, gain, (float *)out, 2 * count);
}

/* In floats, as the compiler does not vectorise the reversal of complex values. */
RS_VECTOR_LOOP(mirror, (const float *in, float gain, float *restrict out, size_t count),
               (in, gain, out, count))
{
    out[0] = gain * in[0];
    out[1] = -gain * in[1];
    for (size_t i = 1; i < count; i++) {
        out[2 * i] = gain * in[2 * (count - i)];
        out[2 * i + 1] = -gain * in[2 * (count - i) + 1];
    }
}

void samples_mirror(const rs_sample *in, float gain, rs_sample *out, size_t count)
{
    assert(count > 0 && in != out);
    mirror((const float *)in, gain, (float *)out, count);
}

/* The two parts of x have a gain each, so opposite gains conjugate it. */
RS_VECTOR_LOOP(multiply,
               (const float *x, const float *h, float re_gain, float im_gain, const float *add,
                float *out, size_t count),
               (x, h, re_gain, im_gain, add, out, count))
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float re = re_gain * x[2 * i], im = im_gain * x[2 * i + 1];
        const float out_re = re * h[2 * i] - im * h[2 * i + 1];
        const float out_im = re * h[2 * i + 1] + im * h[2 * i];
        const float sum_re = add ? add[2 * i] + out_re : out_re;
        const float sum_im = add ? add[2 * i + 1] + out_im : out_im;
        out[2 * i] = sum_re;
        out[2 * i + 1] = sum_im;
    }
}

void samples_multiply(const rs_sample *x, const rs_sample *h, float gain, const rs_sample *add,
                      rs_sample *out, size_t count)
{
    multiply((const float *)x, (const float *)h, gain, gain, (const float *)add, (float *)out,
             count);
}

void samples_multiply_conjugate(const rs_sample *x, const rs_sample *h, float gain,
                                const rs_sample *add, rs_sample *out, size_t count)
{
    multiply((const float *)x, (const float *)h, gain, -gain, (const float *)add, (float *)out,
             count);
}
