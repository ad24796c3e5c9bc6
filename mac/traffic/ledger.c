#include "mac/traffic/ledger.h"

#include <math.h>

#include "core/array.h"
#include "mac/traffic/histogram.h"

typedef struct account {
    rs_stream payloads;
    uint64_t made;
    int64_t newest_handed_up; /* a packet's id; they count from 1 */
    int64_t measured_bits, all_bits;
    /* Of packets made after the warm-up: */
    int64_t fates[RS_FATES], offered, offered_bits, attempts;
    double latency_s, parts_s[RS_LATENCY_PARTS];
    rs_histogram latencies;
} account;

struct rs_ledger {
    rs_link_run *run;
    account *accounts; /* [flow] */
    rs_packet *first_made, *first_free;
    int64_t last_id;
};

rs_ledger *rs_ledger_create(rs_link_run *run)
{
    rs_ledger *ledger = RS_NEW(&run->arena, rs_ledger, 1);
    account *accounts = RS_NEW(&run->arena, account, run->traffic->flow_count);
    if (!ledger || !accounts)
        return NULL;
    *ledger = (rs_ledger){.run = run, .accounts = accounts};
    for (size_t f = 0; f < run->traffic->flow_count; f++)
        accounts[f].payloads = rs_run_stream(run, run->traffic->flows[f].name, "payload");
    return ledger;
}

rs_packet *rs_ledger_make(rs_ledger *ledger, size_t flow, size_t bytes)
{
    rs_packet *packet = ledger->first_free;
    if (packet) {
        ledger->first_free = packet->next_free;
    } else {
        packet = RS_NEW(&ledger->run->arena, rs_packet, 1);
        if (!packet)
            return NULL;
        packet->next_made = ledger->first_made;
        ledger->first_made = packet;
    }
    account *owner = &ledger->accounts[flow];
    const rs_time now = rs_run_now(ledger->run);
    *packet = (rs_packet){
        .id = ++ledger->last_id,
        .flow = flow,
        .bytes = bytes,
        .payload = rs_stream_branch(&owner->payloads, owner->made++),
        .created = now,
        .deadline = rs_time_after(now, ledger->run->traffic->flows[flow].deadline),
        .holders = 1,
        .fate = RS_FATE_PENDING,
        .next_made = packet->next_made,
    };
    return packet;
}

static void count(rs_ledger *ledger, const rs_packet *packet)
{
    account *owner = &ledger->accounts[packet->flow];
    const rs_time warmup = ledger->run->options.warmup;
    const int64_t bits = 8 * (int64_t)packet->bytes;
    const bool delivered = packet->fate == RS_FATE_DELIVERED;
    owner->all_bits += delivered ? bits : 0;
    owner->measured_bits += delivered && packet->delivered >= warmup ? bits : 0;
    if (packet->created < warmup)
        return;
    owner->offered++;
    owner->offered_bits += bits;
    owner->fates[packet->fate]++;
    if (!delivered)
        return;
    const rs_time latency = packet->delivered - packet->created;
    owner->attempts += packet->attempts;
    owner->latency_s += rs_time_seconds(latency);
    for (int part = 0; part < RS_LATENCY_PARTS; part++)
        owner->parts_s[part] += rs_time_seconds(packet->parts[part]);
    rs_run_allocated(ledger->run,
                     rs_histogram_add(&owner->latencies, latency, &ledger->run->arena));
}

static rs_cell if_delivered(const rs_packet *packet, rs_time time)
{
    return (rs_cell){.r = packet->fate == RS_FATE_DELIVERED ? rs_time_seconds(time) : NAN};
}

static void record(rs_ledger *ledger, const rs_packet *p)
{
    const rs_link_layer_options *options = &ledger->run->options;
    count(ledger, p);
    if (!rs_recording(options->recorder, RS_TRACE_PACKETS))
        return;
    RS_RECORD(options->recorder, RS_TABLE_PACKET, {.i = p->id}, {.i = (int64_t)p->flow},
              {.i = (int64_t)p->bytes}, {.i = p->attempts}, {.i = p->fate},
              {.i = p->created < options->warmup}, {.r = rs_time_seconds(p->created)},
              if_delivered(p, p->delivered), if_delivered(p, p->parts[RS_QUEUEING]),
              if_delivered(p, p->parts[RS_ACCESS]), if_delivered(p, p->parts[RS_TRANSMISSION]),
              if_delivered(p, p->parts[RS_PROPAGATION]),
              if_delivered(p, p->parts[RS_RETRANSMISSION]));
}

