#include "core/array.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool rs_array_grow(void *items_address, size_t *capacity, size_t needed, size_t item_size)
{
    assert(needed > *capacity && item_size > 0);
    const size_t grown = RS_MAX(needed, *capacity + *capacity / 2 + 8);
    void *items;
    memcpy(&items, items_address, sizeof items);
    items = reallocarray(items, grown, item_size);
    if (!items)
        return false;
    memcpy(items_address, &items, sizeof items);
    *capacity = grown;
    return true;
}
