#include "phy/medium/inbox.h"

#include <assert.h>

bool rs_inbox_add(rs_inbox *inbox, const rs_incoming *item, int64_t earliest)
{
    assert(!rs_span_is_empty(item->span));
    while (inbox->first < inbox->end && inbox->items[inbox->first].span.end <= earliest)
        inbox->first++;
    const size_t count = inbox->end - inbox->first;
    if (inbox->first >= count) {
        inbox->longest = 0;
        for (size_t i = 0; i < count; i++) {
            const rs_span span = (inbox->items[i] = inbox->items[inbox->first + i]).span;
            inbox->longest = RS_MAX(inbox->longest, span.end - span.start);
        }
        inbox->first = 0;
        inbox->end = count;
    }
    if (!RS_RESERVE(inbox->items, inbox->capacity, inbox->end + 1))
        return false;
    const size_t place =
        inbox->first +
        RS_BISECT(i, count, inbox->items[inbox->first + i].span.start <= item->span.start);
    if (place < inbox->end)
        memmove(inbox->items + place + 1, inbox->items + place,
                (inbox->end - place) * sizeof *item);
    inbox->items[place] = *item;
    inbox->end++;
    inbox->longest = RS_MAX(inbox->longest, item->span.end - item->span.start);
    return true;
}
