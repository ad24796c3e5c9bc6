/* Channel codes and the interleaver: a frame's bytes to channel bits, one to a byte, and back. */
#ifndef RS_PHY_CODING_CODING_H
#define RS_PHY_CODING_CODING_H

#include <relaysim/api.h>

typedef enum rs_fec { RS_FEC_NONE, RS_FEC_CONV, RS_FEC_RS } rs_fec;
#define RS_FEC_NAMES "none|conv|rs"

size_t rs_coded_bits(rs_fec fec, size_t bytes);

typedef struct rs_coder rs_coder;

/* For frames of 1 to max_bytes. NULL when out of memory. */
rs_coder *rs_coder_create(rs_fec fec, bool interleave, size_t max_bytes);
void rs_coder_destroy(rs_coder *coder);

void rs_coder_encode(rs_coder *coder, const uint8_t *bytes, size_t size, uint8_t *bits);

/* Gives its best guess from hard decisions; judging that is left to the CRC. */
void rs_coder_decode(rs_coder *coder, const uint8_t *bits, size_t size, uint8_t *bytes);

#endif
