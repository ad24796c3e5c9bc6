/* Unitary DFTs of any size, and cyclic prefixes. */
#ifndef RELAYSIM_OFDM_H
#define RELAYSIM_OFDM_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

enum { RS_MAX_SUBCARRIERS = 1 << 16 };

typedef struct rs_dft rs_dft;

/* NULL when out of memory or for size 0. Make it in `open`, as it takes far longer than a
 * transform. Any thread may call these two, but one rs_dft serves one thread at a time. */
RS_API rs_dft *rs_dft_create(size_t size);
RS_API void rs_dft_destroy(rs_dft *dft);

/* Transforms `blocks` blocks, which start `in_stride` and `out_stride` samples apart, and
 * multiplies them by `gain`. `in` and `out` do not overlap, and need no alignment. */
RS_API void rs_dft_forward(rs_dft *dft, const rs_sample *in, size_t in_stride, rs_sample *out,
                           size_t out_stride, size_t blocks, float gain);
RS_API void rs_dft_inverse(rs_dft *dft, const rs_sample *in, size_t in_stride, rs_sample *out,
                           size_t out_stride, size_t blocks, float gain);

/* Each of `blocks` runs of prefix + size samples ends with a block; this fills in the cyclic
 * prefix before it, which may be longer than the block. */
RS_API void rs_fill_prefixes(rs_sample *samples, size_t size, size_t prefix, size_t blocks);

/* response[k] = sum_t gains[t] exp(-j 2 pi k (delay + lags[t]) / size); delay may be negative. */
RS_API void rs_frequency_response(rs_dft *dft, const rs_sample *gains, const int *lags,
                                  int tap_count, int64_t delay, rs_sample *response);

RS_END_DECLS
#endif
