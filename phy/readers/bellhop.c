/* Bellhop's ASCII arrivals, in the layouts that it has had. Some compilers wrap its records, so
 * the file is read as a run of numbers, whatever the lines. */
#include "phy/readers/readers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/text/foreign.h"
#include "core/text/rows.h"
#include "phy/world/keys.h"

/* In the order in which the body runs through them, the last fastest. */
enum { SOURCE_DEPTH, SOURCE_X, SOURCE_Y, BEARING, DEPTH, RANGE, AXES };

#define AXIS(index, key, in)                                                                       \
    [index] = {.name = (key),                                                                      \
               .type = RS_PARAM_REAL,                                                              \
               .offset = (index) * sizeof(double),                                                 \
               .unit = (in),                                                                       \
               .help = "one of the file's"}

/* These fill a double[AXES]. */
static const rs_param params[] = {
    AXIS(SOURCE_X, "source_x", RS_UNIT_LENGTH),
    AXIS(SOURCE_Y, "source_y", RS_UNIT_LENGTH),
    AXIS(SOURCE_DEPTH, "source_depth", RS_UNIT_LENGTH),
    AXIS(BEARING, "bearing", RS_UNIT_NONE),
    AXIS(DEPTH, "depth", RS_UNIT_LENGTH),
    AXIS(RANGE, "range", RS_UNIT_LENGTH),
    {0},
};

typedef struct axis {
    size_t count, chosen;
    double value; /* the chosen one */
} axis;

typedef struct arrivals_file {
    rs_rows rows;
    size_t next_cell;
    double wanted[AXES];
    axis axes[AXES];
    int dimensions; /* 0 for the old layout, in which the counts come before all the values */
    rs_bellhop *result;
    size_t capacity;
    rs_error *err;
} arrivals_file;

/* Leaves rows.count at 0 if the file has no more cells. */
static rs_status find_cell(arrivals_file *file)
{
    if (file->next_cell < file->rows.count)
        return RS_OK;
    file->next_cell = 0;
    return rs_rows_next(&file->rows, file->err);
}

static rs_status next_number(arrivals_file *file, const char *what, double min, double max,
                             double *number)
{
    RS_TRY(find_cell(file));
    if (file->rows.count == 0)
        return RS_FAIL_ROW(file->err, &file->rows, "the file ends where %s should be", what);
    return rs_rows_number(&file->rows, file->rows.cells[file->next_cell++], what, min, max, number,
                          file->err);
}

static rs_status next_count(arrivals_file *file, const char *what, double min, size_t *count)
{
    double number = 0;
    RS_TRY(next_number(file, what, min, RS_MAX_FILE_ROWS, &number));
    if (number != floor(number))
        return RS_FAIL_ROW(file->err, &file->rows, "%s is %.10g; expected a whole number", what,
                           number);
    *count = (size_t)number;
    return RS_OK;
}

/* The file holds single precision, and people round: 46.67 will do for 46.6666641. */
static rs_status choose(arrivals_file *file, int which)
{
    axis *grid = &file->axes[which];
    const double wanted = file->wanted[which];
    const char *name = params[which].name;
    double least = INFINITY, greatest = -INFINITY, value = 0;
    for (size_t i = 0; i < grid->count; i++) {
        RS_TRY(next_number(file, name, -RS_MAX_COORDINATE_M, RS_MAX_COORDINATE_M, &value));
        least = fmin(least, value);
        greatest = fmax(greatest, value);
        if (i == 0 || fabs(value - wanted) < fabs(grid->value - wanted))
            *grid = (axis){grid->count, i, value};
    }
    if (isnan(wanted) && grid->count > 1)
        return RS_FAIL_ROW(
            file->err, &file->rows,
            "there are %zu values of %s, from %g to %g; choose one with the option %s", grid->count,
            name, least, greatest, name);
    if (fabs(grid->value - wanted) > 0.05 + 1e-4 * fabs(wanted))
        return RS_FAIL_ROW(
            file->err, &file->rows,
            "nothing was computed for %s = %g; the nearest is %g, of %zu from %g to %g", name,
            wanted, grid->value, grid->count, least, greatest);
    return RS_OK;
}

