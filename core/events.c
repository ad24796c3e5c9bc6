/* A 4-ary heap of 128-bit keys: time, priority, order of scheduling, slot of the handler.
 * The root stays as a hole while its handler runs, so the usual "one event schedules the next"
 * costs one sift instead of two. */
#include "core/events.h"

#include <assert.h>
#include <stdlib.h>

__extension__ typedef unsigned __int128 event_key;

enum { SLOT_BITS = 22, ORDER_BITS = 40, ARITY = 4, FIRST_CAPACITY = 64 };
#define SLOT_MASK ((UINT64_C(1) << SLOT_BITS) - 1)
#define NO_KEY (~(event_key)0)

typedef struct event_slot {
    rs_event_id id; /* 0 once run or cancelled */
    rs_event_handler handler;
    void *context;
    size_t next_free;
} event_slot;

struct rs_events {
    event_key *heap; /* padded with NO_KEY, so that every parent has four children */
    event_slot *slots;
    size_t count, capacity, free_slot;
    bool root_is_hole, stopped;
    uint64_t order;
    rs_time now;
    volatile uint64_t *heartbeat;
    rs_error failure;
};

static bool grow(rs_events *events)
{
    const size_t old = events->capacity, capacity = old ? 2 * old : FIRST_CAPACITY;
    if (capacity > SLOT_MASK + 1)
        return false;
    event_key *heap = realloc(events->heap, (capacity + ARITY) * sizeof *heap);
    if (!heap)
        return false;
    events->heap = heap;
    event_slot *slots = realloc(events->slots, capacity * sizeof *slots);
    if (!slots)
        return false;
    events->slots = slots;
    for (size_t i = old; i < capacity + ARITY; i++)
        heap[i] = NO_KEY;
    for (size_t i = old; i < capacity; i++)
        slots[i] = (event_slot){.next_free = i + 1};
    events->capacity = capacity;
    return true;
}

rs_events *rs_events_create(void)
{
    rs_events *events = calloc(1, sizeof *events);
    if (events && !grow(events)) {
        rs_events_destroy(events);
        return NULL;
    }
    return events;
}

void rs_events_destroy(rs_events *events)
{
    if (!events)
        return;
    free(events->heap);
    free(events->slots);
    free(events);
}

static void sift_up(event_key *heap, size_t hole, event_key key)
{
    while (hole > 0 && key < heap[(hole - 1) / ARITY]) {
        heap[hole] = heap[(hole - 1) / ARITY];
        hole = (hole - 1) / ARITY;
    }
    heap[hole] = key;
}

/* Sinks the hole to a leaf without a data-dependent branch, then lets the key rise. */
static void replace_root(event_key *heap, size_t count, event_key key)
{
    size_t hole = 0;
    for (size_t child = 1; child < count; child = ARITY * hole + 1) {
        const size_t left = child + (heap[child + 1] < heap[child]);
        const size_t right = child + 2 + (heap[child + 3] < heap[child + 2]);
        const size_t least = left + ((right - left) & -(size_t)(heap[right] < heap[left]));
        heap[hole] = heap[least];
        hole = least;
    }
    sift_up(heap, hole, key);
}

static void close_hole(rs_events *events)
{
    const event_key last = events->heap[--events->count];
    events->heap[events->count] = NO_KEY;
    if (events->count > 0)
        replace_root(events->heap, events->count, last);
    events->root_is_hole = false;
}

__attribute__((cold)) static rs_event_id refuse(rs_events *events, const char *reason)
{
    rs_error err;
    rs_error_set(&err, RS_EINPUT, "at %.9g s: %s", (double)events->now / RS_SECOND, reason);
    rs_events_fail(events, &err);
    return 0;
}

rs_event_id rs_events_schedule(rs_events *events, rs_time at, rs_priority priority,
                               rs_event_handler handler, void *context)
{
    if (at < events->now)
        return refuse(events, "an event was scheduled in the past");
    if (at > RS_TIME_MAX)
        return refuse(events, "an event lies beyond the 106 days that the clock can count");
    if (++events->order >> ORDER_BITS)
        return refuse(events, "a replication cannot hold more than 2^40 events");
    if (events->free_slot == events->capacity && !grow(events))
        return refuse(events, "no room for more pending events");

    const size_t index = events->free_slot;
    const rs_event_id id =
        (uint64_t)priority << (ORDER_BITS + SLOT_BITS) | events->order << SLOT_BITS | index;
    events->free_slot = events->slots[index].next_free;
    events->slots[index] = (event_slot){.id = id, .handler = handler, .context = context};

    const event_key key = (event_key)(uint64_t)at << 64 | id;
    if (events->root_is_hole) {
        events->root_is_hole = false;
        replace_root(events->heap, events->count, key);
    } else {
        sift_up(events->heap, events->count++, key);
    }
    return id;
}

bool rs_events_cancel(rs_events *events, rs_event_id id)
{
    const size_t index = id & SLOT_MASK;
    if (id == 0 || index >= events->capacity || events->slots[index].id != id)
        return false;
    events->slots[index].id = 0; /* its key is dropped when it reaches the root */
    return true;
}

static void free_slot(rs_events *events, size_t index)
{
    events->slots[index].id = 0;
    events->slots[index].next_free = events->free_slot;
    events->free_slot = index;
}

rs_status rs_events_run(rs_events *events, rs_time until, rs_error *err)
{
    assert(!events->root_is_hole); /* not from a handler */
    events->stopped = rs_events_failed(events);
    while (events->count > 0 && !events->stopped) {
        const rs_time at = (rs_time)(events->heap[0] >> 64);
        if (at > until)
            break;
        const size_t index = (uint64_t)events->heap[0] & SLOT_MASK;
        const event_slot event = events->slots[index];
        free_slot(events, index);
        events->root_is_hole = true;
        if (event.id != 0) {
            if (events->heartbeat && at != events->now)
                ++*events->heartbeat;
            events->now = at;
            event.handler(event.context);
        }
        if (events->root_is_hole)
            close_hole(events);
    }
    if (rs_events_failed(events))
        *err = events->failure;
    return events->failure.status;
}

void rs_events_rewind(rs_events *events)
{
    assert(!events->root_is_hole);
    while (events->count > 0) {
        free_slot(events, (uint64_t)events->heap[--events->count] & SLOT_MASK);
        events->heap[events->count] = NO_KEY;
    }
    events->now = 0;
}

rs_time rs_events_now(const rs_events *events)
{
    return events->now;
}

void rs_events_stop(rs_events *events)
{
    events->stopped = true;
}

void rs_events_fail(rs_events *events, const rs_error *cause)
{
    assert(cause->status != RS_OK);
    if (!rs_events_failed(events))
        events->failure = *cause;
    events->stopped = true;
}

void rs_events_count_into(rs_events *events, volatile uint64_t *heartbeat)
{
    events->heartbeat = heartbeat;
}

bool rs_events_stopped(const rs_events *events)
{
    return events->stopped;
}

bool rs_events_failed(const rs_events *events)
{
    return events->failure.status != RS_OK;
}
