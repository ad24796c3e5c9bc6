#include "mac/traffic/traffic_file.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/params.h"
#include "core/text/table.h"

enum { TIME, BYTES };

static const rs_field fields[] = {
    [TIME] = {"time|t|timestamp|created|seconds|*time", RS_MEASURE_TIME, NULL},
    [BYTES] = {"bytes|size|length|len|*bytes|*size|*length", RS_MEASURE_BYTES, NULL},
    {0},
};

static const rs_sheet_format format = {fields, .unnamed = {[2] = "time,bytes"}};

static rs_status check_row(const rs_sheet *table, double time_s, double before_s, rs_error *err)
{
    const double bytes = table->values[BYTES];
    if (time_s < before_s)
        return RS_FAIL_ROW(
            err, &table->rows,
            "the time is %.10g s; expected %.10g s or later, as times start at 0 and "
            "never go back",
            time_s, before_s);
    if (time_s > RS_MAX_DURATION_S)
        return RS_FAIL_ROW(
            err, &table->rows,
            "the time is %.10g s; expected at most %.10g s from the start of the flow", time_s,
            RS_MAX_DURATION_S);
    if (bytes < 1 || bytes > RS_MAX_PACKET_BYTES || bytes != floor(bytes))
        return RS_FAIL_ROW(err, &table->rows,
                           "the size is %.10g; expected a whole number of bytes, 1 to %d", bytes,
                           RS_MAX_PACKET_BYTES);
    return RS_OK;
}

static rs_status read_rows(rs_sheet *table, rs_traffic_file *file, rs_error *err)
{
    RS_TRY(rs_sheet_need(table, TIME, err));
    RS_TRY(rs_sheet_need(table, BYTES, err));
    RS_TRY(rs_sheet_begin(table, err));
    size_t capacity = 0;
    for (double origin = 0, before = 0;;) {
        RS_TRY(rs_sheet_next(table, err));
        if (table->ended)
            break;
        bool whole;
        RS_TRY(rs_sheet_read(table, &whole, err));
        if (!whole)
            continue;
        if (file->count == 0 && table->time_form != RS_TIME_SECONDS)
            origin = table->values[TIME];
        const double time = table->values[TIME] - origin;
        RS_TRY(check_row(table, time, before, err));
        if (!RS_RESERVE(file->packets, capacity, file->count + 1))
            return RS_OUT_OF_MEMORY(err);
        const size_t bytes = (size_t)table->values[BYTES];
        file->packets[file->count++] = (rs_listed_packet){time, bytes};
        file->largest_bytes = RS_MAX(file->largest_bytes, bytes);
        before = time;
    }
    if (file->count == 0)
        return RS_FAIL(err, RS_EINPUT, "%s: it lists no packet", table->rows.text->name);
    rs_sheet_describe(table);
    return rs_sheet_doubt_days(table, TIME, file->packets[0].time_s,
                               file->packets[file->count - 1].time_s, false, err);
}

static rs_status read_text(const rs_text *text, const rs_value *options, rs_traffic_file *file,
                           rs_error *err)
{
    rs_sheet_options chosen = {0};
    rs_arena arena = {0};
    rs_status status = options ? rs_params_read_one(&(rs_reader){&arena, 0, err}, options,
                                                    "traffic_file", rs_sheet_params, &chosen)
                               : RS_OK;
    rs_sheet table = {0};
    if (status == RS_OK)
        status = rs_sheet_open(&table, text, &format, &chosen, &file->account, err);
    if (status == RS_OK)
        status = read_rows(&table, file, err);
    rs_sheet_close(&table);
    rs_arena_free(&arena);
    return status;
}

rs_status rs_traffic_file_load(const char *path, const rs_value *options, rs_traffic_file **file,
                               rs_error *err)
{
    rs_text text;
    RS_TRY(rs_text_read(path, RS_MAX_FILE_BYTES, &text, err));
    *file = calloc(1, sizeof **file);
    const rs_status status = *file ? read_text(&text, options, *file, err) : RS_OUT_OF_MEMORY(err);
    rs_text_free(&text);
    if (status != RS_OK) {
        rs_traffic_file_free(*file);
        *file = NULL;
    }
    return status;
}

void rs_traffic_file_free(rs_traffic_file *file)
{
    if (file)
        free(file->packets);
    free(file);
}
