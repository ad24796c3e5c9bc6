/* Times and lengths in whole samples. */
#ifndef PLUGINS_COMMON_TIMES_H
#define PLUGINS_COMMON_TIMES_H

#include <stdint.h>

static inline int64_t max64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline int64_t min64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

#endif