static rs_status read_header(arrivals_file *file)
{
    static const int in_2d[] = {SOURCE_DEPTH, DEPTH, RANGE, -1};
    static const int in_3d[] = {SOURCE_X, SOURCE_Y, SOURCE_DEPTH, DEPTH, RANGE, BEARING, -1};
    RS_TRY(find_cell(file));
    if (file->rows.count == 0)
        return RS_FAIL(file->err, RS_EINPUT, "%s: the file is empty", file->rows.text->name);
    const int mark = rs_cell_position(file->rows.cells[0], "'2D'|'3D'|2D|3D");
    file->dimensions = mark < 0 ? 0 : 2 + mark % 2;
    file->next_cell += mark >= 0;
    RS_TRY(next_number(file, "the frequency", 1e-3, 1e9, &file->result->frequency));

    for (int a = 0; a < AXES; a++)
        file->axes[a].count = 1;
    const int *order = file->dimensions == 3 ? in_3d : in_2d;
    for (const int *a = order; *a >= 0 && file->dimensions == 0; a++)
        RS_TRY(next_count(file, "the number of positions", 1, &file->axes[*a].count));
    for (const int *a = order; *a >= 0; a++) {
        if (file->dimensions != 0)
            RS_TRY(next_count(file, "the number of positions", 1, &file->axes[*a].count));
        RS_TRY(choose(file, *a));
    }
    return RS_OK;
}

static bool is_not_finite(rs_text_cell cell)
{
    return rs_cell_is(cell, "nan|-nan|+nan|-nan(ind)|inf|-inf|+inf|infinity|-infinity|+infinity");
}

static rs_status read_arrival(arrivals_file *file, int numbers, rs_path *path)
{
    double amplitude = 0, phase = 0, imaginary_delay = 0, ignored;
    size_t bounces;
    RS_TRY(find_cell(file));
    if (file->rows.count > 0 && is_not_finite(file->rows.cells[file->next_cell]))
        return RS_FAIL_ROW(file->err, &file->rows,
                           "Bellhop gave this receiver no finite amplitude, as it does at negative "
                           "ranges; choose another with the options depth and range");
    RS_TRY(next_number(file, "the amplitude", 0, 1e12, &amplitude));
    RS_TRY(next_number(file, "the phase", -1e9, 1e9, &phase));
    RS_TRY(next_number(file, "the delay", 0, RS_MAX_DELAY_S, &path->delay_s));
    if (numbers > 7)
        RS_TRY(next_number(file, "the imaginary delay", -1e6, 1e-12, &imaginary_delay));
    for (int i = 0; i < (numbers == 10 ? 4 : 2); i++)
        RS_TRY(next_number(file, "the angle", -720, 720, &ignored));
    for (int i = 0; i < 2; i++)
        RS_TRY(next_count(file, "the number of bounces", 0, &bounces));
    path->gain = amplitude * cexp(CMPLX(2 * RS_PI * file->result->frequency * imaginary_delay,
                                        phase * RS_PI / 180));
    return RS_OK;
}

/* Bellhop writes NaN at negative ranges, which is no fault in a receiver that is not wanted. */
static rs_status skip_arrival(arrivals_file *file, int numbers)
{
    double ignored;
    size_t bounces;
    for (int i = 0; i < numbers - 2; i++) {
        RS_TRY(find_cell(file));
        if (file->rows.count > 0 && is_not_finite(file->rows.cells[file->next_cell]))
            file->next_cell++;
        else
            RS_TRY(next_number(file, "a part of an arrival", -INFINITY, INFINITY, &ignored));
    }
    for (int i = 0; i < 2; i++)
        RS_TRY(next_count(file, "the number of bounces", 0, &bounces));
    return RS_OK;
}

static rs_status read_receiver(arrivals_file *file, int numbers, bool wanted)
{
    rs_bellhop *result = file->result;
    size_t count = 0;
    RS_TRY(next_count(file, "the number of arrivals", 0, &count));
    for (size_t i = 0; i < count; i++) {
        rs_path path = {.id = (int)i};
        RS_TRY(wanted ? read_arrival(file, numbers, &path) : skip_arrival(file, numbers));
        if (wanted && !RS_RESERVE(result->paths, file->capacity, result->path_count + 1))
            return RS_OUT_OF_MEMORY(file->err);
        if (wanted)
            result->paths[result->path_count++] = path;
    }
    return RS_OK;
}

static rs_status read_grid(arrivals_file *file, int numbers, int level, bool wanted)
{
    size_t most;
    if (level == AXES)
        return read_receiver(file, numbers, wanted);
    if (level == BEARING) /* each source starts so */
        RS_TRY(next_count(file, "the largest number of arrivals", 0, &most));
    for (size_t i = 0; i < file->axes[level].count; i++)
        RS_TRY(read_grid(file, numbers, level + 1, wanted && i == file->axes[level].chosen));
    return RS_OK;
}

