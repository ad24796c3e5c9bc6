/* Loads a sound-speed profile: calls the format's reader, and makes one profile of a raw cast. */
#include "phy/readers/ssp_file.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/text/foreign.h"
#include "phy/world/keys.h"

static const double slowest = 1300, fastest = 1700; /* m/s, in any sea or lake */

static const rs_param params[] = {
    {RS_PARAM(rs_ssp_file, format, CHOICE), .choices = RS_SSP_FORMAT_NAMES, .fallback = "auto",
     .help = "the file's format"},
    {RS_PARAM(rs_ssp_file, cast, ANY),
     .help = "which of the file's casts, or which of its rows (down, up, all), or { both }"},
    {RS_PARAM(rs_ssp_file, latitude, REAL), .min = -90, .max = 90,
     .help = "for depth from pressure"},
    {RS_PARAM(rs_ssp_file, salinity, REAL), .min = 0, .max = 50, .help = "if the file has none"},
    {0},
};

static rs_status refuse_speed(const rs_ssp_file *file)
{
    return RS_FAIL_IN(file->err, file->text, file->spike_line,
                      "the sound speed is %.10g m/s at a depth of %.10g m; expected %g to %g. "
                      "Give other headings or units with the option columns, or leave such "
                      "rows out with skip_missing = true",
                      file->spike.speed, file->spike.depth, slowest, fastest);
}

/* A probe reads nonsense in air, 0 when it gets no echo, and now and then a spike. In a plain
 * table, anything else that is no speed of sound in water is a mistake. */
rs_status rs_ssp_file_add(rs_ssp_file *file, rs_ssp_row row, size_t line)
{
    rs_ssp *profile = file->profile;
    if (!(fabs(row.depth) <= RS_MAX_DEPTH_M))
        return RS_FAIL_IN(file->err, file->text, line, "the depth is %.10g m; the limit is %g",
                          row.depth, RS_MAX_DEPTH_M);
    if (!(row.speed > slowest && row.speed < fastest)) {
        const bool spike = row.speed != 0 && fabs(row.depth) >= 1;
        rs_account_drop(&profile->account,
                        spike ? "with an impossible speed" : "in air or with no echo", 1);
        if (!spike || file->table_options.skip_missing)
            return RS_OK;
        if (file->spikes++ == 0) {
            file->spike = row;
            file->spike_line = line;
        }
        return file->from_instrument ? RS_OK : refuse_speed(file);
    }
    if (profile->count == RS_MAX_FILE_ROWS)
        return RS_FAIL_IN(file->err, file->text, line, "there are more than %d rows",
                          RS_MAX_FILE_ROWS);
    if (!RS_RESERVE(profile->rows, file->capacity, profile->count + 1))
        return RS_OUT_OF_MEMORY(file->err);
    profile->rows[profile->count++] = row;
    return RS_OK;
}

/* Depths that reach farther below zero than above it are heights. */
static void point_down(rs_ssp *profile)
{
    double least = 0, greatest = 0;
    for (size_t i = 0; i < profile->count; i++) {
        least = fmin(least, profile->rows[i].depth);
        greatest = fmax(greatest, profile->rows[i].depth);
    }
    size_t kept = 0;
    for (size_t i = 0; i < profile->count; i++) {
        rs_ssp_row row = profile->rows[i];
        row.depth = -least > greatest ? 0 - row.depth : row.depth;
        if (row.depth >= 0)
            profile->rows[kept++] = row;
    }
    if (-least > greatest)
        rs_account_note(&profile->account, "the depths are negative, and taken as heights");
    rs_account_drop(&profile->account, "above the surface", profile->count - kept);
    profile->count = kept;
}

static int compare_rows(const void *first, const void *second)
{
    const rs_ssp_row *a = first, *b = second;
    if (a->depth != b->depth)
        return a->depth < b->depth ? -1 : 1;
    return (a->speed > b->speed) - (a->speed < b->speed);
}

static void sort_and_average(rs_ssp *profile)
{
    rs_ssp_row *rows = profile->rows;
    qsort(rows, profile->count, sizeof *rows, compare_rows);
    size_t kept = 0;
    for (size_t first = 0, end; first < profile->count; first = end) {
        double sum = 0;
        for (end = first; end < profile->count && rows[end].depth == rows[first].depth; end++)
            sum += rows[end].speed;
        rows[kept++] = (rs_ssp_row){rows[first].depth, sum / (double)(end - first)};
    }
    rs_account_drop(&profile->account, "averaged with another at its depth", profile->count - kept);
    profile->count = kept;
}

static void keep_descent(rs_ssp *profile, bool backwards)
{
    rs_ssp_row *rows = profile->rows;
    for (size_t i = 0, j = profile->count - 1; backwards && i < j; i++, j--) {
        const rs_ssp_row row = rows[i];
        rows[i] = rows[j];
        rows[j] = row;
    }
    size_t kept = 1;
    for (size_t i = 1; i < profile->count; i++)
        if (rows[i].depth > rows[kept - 1].depth)
            rows[kept++] = rows[i];
    rs_account_drop(&profile->account, backwards ? "not on the way up" : "not on the way down",
                    profile->count - kept);
    profile->count = kept;
}

