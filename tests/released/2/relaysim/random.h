/* Random streams. A stream is a key, and its numbers are a function of the key and their
 * position (Threefry-4x32-12), so no stream depends on what any other has drawn. */
#ifndef RELAYSIM_RANDOM_H
#define RELAYSIM_RANDOM_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

/* A plain value: a copy repeats the numbers of the original. Its members are private. */
typedef struct rs_stream {
    uint32_t key[4];
    uint64_t branch, position;
} rs_stream;

/* `name` is that of a node, link or flow, and `purpose` says what the numbers are for. */
RS_API rs_stream rs_stream_make(uint64_t seed, uint64_t replication, const char *name,
                                const char *purpose);

RS_API uint64_t rs_stream_bits(rs_stream *stream);
RS_API double rs_stream_uniform(rs_stream *stream);  /* in (0, 1) */
RS_API double rs_stream_gaussian(rs_stream *stream); /* mean 0, variance 1 */

RS_END_DECLS
#endif
