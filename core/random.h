/* Random numbers in bulk, and by index. A stream serves one of these uses, or the sequential
 * calls of <relaysim/random.h>, never two. */
#ifndef RS_CORE_RANDOM_H
#define RS_CORE_RANDOM_H

#include <relaysim/random.h>

#include <gsl/gsl_rng.h>

/* One of 2^64 independent streams under the same key. */
static inline rs_stream rs_stream_branch(const rs_stream *stream, uint64_t branch)
{
    rs_stream result = *stream;
    result.branch = branch;
    result.position = 0;
    return result;
}

/* As if rs_stream_bits or rs_stream_uniform had been called `count` times. */
static inline void rs_stream_skip(rs_stream *stream, uint64_t count)
{
    stream->position += count;
}

/* Fills `bits` with the next `count` random bits, one to a byte. */
void rs_stream_fill_bits(rs_stream *stream, uint8_t *bits, size_t count);

/* A generator for GSL's distributions that draws from the stream, which must outlive it. */
gsl_rng rs_stream_as_gsl(rs_stream *stream);

enum { RS_GAUSSIAN_CHUNK = 32 };

/* An endless array of independent CN(0, 1) samples. It keeps the last chunk that was partly
 * read, so reading a few samples at a time costs no more than reading many. */
typedef struct rs_gaussians {
    rs_stream stream;
    uint64_t kept_chunk;
    rs_sample kept[RS_GAUSSIAN_CHUNK];
} rs_gaussians;

void rs_gaussians_init(rs_gaussians *gaussians, rs_stream stream);

/* out[i] = deviation * sample number (first + i). */
void rs_gaussians_read(rs_gaussians *gaussians, uint64_t first, size_t count, float deviation,
                       rs_sample *out);

#endif
