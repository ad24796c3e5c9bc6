#include "mac/link/framer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/hash.h"
#include "mac/link/spread_delimiter.h"
#include "phy/coding/bits.h"

/* The plain delimiter stands before its frame, and serves hard decisions under all codes but LDPC.
 * Random bits come within MARKER_ERRORS of the marker once in 2200 places, and must then pass for a
 * length in use and a CRC. At a bit error rate of 0.03, one true marker in 6500 is missed. */
enum { MARKER_BITS = 28, MARKER_ERRORS = 5 };
enum { LENGTH_BYTES = 2, LENGTH_BITS = 44, DELIMITER_BITS = MARKER_BITS + LENGTH_BITS };
enum { MAX_CANDIDATES = 8 };

/* Against fades, the marker is spread over 3 in 7 of the delimiter's first 64 bits, and the length
 * takes the other places. The first bit is the highest. */
enum { MARKER_SPAN = 64 };
static const uint64_t marker_places = UINT64_C(0x952A54A952A54A95),
                      marker = UINT64_C(0x9520502002A50A01);

/* A delimiter that was seen. It may be false, so the search goes on while its frame comes in. */
typedef struct candidate {
    int64_t first_bit, end_bit;
    size_t bytes;
} candidate;

struct rs_framer {
    rs_frame_format format;
    rs_coder *coder, *length_coder;
    rs_spread_delimiter *spread; /* NULL with the plain delimiter */
    uint8_t *bytes, *data;       /* a frame before coding, packed and as bits */
    void *body;                  /* its coded bits or their ratios, without a spread delimiter */

    /* The stream from bit kept_from to bit `received`: */
    uint8_t *heard;  /* its bits, or the floats that are their ratios */
    int16_t *levels; /* for a spread delimiter's search */
    size_t heard_size, heard_capacity, level_capacity;
    int64_t kept_from, received;
    int64_t searched; /* every plain delimiter that begins before this bit has been seen */
    candidate candidates[MAX_CANDIDATES]; /* in the order of their first bits */
    size_t candidate_count;

    /* Most delimiters repeat the one before, and need not be decoded again. */
    uint8_t last_coded_length[LENGTH_BITS], last_length[LENGTH_BYTES];
};

static bool is_spread(const rs_frame_format *format)
{
    return format->soft || format->code.fec == RS_FEC_LDPC;
}

size_t rs_framed_bits(const rs_frame_format *format, size_t bytes)
{
    return (is_spread(format) ? rs_spread_delimiter_bits(&format->code) : DELIMITER_BITS) +
           rs_coded_bits(&format->code, 8 * bytes);
}

rs_framer *rs_framer_create(const rs_frame_format *format)
{
    rs_framer *framer = calloc(1, sizeof *framer);
    if (!framer)
        return NULL;
    framer->format = *format;
    framer->heard_size = format->soft ? sizeof(float) : 1;
    framer->coder = rs_coder_create(&format->code, 8 * format->max_bytes);
    framer->bytes = malloc(format->max_bytes);
    framer->data = malloc(8 * format->max_bytes);
    if (is_spread(format)) {
        framer->spread = rs_spread_delimiter_create(&format->code, format->max_bytes);
        framer->body = malloc(rs_framed_bits(format, format->max_bytes) * framer->heard_size);
    } else {
        framer->length_coder =
            rs_coder_create(&(rs_coding){.fec = RS_FEC_CONV, .interleave = true}, 8 * LENGTH_BYTES);
    }
    if (framer->coder && framer->bytes && framer->data &&
        (framer->length_coder || (framer->spread && framer->body)))
        return framer;
    rs_framer_destroy(framer);
    return NULL;
}

void rs_framer_destroy(rs_framer *framer)
{
    if (!framer)
        return;
    rs_coder_destroy(framer->coder);
    rs_coder_destroy(framer->length_coder);
    rs_spread_delimiter_destroy(framer->spread);
    free(framer->bytes);
    free(framer->data);
    free(framer->body);
    free(framer->heard);
    free(framer->levels);
    free(framer);
}

static bool is_marker_place(int place)
{
    return place < MARKER_SPAN && (marker_places << place) >> (MARKER_SPAN - 1);
}

static void write_delimiter(rs_framer *framer, size_t size, uint8_t *bits)
{
    const uint8_t length[LENGTH_BYTES] = {(uint8_t)(size >> 8), (uint8_t)size};
    uint8_t data[8 * LENGTH_BYTES], coded[LENGTH_BITS];
    rs_unpack_bits(length, sizeof data, data);
    rs_encode(framer->length_coder, data, sizeof data, coded);
    for (int place = 0, next = 0; place < DELIMITER_BITS; place++)
        bits[place] = is_marker_place(place) ? (uint8_t)((marker << place) >> (MARKER_SPAN - 1))
                                             : coded[next++];
}

