/* LDPC codes from the inside: the matrix, and one word's encoding and decoding. */
#ifndef RS_PHY_CODING_LDPC_H
#define RS_PHY_CODING_LDPC_H

#include <relaysim/coding.h>

#include "core/arena.h"
#include "core/text/text.h"

enum {
    RS_LDPC_MAX_LENGTH = 1 << 17, /* columns, and rows */
    RS_LDPC_MAX_COLUMN_WEIGHT = 64,
    RS_LDPC_LAYER = 16, /* checks that are decoded side by side */
    RS_LDPC_SCALE = 64, /* the decoder takes ratios in steps of 1 / this */
};

/* Row r has its ones in the columns ones[starts[r]] to ones[starts[r + 1] - 1], each once. */
typedef struct rs_sparse {
    size_t rows, columns;
    uint32_t *starts, *ones;
} rs_sparse;

typedef struct rs_ldpc_pivot {
    uint32_t row, column;
} rs_ldpc_pivot;

struct rs_ldpc {
    rs_arena arena; /* holds all of this, unless it was built in another */
    rs_sparse checks;

    /* The encoder. A word's data stand in `data_columns`. Then each dense row gives one parity bit
     * from the data, and each of the sparse pivots, last first, gives one from its check. */
    size_t data_bits, dense_count, sparse_count;
    uint32_t *data_columns;
    uint64_t *dense_rows; /* [row][(columns + 63) / 64] */
    rs_ldpc_pivot *dense_pivots, *sparse_pivots;

    /* The decoder. Layer l has the slots layer_starts[l] to layer_starts[l + 1] - 1. A check with
     * fewer ones is filled up with the column past the last, which is a certain 0. */
    size_t layer_count, most_slots;
    uint32_t *layer_starts;
    uint32_t *slot_columns; /* [slot][RS_LDPC_LAYER] */
    int limit;              /* of a level or a message, so that a column's sum fits 16 bits */
};

/* These build a code that lasts as long as the arena. A matrix must be in that arena already. */
rs_status rs_ldpc_build(const rs_sparse *checks, rs_arena *arena, rs_ldpc **ldpc, rs_error *err);
rs_status rs_ldpc_build_named(rs_ldpc_name name, rs_arena *arena, rs_ldpc **ldpc, rs_error *err);
rs_status rs_ldpc_read(const rs_text *alist, rs_arena *arena, rs_ldpc **ldpc, rs_error *err);

/* The steps of rs_ldpc_build. The first and last are false when out of memory. */
bool rs_sparse_transpose(const rs_sparse *matrix, rs_arena *arena, rs_sparse *transposed);
rs_status rs_ldpc_plan_encoder(rs_ldpc *ldpc, const rs_sparse *by_column, rs_arena *arena,
                               rs_arena *scratch, rs_error *err);
bool rs_ldpc_plan_decoder(rs_ldpc *ldpc, const rs_sparse *by_column, rs_arena *arena,
                          rs_arena *scratch);

static inline size_t rs_row_weight(const rs_sparse *matrix, size_t row)
{
    return matrix->starts[row + 1] - matrix->starts[row];
}

/* Fills in the parity bits of `word`, which has its data in place and zeros elsewhere. */
void rs_ldpc_encode(const rs_ldpc *ldpc, uint8_t *word);

/* How many int16_t the decoder needs as `work`. */
size_t rs_ldpc_work_size(const rs_ldpc *ldpc);

/* `levels` has one item for each column, within +-limit, and a spare one. They become the levels
 * after decoding. Returns whether their signs meet every check. */
bool rs_ldpc_decode(const rs_ldpc *ldpc, int iterations, int16_t *levels, int16_t *work);

#endif
