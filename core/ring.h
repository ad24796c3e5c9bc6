/* A first-in, first-out queue of equal items. It grows when full and never shrinks. */
#ifndef RS_CORE_RING_H
#define RS_CORE_RING_H

#include <relaysim/api.h>

#include <assert.h>

typedef struct rs_ring {
    size_t item_size;
    unsigned char *items;
    size_t first, count, capacity; /* the capacity is a power of two */
} rs_ring;

#define RS_RING_OF(type) ((rs_ring){.item_size = sizeof(type)})

/* Item 0 is the oldest. The pointer lasts until the next push. */
static inline void *rs_ring_at(const rs_ring *ring, size_t index)
{
    return ring->items + ((ring->first + index) & (ring->capacity - 1)) * ring->item_size;
}

/* Both are NULL if the ring is empty. */
static inline void *rs_ring_oldest(const rs_ring *ring)
{
    return ring->count > 0 ? rs_ring_at(ring, 0) : NULL;
}

static inline void *rs_ring_newest(const rs_ring *ring)
{
    return ring->count > 0 ? rs_ring_at(ring, ring->count - 1) : NULL;
}

static inline void rs_ring_pop(rs_ring *ring)
{
    assert(ring->count > 0);
    ring->first++;
    ring->count--;
}

/* Appends a copy. False when out of memory. */
bool rs_ring_push(rs_ring *ring, const void *item);

/* For items in ascending order of the int64_t member at `offset`: the index of the first whose
 * member is at least `key`, or the count. */
size_t rs_ring_search(const rs_ring *ring, size_t offset, int64_t key);

void rs_ring_free(rs_ring *ring);

#endif
