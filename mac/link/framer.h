/* MAC frames in the stream of bits that one direction's PHY frames carry. Each has a delimiter,
 * a marker and its coded length, and the receiver looks for one at every bit. So a frame may begin
 * anywhere and span any number of PHY frames, and a damaged one does not hide the next. */
#ifndef RS_MAC_LINK_FRAMER_H
#define RS_MAC_LINK_FRAMER_H

#include <relaysim/coding.h>

#include "mac/link/frame.h"

typedef struct rs_frame_format {
    rs_coding code;
    bool soft;
    rs_crc crc;
    size_t max_bytes; /* of a frame before coding */
} rs_frame_format;

/* On the channel, with the delimiter. */
size_t rs_framed_bits(const rs_frame_format *format, size_t bytes);

/* Both ends of one stream. They share the format and working memory, and nothing else. */
typedef struct rs_framer rs_framer;

rs_framer *rs_framer_create(const rs_frame_format *format); /* NULL when out of memory */
void rs_framer_destroy(rs_framer *framer);

/* Writes the frame's bits, one to a byte, and returns how many. *digest is a fingerprint of its
 * bytes, with which the trace tells an undetected error. */
size_t rs_framer_write(rs_framer *framer, const rs_mac_frame *frame, uint8_t *bits,
                       uint64_t *digest);

/* Takes the stream's next bits, and their ratios if the format is soft. False when out of memory.
 */
bool rs_framer_feed(rs_framer *framer, const uint8_t *bits, const float *ratios, size_t count);

typedef struct rs_found_frame {
    int64_t first_bit; /* of its delimiter, in the stream */
    bool valid;        /* it passed the CRC, and the rest is filled in */
    rs_mac_frame frame;
    uint64_t digest;
} rs_found_frame;

/* The next frame whose bits are all there; false if there is none. The payload lasts until the
 * framer's next call. */
bool rs_framer_find(rs_framer *framer, rs_found_frame *found);

#endif
