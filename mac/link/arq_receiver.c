#include "mac/link/arq_receiver.h"

#include <assert.h>

#include "mac/routing/forwarder.h"

typedef struct slot {
    bool filled;
    rs_receipt receipt;
} slot;

rs_arq_receiver rs_arq_receiver_make(rs_mac_run *run, int window, rs_mac_totals *totals)
{
    return (rs_arq_receiver){run, totals, window, RS_FIRST_SEQUENCE, RS_RING_OF(slot)};
}

void rs_arq_receiver_free(rs_arq_receiver *receiver)
{
    rs_ring_free(&receiver->held);
}

/* Moves on by `skip` numbers, and then over every packet that is there. */
static void advance(rs_arq_receiver *receiver, size_t skip)
{
    for (const slot *first; (first = rs_ring_oldest(&receiver->held)); receiver->next++) {
        if (first->filled)
            rs_forwarder_accept(receiver->run->forwarder, &first->receipt, receiver->totals);
        else if (skip == 0)
            break;
        skip -= skip > 0;
        rs_ring_pop(&receiver->held);
    }
    receiver->next = (uint16_t)(receiver->next + skip);
}

static bool keep(rs_arq_receiver *receiver, uint16_t sequence, const rs_receipt *receipt)
{
    const uint16_t ahead = (uint16_t)(sequence - receiver->next);
    if (ahead >= receiver->window)
        return false;
    while (receiver->held.count <= ahead)
        if (!rs_run_allocated(receiver->run, rs_ring_push(&receiver->held, &(slot){0})))
            return false;
    slot *place = rs_ring_at(&receiver->held, ahead);
    if (place->filled)
        return false;
    *place = (slot){true, *receipt};
    return true;
}

void rs_arq_accept(rs_arq_receiver *receiver, const rs_mac_frame *frame, const rs_receipt *receipt)
{
    assert(frame->wants_ack);
    /* The receiver is never more than a window ahead of the sender. So it is behind. */
    if ((uint16_t)(receiver->next - frame->oldest) > receiver->window)
        advance(receiver, (uint16_t)(frame->oldest - receiver->next));
    if (frame->has_data && !keep(receiver, frame->sequence, receipt) && receipt->hop)
        rs_ledger_release(receiver->run->ledger, receipt->hop);
    advance(receiver, 0);
}

void rs_arq_write_ack(const rs_arq_receiver *receiver, rs_ack *ack)
{
    *ack = (rs_ack){.next = receiver->next};
    for (size_t bit = 0; bit + 1 < receiver->held.count; bit++) {
        const slot *place = rs_ring_at(&receiver->held, bit + 1);
        ack->held[bit / 8] |= (uint8_t)(place->filled << bit % 8);
        ack->held_bytes = (uint8_t)(bit / 8 + 1);
    }
}
