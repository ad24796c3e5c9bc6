/* What every public header needs: the export mark, C linkage and the sample type. */
#ifndef RELAYSIM_API_H
#define RELAYSIM_API_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RS_API __attribute__((visibility("default")))
#define RS_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* rs_sample is one complex baseband sample: I, then Q. */
#ifdef __cplusplus
#include <complex>
typedef std::complex<float> rs_sample;
typedef std::complex<double> rs_complex;
#define RS_BEGIN_DECLS extern "C" {
#define RS_END_DECLS }
#else
#include <complex.h>
typedef float _Complex rs_sample;
typedef double _Complex rs_complex;
#define RS_BEGIN_DECLS
#define RS_END_DECLS
#ifndef CMPLXF /* glibc hides these from clang */
#define CMPLXF(re, im) __builtin_complex((float)(re), (float)(im))
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif
/* |z|^2 without the root of cabs and cabsf, and inlined into vector loops. C++ has std::norm. */
static inline __attribute__((always_inline)) double rs_abs2(rs_complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}
static inline __attribute__((always_inline)) float rs_abs2f(rs_sample z)
{
    return crealf(z) * crealf(z) + cimagf(z) * cimagf(z);
}
#endif

#define RS_PI 3.14159265358979323846

RS_BEGIN_DECLS

/* The library's version, such as "1.0.0". */
RS_API const char *rs_version(void);

RS_END_DECLS
#endif
