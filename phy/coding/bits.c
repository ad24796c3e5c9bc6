#include "phy/coding/bits.h"

#include <relaysim/coding.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <endian.h>
#include <math.h>
#include <string.h>
#include <zlib.h>

#include "core/array.h"

#define LOW_BITS UINT64_C(0x0101010101010101)
/* A product with this moves bit 8 i to bit 63 - i, and bit 7 - i to bit 8 i + 7. */
#define DIAGONAL UINT64_C(0x8040201008040201)

static uint8_t pack_byte(const uint8_t *bits, size_t count)
{
    uint64_t word = 0;
    memcpy(&word, bits, count);
    return (uint8_t)((le64toh(word) & LOW_BITS) * DIAGONAL >> 56);
}

static void unpack_byte(uint8_t byte, size_t count, uint8_t *bits)
{
    const uint64_t word = htole64(byte * DIAGONAL >> 7 & LOW_BITS);
    memcpy(bits, &word, count);
}

void rs_pack_bits(const uint8_t *bits, size_t count, uint8_t *bytes)
{
    for (; count >= 8; count -= 8, bits += 8)
        *bytes++ = pack_byte(bits, 8);
    if (count > 0)
        *bytes = pack_byte(bits, count);
}

void rs_unpack_bits(const uint8_t *bytes, size_t count, uint8_t *bits)
{
    for (; count >= 8; count -= 8, bits += 8)
        unpack_byte(*bytes++, 8, bits);
    if (count > 0)
        unpack_byte(*bytes, count, bits);
}

RS_VECTOR_LOOP(quantise,
               (const float *restrict ratios, size_t count, float scale, float limit,
                int16_t *restrict levels),
               (ratios, count, scale, limit, levels))
{
    for (size_t i = 0; i < count; i++) {
        const float scaled = isnan(ratios[i]) ? 0 : ratios[i] * scale;
        const float size = RS_MIN(fabsf(scaled), limit);
        levels[i] = (int16_t)(int32_t)copysignf(size + 0.5F, scaled);
    }
}

void rs_quantise(const float *ratios, size_t count, float scale, int limit, int16_t *levels)
{
    assert(limit <= INT16_MAX);
    quantise(ratios, count, scale, (float)limit, levels);
}

void rs_levels_of_bits(const uint8_t *bits, size_t count, int level, int16_t *levels)
{
    for (size_t i = 0; i < count; i++)
        levels[i] = (int16_t)(bits[i] & 1 ? -level : level);
}

/* A fixed pseudo-random shuffle. A regular interleaver would, at some frame sizes, put neighbouring
 * symbols on one subcarrier. */
void rs_shuffle(uint32_t *order, size_t count)
{
    uint64_t state = count;
    for (uint32_t i = 0; i < count; i++) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        const size_t other = (state >> 32) * (i + 1) >> 32;
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
}

static uint32_t crc_of(const uint8_t *bits, size_t count)
{
    uint8_t bytes[256];
    uLong crc = 0;
    for (size_t part; count > 0; count -= part, bits += part) {
        part = RS_MIN(count, 8 * sizeof bytes);
        rs_pack_bits(bits, part, bytes);
        crc = crc32_z(crc, bytes, (part + 7) / 8);
    }
    return (uint32_t)crc;
}

void rs_crc_append(uint8_t *bits, size_t count, int crc_bits)
{
    assert(crc_bits >= 0 && crc_bits <= 32);
    const uint32_t crc = crc_of(bits, count);
    while (crc_bits-- > 0)
        bits[count++] = crc >> crc_bits & 1;
}

bool rs_crc_matches(const uint8_t *bits, size_t count, int crc_bits)
{
    assert(crc_bits >= 0 && crc_bits <= 32);
    const uint32_t crc = crc_of(bits, count);
    while (crc_bits-- > 0)
        if (bits[count++] != (crc >> crc_bits & 1))
            return false;
    return true;
}
