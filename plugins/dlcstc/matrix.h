/* Complex matrices in double, laid out so that loops along a row become vector instructions. */
#ifndef DLC_MATRIX_H
#define DLC_MATRIX_H

#include <relaysim/vector.h>

enum { DLC_CHUNK = 4 };

typedef struct dlc_chunk {
    double re[DLC_CHUNK], im[DLC_CHUNK];
} dlc_chunk;

/* Where a row may be other than zero; `end` is excluded. {SIZE_MAX, 0} if nowhere. */
typedef struct dlc_extent {
    size_t first, end;
} dlc_extent;

/* Row n is what a window holds in answer to the nth of some independent inputs. */
typedef struct dlc_responses {
    dlc_chunk *chunks;
    dlc_extent *extents;
    size_t count, stride; /* rows, and chunks in each */
    double variance;      /* of each input */
} dlc_responses;

RS_INLINE size_t dlc_chunks(size_t entries)
{
    return (entries + DLC_CHUNK - 1) / DLC_CHUNK;
}

RS_INLINE rs_complex dlc_get(const dlc_chunk *row, size_t i)
{
    return CMPLX(row[i / DLC_CHUNK].re[i % DLC_CHUNK], row[i / DLC_CHUNK].im[i % DLC_CHUNK]);
}

RS_INLINE void dlc_set(dlc_chunk *row, size_t i, rs_complex z)
{
    row[i / DLC_CHUNK].re[i % DLC_CHUNK] = creal(z);
    row[i / DLC_CHUNK].im[i % DLC_CHUNK] = cimag(z);
}

/* out += gain in */
RS_INLINE void dlc_add_scaled(dlc_chunk *restrict out, rs_complex gain,
                              const dlc_chunk *restrict in)
{
    const double re = creal(gain), im = cimag(gain);
#pragma omp simd
    for (int i = 0; i < DLC_CHUNK; i++) {
        out->re[i] = out->re[i] + re * in->re[i] - im * in->im[i];
        out->im[i] = out->im[i] + re * in->im[i] + im * in->re[i];
    }
}

RS_INLINE void dlc_scale(dlc_chunk *chunk, double gain)
{
#pragma omp simd
    for (int i = 0; i < DLC_CHUNK; i++) {
        chunk->re[i] *= gain;
        chunk->im[i] *= gain;
    }
}

#endif
