/* A MAC frame as bytes. Numbers are big-endian, and the flags say which fields are present:
 *
 *     flags (1)   sequence (2)   oldest (2)   next (2), n (1), held (n)   payload   CRC (0 to 4) */
#ifndef RS_MAC_LINK_FRAME_H
#define RS_MAC_LINK_FRAME_H

#include <relaysim/api.h>

#include "core/bounds.h"

/* The receiver has every packet before `next`, and packet next + 1 + i if bit i of `held` is 1. */
typedef struct rs_ack {
    uint16_t next;
    uint8_t held_bytes;
    uint8_t held[RS_MAX_ARQ_WINDOW / 8];
} rs_ack;

typedef struct rs_mac_frame {
    bool has_data, wants_ack, has_ack;
    bool routed;       /* the payload begins with a route header */
    uint16_t sequence; /* with has_data */
    uint16_t oldest;   /* with wants_ack: the sender will never again send a packet before it */
    rs_ack ack;
    const uint8_t *payload;
    size_t payload_bytes; /* at least 1 with has_data, and otherwise 0 */
} rs_mac_frame;

/* The CRC-32 starts from `address` and is cut to `bytes`. So a frame that is meant for another
 * receiver fails it, at no cost in header bits. */
typedef struct rs_crc {
    uint32_t address;
    size_t bytes;
} rs_crc;

uint32_t rs_crc_address(const char *sender, const char *receiver);

size_t rs_mac_frame_size(const rs_mac_frame *frame, rs_crc crc);
void rs_mac_frame_write(const rs_mac_frame *frame, rs_crc crc, uint8_t *bytes);

/* Takes any bytes. False if the CRC fails or they are no frame. The payload points into them. */
bool rs_mac_frame_parse(const uint8_t *bytes, size_t size, rs_crc crc, rs_mac_frame *frame);

static inline bool rs_ack_holds(const rs_ack *ack, size_t bit)
{
    return bit / 8 < ack->held_bytes && (ack->held[bit / 8] >> bit % 8 & 1);
}

#endif