/* Copies the items of `size` bytes that lie between a spread delimiter's: out of a frame, or into
 * one. Returns the delimiter's stride. */
static size_t copy_body(const rs_coding *code, size_t framed_bits, size_t size, bool out_of_frame,
                        const uint8_t *from, uint8_t *to)
{
    const size_t count = rs_spread_delimiter_bits(code);
    const size_t stride = rs_spread_delimiter_stride(code, framed_bits);
    for (size_t i = 0; i < count; i++) {
        const size_t run = (i + 1 < count ? stride : framed_bits - i * stride) - 1;
        const size_t in_frame = (i * stride + 1) * size, in_body = i * (stride - 1) * size;
        memcpy(to + (out_of_frame ? in_body : in_frame), from + (out_of_frame ? in_frame : in_body),
               run * size);
    }
    return stride;
}

size_t rs_framer_write(rs_framer *framer, const rs_mac_frame *frame, uint8_t *bits,
                       uint64_t *digest)
{
    const size_t size = rs_mac_frame_size(frame, framer->format.crc);
    assert(size <= framer->format.max_bytes);
    const size_t count = rs_framed_bits(&framer->format, size);
    rs_mac_frame_write(frame, framer->format.crc, framer->bytes);
    *digest = rs_hash_bytes(RS_HASH_START, framer->bytes, size);
    rs_unpack_bits(framer->bytes, 8 * size, framer->data);
    if (framer->spread) {
        rs_encode(framer->coder, framer->data, 8 * size, framer->body);
        const size_t stride = copy_body(&framer->format.code, count, 1, false, framer->body, bits);
        rs_spread_delimiter_write(framer->spread, size, stride, bits);
    } else {
        write_delimiter(framer, size, bits);
        rs_encode(framer->coder, framer->data, 8 * size, bits + DELIMITER_BITS);
    }
    return count;
}

static uint8_t *heard_at(const rs_framer *framer, int64_t bit)
{
    return framer->heard + (size_t)(bit - framer->kept_from) * framer->heard_size;
}

static void forget_old_bits(rs_framer *framer)
{
    int64_t needed_from =
        framer->spread ? rs_spread_delimiter_searched(framer->spread) : framer->searched;
    if (framer->candidate_count > 0)
        needed_from = RS_MIN(needed_from, framer->candidates[0].first_bit);
    const size_t old = (size_t)(needed_from - framer->kept_from);
    const size_t needed = (size_t)(framer->received - needed_from);
    if (old <= needed)
        return;
    memmove(framer->heard, heard_at(framer, needed_from), needed * framer->heard_size);
    if (framer->spread)
        memmove(framer->levels, framer->levels + old, needed * sizeof *framer->levels);
    framer->kept_from = needed_from;
}

bool rs_framer_feed(rs_framer *framer, const uint8_t *bits, const float *ratios, size_t count)
{
    if (count == 0)
        return true;
    const bool soft = framer->format.soft;
    assert(!soft || ratios);
    forget_old_bits(framer);
    const size_t kept = (size_t)(framer->received - framer->kept_from);
    if (!RS_RESERVE(framer->heard, framer->heard_capacity, (kept + count) * framer->heard_size))
        return false;
    memcpy(heard_at(framer, framer->received), soft ? (const void *)ratios : bits,
           count * framer->heard_size);
    if (framer->spread) {
        if (!RS_RESERVE(framer->levels, framer->level_capacity, kept + count + RS_SEARCH_RUN))
            return false;
        if (soft)
            rs_quantise(ratios, count, RS_SEARCH_SCALE, RS_SEARCH_LIMIT, framer->levels + kept);
        else
            rs_levels_of_bits(bits, count, RS_SEARCH_LIMIT, framer->levels + kept);
        memset(framer->levels + kept + count, 0, RS_SEARCH_RUN * sizeof *framer->levels);
    }
    framer->received += (int64_t)count;
    return true;
}

/* A Hamming distance of at most MARKER_ERRORS: each step clears one wrong bit. */
static bool is_marker(uint64_t recent_bits)
{
    uint64_t wrong = (recent_bits ^ marker) & marker_places;
    for (int i = 0; i < MARKER_ERRORS; i++)
        wrong &= wrong - 1;
    return wrong == 0;
}

