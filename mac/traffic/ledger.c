#include "mac/traffic/ledger.h"

#include <assert.h>
#include <math.h>

#include "core/array.h"
#include "mac/traffic/histogram.h"

/* A flow's packets at one node and edge. */
typedef struct hop_totals {
    int sender, edge, least_number;
    int64_t packets, arrived, lost, queue_full, attempts;
    double waiting_s, crossing_s;
    struct hop_totals *next;
} hop_totals;

typedef struct flow_totals {
    rs_stream payloads;
    uint64_t made;
    int64_t newest_handed_up; /* a packet's id; they count from 1 */
    int64_t measured_bits, all_bits;
    /* Of packets made after the warm-up: */
    int64_t fates[RS_FATES], offered, offered_bits, attempts;
    double latency_s, parts_s[RS_LATENCY_PARTS];
    rs_histogram latencies;
    hop_totals *hops;
} flow_totals;

struct rs_ledger {
    rs_mac_run *run;
    flow_totals *flows; /* [flow] */
    rs_packet *free_packets;
    rs_hop *first_made, *free_hops;
    int64_t last_id, last_serial;
};

rs_ledger *rs_ledger_create(rs_mac_run *run)
{
    rs_ledger *ledger = RS_NEW(&run->arena, rs_ledger, 1);
    flow_totals *flows = RS_NEW(&run->arena, flow_totals, run->traffic->flow_count);
    if (!ledger || !flows)
        return NULL;
    *ledger = (rs_ledger){.run = run, .flows = flows};
    for (size_t f = 0; f < run->traffic->flow_count; f++)
        flows[f].payloads = rs_run_stream(run, run->traffic->flows[f].name, "payload");
    return ledger;
}

void rs_ledger_free(rs_ledger *ledger)
{
    for (size_t f = 0; ledger && f < ledger->run->traffic->flow_count; f++)
        rs_histogram_free(&ledger->flows[f].latencies);
}

static rs_hop *make_hop(rs_ledger *ledger, rs_packet *packet, int sender, rs_route_header header)
{
    rs_hop *hop = ledger->free_hops;
    if (hop) {
        ledger->free_hops = hop->next_free;
    } else {
        hop = RS_NEW(&ledger->run->arena, rs_hop, 1);
        if (!hop)
            return NULL;
        hop->next_made = ledger->first_made;
        ledger->first_made = hop;
    }
    packet->holders++;
    *hop = (rs_hop){.header = header,
                    .serial = ++ledger->last_serial,
                    .packet = packet,
                    .number = packet->hops + 1,
                    .sender = sender,
                    .edge = RS_NO_EDGE,
                    .queued = rs_run_now(ledger->run),
                    .holders = 1,
                    .fate = RS_FATE_PENDING,
                    .next_made = hop->next_made};
    return hop;
}

rs_hop *rs_ledger_make(rs_ledger *ledger, size_t flow, size_t bytes)
{
    assert(flow < ledger->run->traffic->flow_count && bytes > 0);
    rs_packet *packet = ledger->free_packets;
    if (packet)
        ledger->free_packets = packet->next_free;
    else if (!(packet = RS_NEW(&ledger->run->arena, rs_packet, 1)))
        return NULL;
    const rs_flow_spec *spec = &ledger->run->traffic->flows[flow];
    flow_totals *owner = &ledger->flows[flow];
    const rs_time now = rs_run_now(ledger->run);
    *packet = (rs_packet){
        .id = ++ledger->last_id,
        .flow = flow,
        .bytes = bytes,
        .payload = rs_stream_branch(&owner->payloads, owner->made++),
        .created = now,
        .deadline = rs_time_after(now, spec->deadline),
        .fate = RS_FATE_PENDING,
    };
    return make_hop(ledger, packet, spec->source, (rs_route_header){flow, 1, packet->deadline});
}

rs_hop *rs_ledger_forward(rs_ledger *ledger, const rs_hop *arrived, const rs_route_header *header)
{
    assert(arrived->handed_up && arrived->number == arrived->packet->hops);
    return make_hop(ledger, arrived->packet, arrived->packet->last_node, *header);
}

