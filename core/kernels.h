/* The innermost sample loops. kernels.c is compiled once for each vector path. */
#ifndef RS_CORE_KERNELS_H
#define RS_CORE_KERNELS_H

#include <relaysim/random.h>
#include <relaysim/vector.h>

enum { RS_BIT_CHUNK = 2048, RS_FARROW_TAPS = 14, RS_FARROW_TERMS = 5 };

/* A fractional-delay filter: tap k is the polynomial sum_p at[p][k] (fraction - 1/2)^p. */
typedef struct rs_farrow {
    float at[RS_FARROW_TERMS][RS_FARROW_TAPS];
} rs_farrow;

enum { RS_FARROW_TILE = 1024, RS_WIDEST_VECTOR = 16 }; /* samples; floats */

/* What the filter's polynomial branches make of up to RS_FARROW_TILE samples. Every path through
 * those samples shares them. The layout is the kernels' own. */
typedef struct rs_farrow_branches {
    _Alignas(64) float values[2 * RS_FARROW_TERMS * RS_FARROW_TILE];
} rs_farrow_branches;

/* A path over a stretch of a tile in which its whole delay stays the same. */
typedef struct rs_delay_ramp {
    size_t first, count;           /* the stretch */
    float fraction, fraction_step; /* of the delay, in samples: at the first, and for each after */
    rs_sample gain;                /* at the first */
    const rs_sample *turns;        /* [i]: its rotation over i samples, up to RS_WIDEST_VECTOR */
} rs_delay_ramp;

typedef struct rs_kernels {
    /* Whole chunks of CN(0, deviation^2) samples; the same on every path, up to rounding. */
    void (*gaussians)(const rs_stream *stream, uint64_t first_chunk, size_t chunks, float deviation,
                      rs_sample *out);
    /* One bit to a byte, from chunk stream->position on. */
    void (*random_bits)(const rs_stream *stream, uint8_t *bits, size_t count);
    /* out[i] += sum_t gains[t] in[t][i] */
    void (*add_scaled)(rs_sample *out, const rs_sample *const *in, const rs_sample *gains,
                       size_t terms, size_t count);
    /* out[r][i] += gains[i] in[r][i], for `rows` rows of `width` */
    void (*add_products)(rs_sample *out, const rs_sample *in, const rs_sample *gains, size_t width,
                         size_t rows);
    /* out[i] += in[i] sum_p cubic[p] (x + i step)^p */
    void (*add_cubic)(rs_sample *out, const rs_sample *in, const rs_sample cubic[4], float x,
                      float step, size_t count);
    /* branch_p[i] = sum_k filter->at[p][k] in[i - k], for i < count: a multiple of
     * RS_WIDEST_VECTOR. Here and below, real and imaginary parts have arrays of their own. */
    void (*filter_branches)(rs_farrow_branches *branches, const float *in_re, const float *in_im,
                            const rs_farrow *filter, size_t count);
    /* out[i] += gain(i) sum_p branch_p[first + i] (fraction(i) - 1/2)^p, for i < count. It adds
     * zeros up to RS_WIDEST_VECTOR before and after. */
    void (*add_path)(float *out_re, float *out_im, const rs_farrow_branches *branches,
                     const rs_delay_ramp *ramp);
    /* Copies, and returns the sum of |in[i]|^2. */
    double (*copy_with_energy)(rs_sample *out, const rs_sample *in, size_t count);
} rs_kernels;

extern const rs_kernels rs_kernels_portable, rs_kernels_avx2, rs_kernels_avx512;

static inline const rs_kernels *rs_kernels_of(rs_vector_path path)
{
#ifdef __x86_64__
    if (path != RS_PORTABLE)
        return path == RS_AVX512 ? &rs_kernels_avx512 : &rs_kernels_avx2;
#endif
    (void)path;
    return &rs_kernels_portable;
}

static inline const rs_kernels *rs_kernels_in_use(void)
{
    return rs_kernels_of(rs_vector_path_in_use());
}

#endif
