#include "core/ring.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static bool grow(rs_ring *ring)
{
    const size_t capacity = ring->capacity ? 2 * ring->capacity : 8;
    unsigned char *items = calloc(capacity, ring->item_size);
    if (!items)
        return false;
    for (size_t i = 0; i < ring->count; i++)
        memcpy(items + i * ring->item_size, rs_ring_at(ring, i), ring->item_size);
    free(ring->items);
    ring->items = items;
    ring->first = 0;
    ring->capacity = capacity;
    return true;
}

bool rs_ring_push(rs_ring *ring, const void *item)
{
    assert(ring->item_size > 0);
    if (ring->count == ring->capacity && !grow(ring))
        return false;
    memcpy(rs_ring_at(ring, ring->count++), item, ring->item_size);
    return true;
}

size_t rs_ring_search(const rs_ring *ring, size_t offset, int64_t key)
{
    assert(offset + sizeof key <= ring->item_size);
    size_t low = 0, high = ring->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        int64_t member;
        memcpy(&member, (const char *)rs_ring_at(ring, middle) + offset, sizeof member);
        if (member < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void rs_ring_free(rs_ring *ring)
{
    free(ring->items);
    *ring = (rs_ring){.item_size = ring->item_size};
}
