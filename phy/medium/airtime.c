#include "phy/medium/airtime.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

typedef struct rs_booked_span booked;

/* Takes out what lies before `now`, and returns its length. */
static int64_t settle(rs_booked_spans *list, int64_t now, double *energy)
{
    int64_t length = 0;
    size_t over = 0;
    for (size_t i = 0; i < list->count && list->items[i].span.start < now; i++) {
        booked *item = &list->items[i];
        const int64_t past = RS_MIN(item->span.end, now) - item->span.start;
        const int64_t whole = item->span.end - item->span.start;
        const double spent =
            past == whole ? item->energy : item->energy * (double)past / (double)whole;
        length += past;
        *energy += spent;
        item->energy -= spent;
        item->span.start += past;
        over += item->span.start == item->span.end;
    }
    list->count -= over;
    if (over > 0)
        memmove(list->items, list->items + over, list->count * sizeof *list->items);
    return length;
}

/* Adds to both[full_duplex] the time before `now` that is in a send of that kind and in a listen.
 */
static void overlap(const rs_booked_spans *sends, const rs_booked_spans *listens, int64_t now,
                    int64_t both[2])
{
    for (size_t s = 0, l = 0; s < sends->count && l < listens->count;) {
        const booked *send = &sends->items[s], *listen = &listens->items[l];
        const int64_t end = RS_MIN(now, RS_MIN(send->span.end, listen->span.end));
        both[send->full_duplex] += RS_MAX(end - RS_MAX(send->span.start, listen->span.start), 0);
        ++*(send->span.end < listen->span.end ? &s : &l);
    }
}

void rs_airtime_settle(rs_airtime *airtime, int64_t now)
{
    int64_t all[2] = {0}, deafened[2] = {0};
    overlap(&airtime->sends, &airtime->listens, now, all);
    overlap(&airtime->sends, &airtime->deafened, now, deafened);
    airtime->deaf += all[false] + deafened[true];
    airtime->duplex += all[true] - deafened[true];
    settle(&airtime->deafened, now, &airtime->energy);
    airtime->sent += settle(&airtime->sends, now, &airtime->energy);
    airtime->listened += settle(&airtime->listens, now, &airtime->energy);
    airtime->settle_at =
        2 * (airtime->sends.count + airtime->listens.count + airtime->deafened.count) + 64;
}

static inline bool make_room(rs_airtime *airtime, rs_booked_spans *list, int64_t now)
{
    if (airtime->sends.count + airtime->listens.count + airtime->deafened.count >=
        airtime->settle_at)
        rs_airtime_settle(airtime, now);
    return RS_RESERVE(list->items, list->capacity, list->count + 1);
}

bool rs_airtime_send(rs_airtime *airtime, int64_t now, rs_span span, double energy,
                     bool full_duplex)
{
    rs_booked_spans *list = &airtime->sends;
    if (!make_room(airtime, list, now))
        return false;
    assert(span.start >= now);
    assert(list->count == 0 || span.start >= list->items[list->count - 1].span.end);
    list->items[list->count++] = (booked){span, energy, full_duplex};
    return true;
}

static bool join(rs_airtime *airtime, rs_booked_spans *list, int64_t now, rs_span span)
{
    if (!make_room(airtime, list, now))
        return false;
    assert(list->items && span.start >= now);
    booked *last = list->count > 0 ? &list->items[list->count - 1] : NULL;
    if (last && span.start >= last->span.start && span.start <= last->span.end) {
        last->span.end = RS_MAX(last->span.end, span.end);
        return true;
    }
    /* It takes the place of the spans from `first` up to `after`, which it meets. */
    size_t after = list->count;
    while (after > 0 && list->items[after - 1].span.start > span.end)
        after--;
    size_t first = after;
    for (; first > 0 && list->items[first - 1].span.end >= span.start; first--) {
        const rs_span met = list->items[first - 1].span;
        span = (rs_span){RS_MIN(span.start, met.start), RS_MAX(span.end, met.end)};
    }
    if (after < list->count)
        memmove(list->items + first + 1, list->items + after,
                (list->count - after) * sizeof *list->items);
    list->items[first] = (booked){.span = span};
    list->count += first + 1 - after;
    return true;
}

bool rs_airtime_listen(rs_airtime *airtime, int64_t now, rs_span span, bool always_deafened)
{
    return join(airtime, &airtime->listens, now, span) &&
           (!always_deafened || join(airtime, &airtime->deafened, now, span));
}

void rs_airtime_free(rs_airtime *airtime)
{
    free(airtime->sends.items);
    free(airtime->listens.items);
    free(airtime->deafened.items);
}
