/* What is made of a MATLAB file's arrays. They come from lines of text here, in place of libmatio:
 * a name, three dimensions, and then real parts, which repeat as far as needed. */
#include <stdlib.h>
#include <string.h>

#include "core/text/rows.h"
#include "phy/readers/mat_file.h"
#include "phy/readers/readers.h"
#include "tests/fuzz/fuzz.h"

enum { FIRST_VALUE = 1 + RS_MAT_RANK, LONGEST_SIDE = 12 };

static const rs_text *listing;

static rs_status fill(const rs_rows *rows, rs_mat_array *array, rs_error *err)
{
    double number;
    for (int i = 0; i < RS_MAT_RANK; i++) {
        RS_TRY(rs_rows_number(rows, rows->cells[1 + i], "a side", 1, LONGEST_SIDE, &number, err));
        array->dims[i] = (size_t)number;
    }
    array->found = true;
    array->count = array->dims[0] * array->dims[1] * array->dims[2];
    array->re = calloc(array->count, sizeof *array->re);
    for (size_t i = 0; i < array->count; i++)
        RS_TRY(rs_rows_number(rows, rows->cells[FIRST_VALUE + i % (rows->count - FIRST_VALUE)],
                              "a value", -INFINITY, INFINITY, &array->re[i], err));
    return RS_OK;
}

rs_status rs_mat_read(const char *path, rs_mat_array *arrays, size_t count, rs_error *err)
{
    (void)path;
    rs_rows rows = rs_rows_start(listing);
    rs_status status = RS_OK;
    while (status == RS_OK && (status = rs_rows_next(&rows, err)) == RS_OK &&
           rows.count > FIRST_VALUE)
        for (size_t i = 0; i < count; i++)
            if (!arrays[i].found && rs_cell_is(rows.cells[0], arrays[i].name))
                status = fill(&rows, &arrays[i], err);
    rs_rows_free(&rows);
    return status;
}

void rs_mat_free(rs_mat_array *arrays, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(arrays[i].re);
}

static rs_status read_channel(const rs_text *text, const rs_value *options, rs_error *err)
{
    (void)options;
    listing = text;
    rs_measured *file;
    RS_TRY(rs_measured_load(text->name, &file, err));
    assert(file->times >= 2 && file->duration_s > 0 && (!file->phases || file->phase_count >= 2));
    for (size_t i = 0; i < file->element_count * (file->times + 2) * file->delays; i++)
        assert(isfinite(rs_abs2(file->taps[i])));
    for (size_t i = 0; i < file->phase_count * file->element_count; i++)
        assert(isfinite(file->phases[i]));
    rs_measured_free(file);
    return RS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_file(data, size, read_channel);
}
