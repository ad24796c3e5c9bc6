#include <stdlib.h>
#include <string.h>

#include "phy/coding/ldpc.h"
#include "tests/fuzz/fuzz.h"

/* Whatever is taken for a code gives words that meet its checks, and that decode to their data. */
static void try_code(const rs_ldpc *ldpc, const rs_text *text)
{
    const size_t k = rs_ldpc_data_bits(ldpc), n = rs_ldpc_length(ldpc);
    rs_coder *coder = rs_coder_create(&(rs_coding){RS_FEC_LDPC, .iterations = 3, .ldpc = ldpc}, k);
    uint8_t *data = malloc(2 * k + n), *decoded = data + k, *word = decoded + k;
    assert(coder && data);
    for (size_t i = 0; i < k; i++)
        data[i] = text->chars[i % text->length] & 1;
    rs_encode(coder, data, k, word);
    const bool met = rs_decode_hard(coder, word, k, decoded);
    assert(met && memcmp(data, decoded, k) == 0);
    word[text->length % n] ^= 1;
    rs_decode_hard(coder, word, k, decoded);
    free(data);
    rs_coder_destroy(coder);
}

static rs_status read_alist(const rs_text *text, const rs_value *options, rs_error *err)
{
    (void)options;
    rs_arena arena = {0};
    rs_ldpc *ldpc;
    const rs_status status = rs_ldpc_read(text, &arena, &ldpc, err);
    if (status == RS_OK)
        try_code(ldpc, text);
    rs_arena_free(&arena);
    return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_file(data, size, read_alist);
}