static void count(rs_ledger *ledger, const rs_packet *packet)
{
    flow_totals *owner = &ledger->flows[packet->flow];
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
    rs_run_allocated(ledger->run, rs_histogram_add(&owner->latencies, latency));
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
              if_delivered(p, p->parts[RS_RETRANSMISSION]), {.i = p->hops},
              {.i = p->fate == RS_FATE_DELIVERED ? RS_NULL_INT : p->last_node});
}

static rs_cell receiver_of(const rs_ledger *ledger, int edge)
{
    return (rs_cell){.i = edge == RS_NO_EDGE
                              ? RS_NULL_INT
                              : rs_edge_receiver(ledger->run->traffic->network, edge)};
}

static rs_cell group_of(int edge)
{
    return (rs_cell){.i = edge == RS_NO_EDGE ? RS_NULL_INT : edge / 2};
}

static void count_hop(rs_ledger *ledger, const rs_hop *hop)
{
    hop_totals **place = &ledger->flows[hop->packet->flow].hops;
    while (*place && ((*place)->sender != hop->sender || (*place)->edge != hop->edge))
        place = &(*place)->next;
    if (!*place) {
        if (!rs_run_allocated(ledger->run, (*place = RS_NEW(&ledger->run->arena, hop_totals, 1))))
            return;
        **place = (hop_totals){hop->sender, hop->edge, .least_number = hop->number};
    }
    hop_totals *h = *place;
    h->least_number = RS_MIN(h->least_number, hop->number);
    h->packets++;
    h->arrived += hop->handed_up;
    h->lost += !hop->handed_up && hop->fate != RS_FATE_PENDING;
    h->queue_full += hop->fate == RS_FATE_QUEUE_FULL;
    h->attempts += hop->attempts;
    h->waiting_s += hop->handed_up ? rs_time_seconds(hop->first_sent - hop->queued) : 0;
    h->crossing_s += hop->handed_up ? rs_time_seconds(hop->arrived - hop->first_sent) : 0;
}

static void record_hop(rs_ledger *ledger, const rs_hop *hop)
{
    const rs_mac_run *run = ledger->run;
    const rs_packet *packet = hop->packet;
    if (packet->created >= run->options.warmup)
        count_hop(ledger, hop);
    if (!rs_recording(run->options.recorder, RS_TRACE_PACKETS) ||
        run->traffic->flows[packet->flow].only_edge != RS_NO_EDGE)
        return;
    RS_RECORD(run->options.recorder, RS_TABLE_HOP, {.i = packet->id}, {.i = (int64_t)packet->flow},
              {.i = hop->number}, {.i = hop->sender}, receiver_of(ledger, hop->edge),
              group_of(hop->edge), {.i = hop->attempts}, {.i = hop->fate},
              {.r = rs_time_seconds(hop->queued)},
              {.r = hop->edge == RS_NO_EDGE ? NAN : rs_time_seconds(hop->first_sent)},
              {.r = hop->handed_up ? rs_time_seconds(hop->arrived) : NAN});
}

/* A hop that did not arrive is the packet's last, and gives it its fate. */
static void retire(rs_ledger *ledger, rs_hop *hop)
{
    rs_packet *packet = hop->packet;
    hop->holders = 0;
    packet->attempts += hop->attempts;
    if (!hop->handed_up) {
        const bool corrupted = hop->fate == RS_FATE_DETECTED || hop->fate == RS_FATE_MISSED;
        packet->fate = hop->fate;
        packet->last_node =
            corrupted ? rs_edge_receiver(ledger->run->traffic->network, hop->edge) : hop->sender;
    }
    record_hop(ledger, hop);
    hop->next_free = ledger->free_hops;
    ledger->free_hops = hop;
    if (--packet->holders > 0)
        return;
    record(ledger, packet);
    packet->next_free = ledger->free_packets;
    ledger->free_packets = packet;
}

