/* The sender of a direction: chooses MAC frames and cuts them to fit the PHY's. */
#include <assert.h>
#include <string.h>

#include "core/array.h"
#include "mac/link/direction.h"

bool rs_direction_has_work(rs_direction *direction)
{
    int64_t sequence;
    return direction->coded_sent < direction->coded_count || direction->owes_ack ||
           rs_arq_due(&direction->arq, &sequence) || rs_arq_must_poll(&direction->arq) ||
           (rs_arq_has_room(&direction->arq) && rs_outlet_first_in_line(direction->outlet));
}

/* The next hop to send, with a hold for its copy; NULL if there is none. */
static rs_hop *choose_hop(rs_direction *direction, const rs_frame_times *times, int64_t *sequence)
{
    rs_hop *hop = rs_arq_due(&direction->arq, sequence);
    if (hop) {
        hop->holders++;
        return hop;
    }
    rs_queue *queue = rs_outlet_first_in_line(direction->outlet);
    if (!queue || !rs_arq_has_room(&direction->arq))
        return NULL;
    hop = rs_queue_take(queue);
    hop->edge = direction->edge;
    hop->first_sent = times->start;
    hop->access = RS_MIN(times->start - hop->queued, times->waited);
    if (direction->mac->arq == RS_ARQ_NONE) {
        *sequence = direction->plain_sequence++;
    } else {
        hop->holders++;
        *sequence = rs_arq_admit(&direction->arq, hop);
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
    int64_t sequence = RS_POLL;
    rs_hop *hop = choose_hop(direction, times, &sequence);
    rs_mac_frame frame = {
        .has_data = hop,
        .wants_ack = hop ? direction->mac->arq != RS_ARQ_NONE : rs_arq_must_poll(&direction->arq),
        .has_ack = rs_acks_in_band(direction->mac) && direction->opposite->has_flows,
        .sequence = (uint16_t)sequence,
        .oldest = (uint16_t)direction->arq.oldest,
        .payload = direction->payload,
    };
    if (!frame.has_data && !frame.wants_ack && !direction->owes_ack)
        return false;
    if (hop) {
        const size_t header = rs_route_header_size(direction->run, hop->header.flow, hop->edge);
        /* A damaged header may have named a flow of smaller packets. */
        const size_t bytes = RS_MIN(hop->packet->bytes,
                                    (size_t)direction->run->traffic->flows[hop->header.flow].bytes);
        hop->attempts++;
        frame.routed = header > 0;
        frame.payload_bytes = header + bytes;
        assert(frame.payload_bytes <= direction->outlet->largest_payload);
        if (frame.routed)
            rs_route_header_write(direction->run, &hop->header, direction->payload);
        write_payload(hop->packet, direction->payload + header, bytes);
    }
    if (frame.has_ack)
        rs_arq_write_ack(&direction->opposite->reorder, &frame.ack);
    direction->owes_ack = false;
    ++*(hop ? &direction->totals.data_frames : &direction->totals.control_frames);

    rs_copy copy = {.first_bit = direction->sent_bits,
                    .hop = hop,
                    .start = times->start,
                    .total_waited = times->total_waited};
    direction->coded_sent = 0;
    direction->coded_count =
        rs_framer_write(direction->framer, &frame, direction->coded, &copy.digest);
    copy.end_bit = copy.first_bit + (int64_t)direction->coded_count;
    if (frame.wants_ack)
        rs_arq_sent(&direction->arq, hop ? sequence : RS_POLL, copy.end_bit);
    return rs_run_allocated(direction->run, rs_ring_push(&direction->copies, &copy));
}

void rs_direction_send(rs_direction *direction, const rs_frame_times *times, uint8_t *bits,
                       size_t count)
{
    while (count > 0 &&
           (direction->coded_sent < direction->coded_count || take_frame(direction, times))) {
        const size_t part = RS_MIN(count, direction->coded_count - direction->coded_sent);
        bits = mempcpy(bits, direction->coded + direction->coded_sent, part);
        direction->coded_sent += part;
        direction->sent_bits += (int64_t)part;
        count -= part;
    }
    if (count > 0)
        rs_stream_fill_bits(&direction->filler, bits, count);
    direction->sent_bits += (int64_t)count;
}
