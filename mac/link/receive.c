/* The receiver of a direction. It acts only on the frames that it finds. */
#include "core/array.h"
#include "mac/link/direction.h"
#include "mac/routing/forwarder.h"

static void ack_returns(void *context)
{
    rs_direction *direction = context;
    const rs_returning_ack *returning = rs_ring_at(&direction->rx.returns, 0);
    rs_arq_acknowledge(&direction->tx.arq, &returning->ack);
    rs_ring_pop(&direction->rx.returns);
    direction->changed.handler(direction->changed.context);
}

static void return_ack(rs_direction *direction, double delay_s)
{
    rs_mac_run *run = direction->run;
    rs_returning_ack returning = {.arrival = rs_time_after(rs_run_now(run), delay_s)};
    const rs_returning_ack *before = rs_ring_newest(&direction->rx.returns);
    if (before)
        returning.arrival = RS_MAX(returning.arrival, before->arrival);
    rs_arq_write_ack(&direction->rx.arq, &returning.ack);
    /* It counts as received, so it goes ahead of a time-out at the same instant. */
    if (rs_run_allocated(run, rs_ring_push(&direction->rx.returns, &returning)))
        rs_run_schedule(run, returning.arrival, RS_PRIORITY_WINDOW, ack_returns, direction);
}

/* Returns whether the frame wants an acknowledgement. */
static bool act_on(rs_direction *direction, const rs_mac_frame *frame, const rs_receipt *receipt)
{
    if (frame->has_ack && rs_acks_in_band(direction->mac))
        rs_arq_acknowledge(&direction->opposite->tx.arq, &frame->ack);
    if (direction->mac->arq != RS_ARQ_NONE && direction->has_flows && frame->wants_ack) {
        rs_arq_accept(&direction->rx.arq, frame, receipt);
        return true;
    }
    rs_forwarder_accept(direction->run->forwarder, receipt, &direction->totals);
    return false;
}

void rs_direction_receive(rs_direction *direction, const rs_frame_times *times,
                          const rs_decisions *decisions)
{
    direction->rx.received_bits += (int64_t)decisions->count;
    if (!direction->framer ||
        !rs_run_allocated(direction->run, rs_framer_feed(direction->framer, decisions->bits,
                                                         decisions->ratios, decisions->count)))
        return;
    bool heard = false, must_answer = false;
    for (rs_found_frame found; rs_framer_find(direction->framer, &found);) {
        const rs_receipt receipt = rs_copies_match(&direction->copies, times, &found);
        if (found.valid)
            must_answer |= act_on(direction, &found.frame, &receipt);
        heard |= found.valid;
    }
    rs_copies_retire(&direction->copies, direction->rx.received_bits);
    if (must_answer && rs_acks_in_band(direction->mac))
        direction->opposite->tx.owes_ack = true;
    else if (must_answer)
        return_ack(direction, times->return_s);
    if (heard)
        direction->changed.handler(direction->changed.context);
}
