#include "mac/link/exchange.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"

/* A PHY frame that has started and not ended. They end in the order in which they start. */
typedef struct flight {
    const rs_frame *frame;
    rs_frame_times times[2]; /* [sender] */
    int64_t first_bits[2];
} flight;

static bool wants(void *context, int terminal)
{
    rs_exchange *exchange = context;
    const int64_t limit = exchange->run->options.frame_limit;
    return (limit == 0 || exchange->started < limit) &&
           rs_direction_has_work(&exchange->directions[terminal]);
}

static int64_t frames_for(size_t bits, size_t frame_bits)
{
    return (int64_t)((bits + frame_bits - 1) / frame_bits);
}

static bool is_busy(rs_exchange *exchange)
{
    return exchange->access.requested || exchange->flights.count > 0 || wants(exchange, RS_A) ||
           wants(exchange, RS_B);
}

/* Times out what is overdue, and returns when to look again. While the group that answers is still
 * sending or waiting for the channel an answer may be on its way, and only the count of bits can
 * tell. */
static rs_time expire(rs_exchange *exchange, int sender, bool busy)
{
    rs_direction *direction = &exchange->directions[sender];
    for (const rs_timeout *timeout; (timeout = rs_arq_next_timeout(&direction->tx.arq));) {
        if (direction->opposite->tx.ended_bits < timeout->bit) {
            if (busy && timeout->bit != RS_NEVER)
                return RS_NEVER;
            if (timeout->time > rs_run_now(exchange->run))
                return timeout->time;
        }
        rs_access_back_off(&exchange->access,
                           frames_for(direction->longest_bits, direction->tx.frame_bits),
                           rs_arq_time_out(&direction->tx.arq));
    }
    return RS_NEVER;
}

static void update(void *context);

static void timer_expires(void *context)
{
    rs_exchange *exchange = context;
    exchange->timer_at = RS_NEVER;
    update(exchange);
}

/* Asks for a frame if there is work, and sets the timer. */
static void review(rs_exchange *exchange)
{
    rs_access *access = &exchange->access;
    const bool busy = is_busy(exchange->answering);
    const rs_time first = expire(exchange, RS_A, busy), second = expire(exchange, RS_B, busy);
    if (RS_MIN(first, second) < exchange->timer_at) {
        rs_events_cancel(exchange->run->events, exchange->timer);
        exchange->timer_at = RS_MIN(first, second);
        exchange->timer = rs_run_schedule(exchange->run, exchange->timer_at, RS_PRIORITY_NORMAL,
                                          timer_expires, exchange);
    }
    if (!access->requested && (wants(exchange, RS_A) || wants(exchange, RS_B)))
        rs_access_request(access);
}

/* Follows every change. */
static void update(void *context)
{
    rs_exchange *exchange = context;
    review(exchange);
    if (exchange->answering != exchange)
        review(exchange->answering);
}

/* How long to wait for the answer to what `sender` has sent in a frame that ends now. */
static rs_timeout timeout_for(const rs_exchange *exchange, const flight *ended, int sender)
{
    const rs_direction *own = &exchange->directions[sender], *answers = own->opposite;
    const rs_frame_times *times = &ended->times[sender];
    const rs_mac_spec *mac = own->mac;
    const rs_time now = rs_run_now(exchange->run);
    if (!isnan(mac->timeout))
        return (rs_timeout){rs_time_after(times->start, mac->timeout), RS_NEVER};
    if (!rs_acks_in_band(mac))
        return (rs_timeout){rs_time_after(now, times->return_s), RS_NEVER};
    /* The partner may have to finish a MAC frame before it can begin the one with the answer. */
    const size_t bits = answers->longest_bits * (answers->has_flows || mac->window > 1 ? 2 : 1);
    const double samples = (double)frames_for(bits, answers->tx.frame_bits ? answers->tx.frame_bits
                                                                           : own->tx.frame_bits) *
                           (double)(ended->frame->planned_length + exchange->access.guard);
    return (rs_timeout){rs_time_after(now, (samples - 0.5) / exchange->run->clock->rate),
                        answers->tx.sent_bits + (int64_t)bits};
}

static void delivered(void *context, rs_frame *frame, const rs_decisions *decisions)
{
    const int sender = decisions->sender;
    rs_exchange *exchange = context;
    rs_direction *direction = &exchange->directions[sender];
    const flight *oldest = rs_ring_at(&exchange->flights, 0);
    const flight *own =
        rs_ring_at(&exchange->flights, (size_t)(frame->number - oldest->frame->number));
    if (own->first_bits[sender] + (int64_t)decisions->first_bit == direction->rx.received_bits) {
        rs_direction_receive(direction, &own->times[sender], decisions);
        return;
    }
    rs_error err;
    rs_error_set(&err, RS_EPLUGIN,
                 "group '%s': its scheme decided bits before it had listened, so its frames cannot "
                 "be pipelined",
                 exchange->run->traffic->network->groups[exchange->group].name);
    rs_events_fail(exchange->run->events, &err);
}

