/* Vector instructions, chosen at run time from one copy of a loop's source. */
#ifndef RELAYSIM_VECTOR_H
#define RELAYSIM_VECTOR_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

typedef enum rs_vector_path { RS_PORTABLE, RS_AVX2, RS_AVX512 } rs_vector_path;

/* The widest path that this processor has, or a narrower one named by the environment variable
 * RELAYSIM_VECTOR (portable, avx2, avx512). It is fixed when the library loads. */
RS_API rs_vector_path rs_vector_path_in_use(void) __attribute__((const));
RS_API const char *rs_vector_path_name(rs_vector_path path);

/* For small helpers called from a vector loop, so that they are compiled for its path. */
#define RS_INLINE static inline __attribute__((always_inline))

/* Defines the static void function `name`, compiled once for each path:
 *
 *     RS_VECTOR_LOOP(scale, (rs_sample *restrict x, float gain, size_t n), (x, gain, n))
 *     {
 *         for (size_t i = 0; i < n; i++)
 *             x[i] *= gain;
 *     }
 */
#ifdef __x86_64__
#define RS_TARGET_AVX2 __attribute__((target("avx2,fma,bmi2,popcnt")))
#ifdef __clang__
#define RS_TARGET_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,fma,bmi2")))
#else
#define RS_TARGET_AVX512                                                                           \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,fma,bmi2,prefer-vector-width=512")))
#endif
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are parenthesised lists
#define RS_VECTOR_LOOP(name, parameters, arguments)                                                \
    RS_INLINE void name##_body parameters;                                                         \
    RS_TARGET_AVX512 static void name##_avx512 parameters                                          \
    {                                                                                              \
        name##_body arguments;                                                                     \
    }                                                                                              \
    RS_TARGET_AVX2 static void name##_avx2 parameters                                              \
    {                                                                                              \
        name##_body arguments;                                                                     \
    }                                                                                              \
    __attribute__((noinline)) static void name##_portable parameters                               \
    {                                                                                              \
        name##_body arguments;                                                                     \
    }                                                                                              \
    static void name parameters                                                                    \
    {                                                                                              \
        const rs_vector_path rs_path_ = rs_vector_path_in_use();                                   \
        (rs_path_ == RS_AVX512 ? name##_avx512                                                     \
         : rs_path_ == RS_AVX2 ? name##_avx2                                                       \
                               : name##_portable) arguments;                                       \
    }                                                                                              \
    RS_INLINE void name##_body parameters
// NOLINTEND(bugprone-macro-parentheses)
#else
#define RS_VECTOR_LOOP(name, parameters, arguments) static void name parameters
#endif

RS_END_DECLS
#endif