/* A probe moves in small steps, and a table typed out of order does not. */
static rs_cast_part apparent_part(const rs_ssp *profile)
{
    const rs_ssp_row *rows = profile->rows;
    double deepest = rows[0].depth, shallowest = deepest, longest_rise = 0;
    for (size_t i = 1; i < profile->count; i++) {
        deepest = fmax(deepest, rows[i].depth);
        shallowest = fmin(shallowest, rows[i].depth);
        longest_rise = fmax(longest_rise, rows[i - 1].depth - rows[i].depth);
    }
    const double span = deepest - shallowest;
    if (profile->count < 50 || longest_rise > span / 10)
        return RS_CAST_ALL;
    return rows[0].depth > shallowest + span / 2 ? RS_CAST_UP : RS_CAST_DOWN;
}

/* A name or a number, one of the words for a part, or a list of the two. */
static rs_status read_cast_option(rs_ssp_file *file)
{
    const rs_value *option = file->cast;
    if (!option)
        return RS_OK;
    const bool both = option->type == RS_VALUE_TABLE && option->item_count == 2;
    const rs_value *word = both ? &option->items[1] : option;
    const int part = word->type == RS_VALUE_TEXT
                         ? rs_cell_position(rs_cell_of(word->text), "auto|down|up|all")
                         : -1;
    file->part = (rs_cast_part)RS_MAX(part, 0);
    if (both ? part >= 0 && rs_parts_want(&file->casts, &option->items[0])
             : part >= 0 || rs_parts_want(&file->casts, option))
        return RS_OK;
    return RS_FAIL_AT(file->err, option,
                      "sound_speed_profile: cast: expected a cast's name or number, or \"down\", "
                      "\"up\" or \"all\", or both, as { 2, \"up\" }");
}

static rs_status read_format(rs_ssp_file *file, const rs_value *options)
{
    const rs_text_kind kind =
        file->format || file->table_options.lines ? RS_TEXT_OTHER : rs_text_kind_of(file->text);
    if (file->format == RS_SSP_ENV || kind == RS_TEXT_BELLHOP_ENV) {
        RS_TRY(rs_refuse_keys(options, "sound_speed_profile", RS_SHEET_KEYS "|salinity|cast",
                              "a table, and this is a Bellhop environment", file->err));
        return rs_ssp_read_env(file);
    }
    if (!file->table_options.columns)
        RS_TRY(rs_refuse_kind(file->text, kind, file->err));
    return rs_ssp_read_table(file, options);
}

static rs_status build(rs_ssp_file *file, const rs_value *options, const rs_reader *reader)
{
    const rs_binding bindings[] = {{params, file}, {rs_sheet_params, &file->table_options}};
    RS_TRY(rs_params_read(reader, options, "sound_speed_profile", 0, bindings, RS_COUNT(bindings)));
    RS_TRY(read_cast_option(file));
    RS_TRY(read_format(file, options));

    rs_ssp *profile = file->profile;
    if (file->spikes > profile->count)
        return refuse_speed(file);
    point_down(profile);
    char dropped[RS_ACCOUNT_TEXT_BYTES];
    if (profile->count == 0)
        return RS_FAIL(file->err, RS_EINPUT, "%s: no row has a sound speed of %g to %g m/s%s",
                       file->text->name, slowest, fastest,
                       rs_account_dropped(&profile->account, dropped));
    const rs_cast_part part = file->part ? file->part : apparent_part(profile);
    if (part == RS_CAST_ALL)
        sort_and_average(profile);
    else
        keep_descent(profile, part == RS_CAST_UP);
    return RS_OK;
}

rs_status rs_ssp_parse(const rs_text *text, const rs_value *options, rs_ssp **profile,
                       rs_error *err)
{
    *profile = calloc(1, sizeof **profile);
    if (!*profile)
        return RS_OUT_OF_MEMORY(err);
    const rs_value table = rs_options_or_none(options, text->name);
    rs_ssp_file file = {.text = text, .profile = *profile, .err = err};
    rs_arena arena = {0};
    const rs_status status = build(&file, &table, &(rs_reader){&arena, 0, err});
    rs_arena_free(&arena);
    rs_parts_forget(&file.casts);
    if (status != RS_OK) {
        rs_ssp_free(*profile);
        *profile = NULL;
    }
    return status;
}

rs_status rs_ssp_load(const char *path, const rs_value *options, rs_ssp **profile, rs_error *err)
{
    rs_text text;
    RS_TRY(rs_text_read(path, RS_MAX_FILE_BYTES, &text, err));
    const rs_status status = rs_ssp_parse(&text, options, profile, err);
    rs_text_free(&text);
    return status;
}

void rs_ssp_free(rs_ssp *profile)
{
    if (profile)
        free(profile->rows);
    free(profile);
}
