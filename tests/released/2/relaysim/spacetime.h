/* Square space-time codes, spread over relays. Relay r owns a signed permutation c_r of a vector or
 * of its conjugate, and the codeword of x is the matrix X(x) with the columns c_0(x), c_1(x), ...
 *
 * A vector is rs_code_size(code) entries, laid out as [entry][lane]. Lanes are independent: frames
 * that run side by side, or the subcarriers of OFDM blocks. */
#ifndef RELAYSIM_SPACETIME_H
#define RELAYSIM_SPACETIME_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

/* X(x)^H X(x) = |x|^2 I holds for real x in the real codes, for any x in Alamouti's, and for
 * Re(conj(x0) x3 - conj(x1) x2) = 0 in the last two, which differ in the order of their columns. */
typedef enum rs_code {
    RS_REAL2,
    RS_REAL4,
    RS_ALAMOUTI,
    RS_SP2,
    RS_QUASI_ORTHOGONAL,
} rs_code;

enum { RS_MAX_CODE_SIZE = 4 };

/* Entry i of c_r(x) is sign[i] x[source[i]], conjugated if `conjugates`. */
typedef struct rs_code_column {
    bool conjugates;
    int source[RS_MAX_CODE_SIZE];
    float sign[RS_MAX_CODE_SIZE];
} rs_code_column;

/* The number of entries in a vector, and of relays: 2 or 4. */
RS_API int rs_code_size(rs_code code);

/* c_relay, counted from 0. It is static. */
RS_API const rs_code_column *rs_code_column_of(rs_code code, int relay);

/* out = gain c_relay(x). `out` does not overlap `x`. */
RS_API void rs_code_permute(rs_code code, int relay, const rs_sample *x, float gain, rs_sample *out,
                            size_t lanes);

/* In the next three, `out` may be the very same array as an input, and `add` may be NULL. */

/* out = add + gain X(x) h */
RS_API void rs_code_multiply(rs_code code, const rs_sample *x, const rs_sample *h, float gain,
                             const rs_sample *add, rs_sample *out, size_t lanes);

/* out = add + gain X(x)^H y */
RS_API void rs_code_adjoint(rs_code code, const rs_sample *x, const rs_sample *y, float gain,
                            const rs_sample *add, rs_sample *out, size_t lanes);

/* The matched filter: out = add + gain z, where Re(y^H X(x) h) = Re(x^H z) for every x. */
RS_API void rs_code_match(rs_code code, const rs_sample *y, const rs_sample *h, float gain,
                          const rs_sample *add, rs_sample *out, size_t lanes);

/* A two-way receiver that follows the two differentially encoded parts of what it hears. */
typedef struct rs_code_tracker {
    rs_code code;   /* one whose codewords are orthogonal for PSK entries */
    int order_bits; /* of the PSK */
    size_t lanes;
    rs_sample *partner, *echo; /* vectors: each part of the last block, at first as heard alone */
    float partner_step, echo_step; /* the share of the unexplained rest that each part takes up */
    rs_sample *scratch;            /* a vector */
} rs_code_tracker;

/* Takes the block y, in which each part has advanced by X(s) / sqrt(size), s being `own` for the
 * echo. Decides the partner's s as PSK indices[entry][lane], and updates both parts. */
RS_API void rs_code_track(const rs_code_tracker *tracker, const rs_sample *y, const rs_sample *own,
                          int32_t *indices);

RS_END_DECLS
#endif
