/* Vectors of the width that this file is being compiled for, and the few operations on them that
 * C's operators lack. A vector of floats holds PAIRS interleaved complex samples. */
#ifndef RS_CORE_SIMD_H
#define RS_CORE_SIMD_H

#include <relaysim/vector.h>

#include <math.h>
#include <string.h>

#if defined(RS_BUILD_AVX512)
#include <immintrin.h>
#define WIDTH 16
#define EACH_PAIR(f) f(0), f(1), f(2), f(3), f(4), f(5), f(6), f(7)
#elif defined(RS_BUILD_AVX2)
#include <immintrin.h>
#define WIDTH 8
#define EACH_PAIR(f) f(0), f(1), f(2), f(3)
#else
#define WIDTH 4
#define EACH_PAIR(f) f(0), f(1)
#endif
static const size_t PAIRS = WIDTH / 2;

typedef float floats __attribute__((vector_size(4 * WIDTH)));
typedef int32_t ints __attribute__((vector_size(4 * WIDTH)));
typedef uint32_t words __attribute__((vector_size(4 * WIDTH)));

#define PAIR_IN_ORDER(i) 2 * (i), 2 * (i) + 1
#define PAIR_SWAPPED(i) 2 * (i) + 1, 2 * (i)
#define PAIR_REAL(i) 2 * (i), 2 * (i)
#define PAIR_IMAGINARY(i) 2 * (i) + 1, 2 * (i) + 1
#define PAIR_ZIPPED_LOW(i) (i), (i) + WIDTH
#define PAIR_ZIPPED_HIGH(i) (i) + WIDTH / 2, (i) + WIDTH + WIDTH / 2
#define PAIR_REALS(i) 4 * (i), 4 * (i) + 2
#define PAIR_IMAGINARIES(i) 4 * (i) + 1, 4 * (i) + 3
#define PAIR_NUMBER(i) (i), (i)
#define PAIR_SIGNS(i) -1, 1
#define SHUFFLE(a, b, pattern) __builtin_shufflevector(a, b, EACH_PAIR(pattern))

RS_INLINE floats load(const void *from)
{
    floats v;
    memcpy(&v, from, sizeof v);
#if defined(RS_BUILD_AVX512) || defined(RS_BUILD_AVX2)
    __asm__("" : "+v"(v)); /* or GCC loads it again for each use, mostly across a cache line */
#endif
    return v;
}

RS_INLINE void store(void *to, floats v)
{
    memcpy(to, &v, sizeof v);
}

/* The same for fewer than PAIRS samples; the rest of the vector is zero. */
RS_INLINE floats load_some(const rs_sample *from, size_t count)
{
#if defined(RS_BUILD_AVX512)
    return _mm512_maskz_loadu_ps((__mmask16)((1U << 2 * count) - 1), from);
#elif defined(RS_BUILD_AVX2)
    const ints mask = (ints){EACH_PAIR(PAIR_NUMBER)} < (int32_t)count;
    return _mm256_maskload_ps((const float *)from, (__m256i)mask);
#else
    (void)count;
    return (floats){crealf(*from), cimagf(*from)};
#endif
}

RS_INLINE void store_some(rs_sample *to, floats v, size_t count)
{
#if defined(RS_BUILD_AVX512)
    _mm512_mask_storeu_ps(to, (__mmask16)((1U << 2 * count) - 1), v);
#else
    for (size_t i = 0; i < count; i++)
        to[i] = CMPLXF(v[2 * i], v[2 * i + 1]);
#endif
}

RS_INLINE floats repeat(rs_sample z)
{
    typedef int64_t pairs __attribute__((vector_size(4 * WIDTH)));
    int64_t both;
    memcpy(&both, &z, sizeof both);
    return (floats)((pairs){0} + both);
}

RS_INLINE floats times_j(floats x)
{
    return SHUFFLE(x, x, PAIR_SWAPPED) * (floats){EACH_PAIR(PAIR_SIGNS)};
}

RS_INLINE floats complex_product(floats a, floats b)
{
    return SHUFFLE(a, a, PAIR_REAL) * b + SHUFFLE(a, a, PAIR_IMAGINARY) * times_j(b);
}

/* WIDTH samples with their parts apart, so that a product needs no shuffle. */
typedef struct split {
    floats re, im;
} split;

RS_INLINE split split_repeat(rs_sample z)
{
    return (split){crealf(z) - (floats){0}, cimagf(z) - (floats){0}};
}

RS_INLINE split split_product(split a, split b)
{
    return (split){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Whether any word of a or b is at least `bound`. */
RS_INLINE bool either_reaches(words a, words b, uint32_t bound)
{
#if defined(RS_BUILD_AVX512)
    return _mm512_cmpge_epu32_mask(_mm512_max_epu32((__m512i)a, (__m512i)b),
                                   (__m512i)((words){0} + bound));
#elif defined(RS_BUILD_AVX2)
    return _mm256_movemask_ps((__m256)((words)_mm256_max_epu32((__m256i)a, (__m256i)b) >= bound));
#else
    typedef int64_t pairs __attribute__((vector_size(4 * WIDTH)));
    const pairs reached = (pairs)((a >= bound) | (b >= bound));
    return reached[0] | reached[1];
#endif
}

RS_INLINE floats square_root(floats x)
{
    for (int i = 0; i < WIDTH; i++) /* becomes one instruction */
        x[i] = sqrtf(x[i]);
    return x;
}

#endif