/* Reads the whole file, taking an old layout to have `old_numbers` to an arrival. */
static rs_status read_as(arrivals_file *file, int old_numbers)
{
    rs_rows_free(&file->rows);
    file->rows = rs_rows_start(file->rows.text);
    file->result->path_count = 0;
    RS_TRY(read_header(file));
    const int numbers = file->dimensions == 3 ? 10 : file->dimensions == 2 ? 8 : old_numbers;
    file->result->account.format = file->dimensions == 3   ? "Bellhop arrivals, 3D"
                                   : file->dimensions == 2 ? "Bellhop arrivals, 2D"
                                   : numbers == 8
                                       ? "Bellhop arrivals, old layout"
                                       : "Bellhop arrivals, old layout with no absorption";
    RS_TRY(read_grid(file, numbers, 0, true));
    RS_TRY(find_cell(file));
    if (file->rows.count > 0)
        return RS_FAIL_ROW(file->err, &file->rows, "there is more after the last receiver");
    return RS_OK;
}

/* An old header does not say whether arrivals have an imaginary delay. Only one reading fits the
 * file; if neither does, the one that got farther knows the fault. */
static rs_status read_file(arrivals_file *file)
{
    const rs_status with_eight = read_as(file, 8);
    if (with_eight != RS_EINPUT || file->dimensions != 0)
        return with_eight;
    const rs_error fault = *file->err;
    const size_t reached = file->rows.line_number;
    const rs_status with_seven = read_as(file, 7);
    if (with_seven == RS_EINPUT && file->rows.line_number < reached)
        *file->err = fault;
    return with_seven;
}

static int compare_paths(const void *first, const void *second)
{
    const rs_path *a = first, *b = second;
    if (a->delay_s != b->delay_s)
        return a->delay_s < b->delay_s ? -1 : 1;
    return a->id - b->id;
}

static rs_status build(arrivals_file *file, const rs_value *options, const rs_reader *reader)
{
    rs_bellhop *result = file->result;
    RS_TRY(rs_params_read_one(reader, options, "bellhop", params, file->wanted));
    const rs_text_kind kind = rs_text_kind_of(file->rows.text);
    if (kind != RS_TEXT_BELLHOP_ARRIVALS)
        RS_TRY(rs_refuse_kind(file->rows.text, kind, file->err));
    RS_TRY(read_file(file));
    for (int a = 0; a < AXES; a++)
        if (file->axes[a].count > 1 || a == SOURCE_DEPTH || a >= DEPTH)
            rs_account_note(&result->account, "%s: %g %s, of %zu in the file", params[a].name,
                            file->axes[a].value, a == BEARING ? "degrees" : "m",
                            file->axes[a].count);
    if (file->dimensions != 3)
        RS_TRY(rs_refuse_keys(options, "bellhop", "source_x|source_y|bearing", "a 3D file",
                              file->err));
    result->source_depth = file->axes[SOURCE_DEPTH].value;
    result->depth = file->axes[DEPTH].value;
    result->range = file->axes[RANGE].value;
    if (result->path_count > 0)
        qsort(result->paths, result->path_count, sizeof *result->paths, compare_paths);
    return RS_OK;
}

rs_status rs_bellhop_parse(const rs_text *text, const rs_value *options, rs_bellhop **arrivals,
                           rs_error *err)
{
    *arrivals = calloc(1, sizeof **arrivals);
    if (!*arrivals)
        return RS_OUT_OF_MEMORY(err);
    const rs_value table = rs_options_or_none(options, text->name);
    arrivals_file file = {.rows = rs_rows_start(text), .result = *arrivals, .err = err};
    rs_arena arena = {0};
    const rs_status status = build(&file, &table, &(rs_reader){&arena, 0, err});
    rs_arena_free(&arena);
    rs_rows_free(&file.rows);
    if (status != RS_OK) {
        rs_bellhop_free(*arrivals);
        *arrivals = NULL;
    }
    return status;
}

rs_status rs_bellhop_load(const char *path, const rs_value *options, rs_bellhop **arrivals,
                          rs_error *err)
{
    rs_text text;
    if (rs_text_read(path, RS_MAX_FILE_BYTES, &text, err) != RS_OK)
        return RS_FAIL(err, err->status, "%s%s", err->message,
                       strstr(err->message, "binary file")
                           ? " (Bellhop writes text arrivals with run type 'A', not 'a')"
                           : "");
    const rs_status status = rs_bellhop_parse(&text, options, arrivals, err);
    rs_text_free(&text);
    return status;
}

void rs_bellhop_free(rs_bellhop *arrivals)
{
    if (arrivals)
        free(arrivals->paths);
    free(arrivals);
}
