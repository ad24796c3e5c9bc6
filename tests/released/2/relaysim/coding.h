/* Channel codes and a CRC, for the link layer and for relays that decode. Bits are one to a byte,
 * and have no lanes. A ratio is ln(P(0) / P(1)); 0 or NaN is an erasure. docs/coding.md has more.
 */
#ifndef RELAYSIM_CODING_H
#define RELAYSIM_CODING_H

#include <relaysim/error.h>

RS_BEGIN_DECLS

/* An LDPC code: its checks and its encoder. It is constant, so coders and threads may share it. */
typedef struct rs_ldpc rs_ldpc;

/* The CCSDS telecommand codes, of rate 1/2. */
typedef enum rs_ldpc_name { RS_CCSDS_128, RS_CCSDS_256, RS_CCSDS_512 } rs_ldpc_name;
#define RS_LDPC_NAMES "ccsds-128|ccsds-256|ccsds-512"

RS_API rs_status rs_ldpc_create(rs_ldpc_name name, rs_ldpc **ldpc, rs_error *err);

/* Reads a parity-check matrix of any rank in MacKay's alist format. */
RS_API rs_status rs_ldpc_load(const char *path, rs_ldpc **ldpc, rs_error *err);
RS_API void rs_ldpc_destroy(rs_ldpc *ldpc);

RS_API size_t rs_ldpc_length(const rs_ldpc *ldpc);    /* n */
RS_API size_t rs_ldpc_data_bits(const rs_ldpc *ldpc); /* k: n less the matrix's rank */

/* Each list of names is the `choices` of a parameter that fills the enum above it. */
typedef enum rs_fec { RS_FEC_NONE, RS_FEC_CONV, RS_FEC_RS, RS_FEC_LDPC } rs_fec;
#define RS_FEC_NAMES "none|conv|rs|ldpc"

typedef enum rs_conv_rate { RS_RATE_1_2, RS_RATE_2_3, RS_RATE_3_4 } rs_conv_rate;
#define RS_CONV_RATE_NAMES "1/2|2/3|3/4"

/* A block of data is one word of the convolutional code (K = 7, with a tail of 6 bits), or is
 * shared evenly between as few shortened Reed-Solomon (255, 223) or LDPC words as will hold it. */
typedef struct rs_coding {
    rs_fec fec;
    bool interleave;     /* shuffles a coded block: its bytes under RS_FEC_RS, else its bits */
    rs_conv_rate rate;   /* for RS_FEC_CONV */
    int iterations;      /* for RS_FEC_LDPC: the most that a word is given; 0 for 64 */
    const rs_ldpc *ldpc; /* likewise; it must outlive the coder */
} rs_coding;

/* The length of a block after coding. Reed-Solomon first pads the data to whole bytes. */
RS_API size_t rs_coded_bits(const rs_coding *code, size_t data_bits);

/* Working memory, for one thread at a time. Its answers are the same on every processor. */
typedef struct rs_coder rs_coder;

/* For blocks of 1 to max_data_bits, which is at most 2^26. NULL when out of memory. */
RS_API rs_coder *rs_coder_create(const rs_coding *code, size_t max_data_bits);
RS_API void rs_coder_destroy(rs_coder *coder);

/* In these three, `bits` and `ratios` have rs_coded_bits(code, data_bits) items. */
RS_API void rs_encode(rs_coder *coder, const uint8_t *data, size_t data_bits, uint8_t *bits);

/* Always gives its best guess. False if it knows that it failed, which only Reed-Solomon and LDPC
 * can; true is no proof, so use a CRC. Reed-Solomon uses only the ratios' signs. */
RS_API bool rs_decode(rs_coder *coder, const float *ratios, size_t data_bits, uint8_t *data);
RS_API bool rs_decode_hard(rs_coder *coder, const uint8_t *bits, size_t data_bits, uint8_t *data);

/* Writes the crc_bits (0 to 32) low bits of the CRC-32 of IEEE 802.3, highest first, after the
 * first `count` bits. These are taken as bytes, highest bit first, and padded with zeros. */
RS_API void rs_crc_append(uint8_t *bits, size_t count, int crc_bits);

/* Whether the first `count` bits are followed by their CRC. */
RS_API bool rs_crc_matches(const uint8_t *bits, size_t count, int crc_bits);

RS_END_DECLS
#endif
