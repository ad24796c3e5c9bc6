/* Small helpers for arrays. */
#ifndef RS_CORE_ARRAY_H
#define RS_CORE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define RS_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define RS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define RS_MAX(a, b) ((a) > (b) ? (a) : (b))

/* By bisection, the number of indices below `count` for which `before` holds. That is an expression
 * in the variable named by `index`, and must hold for a leading run of them only. */
// NOLINTBEGIN(bugprone-macro-parentheses): `index` is declared
#define RS_BISECT(index, count, before)                                                            \
    __extension__({                                                                                \
        size_t low_ = 0, high_ = (count);                                                          \
        while (low_ < high_) {                                                                     \
            const size_t index = low_ + (high_ - low_) / 2;                                        \
            if (before)                                                                            \
                low_ = index + 1;                                                                  \
            else                                                                                   \
                high_ = index;                                                                     \
        }                                                                                          \
        low_;                                                                                      \
    })
// NOLINTEND(bugprone-macro-parentheses)

/* Makes room for `needed` items in the malloc'd array that *items_address points to, keeping its
 * contents. False when out of memory; the array is then unchanged. */
bool rs_array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size);

// NOLINTBEGIN(bugprone-sizeof-expression): the items may be pointers
#define RS_RESERVE(items, capacity, needed)                                                        \
    ((needed) <= (capacity) ||                                                                     \
     rs_array_grow(&(items), &(capacity), (needed), sizeof(__typeof__(*(items)))))
// NOLINTEND(bugprone-sizeof-expression)

#endif
