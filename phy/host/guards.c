/* A scheme's memory in a checked run. Each block is an allocation of its own between two guards,
 * with room behind it in which an overrun does no harm until it is reported. Under valgrind or
 * AddressSanitizer it has its exact size, so that they stop at the very line. */
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "phy/host/host.h"

enum { GUARD = 64, LEAST_ROOM = 1 << 16, MOST_ROOM = 1 << 24 }; /* bytes */
/* As floats, the first is a small number that any arithmetic changes, and the second is NaN. */
enum { GUARD_BYTE = 0xA5, UNWRITTEN_BYTE = 0xFF };

struct host_allocation {
    host_allocation *earlier;
    host_instance *owner;
    host_memory_kind kind;
    int64_t taken_at; /* in the scheme's time */
    size_t size, guard;
    unsigned char *base; /* [guard][size][guard][room]; NULL once it is given back */
};

static bool is_watched(void)
{
    static _Thread_local int watched = -1;
    if (watched < 0) {
        const char *preloaded = getenv("LD_PRELOAD");
        watched = (preloaded && strstr(preloaded, "vgpreload_memcheck")) ||
                  dlsym(RTLD_DEFAULT, "__asan_init");
    }
    return watched;
}

void *host_guarded(host_allocation **list, host_instance *owner, host_memory_kind kind, size_t size)
{
    const size_t guard = is_watched() ? 0 : GUARD, lanes = owner ? owner->node.lanes : 1;
    /* Enough for a block whose lanes were forgotten, and whose samples were taken for bytes. */
    const size_t room = guard ? LEAST_ROOM + RS_MIN(size * lanes * 8, MOST_ROOM) : 0;
    host_allocation *block = malloc(sizeof *block);
    void *base;
    if (!block || size > SIZE_MAX / 2 || posix_memalign(&base, 64, guard + size + room) != 0) {
        free(block);
        return NULL;
    }
    *block =
        (host_allocation){*list, owner, kind, owner ? owner->frame->now : 0, size, guard, base};
    *list = block;
    if (guard) {
        memset(block->base, GUARD_BYTE, guard);
        memset(block->base + guard, UNWRITTEN_BYTE, size);
        memset(block->base + guard + size, GUARD_BYTE, guard);
    }
    return block->base + guard;
}

void host_retire_window(host_allocation *list)
{
    while (list->kind != HOST_WINDOW)
        list = list->earlier;
    if (list->guard) {
        memset(list->base + list->guard, UNWRITTEN_BYTE, list->size);
    } else {
        free(list->base);
        list->base = NULL;
    }
}

void host_free_guarded(host_allocation **list)
{
    while (*list) {
        host_allocation *block = *list;
        *list = block->earlier;
        free(block->base);
        free(block);
    }
}

static bool is_intact(const host_allocation *block, size_t offset)
{
    for (size_t i = 0; i < block->guard; i++)
        if (block->base[offset + i] != GUARD_BYTE)
            return false;
    return true;
}

/* Which way the block was overrun, or NULL. */
static const char *overrun(const host_allocation *block)
{
    if (!is_intact(block, block->guard + block->size))
        return "past the end";
    return is_intact(block, 0) ? NULL : "before the start";
}

static void report(const host_allocation *block, const char *where)
{
    const long long at = block->taken_at;
    if (block->kind == HOST_ALLOC)
        host_misuse(block->owner,
                    "it wrote %s of the %zu bytes that rs_alloc gave it at sample %lld", where,
                    block->size, at);
    else if (block->kind == HOST_WINDOW)
        host_misuse(block->owner,
                    "it wrote %s of the window that closed at sample %lld, which holds %zu samples "
                    "over all antennas and lanes",
                    where, at, block->size / sizeof(rs_sample));
    else
        host_misuse(block->owner, "it wrote %s of its %s is %zu", where,
                    block->kind == HOST_STATE ? "state; wiring->state_size"
                                              : "instance; instance_size",
                    block->size);
}

bool host_guards_hold(const host_allocation *list)
{
    for (const host_allocation *block = list; block; block = block->earlier) {
        const char *where = overrun(block);
        if (where) {
            report(block, where);
            return false;
        }
    }
    return true;
}

bool host_schedule_overrun(const host_frame *frame)
{
    return frame->guarded_schedule && overrun(frame->guarded_schedule);
}

bool host_may_read(host_instance *instance, const char *call, const void *start, size_t size)
{
    enum { RECENT = 64 }; /* a frame may have very many */
    const host_allocation *block = instance->frame->guarded_per_use;
    for (int i = 0; block && i < RECENT; i++, block = block->earlier) {
        const uintptr_t offset = (uintptr_t)start - (uintptr_t)block->base - block->guard;
        if (block->base && offset < block->size && size > block->size - offset) {
            host_misuse(instance,
                        "%s would read past the end of %s: %zu bytes over all antennas and lanes, "
                        "where %zu are left",
                        call, block->kind == HOST_WINDOW ? "a window" : "an rs_alloc block", size,
                        block->size - offset);
            return false;
        }
    }
    return true;
}
