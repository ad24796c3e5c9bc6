#include "core/vector.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* Written once, before main, so they are constants of the process. */
static rs_vector_path path_in_use;
static char unknown_name[64];

static rs_vector_path widest_path(void)
{
#ifdef __x86_64__
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
        !__builtin_cpu_supports("bmi2"))
        return RS_PORTABLE;
    if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512bw") ||
        !__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl"))
        return RS_AVX2;
    return RS_AVX512;
#else
    return RS_PORTABLE;
#endif
}

__attribute__((constructor)) static void choose_path(void)
{
    const char *wanted = getenv("RELAYSIM_VECTOR");
    path_in_use = widest_path();
    if (!wanted)
        return;
    for (rs_vector_path path = RS_PORTABLE; path <= RS_AVX512; path++)
        if (strcasecmp(wanted, rs_vector_path_name(path)) == 0) {
            path_in_use = path < path_in_use ? path : path_in_use;
            return;
        }
    snprintf(unknown_name, sizeof unknown_name, "%s", wanted);
}

rs_status rs_vector_path_check(rs_error *err)
{
    if (!*unknown_name)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT, "RELAYSIM_VECTOR is \"%s\"; expected portable, avx2 or avx512",
                   unknown_name);
}

rs_vector_path rs_vector_path_in_use(void)
{
    return path_in_use;
}

const char *rs_vector_path_name(rs_vector_path path)
{
    return path == RS_AVX512 ? "avx512" : path == RS_AVX2 ? "avx2" : "portable";
}
