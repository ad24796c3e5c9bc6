/* Arrays of bits, one to a byte, and of the whole numbers that the decoders take for ratios. */
#ifndef RS_PHY_CODING_BITS_H
#define RS_PHY_CODING_BITS_H

#include <relaysim/api.h>

/* Highest bit first. Packing pads the last byte with zeros. */
void rs_pack_bits(const uint8_t *bits, size_t count, uint8_t *bytes);
void rs_unpack_bits(const uint8_t *bytes, size_t count, uint8_t *bits);

/* levels = ratios * scale, rounded, within +-limit; NaN gives 0. A scale that is a power of two
 * gives the same levels on every processor. */
void rs_quantise(const float *ratios, size_t count, float scale, int limit, int16_t *levels);

/* `level` for a 0, and -level for a 1. */
void rs_levels_of_bits(const uint8_t *bits, size_t count, int level, int16_t *levels);

/* The interleaver: order[place] is the symbol that a place on the channel carries. */
void rs_shuffle(uint32_t *order, size_t count);

#endif