void rs_ledger_release(rs_ledger *ledger, rs_hop *hop)
{
    assert(hop->holders > 0);
    if (--hop->holders > 0)
        return;
    if (hop->fate == RS_FATE_PENDING)
        hop->fate = RS_FATE_PROTOCOL;
    retire(ledger, hop);
}

void rs_ledger_lose(rs_ledger *ledger, rs_hop *hop, rs_fate fate)
{
    if (!hop->handed_up)
        hop->fate = fate;
    rs_ledger_release(ledger, hop);
}

void rs_ledger_arrive(rs_ledger *ledger, const rs_receipt *receipt)
{
    rs_hop *hop = receipt->hop;
    rs_packet *packet = hop->packet;
    assert(!hop->handed_up && hop->edge != RS_NO_EDGE);
    hop->handed_up = true;
    hop->arrived = rs_run_now(ledger->run);
    hop->fate = receipt->damaged ? RS_FATE_UNDETECTED : RS_FATE_DELIVERED;
    packet->hops++;
    packet->damaged |= receipt->damaged;
    packet->last_node = rs_edge_receiver(ledger->run->traffic->network, hop->edge);
    packet->parts[RS_QUEUEING] += hop->first_sent - hop->queued - hop->access;
    packet->parts[RS_ACCESS] += hop->access + receipt->access;
    packet->parts[RS_TRANSMISSION] += receipt->transmission;
    packet->parts[RS_PROPAGATION] += receipt->propagation;
    /* The time before this copy left, and then the time behind packets that were sent again. */
    packet->parts[RS_RETRANSMISSION] += hop->arrived - hop->first_sent - receipt->access -
                                        receipt->transmission - receipt->propagation;
}

void rs_ledger_end(rs_ledger *ledger, const rs_hop *arrived, rs_mac_totals *totals)
{
    rs_packet *packet = arrived->packet;
    int64_t *newest = &ledger->flows[packet->flow].newest_handed_up;
    assert(packet->damaged ||
           packet->last_node == ledger->run->traffic->flows[packet->flow].destination);
    totals->out_of_order += packet->id < *newest;
    *newest = RS_MAX(*newest, packet->id);
    packet->delivered = arrived->arrived;
    packet->fate = packet->damaged                        ? RS_FATE_UNDETECTED
                   : packet->delivered > packet->deadline ? RS_FATE_DEADLINE
                                                          : RS_FATE_DELIVERED;
}

static void record_flow(const rs_ledger *ledger, size_t flow, double measured_s)
{
    const flow_totals *a = &ledger->flows[flow];
    const int64_t *fates = a->fates;
    const int64_t corrupted =
        fates[RS_FATE_DETECTED] + fates[RS_FATE_MISSED] + fates[RS_FATE_UNDETECTED];
    const int64_t dropped = fates[RS_FATE_QUEUE_FULL] + fates[RS_FATE_DEADLINE] +
                            fates[RS_FATE_RETRY_LIMIT] + fates[RS_FATE_PROTOCOL] +
                            fates[RS_FATE_HOP_LIMIT];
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
    for (const hop_totals *h = a->hops; h; h = h->next)
        RS_RECORD(recorder, RS_TABLE_HOP_TOTAL, {.i = (int64_t)flow}, {.i = h->sender},
                  receiver_of(ledger, h->edge), group_of(h->edge), {.i = h->least_number},
                  {.i = h->packets}, {.i = h->arrived}, {.i = h->lost}, {.i = h->queue_full},
                  {.i = h->attempts}, {.r = h->waiting_s}, {.r = h->crossing_s});
}

void rs_ledger_close(rs_ledger *ledger, rs_time end)
{
    for (rs_hop *hop = ledger->first_made; hop; hop = hop->next_made) {
        if (hop->holders == 0)
            continue;
        if (!hop->handed_up)
            hop->fate = hop->packet->deadline < end ? RS_FATE_DEADLINE : RS_FATE_PENDING;
        retire(ledger, hop);
    }
    const double measured_s = rs_time_seconds(RS_MAX(end - ledger->run->options.warmup, 0));
    for (size_t flow = 0; flow < ledger->run->traffic->flow_count; flow++)
        record_flow(ledger, flow, measured_s);
}
