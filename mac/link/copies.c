#include "mac/link/copies.h"

#include "core/array.h"

rs_receipt rs_copies_match(rs_copies *copies, const rs_frame_times *times,
                           const rs_found_frame *found)
{
    const size_t index =
        rs_ring_search(&copies->sent, offsetof(rs_copy, first_bit), found->first_bit);
    rs_copy *copy = index < copies->sent.count ? rs_ring_at(&copies->sent, index) : NULL;
    if (copy && copy->first_bit != found->first_bit)
        copy = NULL;
    if (copy) {
        copy->found = true;
        copy->passed = found->valid;
    }
    if (!found->valid)
        return (rs_receipt){0};
    rs_receipt receipt = {.damaged = !copy || copy->digest != found->digest};
    ++*(receipt.damaged ? &copies->totals->undetected : &copies->totals->intact);
    if (!copy || !found->frame.has_data)
        return receipt;

    receipt.hop = copy->hop;
    copy->hop = NULL;
    receipt.routed = found->frame.routed;
    receipt.readable =
        receipt.routed && rs_route_header_parse(copies->run, found->frame.payload,
                                                found->frame.payload_bytes, &receipt.header);
    receipt.access = times->total_waited - copy->total_waited;
    const rs_time under_way = rs_run_now(copies->run) - copy->start - receipt.access;
    receipt.propagation = RS_MIN(rs_time_after(0, times->travel_s), under_way);
    receipt.transmission = under_way - receipt.propagation;
    return receipt;
}

void rs_copies_retire(rs_copies *copies, int64_t received_bits)
{
    for (const rs_copy *copy; (copy = rs_ring_oldest(&copies->sent));) {
        if (copy->end_bit > received_bits)
            return;
        copies->totals->missed += !copy->found;
        copies->totals->detected += copy->found && !copy->passed;
        if (copy->hop && !copies->retransmitted)
            rs_ledger_lose(copies->run->ledger, copy->hop,
                           copy->found ? RS_FATE_DETECTED : RS_FATE_MISSED);
        else if (copy->hop)
            rs_ledger_release(copies->run->ledger, copy->hop);
        rs_ring_pop(&copies->sent);
    }
}
