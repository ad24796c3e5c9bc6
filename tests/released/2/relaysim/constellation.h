/* Gray-labelled constellations of unit mean energy. Bits are one to a byte, most significant
 * first, as bits[symbol][bit][lane]; symbols and indices are [symbol][lane]. */
#ifndef RELAYSIM_CONSTELLATION_H
#define RELAYSIM_CONSTELLATION_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

/* PSK point i of M lies at exp(j 2 pi i / M) and has the label i ^ (i >> 1). QAM of b bits is a
 * grid of 2^ceil(b/2) by 2^floor(b/2) levels, Gray on each axis, with the high bits on I. */
typedef enum rs_modulation {
    RS_BPSK,
    RS_QPSK,
    RS_8PSK,
    RS_16PSK,
    RS_32PSK,
    RS_64PSK,
    RS_16QAM,
    RS_32QAM,
    RS_64QAM,
    RS_128QAM,
    RS_256QAM,
    RS_512QAM,
    RS_1024QAM,
} rs_modulation;

/* The `choices` of a parameter that fills an rs_modulation. */
#define RS_PSK_NAMES "bpsk|qpsk|8psk|16psk|32psk|64psk"
#define RS_MODULATION_NAMES RS_PSK_NAMES "|16qam|32qam|64qam|128qam|256qam|512qam|1024qam"

RS_API int rs_modulation_bits(rs_modulation modulation);

RS_API void rs_modulate(rs_modulation modulation, const uint8_t *bits, size_t count, size_t lanes,
                        rs_sample *symbols);

/* The label of the nearest point. PSK goes by angle alone. Any value, even NaN, gives a label. */
RS_API void rs_demodulate(rs_modulation modulation, const rs_sample *symbols, size_t count,
                          size_t lanes, uint8_t *bits);

/* Log-likelihood ratios, ln(P(0) / P(1)), laid out as the bits. Each symbol is taken to be a point
 * plus circular Gaussian noise of variance 1 / snr[symbol][lane]; an snr of 0 gives ratios of 0.
 * The ratios are exact up to +-1e4, and finite for any input. For PSK only the product of symbol
 * and snr counts: point x has the log-likelihood 2 snr Re(conj(x) symbol). */
RS_API void rs_demap(rs_modulation modulation, const rs_sample *symbols, const float *snr,
                     size_t count, size_t lanes, float *ratios);

/* The same for any detector, from the log-likelihoods scores[label][lane] of all 2^width labels,
 * which are finite and may have any offset in each lane. Fills ratios[bit][lane]. */
RS_API void rs_demap_scores(int width, const float *scores, size_t lanes, float *ratios);

/* PSK by index, for schemes that add phases exactly. The order is 2^order_bits, up to 4096, and
 * an index is taken modulo the order. */
RS_API void rs_psk_from_bits(int order_bits, const uint8_t *bits, size_t count, size_t lanes,
                             int32_t *indices);
RS_API void rs_psk_to_bits(int order_bits, const int32_t *indices, size_t count, size_t lanes,
                           uint8_t *bits);
RS_API void rs_psk_points(int order_bits, const int32_t *indices, size_t count, rs_sample *points);
RS_API void rs_psk_slice(int order_bits, const rs_sample *values, size_t count, int32_t *indices);

RS_END_DECLS
#endif
