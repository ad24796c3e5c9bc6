#include "phy/readers/sigmf.h"

#include <errno.h>
#include <math.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/bounds.h"
#include "core/params.h"
#include "core/text/text.h"
#include "phy/world/keys.h"

typedef struct sigmf_options {
    int channel;
    double sample_rate;
} sigmf_options;

static const rs_param option_params[] = {
    {RS_PARAM(sigmf_options, channel, INT), .fallback = "1", .min = 1, .max = 1 << 20},
    {RS_PARAM(sigmf_options, sample_rate, REAL), .unit = RS_UNIT_FREQUENCY, .min = 1e-3,
     .max = 1e12},
    {0},
};

/* How the numbers of the data file are stored. */
typedef struct layout {
    char type; /* 'f', 'i' or 'u' */
    size_t bytes, parts, channels;
    bool big_endian;
} layout;

static bool parse_datatype(const char *text, layout *numbers)
{
    if (!text || !text[0] || !strchr("rc", text[0]) || !text[1] || !strchr("fiu", text[1]))
        return false;
    char *rest;
    const long bits = strtol(text + 2, &rest, 10);
    numbers->type = text[1];
    numbers->parts = text[0] == 'c' ? 2 : 1;
    numbers->bytes = (size_t)bits / 8;
    numbers->big_endian = strcmp(rest, "_be") == 0;
    const bool ordered = numbers->big_endian || strcmp(rest, "_le") == 0 || (bits == 8 && !*rest);
    return ordered && (bits == 32 || (numbers->type == 'f' ? bits == 64 : bits == 8 || bits == 16));
}

static double number_or(sqlite3_stmt *row, int column, double absent)
{
    const int type = sqlite3_column_type(row, column);
    return type == SQLITE_NULL                              ? absent
           : type == SQLITE_INTEGER || type == SQLITE_FLOAT ? sqlite3_column_double(row, column)
                                                            : -HUGE_VAL;
}

enum { DATATYPE, RATE, CHANNELS, LOWEST_FREQUENCY, HIGHEST_FREQUENCY, NON_CONFORMING };
static const char meta_query[] = "SELECT json_extract(?1, '$.global.\"core:datatype\"'),"
                                 " json_extract(?1, '$.global.\"core:sample_rate\"'),"
                                 " json_extract(?1, '$.global.\"core:num_channels\"'),"
                                 " min(json_extract(value, '$.\"core:frequency\"')),"
                                 " max(json_extract(value, '$.\"core:frequency\"')),"
                                 " total(json_extract(value, '$.\"core:header_bytes\"')) > 0"
                                 " OR json_extract(?1, '$.global.\"core:trailing_bytes\"') > 0"
                                 " OR json_extract(?1, '$.global.\"core:dataset\"') IS NOT NULL "
                                 "FROM json_each(?1, '$.captures')";

static rs_status take_meta(sqlite3_stmt *row, const sigmf_options *options, rs_sigmf *recording,
                           layout *numbers, rs_error *err)
{
    const char *datatype = (const char *)sqlite3_column_text(row, DATATYPE);
    if (!parse_datatype(datatype, numbers))
        return RS_FAIL(err, RS_EINPUT,
                       "global's core:datatype is %.20s; expected one such as cf32_le or ri16_le",
                       datatype ? datatype : "missing");
    recording->real = numbers->parts == 1;
    recording->sample_rate =
        isnan(options->sample_rate) ? number_or(row, RATE, 0) : options->sample_rate;
    if (!(recording->sample_rate >= 1e-3 && recording->sample_rate <= 1e12))
        return RS_FAIL(err, RS_EINPUT,
                       "global's core:sample_rate is missing, or no rate in Hz; the option "
                       "sample_rate stands in for it");
    const double channels = number_or(row, CHANNELS, 1);
    if (!(channels >= 1 && channels <= 1 << 20 && channels == floor(channels)))
        return RS_FAIL(err, RS_EINPUT, "global's core:num_channels is not a count");
    numbers->channels = (size_t)channels;
    if (options->channel > channels)
        return RS_FAIL(err, RS_EINPUT, "there is no channel %d; it has %g", options->channel,
                       channels);
    recording->frequency = number_or(row, LOWEST_FREQUENCY, NAN);
    const double highest = number_or(row, HIGHEST_FREQUENCY, NAN);
    if (isinf(recording->frequency) || isinf(highest))
        return RS_FAIL(err, RS_EINPUT, "a capture's core:frequency is not a number");
    if (highest > recording->frequency)
        return RS_FAIL(err, RS_EINPUT,
                       "its captures are tuned to %g and to %g Hz; expected one core:frequency",
                       recording->frequency, highest);
    if (sqlite3_column_int(row, NON_CONFORMING))
        return RS_FAIL(err, RS_EINPUT,
                       "it describes a non-conforming dataset (core:dataset, core:header_bytes or "
                       "core:trailing_bytes); expected bare samples in a .sigmf-data file");
    return RS_OK;
}

