#include "mac/link/arq_sender.h"

#include <assert.h>

#include "core/array.h"

/* Enough for a poor link; on a dead one, the sender must fall silent. */
enum { MAX_POLLS = 16 };

typedef struct slot {
    rs_hop *hop;           /* NULL once acknowledged or given up */
    int64_t first_end_bit; /* where its first copy ended */
} slot;

typedef struct wait {
    int64_t sequence, end_bit;
    rs_timeout timeout;
} wait;

rs_arq_sender rs_arq_sender_make(rs_mac_run *run, const rs_mac_spec *mac, rs_mac_totals *totals)
{
    return (rs_arq_sender){.run = run,
                           .mac = mac,
                           .totals = totals,
                           .window = RS_RING_OF(slot),
                           .oldest = RS_FIRST_SEQUENCE,
                           .confirmed = RS_FIRST_SEQUENCE,
                           .due = RS_RING_OF(int64_t),
                           .waits = RS_RING_OF(wait)};
}

void rs_arq_sender_free(rs_arq_sender *sender)
{
    rs_ring_free(&sender->window);
    rs_ring_free(&sender->due);
    rs_ring_free(&sender->waits);
}

static int64_t next_sequence(const rs_arq_sender *sender)
{
    return sender->oldest + (int64_t)sender->window.count;
}

/* NULL unless that packet still needs an acknowledgement. */
static slot *outstanding(const rs_arq_sender *sender, int64_t sequence)
{
    if (sequence < sender->oldest || sequence >= next_sequence(sender))
        return NULL;
    slot *found = rs_ring_at(&sender->window, (size_t)(sequence - sender->oldest));
    return found->hop ? found : NULL;
}

static void settle(rs_arq_sender *sender, slot *settled, rs_fate unless_delivered)
{
    rs_ledger_lose(sender->run->ledger, settled->hop, unless_delivered);
    settled->hop = NULL;
    for (; sender->window.count > 0 && !outstanding(sender, sender->oldest); sender->oldest++)
        rs_ring_pop(&sender->window);
}

static void give_up(rs_arq_sender *sender, slot *lost, rs_fate fate)
{
    settle(sender, lost, fate);
    sender->polls_left = MAX_POLLS;
}

rs_hop *rs_arq_due(rs_arq_sender *sender, int64_t *sequence)
{
    for (; sender->due.count > 0; rs_ring_pop(&sender->due)) {
        *sequence = *(const int64_t *)rs_ring_at(&sender->due, 0);
        slot *due = outstanding(sender, *sequence);
        if (due && due->hop->header.deadline >= rs_run_now(sender->run))
            return due->hop;
        if (due)
            give_up(sender, due, RS_FATE_DEADLINE);
    }
    return NULL;
}

bool rs_arq_has_room(const rs_arq_sender *sender)
{
    return sender->window.count < (size_t)sender->mac->window;
}

int64_t rs_arq_admit(rs_arq_sender *sender, rs_hop *hop)
{
    assert(rs_arq_has_room(sender));
    const int64_t sequence = next_sequence(sender);
    rs_run_allocated(sender->run, rs_ring_push(&sender->window, &(slot){.hop = hop}));
    return sequence;
}

bool rs_arq_must_poll(const rs_arq_sender *sender)
{
    return sender->mac->window > 1 && sender->window.count == 0 &&
           sender->confirmed < sender->oldest && sender->polls_left > 0 && !sender->polling;
}

void rs_arq_sent(rs_arq_sender *sender, int64_t sequence, int64_t end_bit)
{
    slot *sent = outstanding(sender, sequence);
    if (sequence == RS_POLL) {
        sender->polling = true;
        sender->polls_left--;
    } else if (sent && sent->first_end_bit == 0) {
        sent->first_end_bit = end_bit;
    } else if (sent) {
        rs_ring_pop(&sender->due);
        sender->totals->retransmissions++;
    }
    const wait started = {.sequence = sequence, .end_bit = end_bit};
    rs_run_allocated(sender->run, rs_ring_push(&sender->waits, &started));
}

void rs_arq_start_timeouts(rs_arq_sender *sender, int64_t arrived_bit, rs_timeout timeout)
{
    for (; sender->timed < sender->waits.count; sender->timed++) {
        wait *untimed = rs_ring_at(&sender->waits, sender->timed);
        if (untimed->end_bit > arrived_bit)
            return;
        untimed->timeout = timeout;
    }
}

/* Ends the oldest wait. Returns how often its packet has been sent, if that is still unanswered. */
static int stop_waiting(rs_arq_sender *sender)
{
    const int64_t sequence = ((const wait *)rs_ring_at(&sender->waits, 0))->sequence;
    rs_ring_pop(&sender->waits);
    sender->timed -= sender->timed > 0;
    sender->polling &= sequence != RS_POLL;
    slot *lost = outstanding(sender, sequence);
    if (!lost)
        return 0;
    const int attempts = lost->hop->attempts;
    if (attempts > sender->mac->retries)
        give_up(sender, lost, RS_FATE_RETRY_LIMIT);
    else
        rs_run_allocated(sender->run, rs_ring_push(&sender->due, &sequence));
    return attempts;
}

static bool answered(const rs_arq_sender *sender, const wait *waiting)
{
    return waiting->sequence == RS_POLL ? sender->confirmed >= sender->oldest
                                        : !outstanding(sender, waiting->sequence);
}

const rs_timeout *rs_arq_next_timeout(rs_arq_sender *sender)
{
    while (sender->timed > 0) {
        const wait *oldest = rs_ring_at(&sender->waits, 0);
        if (!answered(sender, oldest))
            return &oldest->timeout;
        stop_waiting(sender);
    }
    return NULL;
}

int rs_arq_time_out(rs_arq_sender *sender)
{
    assert(sender->timed > 0);
    sender->totals->timeouts++;
    const int attempts = stop_waiting(sender);
    return attempts > 0 ? attempts : RS_MAX(MAX_POLLS - sender->polls_left, 1);
}

void rs_arq_acknowledge(rs_arq_sender *sender, const rs_ack *ack)
{
    const int64_t next = sender->oldest + (int16_t)(ack->next - (uint16_t)sender->oldest);
    if (next > next_sequence(sender))
        return;
    sender->confirmed = RS_MAX(sender->confirmed, next);
    int64_t heard_bit = 0;
    for (int64_t sequence = sender->oldest; sequence <= next + 8 * ack->held_bytes; sequence++) {
        slot *received = outstanding(sender, sequence);
        if (!received || sequence == next ||
            (sequence > next && !rs_ack_holds(ack, (size_t)(sequence - next - 1))))
            continue;
        heard_bit = RS_MAX(heard_bit, received->first_end_bit);
        settle(sender, received, RS_FATE_PROTOCOL);
    }
    /* Frames arrive in order, so one that was sent before a received one, and is missing, is lost.
     */
    for (const wait *oldest; (oldest = rs_ring_oldest(&sender->waits));) {
        if (oldest->end_bit > heard_bit)
            return;
        stop_waiting(sender);
    }
}
