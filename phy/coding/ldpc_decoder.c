/* Layered sum-product decoding (Hocevar, IEEE Workshop on Signal Processing Systems, 2004) in whole
 * numbers. A layer is RS_LDPC_LAYER checks, one to each lane of a vector. They may share columns,
 * because each adds only the change in its message; that costs a few more iterations. */
#include <relaysim/vector.h>

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "phy/coding/ldpc.h"

enum { LANES = RS_LDPC_LAYER, MAX_RATIO = 40 };

static int by_weight(const void *a, const void *b, void *checks)
{
    const uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    const int heavier = (int)rs_row_weight(checks, first) - (int)rs_row_weight(checks, second);
    return heavier != 0 ? -heavier : (int)first - (int)second;
}

bool rs_ldpc_plan_decoder(rs_ldpc *ldpc, const rs_sparse *by_column, rs_arena *arena,
                          rs_arena *scratch)
{
    rs_sparse *checks = &ldpc->checks;
    size_t heaviest_column = 0;
    for (size_t column = 0; column < checks->columns; column++)
        heaviest_column = RS_MAX(heaviest_column, rs_row_weight(by_column, column));
    assert(heaviest_column <= RS_LDPC_MAX_COLUMN_WEIGHT);
    ldpc->limit = RS_MIN(MAX_RATIO * RS_LDPC_SCALE, INT16_MAX / ((int)heaviest_column + 2));

    ldpc->layer_count = (checks->rows + LANES - 1) / LANES;
    uint32_t *starts = ldpc->layer_starts = RS_NEW(arena, uint32_t, ldpc->layer_count + 1);
    uint32_t *rows = RS_NEW(scratch, uint32_t, checks->rows);
    if (!starts || !rows)
        return false;
    for (uint32_t row = 0; row < checks->rows; row++)
        rows[row] = row;
    qsort_r(rows, checks->rows, sizeof *rows, by_weight, checks);
    ldpc->most_slots = rs_row_weight(checks, rows[0]);
    for (size_t layer = 0; layer < ldpc->layer_count; layer++)
        starts[layer + 1] = starts[layer] + (uint32_t)rs_row_weight(checks, rows[layer * LANES]);

    const size_t places = (size_t)starts[ldpc->layer_count] * LANES;
    ldpc->slot_columns = RS_NEW(arena, uint32_t, places + 1);
    if (!ldpc->slot_columns)
        return false;
    for (size_t i = 0; i < places; i++)
        ldpc->slot_columns[i] = (uint32_t)checks->columns;
    for (size_t r = 0; r < checks->rows; r++)
        for (size_t i = 0; i < rs_row_weight(checks, rows[r]); i++)
            ldpc->slot_columns[(starts[r / LANES] + i) * LANES + r % LANES] =
                checks->ones[checks->starts[rows[r]] + i];
    return true;
}

size_t rs_ldpc_work_size(const rs_ldpc *ldpc)
{
    return (ldpc->layer_starts[ldpc->layer_count] + 2 * ldpc->most_slots) * LANES;
}

/* ln(1 + e^-x) is within 0.05 of max(0, 3.3 - x)^2 / 16. */
RS_INLINE int16_t correction(int16_t x)
{
    enum { REACH = 33 * RS_LDPC_SCALE / 10 };
    const int16_t short_by = (int16_t)(REACH - x);
    const uint16_t inside = (uint16_t)(short_by & ~(short_by >> 15)); /* no branch to follow */
    return (int16_t)((uint16_t)(inside * inside) / (16 * RS_LDPC_SCALE));
}

/* The size of the ratio of two bits' sum, from the sizes of theirs. */
RS_INLINE int16_t box_plus(int16_t a, int16_t b)
{
    const int16_t least = (int16_t)RS_MIN(a, b), most = (int16_t)RS_MAX(a, b);
    return (int16_t)(least + correction((int16_t)(most + least)) -
                     correction((int16_t)(most - least)));
}

RS_INLINE int16_t size_of(int16_t level, int16_t limit)
{
    const int16_t negated = (int16_t)-level, size = (int16_t)RS_MAX(level, negated);
    return (int16_t)RS_MIN(size, limit);
}

/* All arrays are [slot][lane]. `levels` come in as the columns' and leave as the changes to them.
 * Each message combines the slots before its own, kept in `before`, with those after. */
RS_INLINE void update_checks(size_t slots, int16_t limit, int16_t *restrict levels,
                             int16_t *restrict messages, int16_t *restrict before)
{
    int16_t signs[LANES], sum[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        signs[lane] = 0;
        sum[lane] = (int16_t)(2 * limit);
    }
    for (size_t at = 0; at < slots * LANES; at += LANES)
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            const int16_t input = (int16_t)(levels[at + lane] - messages[at + lane]);
            levels[at + lane] = input;
            signs[lane] = (int16_t)(signs[lane] ^ input);
            before[at + lane] = sum[lane];
            sum[lane] = box_plus(sum[lane], size_of(input, limit));
        }
    for (size_t lane = 0; lane < LANES; lane++)
        sum[lane] = limit;
    for (size_t at = slots * LANES; at > 0;) {
        at -= LANES;
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            const int16_t input = levels[at + lane];
            const int16_t size = box_plus(before[at + lane], sum[lane]);
            const int16_t message = (int16_t)((int16_t)(signs[lane] ^ input) < 0 ? -size : size);
            sum[lane] = box_plus(sum[lane], size_of(input, limit));
            levels[at + lane] = (int16_t)(message - messages[at + lane]);
            messages[at + lane] = message;
        }
    }
}

/* One iteration over all layers. `work` holds a layer's levels, its `before`, and every message. */
RS_VECTOR_LOOP(iterate, (const rs_ldpc *ldpc, int16_t *restrict levels, int16_t *restrict work),
               (ldpc, levels, work))
{
    int16_t *gathered = work, *before = work + ldpc->most_slots * LANES;
    int16_t *messages = before + ldpc->most_slots * LANES;
    const uint32_t *columns = ldpc->slot_columns;
    for (size_t layer = 0; layer < ldpc->layer_count; layer++) {
        const size_t slots = ldpc->layer_starts[layer + 1] - ldpc->layer_starts[layer];
        levels[ldpc->checks.columns] = (int16_t)(2 * ldpc->limit);
        for (size_t at = 0; at < slots * LANES; at += LANES)
            for (size_t lane = 0; lane < LANES; lane++)
                gathered[at + lane] = levels[columns[at + lane]];
        update_checks(slots, (int16_t)ldpc->limit, gathered, messages, before);
        for (size_t at = 0; at < slots * LANES; at += LANES)
            for (size_t lane = 0; lane < LANES; lane++) {
                int16_t *level = &levels[columns[at + lane]];
                *level = (int16_t)(*level + gathered[at + lane]);
            }
        columns += slots * LANES;
        messages += slots * LANES;
    }
}

static bool meets_checks(const rs_sparse *checks, const int16_t *levels)
{
    for (size_t row = 0; row < checks->rows; row++) {
        int signs = 0;
        for (size_t i = checks->starts[row]; i < checks->starts[row + 1]; i++)
            signs ^= levels[checks->ones[i]];
        if (signs < 0)
            return false;
    }
    return true;
}

bool rs_ldpc_decode(const rs_ldpc *ldpc, int iterations, int16_t *levels, int16_t *work)
{
    memset(work, 0, rs_ldpc_work_size(ldpc) * sizeof *work);
    while (!meets_checks(&ldpc->checks, levels)) {
        if (iterations-- == 0)
            return false;
        iterate(ldpc, levels, work);
    }
    return true;
}