static void ended(void *context, rs_frame *frame)
{
    rs_exchange *exchange = context;
    rs_mac_run *run = exchange->run;
    for (int sender = RS_A; sender <= RS_B; sender++) {
        rs_direction *direction = &exchange->directions[sender];
        direction->tx.frame_bits = frame->plan->bits[sender];
        direction->tx.ended_bits += (int64_t)direction->tx.frame_bits;
        direction->totals.phy_frames++;
        direction->totals.overlapped += frame->overlapped;
    }
    for (int sender = RS_A; sender <= RS_B; sender++)
        if (exchange->directions[sender].tx.arq.waits.count > 0)
            rs_arq_start_timeouts(&exchange->directions[sender].tx.arq,
                                  exchange->directions[sender].tx.ended_bits,
                                  timeout_for(exchange, rs_ring_at(&exchange->flights, 0), sender));
    rs_ring_pop(&exchange->flights);
    rs_access_frame_ended(&exchange->access, frame);
    if (++exchange->ended == run->options.frame_limit && --run->unfinished_groups == 0)
        rs_events_stop(run->events);
    update(exchange);
}

static void start(void *context, rs_frame *frame, rs_time waited)
{
    rs_exchange *exchange = context;
    rs_mac_run *run = exchange->run;
    const bool one_way = run->traffic->network->groups[exchange->group].wiring.one_way;
    flight started = {.frame = frame};
    const size_t *counts = frame->plan->bits;
    if (!rs_run_allocated(
            run, RS_RESERVE(exchange->bits, exchange->bit_capacity, counts[RS_A] + counts[RS_B])))
        return;
    uint8_t *const bits[2] = {exchange->bits, exchange->bits + counts[RS_A]};
    exchange->total_waited += waited;
    for (int sender = RS_A; sender <= RS_B; sender++) {
        if (!rs_run_allocated(run, rs_direction_prepare(&exchange->directions[sender])))
            return;
        started.first_bits[sender] = exchange->directions[sender].tx.sent_bits;
        started.times[sender] = (rs_frame_times){
            rs_run_now(run), waited, exchange->total_waited, frame->travel_s[sender],
            frame->travel_s[one_way ? sender : RS_PARTNER(sender)]};
        rs_direction_send(&exchange->directions[sender], &started.times[sender], bits[sender],
                          counts[sender]);
    }
    if (!rs_run_allocated(run, rs_ring_push(&exchange->flights, &started)))
        return;
    exchange->started++;
    const bool soft = exchange->directions[RS_A].mac->decisions == RS_SOFT;
    rs_phy_start(run->phy, frame, (const uint8_t *[]){bits[RS_A], bits[RS_B]},
                 &(rs_frame_handlers){delivered, ended, exchange, soft});
    update(exchange);
}

rs_status rs_exchange_init(rs_exchange *exchange, rs_exchange *answering, rs_mac_run *run,
                           size_t group, rs_shared_channel *channel, rs_error *err)
{
    *exchange = (rs_exchange){.run = run,
                              .group = group,
                              .answering = answering,
                              .flights = RS_RING_OF(flight),
                              .timer_at = RS_NEVER};
    for (int sender = RS_A; sender <= RS_B; sender++)
        rs_direction_init(
            &exchange->directions[sender],
            &answering->directions[rs_opposite_edge(run->traffic, rs_edge(group, sender)) % 2], run,
            rs_edge(group, sender), (rs_callback){update, exchange});
    const rs_mac_spec *mac = &run->traffic->macs[group];
    if (mac->arq != RS_ARQ_NONE && !rs_acks_in_band(mac) &&
        !rs_value_field(mac->declared, "return_path"))
        rs_phy_warn(run->phy, group,
                    "its scheme is one-way and no group answers it, so acknowledgements take an "
                    "error-free return path "
                    "with the true delay (return_path = \"error-free\")");
    return rs_access_init(&exchange->access, channel, group, run,
                          &(rs_access_handlers){wants, start, update, exchange}, err);
}

void rs_exchange_free(rs_exchange *exchange)
{
    for (int sender = RS_A; sender <= RS_B; sender++)
        rs_direction_free(&exchange->directions[sender]);
    free(exchange->bits);
    rs_ring_free(&exchange->flights);
    rs_access_free(&exchange->access);
}

void rs_exchange_record(const rs_exchange *exchange)
{
    const int *nodes = exchange->run->traffic->network->groups[exchange->group].nodes;
    for (int sender = RS_A; sender <= RS_B; sender++) {
        const rs_mac_totals *t = &exchange->directions[sender].totals;
        if (exchange->directions[sender].longest_bits == 0 ||
            (exchange->started == 0 &&
             exchange->run->traffic->network->groups[exchange->group].of_mesh))
            continue;
        RS_RECORD(exchange->run->options.recorder, RS_TABLE_MAC_TOTAL,
                  {.i = (int64_t)exchange->group}, {.i = nodes[sender]},
                  {.i = nodes[RS_PARTNER(sender)]}, {.i = t->phy_frames}, {.i = t->overlapped},
                  {.i = t->data_frames}, {.i = t->control_frames}, {.i = t->retransmissions},
                  {.i = t->timeouts}, {.i = t->intact}, {.i = t->detected}, {.i = t->missed},
                  {.i = t->undetected}, {.i = t->delivered_twice}, {.i = t->out_of_order});
    }
}
