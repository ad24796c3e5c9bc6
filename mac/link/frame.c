#include "mac/link/frame.h"

#include <assert.h>
#include <string.h>
#include <zlib.h>

enum { HAS_DATA = 1, WANTS_ACK = 2, HAS_ACK = 4, ROUTED = 8, ALL_FLAGS = 15 };

uint32_t rs_crc_address(const char *sender, const char *receiver)
{
    const uLong first = crc32_z(0, (const Bytef *)sender, strlen(sender) + 1);
    return (uint32_t)crc32_z(first, (const Bytef *)receiver, strlen(receiver));
}

static uint8_t *put(uint8_t *at, uint32_t number, size_t bytes)
{
    while (bytes-- > 0)
        *at++ = (uint8_t)(number >> 8 * bytes);
    return at;
}

static uint16_t take_16(const uint8_t **at)
{
    *at += 2;
    return (uint16_t)((*at)[-2] << 8 | (*at)[-1]);
}

static void put_crc(const uint8_t *bytes, size_t size, rs_crc crc, uint8_t *at)
{
    put(at, (uint32_t)crc32_z(crc.address, bytes, size), crc.bytes);
}

size_t rs_mac_frame_size(const rs_mac_frame *frame, rs_crc crc)
{
    return 1 + (frame->has_data ? 2U : 0) + (frame->wants_ack ? 2U : 0) +
           (frame->has_ack ? 3U + frame->ack.held_bytes : 0) + frame->payload_bytes + crc.bytes;
}

void rs_mac_frame_write(const rs_mac_frame *frame, rs_crc crc, uint8_t *bytes)
{
    assert(crc.bytes <= sizeof(uint32_t) && frame->has_data == (frame->payload_bytes > 0));
    uint8_t *at = bytes;
    *at++ = (uint8_t)((frame->has_data ? HAS_DATA : 0) | (frame->wants_ack ? WANTS_ACK : 0) |
                      (frame->has_ack ? HAS_ACK : 0) | (frame->routed ? ROUTED : 0));
    if (frame->has_data)
        at = put(at, frame->sequence, 2);
    if (frame->wants_ack)
        at = put(at, frame->oldest, 2);
    if (frame->has_ack) {
        at = put(put(at, frame->ack.next, 2), frame->ack.held_bytes, 1);
        at = mempcpy(at, frame->ack.held, frame->ack.held_bytes);
    }
    if (frame->has_data)
        at = mempcpy(at, frame->payload, frame->payload_bytes);
    put_crc(bytes, (size_t)(at - bytes), crc, at);
}

bool rs_mac_frame_parse(const uint8_t *bytes, size_t size, rs_crc crc, rs_mac_frame *frame)
{
    if (size <= crc.bytes)
        return false;
    const uint8_t *at = bytes + 1, *end = bytes + size - crc.bytes;
    uint8_t expected[sizeof(uint32_t)];
    put_crc(bytes, size - crc.bytes, crc, expected);
    if (memcmp(expected, end, crc.bytes) != 0 || bytes[0] == 0 || bytes[0] > ALL_FLAGS)
        return false;

    *frame = (rs_mac_frame){.has_data = bytes[0] & HAS_DATA,
                            .wants_ack = bytes[0] & WANTS_ACK,
                            .has_ack = bytes[0] & HAS_ACK,
                            .routed = bytes[0] & ROUTED};
    if ((frame->routed && !frame->has_data) || rs_mac_frame_size(frame, crc) > size)
        return false;
    if (frame->has_data)
        frame->sequence = take_16(&at);
    if (frame->wants_ack)
        frame->oldest = take_16(&at);
    if (frame->has_ack) {
        frame->ack.next = take_16(&at);
        frame->ack.held_bytes = *at++;
        if (frame->ack.held_bytes > sizeof frame->ack.held || frame->ack.held_bytes > end - at)
            return false;
        memcpy(frame->ack.held, at, frame->ack.held_bytes);
        at += frame->ack.held_bytes;
    }
    frame->payload = at;
    frame->payload_bytes = (size_t)(end - at);
    return frame->has_data == (frame->payload_bytes > 0);
}
