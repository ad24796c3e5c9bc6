#include "phy/coding/ldpc.h"

#include <assert.h>

#include "core/bounds.h"

bool rs_sparse_transpose(const rs_sparse *matrix, rs_arena *arena, rs_sparse *transposed)
{
    const size_t count = matrix->starts[matrix->rows];
    uint32_t *starts = RS_NEW(arena, uint32_t, matrix->columns + 2);
    uint32_t *ones = RS_NEW(arena, uint32_t, count + 1);
    if (!starts || !ones)
        return false;
    /* A counting sort, in which starts[c + 1] runs from column c's start to its end. */
    for (size_t i = 0; i < count; i++)
        starts[matrix->ones[i] + 2]++;
    for (size_t column = 0; column < matrix->columns; column++)
        starts[column + 2] += starts[column + 1];
    for (uint32_t row = 0; row < matrix->rows; row++)
        for (size_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++)
            ones[starts[matrix->ones[i] + 1]++] = row;
    *transposed = (rs_sparse){matrix->columns, matrix->rows, starts, ones};
    return true;
}

static rs_status plan(rs_ldpc *ldpc, rs_arena *arena, rs_arena *scratch, rs_error *err)
{
    rs_sparse by_column;
    if (!rs_sparse_transpose(&ldpc->checks, scratch, &by_column) ||
        !rs_ldpc_plan_decoder(ldpc, &by_column, arena, scratch))
        return RS_OUT_OF_MEMORY(err);
    return rs_ldpc_plan_encoder(ldpc, &by_column, arena, scratch, err);
}

rs_status rs_ldpc_build(const rs_sparse *checks, rs_arena *arena, rs_ldpc **ldpc, rs_error *err)
{
    assert(checks->columns <= RS_LDPC_MAX_LENGTH && checks->rows <= RS_LDPC_MAX_LENGTH);
    *ldpc = RS_NEW(arena, rs_ldpc, 1);
    if (!*ldpc)
        return RS_OUT_OF_MEMORY(err);
    (*ldpc)->checks = *checks;
    rs_arena scratch = {0};
    const rs_status status = plan(*ldpc, arena, &scratch, err);
    rs_arena_free(&scratch);
    return status;
}

/* Hands the arena over to the code that was built in it, or frees it if that failed. */
static rs_status adopt(rs_status built, rs_arena *arena, rs_ldpc **ldpc)
{
    if (built == RS_OK) {
        (*ldpc)->arena = *arena;
    } else {
        rs_arena_free(arena);
        *ldpc = NULL;
    }
    return built;
}

rs_status rs_ldpc_create(rs_ldpc_name name, rs_ldpc **ldpc, rs_error *err)
{
    rs_arena arena = {0};
    return adopt(rs_ldpc_build_named(name, &arena, ldpc, err), &arena, ldpc);
}

rs_status rs_ldpc_load(const char *path, rs_ldpc **ldpc, rs_error *err)
{
    *ldpc = NULL;
    rs_text text;
    RS_TRY(rs_text_read(path, RS_MAX_FILE_BYTES, &text, err));
    rs_arena arena = {0};
    const rs_status status = rs_ldpc_read(&text, &arena, ldpc, err);
    rs_text_free(&text);
    return adopt(status, &arena, ldpc);
}

void rs_ldpc_destroy(rs_ldpc *ldpc)
{
    if (!ldpc)
        return;
    rs_arena arena = ldpc->arena;
    rs_arena_free(&arena);
}

size_t rs_ldpc_length(const rs_ldpc *ldpc)
{
    return ldpc->checks.columns;
}

size_t rs_ldpc_data_bits(const rs_ldpc *ldpc)
{
    return ldpc->data_bits;
}
