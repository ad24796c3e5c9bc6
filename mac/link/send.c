/* The sender of a direction: chooses MAC frames and cuts them to fit the PHY's. */
#include <assert.h>
#include <string.h>

#include "core/array.h"
#include "mac/link/direction.h"

bool rs_direction_has_work(rs_direction *direction)
{
    rs_mac_sender *tx = &direction->tx;
    int64_t sequence;
    return tx->coded_sent < tx->coded_count || tx->owes_ack || rs_arq_due(&tx->arq, &sequence) ||
           rs_arq_must_poll(&tx->arq) ||
           (rs_arq_has_room(&tx->arq) && rs_outlet_first_in_line(tx->outlet));
}

/* The next hop to send, with a hold for its copy; NULL if there is none. */
static rs_hop *choose_hop(rs_direction *direction, const rs_frame_times *times, int64_t *sequence)
{
    rs_mac_sender *tx = &direction->tx;
    rs_hop *hop = rs_arq_due(&tx->arq, sequence);
    if (hop) {
        hop->holders++;
        return hop;
    }
    rs_queue *queue = rs_outlet_first_in_line(tx->outlet);
    if (!queue || !rs_arq_has_room(&tx->arq))
        return NULL;
    hop = rs_queue_take(queue);
    hop->edge = direction->edge;
    hop->first_sent = times->start;
    hop->access = RS_MIN(times->start - hop->queued, times->waited);
    if (direction->mac->arq == RS_ARQ_NONE) {
        *sequence = tx->plain_sequence++;
    } else {
        hop->holders++;
        *sequence = rs_arq_admit(&tx->arq, hop);
    }
    return hop;
}

static void write_payload(const rs_packet *packet, uint8_t *bytes, size_t count)
{
    rs_stream stream = packet->payload;
    for (size_t at = 0; at < count; at += sizeof(uint64_t)) {
        const uint64_t word = rs_stream_bits(&stream);
        memcpy(bytes + at, &word, RS_MIN(sizeof word, count - at));
    }
}

/* Codes the next MAC frame, which will begin at sent_bits. False if there is nothing to say. */
static bool take_frame(rs_direction *direction, const rs_frame_times *times)
{
    rs_mac_sender *tx = &direction->tx;
    int64_t sequence = RS_POLL;
    rs_hop *hop = choose_hop(direction, times, &sequence);
    rs_mac_frame frame = {
        .has_data = hop,
        .wants_ack = hop ? direction->mac->arq != RS_ARQ_NONE : rs_arq_must_poll(&tx->arq),
        .has_ack = rs_acks_in_band(direction->mac) && direction->opposite->has_flows,
        .sequence = (uint16_t)sequence,
        .oldest = (uint16_t)tx->arq.oldest,
        .payload = tx->payload,
    };
    if (!frame.has_data && !frame.wants_ack && !tx->owes_ack)
        return false;
    if (hop) {
        const size_t header = rs_route_header_size(direction->run, hop->header.flow, hop->edge);
        /* A damaged header may have named a flow of smaller packets. */
        const size_t bytes = RS_MIN(hop->packet->bytes,
                                    (size_t)direction->run->traffic->flows[hop->header.flow].bytes);
        hop->attempts++;
        frame.routed = header > 0;
        frame.payload_bytes = header + bytes;
        assert(frame.payload_bytes <= tx->outlet->largest_payload);
        if (frame.routed)
            rs_route_header_write(direction->run, &hop->header, tx->payload);
        write_payload(hop->packet, tx->payload + header, bytes);
    }
    if (frame.has_ack)
        rs_arq_write_ack(&direction->opposite->rx.arq, &frame.ack);
    tx->owes_ack = false;
    ++*(hop ? &direction->totals.data_frames : &direction->totals.control_frames);

    rs_copy copy = {.first_bit = tx->sent_bits,
                    .hop = hop,
                    .start = times->start,
                    .total_waited = times->total_waited};
    tx->coded_sent = 0;
    tx->coded_count = rs_framer_write(direction->framer, &frame, tx->coded, &copy.digest);
    copy.end_bit = copy.first_bit + (int64_t)tx->coded_count;
    if (frame.wants_ack)
        rs_arq_sent(&tx->arq, hop ? sequence : RS_POLL, copy.end_bit);
    return rs_run_allocated(direction->run, rs_ring_push(&direction->copies.sent, &copy));
}

void rs_direction_send(rs_direction *direction, const rs_frame_times *times, uint8_t *bits,
                       size_t count)
{
    rs_mac_sender *tx = &direction->tx;
    while (count > 0 && (tx->coded_sent < tx->coded_count || take_frame(direction, times))) {
        const size_t part = RS_MIN(count, tx->coded_count - tx->coded_sent);
        bits = mempcpy(bits, tx->coded + tx->coded_sent, part);
        tx->coded_sent += part;
        tx->sent_bits += (int64_t)part;
        count -= part;
    }
    if (count > 0)
        rs_stream_fill_bits(&tx->filler, bits, count);
    tx->sent_bits += (int64_t)count;
}
