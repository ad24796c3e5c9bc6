/* The convolutional code of K = 7, with generators 133 and 171 and the puncturing of IEEE 802.11.
 */
#ifndef RS_PHY_CODING_CONV_H
#define RS_PHY_CODING_CONV_H

#include <relaysim/coding.h>

/* The decoder takes ratios in steps of 1 / RS_CONV_SCALE, as levels within +-RS_CONV_LIMIT. */
enum { RS_CONV_SCALE = 16, RS_CONV_LIMIT = 511 };

size_t rs_conv_bits(rs_conv_rate rate, size_t data_bits);

/* How many int16_t the encoder and the decoder need as `work`. */
size_t rs_conv_work_size(size_t data_bits);

void rs_conv_encode(rs_conv_rate rate, const uint8_t *data, size_t data_bits, int16_t *work,
                    uint8_t *bits);
void rs_conv_decode(rs_conv_rate rate, const int16_t *levels, size_t data_bits, int16_t *work,
                    uint8_t *data);

#endif