void rs_ledger_release(rs_ledger *ledger, rs_packet *packet)
{
    if (--packet->holders > 0)
        return;
    if (packet->fate == RS_FATE_PENDING)
        packet->fate = RS_FATE_PROTOCOL;
    record(ledger, packet);
    packet->next_free = ledger->first_free;
    ledger->first_free = packet;
}

void rs_ledger_lose(rs_ledger *ledger, rs_packet *packet, rs_fate fate)
{
    if (!packet->handed_up)
        packet->fate = fate;
    rs_ledger_release(ledger, packet);
}

static void deliver(rs_packet *packet, const rs_receipt *receipt, rs_time now)
{
    packet->handed_up = true;
    packet->delivered = now;
    if (receipt->damaged)
        packet->fate = RS_FATE_UNDETECTED;
    else
        packet->fate = now > packet->deadline ? RS_FATE_DEADLINE : RS_FATE_DELIVERED;
    packet->parts[RS_ACCESS] += receipt->access;
    packet->parts[RS_TRANSMISSION] = receipt->transmission;
    packet->parts[RS_PROPAGATION] = receipt->propagation;
    /* The time before this copy left, and then the time behind packets that were sent again. */
    packet->parts[RS_RETRANSMISSION] =
        now - packet->first_sent - receipt->access - receipt->transmission - receipt->propagation;
}

void rs_ledger_hand_up(rs_ledger *ledger, const rs_receipt *receipt, rs_mac_totals *totals)
{
    rs_packet *packet = receipt->packet;
    if (!packet)
        return;
    int64_t *newest = &ledger->accounts[packet->flow].newest_handed_up;
    if (packet->handed_up) {
        totals->delivered_twice++;
    } else {
        totals->out_of_order += packet->id < *newest;
        *newest = RS_MAX(*newest, packet->id);
        deliver(packet, receipt, rs_run_now(ledger->run));
    }
    rs_ledger_release(ledger, packet);
}

static void record_flow(const rs_ledger *ledger, size_t flow, double measured_s)
{
    const account *a = &ledger->accounts[flow];
    const int64_t *fates = a->fates;
    const int64_t corrupted =
        fates[RS_FATE_DETECTED] + fates[RS_FATE_MISSED] + fates[RS_FATE_UNDETECTED];
    const int64_t dropped = fates[RS_FATE_QUEUE_FULL] + fates[RS_FATE_DEADLINE] +
                            fates[RS_FATE_RETRY_LIMIT] + fates[RS_FATE_PROTOCOL];
    rs_recorder *recorder = ledger->run->options.recorder;
    RS_RECORD(recorder, RS_TABLE_FLOW_TOTAL, {.i = (int64_t)flow}, {.r = measured_s},
              {.i = a->offered}, {.i = fates[RS_FATE_DELIVERED]}, {.i = corrupted},
              {.i = fates[RS_FATE_UNDETECTED]}, {.i = dropped}, {.i = fates[RS_FATE_PENDING]},
              {.i = a->attempts}, {.i = a->offered_bits}, {.i = a->measured_bits},
              {.i = a->all_bits}, {.r = rs_histogram_percentile(&a->latencies, 50)},
              {.r = rs_histogram_percentile(&a->latencies, 95)}, {.r = a->latency_s},
              {.r = a->parts_s[RS_QUEUEING]}, {.r = a->parts_s[RS_ACCESS]},
              {.r = a->parts_s[RS_TRANSMISSION]}, {.r = a->parts_s[RS_PROPAGATION]},
              {.r = a->parts_s[RS_RETRANSMISSION]});
    rs_histogram_record(&a->latencies, flow, recorder);
}

void rs_ledger_close(rs_ledger *ledger, rs_time end)
{
    for (rs_packet *packet = ledger->first_made; packet; packet = packet->next_made) {
        if (packet->holders == 0)
            continue;
        if (!packet->handed_up)
            packet->fate = packet->deadline < end ? RS_FATE_DEADLINE : RS_FATE_PENDING;
        record(ledger, packet);
    }
    const double measured_s = rs_time_seconds(RS_MAX(end - ledger->run->options.warmup, 0));
    for (size_t flow = 0; flow < ledger->run->traffic->flow_count; flow++)
        record_flow(ledger, flow, measured_s);
}