/* Moves `searched` to the next marker whose delimiter is all there. False if there is none. */
static bool search_marker(rs_framer *framer)
{
    const int64_t places = framer->received - DELIMITER_BITS + 1 - framer->searched;
    if (places <= 0)
        return false;
    const uint8_t *bits = heard_at(framer, framer->searched);
    uint64_t recent = 0;
    for (int i = 0; i < MARKER_SPAN - 1; i++)
        recent = recent << 1 | *bits++;
    int64_t place = 0;
    for (; place < places; place++) {
        recent = recent << 1 | bits[place];
        if (is_marker(recent))
            break;
    }
    framer->searched += place;
    return place < places;
}

static void forget_candidate(rs_framer *framer, size_t index)
{
    memmove(&framer->candidates[index], &framer->candidates[index + 1],
            (--framer->candidate_count - index) * sizeof(candidate));
}

static void add_candidate(rs_framer *framer, int64_t first_bit, size_t bytes)
{
    /* The oldest is kept: inside a long frame, the later ones are the false ones. */
    if (framer->candidate_count == MAX_CANDIDATES)
        forget_candidate(framer, MAX_CANDIDATES - 1);
    size_t place = framer->candidate_count++;
    for (; place > 0 && framer->candidates[place - 1].first_bit > first_bit; place--)
        framer->candidates[place] = framer->candidates[place - 1];
    framer->candidates[place] =
        (candidate){first_bit, first_bit + (int64_t)rs_framed_bits(&framer->format, bytes), bytes};
}

/* The frame's bytes, or 0 if that is no length in use. */
static size_t read_length(rs_framer *framer, const uint8_t *bits)
{
    uint8_t coded[LENGTH_BITS], data[8 * LENGTH_BYTES], *length = framer->last_length;
    for (int place = 0, next = 0; place < DELIMITER_BITS; place++)
        if (!is_marker_place(place))
            coded[next++] = bits[place];
    if (memcmp(coded, framer->last_coded_length, LENGTH_BITS) != 0) {
        rs_decode_hard(framer->length_coder, coded, sizeof data, data);
        rs_pack_bits(data, sizeof data, length);
    }
    memcpy(framer->last_coded_length, coded, LENGTH_BITS);
    const size_t bytes = (size_t)length[0] << 8 | length[1];
    return bytes <= framer->format.max_bytes ? bytes : 0;
}

static bool find_delimiter(rs_framer *framer, int64_t *first_bit, size_t *bytes)
{
    if (framer->spread)
        return rs_spread_delimiter_find(framer->spread, framer->levels, framer->kept_from,
                                        framer->received, first_bit, bytes);
    while (search_marker(framer)) {
        *first_bit = framer->searched++;
        if ((*bytes = read_length(framer, heard_at(framer, *first_bit))))
            return true;
    }
    return false;
}

static void decode_body(rs_framer *framer, const candidate *chosen)
{
    const void *body = framer->body;
    if (framer->spread)
        copy_body(&framer->format.code, (size_t)(chosen->end_bit - chosen->first_bit),
                  framer->heard_size, true, heard_at(framer, chosen->first_bit), framer->body);
    else
        body = heard_at(framer, chosen->first_bit + DELIMITER_BITS);
    if (framer->format.soft)
        rs_decode(framer->coder, body, 8 * chosen->bytes, framer->data);
    else
        rs_decode_hard(framer->coder, body, 8 * chosen->bytes, framer->data);
    rs_pack_bits(framer->data, 8 * chosen->bytes, framer->bytes);
}

static void decode(rs_framer *framer, size_t index, rs_found_frame *found)
{
    const candidate chosen = framer->candidates[index];
    forget_candidate(framer, index);
    decode_body(framer, &chosen);
    found->first_bit = chosen.first_bit;
    found->valid =
        rs_mac_frame_parse(framer->bytes, chosen.bytes, framer->format.crc, &found->frame);
    if (!found->valid)
        return;
    found->digest = rs_hash_bytes(RS_HASH_START, framer->bytes, chosen.bytes);
    framer->searched = RS_MAX(framer->searched, chosen.end_bit);
    if (framer->spread)
        rs_spread_delimiter_skip_to(framer->spread, chosen.end_bit);
    while (framer->candidate_count > 0 && framer->candidates[0].first_bit < chosen.end_bit)
        forget_candidate(framer, 0);
}

bool rs_framer_find(rs_framer *framer, rs_found_frame *found)
{
    for (;;) {
        for (size_t i = 0; i < framer->candidate_count; i++)
            if (framer->candidates[i].end_bit <= framer->received) {
                decode(framer, i, found);
                return true;
            }
        int64_t first_bit;
        size_t bytes;
        if (!find_delimiter(framer, &first_bit, &bytes))
            return false;
        add_candidate(framer, first_bit, bytes);
    }
}
