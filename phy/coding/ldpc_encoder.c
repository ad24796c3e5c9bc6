/* After Richardson and Urbanke, "Efficient encoding of low-density parity-check codes", IEEE Trans.
 * Inf. Theory, 2001: most checks are put in triangular order and stay sparse, and only the rest,
 * the gap, go through Gaussian elimination. Pivots are taken from the right, so the data are a
 * word's first bits wherever the matrix allows that. */
#include <string.h>

#include "core/array.h"
#include "phy/coding/ldpc.h"

/* The 64-bit operations that eliminating the gap may take: some seconds. */
#define MAX_ELIMINATION 2e10

typedef struct peeling {
    rs_ldpc *ldpc;
    const rs_sparse *by_column;
    size_t first_column; /* only the last columns, as many as there are rows, are peeled */
    bool *removed;       /* [row] */
    uint32_t *weights;   /* [column], in the rows that remain */
    uint32_t *singles;   /* a stack of the columns whose weight has come to 1 */
    size_t single_count;
} peeling;

static size_t words_in_row(const rs_ldpc *ldpc)
{
    return (ldpc->checks.columns + 63) / 64;
}

static bool has_bit(const uint64_t *row, size_t column)
{
    return row[column / 64] >> column % 64 & 1;
}

static void add_check(const rs_sparse *checks, size_t row, uint64_t *sum)
{
    for (size_t i = checks->starts[row]; i < checks->starts[row + 1]; i++)
        sum[checks->ones[i] / 64] ^= UINT64_C(1) << checks->ones[i] % 64;
}

/* Removes one of the remaining rows of a column, and returns it. */
static uint32_t remove_row_of(peeling *peel, size_t column)
{
    const rs_sparse *checks = &peel->ldpc->checks;
    const uint32_t *row = peel->by_column->ones + peel->by_column->starts[column];
    while (peel->removed[*row])
        row++;
    peel->removed[*row] = true;
    for (size_t i = checks->starts[*row]; i < checks->starts[*row + 1]; i++)
        if (--peel->weights[checks->ones[i]] == 1 && checks->ones[i] >= peel->first_column)
            peel->singles[peel->single_count++] = checks->ones[i];
    return *row;
}

/* A column with one row left is that row's pivot. While there is none, the lightest column gives
 * up a row to the gap. */
static void triangulate(peeling *peel)
{
    rs_ldpc *ldpc = peel->ldpc;
    const size_t columns = ldpc->checks.columns;
    for (uint32_t column = 0; column < columns; column++) {
        peel->weights[column] = (uint32_t)rs_row_weight(peel->by_column, column);
        if (peel->weights[column] == 1 && column >= peel->first_column)
            peel->singles[peel->single_count++] = column;
    }
    for (;;) {
        while (peel->single_count > 0) {
            const uint32_t column = peel->singles[--peel->single_count];
            if (peel->weights[column] == 1)
                ldpc->sparse_pivots[ldpc->sparse_count++] =
                    (rs_ldpc_pivot){remove_row_of(peel, column), column};
        }
        size_t lightest = columns;
        for (size_t column = peel->first_column; column < columns; column++)
            if (peel->weights[column] > 0 &&
                (lightest == columns || peel->weights[column] < peel->weights[lightest]))
                lightest = column;
        if (lightest == columns)
            return;
        remove_row_of(peel, lightest);
    }
}

static void add_row(uint64_t *restrict sum, const uint64_t *restrict row, size_t words)
{
    for (size_t w = 0; w < words; w++)
        sum[w] ^= row[w];
}

/* Adds a check of the gap to the dense rows, unless it follows from the others. No dense row has a
 * one in another row's pivot. */
static void eliminate(rs_ldpc *ldpc, uint32_t check)
{
    const size_t words = words_in_row(ldpc);
    uint64_t *row = ldpc->dense_rows + ldpc->dense_count * words;
    add_check(&ldpc->checks, check, row);
    for (size_t p = 0; p < ldpc->sparse_count; p++)
        if (has_bit(row, ldpc->sparse_pivots[p].column))
            add_check(&ldpc->checks, ldpc->sparse_pivots[p].row, row);
    for (size_t p = 0; p < ldpc->dense_count; p++)
        if (has_bit(row, ldpc->dense_pivots[p].column))
            add_row(row, ldpc->dense_rows + p * words, words);
    size_t used = words;
    while (used > 0 && row[used - 1] == 0)
        used--;
    if (used == 0)
        return;
    const size_t column = 64 * used - 1 - (size_t)__builtin_clzll(row[used - 1]);
    for (size_t p = 0; p < ldpc->dense_count; p++)
        if (has_bit(ldpc->dense_rows + p * words, column))
            add_row(ldpc->dense_rows + p * words, row, used);
    ldpc->dense_pivots[ldpc->dense_count++] = (rs_ldpc_pivot){check, (uint32_t)column};
}

