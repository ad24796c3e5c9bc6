/* BonnMotion movements: a line for each node, of "t x y" or "t x y z" again and again. */
#include "phy/readers/track_file.h"

#include <math.h>
#include <string.h>

/* Whether the row is made of waypoints of `size` numbers whose times never go back. */
static bool fits(const rs_rows *rows, size_t size)
{
    if (rows->count % size != 0)
        return false;
    double before = 0, time;
    for (size_t i = 0; i < rows->count; i += size) {
        if (!rs_cell_number(rows->cells[i], '.', &time))
            continue; /* reported if this node is read */
        if (time < before)
            return false;
        before = time;
    }
    return true;
}

/* INET's three-dimensional files have no mark, so the numbers must tell. */
static rs_status find_dimensions(rs_track_file *file)
{
    rs_rows *rows = &file->rows;
    bool fits_2d = true, fits_3d = true;
    do {
        RS_TRY(rs_rows_next(rows, file->err));
        fits_2d = fits(rows, 3);
        fits_3d = fits(rows, 4);
    } while (fits_2d && fits_3d && rows->count > 0);
    if (fits_2d && fits_3d)
        return RS_FAIL(file->err, RS_EINPUT,
                       "%s: the lines can be read as t x y or as t x y z; give the option "
                       "dimensions = 2 or 3",
                       file->text->name);
    file->dimensions = fits_3d ? 3 : 2;
    rs_rows_free(rows);
    *rows = rs_rows_start(file->text);
    return RS_OK;
}

static rs_status read_node(rs_track_file *file, size_t size)
{
    static const char *const names[] = {"the time", "x", "y", "z"};
    const rs_rows *rows = &file->rows;
    for (size_t first = 0; first < rows->count; first += size) {
        rs_fix fix = {.line = rows->line_number};
        for (size_t i = 0; i < size; i++)
            RS_TRY(rs_rows_number(rows, rows->cells[first + i], names[i], -INFINITY, INFINITY,
                                  i == 0 ? &fix.time : &fix.at[i - 1], file->err));
        RS_TRY(rs_track_file_add(file, fix));
    }
    return RS_OK;
}

rs_status rs_track_read_bonnmotion(rs_track_file *file)
{
    rs_rows *rows = &file->rows;
    file->has_jumps = true;
    if (file->dimensions == RS_UNSET && strncasecmp(file->text->chars, "#3D", 3) == 0)
        file->dimensions = 3;
    if (file->dimensions == RS_UNSET)
        RS_TRY(find_dimensions(file));
    const size_t size = file->dimensions == 3 ? 4 : 3;
    for (size_t node = 0;; node++) {
        RS_TRY(rs_rows_next(rows, file->err));
        if (rows->count == 0)
            return rs_track_file_check_node(file);
        if (!fits(rows, size))
            return RS_FAIL_ROW(file->err, rows,
                               "these %zu numbers are not BonnMotion waypoints (t x y%s) in order "
                               "of time; see the options dimensions and, for a table, columns",
                               rows->count, size == 4 ? " z" : "");
        bool wanted;
        RS_TRY(rs_track_file_numbered_node(file, node, &wanted));
        if (wanted)
            RS_TRY(read_node(file, size));
    }
}