/* SQLite is the project's JSON parser. */
static rs_status read_meta(const sigmf_options *options, rs_sigmf *recording, layout *numbers,
                           rs_error *err)
{
    rs_text text;
    RS_TRY(rs_text_read(recording->meta_path, RS_MAX_FILE_BYTES, &text, err));
    sqlite3 *db = NULL;
    sqlite3_stmt *row = NULL;
    const bool parsed = sqlite3_open(":memory:", &db) == SQLITE_OK &&
                        sqlite3_prepare_v2(db, meta_query, -1, &row, NULL) == SQLITE_OK &&
                        sqlite3_bind_text(row, 1, text.chars, -1, SQLITE_STATIC) == SQLITE_OK &&
                        sqlite3_step(row) == SQLITE_ROW;
    const rs_status status =
        parsed ? take_meta(row, options, recording, numbers, err)
               : RS_FAIL(err, RS_EINPUT, "it is not SigMF metadata: %s", sqlite3_errmsg(db));
    if (status != RS_OK)
        rs_error_prefix(err, "%s", recording->meta_path);
    sqlite3_finalize(row);
    sqlite3_close(db);
    rs_text_free(&text);
    return status;
}

static double read_number(const unsigned char *bytes, const layout *numbers)
{
    union {
        uint64_t bits;
        double number;
    } wide = {0};
    for (size_t i = 0; i < numbers->bytes; i++)
        wide.bits = wide.bits << 8 | bytes[numbers->big_endian ? i : numbers->bytes - 1 - i];
    const union {
        uint32_t bits;
        float number;
    } narrow = {(uint32_t)wide.bits};
    if (numbers->type == 'f')
        return numbers->bytes == 8 ? wide.number : narrow.number;
    const double half = (double)(1ULL << (8 * numbers->bytes - 1)), value = (double)wide.bits;
    return numbers->type == 'u' ? value - half + 0.5 : value >= half ? value - 2 * half : value;
}

static rs_status read_samples(FILE *file, const layout *numbers, int channel, rs_sigmf *recording,
                              unsigned char *instant, rs_error *err)
{
    const size_t width = numbers->bytes * numbers->parts;
    const unsigned char *chosen = instant + (size_t)(channel - 1) * width;
    double energy = 0;
    for (size_t i = 0; i < recording->count; i++) {
        if (fread(instant, width, numbers->channels, file) != numbers->channels)
            return RS_FAIL(err, RS_EIO, "cannot read sample %zu", i);
        const double re = read_number(chosen, numbers);
        const double im = recording->real ? 0 : read_number(chosen + numbers->bytes, numbers);
        if (!(fabs(re) + fabs(im) < 1e30))
            return RS_FAIL(err, RS_EINPUT,
                           "sample %zu is %g; check core:datatype, and its byte order", i, re + im);
        recording->samples[i] = CMPLXF((float)re, (float)im);
        energy += re * re + im * im;
    }
    const double rms = sqrt(energy / (double)recording->count);
    if (rms < 1e-30)
        return RS_FAIL(err, RS_EINPUT, "every sample is 0");
    for (size_t i = 0; i < recording->count; i++)
        recording->samples[i] *= (float)(1 / rms);
    return RS_OK;
}