static rs_status solve_gap(rs_ldpc *ldpc, rs_arena *arena, rs_arena *scratch, rs_error *err)
{
    const size_t gap = ldpc->checks.rows - ldpc->sparse_count, words = words_in_row(ldpc);
    if ((double)gap * (double)gap * (double)words > MAX_ELIMINATION)
        return RS_FAIL(err, RS_EINPUT,
                       "the matrix is too large to encode: %zu of its rows have no triangular "
                       "order in its last columns",
                       gap);
    bool *is_sparse = RS_NEW(scratch, bool, ldpc->checks.rows);
    ldpc->dense_rows = RS_NEW(arena, uint64_t, (gap + 1) * words);
    ldpc->dense_pivots = RS_NEW(arena, rs_ldpc_pivot, gap + 1);
    if (!is_sparse || !ldpc->dense_rows || !ldpc->dense_pivots)
        return RS_OUT_OF_MEMORY(err);
    for (size_t p = 0; p < ldpc->sparse_count; p++)
        is_sparse[ldpc->sparse_pivots[p].row] = true;
    for (uint32_t row = 0; row < ldpc->checks.rows; row++)
        if (!is_sparse[row])
            eliminate(ldpc, row);
    return RS_OK;
}

rs_status rs_ldpc_plan_encoder(rs_ldpc *ldpc, const rs_sparse *by_column, rs_arena *arena,
                               rs_arena *scratch, rs_error *err)
{
    const size_t rows = ldpc->checks.rows, columns = ldpc->checks.columns;
    peeling peel = {ldpc,
                    by_column,
                    columns - RS_MIN(rows, columns),
                    RS_NEW(scratch, bool, rows),
                    RS_NEW(scratch, uint32_t, columns),
                    RS_NEW(scratch, uint32_t, columns),
                    0};
    bool *is_parity = RS_NEW(scratch, bool, columns);
    ldpc->sparse_pivots = RS_NEW(arena, rs_ldpc_pivot, rows);
    ldpc->data_columns = RS_NEW(arena, uint32_t, columns);
    if (!peel.removed || !peel.weights || !peel.singles || !is_parity || !ldpc->sparse_pivots ||
        !ldpc->data_columns)
        return RS_OUT_OF_MEMORY(err);
    triangulate(&peel);
    RS_TRY(solve_gap(ldpc, arena, scratch, err));
    for (size_t p = 0; p < ldpc->sparse_count; p++)
        is_parity[ldpc->sparse_pivots[p].column] = true;
    for (size_t p = 0; p < ldpc->dense_count; p++)
        is_parity[ldpc->dense_pivots[p].column] = true;
    for (uint32_t column = 0; column < columns; column++)
        if (!is_parity[column])
            ldpc->data_columns[ldpc->data_bits++] = column;
    if (ldpc->data_bits == 0)
        return RS_FAIL(
            err, RS_EINPUT,
            "the matrix has rank %zu and as many columns, which leaves no bit for data%s", columns,
            rows > columns ? "; are its rows and columns swapped?" : "");
    return RS_OK;
}

void rs_ldpc_encode(const rs_ldpc *ldpc, uint8_t *word)
{
    const rs_sparse *checks = &ldpc->checks;
    const size_t words = words_in_row(ldpc);
    uint64_t packed[RS_LDPC_MAX_LENGTH / 64];
    for (size_t w = 0; w < words; w++) {
        uint64_t bits = 0;
        for (size_t i = 64 * w; i < RS_MIN(64 * w + 64, checks->columns); i++)
            bits |= (uint64_t)word[i] << i % 64;
        packed[w] = bits;
    }
    for (size_t p = 0; p < ldpc->dense_count; p++) {
        uint64_t sum = 0;
        for (size_t w = 0; w < words; w++)
            sum ^= ldpc->dense_rows[p * words + w] & packed[w];
        word[ldpc->dense_pivots[p].column] = (uint8_t)__builtin_parityll(sum);
    }
    for (size_t p = ldpc->sparse_count; p-- > 0;) {
        const rs_ldpc_pivot pivot = ldpc->sparse_pivots[p];
        uint8_t sum = 0;
        for (size_t i = checks->starts[pivot.row]; i < checks->starts[pivot.row + 1]; i++)
            sum ^= word[checks->ones[i]];
        word[pivot.column] = sum;
    }
}
