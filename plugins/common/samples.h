/* Element-wise loops over `count` complex samples. */
#ifndef PLUGINS_COMMON_SAMPLES_H
#define PLUGINS_COMMON_SAMPLES_H

#include <relaysim/api.h>

/* out = gain in. They may be the same array. */
void samples_scale(const rs_sample *in, float gain, rs_sample *out, size_t count);

/* out[i] = gain conj(in[-i mod count]), which conjugates a block's spectrum. No overlap. */
void samples_mirror(const rs_sample *in, float gain, rs_sample *out, size_t count);

/* out = add + gain x h, and the same with conj(x). `add` may be NULL, and `out` may be an input. */
void samples_multiply(const rs_sample *x, const rs_sample *h, float gain, const rs_sample *add,
                      rs_sample *out, size_t count);
void samples_multiply_conjugate(const rs_sample *x, const rs_sample *h, float gain,
                                const rs_sample *add, rs_sample *out, size_t count);

#endif
