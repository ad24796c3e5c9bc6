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
        const double spent = item->energy * (double)past / (double)rs_span_length(item->span);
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

void rs_airtime_settle(rs_airtime *airtime, int64_t now)
{
    for (size_t s = 0, l = 0; s < airtime->sends.count && l < airtime->listens.count;) {
        const booked *send = &airtime->sends.items[s], *listen = &airtime->listens.items[l];
        const int64_t end = RS_MIN(now, RS_MIN(send->span.end, listen->span.end));
        const int64_t both = end - RS_MAX(send->span.start, listen->span.start);
        *(send->full_duplex ? &airtime->duplex : &airtime->deaf) += RS_MAX(both, 0);
        ++*(send->span.end < listen->span.end ? &s : &l);
    }
    airtime->sent += settle(&airtime->sends, now, &airtime->energy);
    airtime->listened += settle(&airtime->listens, now, &airtime->energy);
    airtime->settle_at = 2 * (airtime->sends.count + airtime->listens.count) + 16;
}

static bool make_room(rs_airtime *airtime, rs_booked_spans *list, int64_t now)
{
    if (airtime->sends.count + airtime->listens.count >= airtime->settle_at)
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

bool rs_airtime_listen(rs_airtime *airtime, int64_t now, rs_span span)
{
    rs_booked_spans *list = &airtime->listens;
    if (!make_room(airtime, list, now))
        return false;
    assert(span.start >= now);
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

void rs_airtime_free(rs_airtime *airtime)
{
    free(airtime->sends.items);
    free(airtime->listens.items);
}
