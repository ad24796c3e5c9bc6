/* The delimiter for soft decisions and LDPC: a marker and the frame's coded length, both weighed
 * by their ratios. It is spread over its frame, so that a fade costs it no more than it costs the
 * code: its bit i is the frame's bit i * stride, with the widest of a few strides that fits. */
#ifndef RS_MAC_LINK_SPREAD_DELIMITER_H
#define RS_MAC_LINK_SPREAD_DELIMITER_H

#include <relaysim/coding.h>

/* The search takes ratios in steps of 1 / RS_SEARCH_SCALE, within +-RS_SEARCH_LIMIT. The low limit
 * keeps a few strong bits from outweighing all others. It reads RS_SEARCH_RUN levels past the end.
 */
enum { RS_SEARCH_SCALE = 2, RS_SEARCH_LIMIT = 7, RS_SEARCH_RUN = 64 };

size_t rs_spread_delimiter_bits(const rs_coding *code);

/* For a frame of `framed_bits`, its delimiter included. */
size_t rs_spread_delimiter_stride(const rs_coding *code, size_t framed_bits);

typedef struct rs_spread_delimiter rs_spread_delimiter;

/* NULL when out of memory. */
rs_spread_delimiter *rs_spread_delimiter_create(const rs_coding *code, size_t max_bytes);
void rs_spread_delimiter_destroy(rs_spread_delimiter *delimiter);

/* Writes the delimiter of a frame of `bytes` as bits[0], bits[stride], ... */
void rs_spread_delimiter_write(rs_spread_delimiter *delimiter, size_t bytes, size_t stride,
                               uint8_t *bits);

/* Finds the next delimiter that is all there. `levels` has the stream from bit `from` to `to`. */
bool rs_spread_delimiter_find(rs_spread_delimiter *delimiter, const int16_t *levels, int64_t from,
                              int64_t to, int64_t *first_bit, size_t *bytes);

/* Every delimiter that begins before this bit has been found or skipped. */
int64_t rs_spread_delimiter_searched(const rs_spread_delimiter *delimiter);
void rs_spread_delimiter_skip_to(rs_spread_delimiter *delimiter, int64_t bit);

#endif
