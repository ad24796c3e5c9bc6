/* FNV-1a of 64 bits, to tell contents apart. It is no defence against a forger. */
#ifndef RS_CORE_HASH_H
#define RS_CORE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define RS_HASH_START UINT64_C(0xcbf29ce484222325)

static inline uint64_t rs_hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * UINT64_C(0x100000001b3);
    return hash;
}

#endif
