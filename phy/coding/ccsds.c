/* The telecommand codes of CCSDS 231.0-B, "TC Synchronization and Channel Coding". */
#include "core/array.h"
#include "phy/coding/ldpc.h"

enum { BLOCK_ROWS = 4, BLOCK_COLUMNS = 8, ROW_WEIGHT = 8, ZERO = -1 };

/* Each block is the identity, shifted cyclically to the right by this much. A block on the
 * diagonal has the identity added to it. */
static const int shifts[][BLOCK_ROWS][BLOCK_COLUMNS] = {
    [RS_CCSDS_128] = {{7, 2, 14, 6, ZERO, 0, 13, 0},
                      {6, 15, 0, 1, 0, ZERO, 0, 7},
                      {4, 1, 15, 14, 11, 0, ZERO, 3},
                      {0, 1, 9, 13, 14, 1, 0, ZERO}},
    [RS_CCSDS_256] = {{31, 15, 25, 0, ZERO, 20, 12, 0},
                      {28, 30, 29, 24, 0, ZERO, 1, 20},
                      {8, 0, 28, 1, 29, 0, ZERO, 21},
                      {18, 30, 0, 30, 25, 26, 0, ZERO}},
    [RS_CCSDS_512] = {{63, 30, 50, 25, ZERO, 43, 62, 0},
                      {56, 61, 50, 23, 0, ZERO, 37, 26},
                      {16, 0, 55, 27, 56, 0, ZERO, 43},
                      {35, 56, 62, 11, 58, 3, 0, ZERO}},
};

rs_status rs_ldpc_build_named(rs_ldpc_name name, rs_arena *arena, rs_ldpc **ldpc, rs_error *err)
{
    if ((size_t)name >= RS_COUNT(shifts))
        return RS_FAIL(err, RS_EINPUT, "there is no LDPC code number %d", (int)name);
    const size_t size = (size_t)16 << name, rows = BLOCK_ROWS * size;
    const rs_sparse checks = {rows, BLOCK_COLUMNS * size, RS_NEW(arena, uint32_t, rows + 1),
                              RS_NEW(arena, uint32_t, rows * ROW_WEIGHT)};
    if (!checks.starts || !checks.ones)
        return RS_OUT_OF_MEMORY(err);
    for (uint32_t row = 0, count = 0; row < rows; row++) {
        checks.ones[count++] = row;
        for (size_t block = 0; block < BLOCK_COLUMNS; block++) {
            const int shift = shifts[name][row / size][block];
            if (shift != ZERO)
                checks.ones[count++] = (uint32_t)(block * size + (row + (size_t)shift) % size);
        }
        checks.starts[row + 1] = count;
    }
    return rs_ldpc_build(&checks, arena, ldpc, err);
}