static rs_status read_data(FILE *file, const layout *numbers, int channel, rs_sigmf *recording,
                           rs_error *err)
{
    struct stat about;
    if (!file || fstat(fileno(file), &about) != 0)
        return RS_FAIL(err, RS_EINPUT, "cannot read it: %s", strerror(errno));
    const size_t size = (size_t)about.st_size;
    const size_t width = numbers->bytes * numbers->parts * numbers->channels;
    if (!S_ISREG(about.st_mode) || size == 0 || size % width != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "its %zu bytes are no whole number of samples of %zu bytes; it is empty or "
                       "cut short, or core:datatype or core:num_channels is wrong",
                       size, width);
    recording->count = size / width;
    if (recording->count > RS_MAX_FILE_BYTES / sizeof(rs_sample))
        return RS_FAIL(err, RS_EINPUT, "it has %zu samples; the limit is %zu", recording->count,
                       RS_MAX_FILE_BYTES / sizeof(rs_sample));
    recording->samples = malloc(recording->count * sizeof *recording->samples);
    unsigned char *instant = malloc(width);
    const rs_status status = recording->samples && instant
                                 ? read_samples(file, numbers, channel, recording, instant, err)
                                 : RS_OUT_OF_MEMORY(err);
    free(instant);
    return status;
}

static rs_status load(const char *path, const sigmf_options *options, rs_sigmf *recording,
                      rs_error *err)
{
    const char *ending = strrchr(path, '.');
    if (!ending || (strcmp(ending, ".sigmf-meta") != 0 && strcmp(ending, ".sigmf-data") != 0))
        return RS_FAIL(err, RS_EINPUT,
                       "%s: expected NAME.sigmf-meta, with NAME.sigmf-data beside it; unpack a "
                       ".sigmf archive with tar",
                       path);
    if (!(recording->meta_path = strdup(path)) || !(recording->data_path = strdup(path)))
        return RS_OUT_OF_MEMORY(err);
    memcpy(recording->meta_path + (ending - path), ".sigmf-meta", sizeof ".sigmf-meta");
    memcpy(recording->data_path + (ending - path), ".sigmf-data", sizeof ".sigmf-data");
    layout numbers;
    RS_TRY(read_meta(options, recording, &numbers, err));
    FILE *file = fopen(recording->data_path, "rb");
    const rs_status status = read_data(file, &numbers, options->channel, recording, err);
    if (status != RS_OK)
        rs_error_prefix(err, "%s", recording->data_path);
    if (file)
        fclose(file);
    RS_TRY(status);
    recording->other.path =
        strcmp(path, recording->meta_path) == 0 ? recording->data_path : recording->meta_path;
    return rs_file_entry_measure(&recording->other, err);
}

rs_status rs_sigmf_load(const char *path, const rs_value *options, rs_sigmf **recording,
                        rs_error *err)
{
    sigmf_options keys;
    const rs_value given = rs_options_or_none(options, path);
    rs_arena arena = {0};
    const rs_status read = rs_params_read_one(&(rs_reader){.arena = &arena, .err = err}, &given,
                                              "sigmf", option_params, &keys);
    rs_arena_free(&arena);
    RS_TRY(read);
    if (!(*recording = calloc(1, sizeof **recording)))
        return RS_OUT_OF_MEMORY(err);
    const rs_status status = load(path, &keys, *recording, err);
    if (status != RS_OK) {
        rs_sigmf_free(*recording);
        *recording = NULL;
    }
    return status;
}

void rs_sigmf_free(rs_sigmf *recording)
{
    free(recording->samples);
    free(recording->meta_path);
    free(recording->data_path);
    free(recording);
}
