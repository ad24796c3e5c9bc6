#include "core/ring.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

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

static int64_t key_at(const rs_ring *ring, size_t index, size_t offset)
{
    int64_t key;
    memcpy(&key, (const char *)rs_ring_at(ring, index) + offset, sizeof key);
    return key;
}

size_t rs_ring_search(const rs_ring *ring, size_t offset, int64_t key)
{
    assert(offset + sizeof key <= ring->item_size);
    return RS_BISECT(i, ring->count, key_at(ring, i, offset) < key);
}

void rs_ring_free(rs_ring *ring)
{
    free(ring->items);
    *ring = (rs_ring){.item_size = ring->item_size};
}
