/* The receiver of a direction. It acts on the frames that it finds; the copies only label them. */
#include "core/array.h"
#include "mac/link/direction.h"
#include "mac/routing/forwarder.h"

static void ack_returns(void *context)
{
    rs_direction *direction = context;
    const rs_returning_ack *returning = rs_ring_at(&direction->returns, 0);
    rs_arq_acknowledge(&direction->arq, &returning->ack);
    rs_ring_pop(&direction->returns);
    direction->changed.handler(direction->changed.context);
}

static void return_ack(rs_direction *direction, double delay_s)
{
    rs_mac_run *run = direction->run;
    rs_returning_ack returning = {.arrival = rs_time_after(rs_run_now(run), delay_s)};
    const rs_returning_ack *before = rs_ring_newest(&direction->returns);
    if (before)
        returning.arrival = RS_MAX(returning.arrival, before->arrival);
    rs_arq_write_ack(&direction->reorder, &returning.ack);
    /* It counts as received, so it goes ahead of a time-out at the same instant. */
    if (rs_run_allocated(run, rs_ring_push(&direction->returns, &returning)))
        rs_run_schedule(run, returning.arrival, RS_PRIORITY_WINDOW, ack_returns, direction);
}

static rs_receipt label(rs_direction *direction, const rs_frame_times *times,
                        const rs_found_frame *found)
{
    const size_t index =
        rs_ring_search(&direction->copies, offsetof(rs_copy, first_bit), found->first_bit);
    rs_copy *copy = index < direction->copies.count ? rs_ring_at(&direction->copies, index) : NULL;
    if (copy && copy->first_bit != found->first_bit)
        copy = NULL;
    if (copy) {
        copy->found = true;
        copy->passed = found->valid;
    }
    if (!found->valid)
        return (rs_receipt){0};
    rs_receipt receipt = {.damaged = !copy || copy->digest != found->digest};
    ++*(receipt.damaged ? &direction->totals.undetected : &direction->totals.intact);
    if (!copy || !found->frame.has_data)
        return receipt;

    receipt.hop = copy->hop;
    copy->hop = NULL;
    receipt.routed = found->frame.routed;
    receipt.readable =
        receipt.routed && rs_route_header_parse(direction->run, found->frame.payload,
                                                found->frame.payload_bytes, &receipt.header);
    receipt.access = times->total_waited - copy->total_waited;
    const rs_time under_way = rs_run_now(direction->run) - copy->start - receipt.access;
    receipt.propagation = RS_MIN(rs_time_after(0, times->travel_s), under_way);
    receipt.transmission = under_way - receipt.propagation;
    return receipt;
}

/* Returns whether the frame wants an acknowledgement. */
static bool act_on(rs_direction *direction, const rs_mac_frame *frame, const rs_receipt *receipt)
{
    if (frame->has_ack && rs_acks_in_band(direction->mac))
        rs_arq_acknowledge(&direction->opposite->arq, &frame->ack);
    if (direction->mac->arq != RS_ARQ_NONE && direction->has_flows && frame->wants_ack) {
        rs_arq_accept(&direction->reorder, frame, receipt);
        return true;
    }
    rs_forwarder_accept(direction->run->forwarder, receipt, &direction->totals);
    return false;
}

static void retire_copies(rs_direction *direction)
{
    for (const rs_copy *copy; (copy = rs_ring_oldest(&direction->copies));) {
        if (copy->end_bit > direction->received_bits)
            return;
        direction->totals.missed += !copy->found;
        direction->totals.detected += copy->found && !copy->passed;
        if (copy->hop && direction->mac->arq == RS_ARQ_NONE)
            rs_ledger_lose(direction->run->ledger, copy->hop,
                           copy->found ? RS_FATE_DETECTED : RS_FATE_MISSED);
        else if (copy->hop)
            rs_ledger_release(direction->run->ledger, copy->hop);
        rs_ring_pop(&direction->copies);
    }
}

void rs_direction_receive(rs_direction *direction, const rs_frame_times *times,
                          const rs_decisions *decisions)
{
    direction->received_bits += (int64_t)decisions->count;
    if (!direction->framer ||
        !rs_run_allocated(direction->run, rs_framer_feed(direction->framer, decisions->bits,
                                                         decisions->ratios, decisions->count)))
        return;
    bool heard = false, must_answer = false;
    for (rs_found_frame found; rs_framer_find(direction->framer, &found);) {
        const rs_receipt receipt = label(direction, times, &found);
        if (found.valid)
            must_answer |= act_on(direction, &found.frame, &receipt);
        heard |= found.valid;
    }
    retire_copies(direction);
    if (must_answer && rs_acks_in_band(direction->mac))
        direction->opposite->owes_ack = true;
    else if (must_answer)
        return_ack(direction, times->return_s);
    if (heard)
        direction->changed.handler(direction->changed.context);
}
