#include "phy/world/measured.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/kernels.h"

/* A sum of four rows of taps, with the weights of the uniform cubic B-spline or of a straight line.
 */
void rs_measured_snapshot(const rs_measured *file, size_t element, double time_s, rs_sample *taps)
{
    assert(element < file->element_count && file->times >= 2);
    const double at = fmin(fmax(time_s * file->time_rate, 0), (double)(file->times - 1));
    const size_t before = RS_MIN((size_t)at, file->times - 2);
    const float x = (float)(at - (double)before), y = 1 - x;
    const rs_sample line[4] = {0, y, x, 0};
    const rs_sample spline[4] = {y * y * y / 6, 2.0F / 3 - x * x * (1 + y) / 2,
                                 2.0F / 3 - y * y * (1 + x) / 2, x * x * x / 6};
    const rs_sample *rows[4];
    for (size_t i = 0; i < 4; i++)
        rows[i] = file->taps + (element * (file->times + 2) + before + i) * file->delays;
    memset(taps, 0, file->delays * sizeof *taps);
    rs_kernels_in_use()->add_scaled(taps, rows, file->cubic ? spline : line, 4, file->delays);
}

static double cycles_at(const rs_measured *file, size_t element, double time_s)
{
    if (!file->phases)
        return 0;
    /* Beyond its ends the phase runs on as it did over the nearest snapshot. */
    const double last = (double)(file->phase_count - 1), at = time_s * file->delay_rate;
    const size_t span =
        at >= 0 && at <= last ? 1 : (size_t)fmin(ceil(file->delay_rate / file->time_rate), last);
    const size_t before = (size_t)fmin(fmax(at, 0), last - (double)span);
    const double *phase = file->phases + before * file->element_count + element;
    const double slope = (phase[span * file->element_count] - phase[0]) / (double)span;
    return (phase[0] + (at - (double)before) * slope) / (2 * RS_PI);
}

/* The files give, for the time s at which it is heard, the time s + phase(s) / (2 pi carrier) at
 * which a signal left the taps; s is then stretched by the time scale. This is the inverse. */
rs_measured_motion rs_measured_motion_at(const rs_measured *file, size_t element, double start_s,
                                         double time_s)
{
    assert(element < file->element_count);
    const double cycles = cycles_at(file, element, time_s);
    const double stretch = file->elements[element].time_scale - 1;
    double heard_s = time_s;
    if (file->phase_drifts)
        heard_s -= cycles_at(file, element, time_s - cycles / file->carrier) / file->carrier;
    return (rs_measured_motion){heard_s - time_s + stretch * (heard_s - start_s),
                                cycles - file->carrier * stretch * heard_s};
}

typedef struct use_keys {
    rs_int_list receiver;
    double start;
} use_keys;

static const rs_param use_params[] = {
    {RS_PARAM(use_keys, receiver, INT_LIST), .min = 1, .max = INT_MAX,
     .help = "the array element of the first antenna, or a list with one for each"},
    {RS_PARAM(use_keys, start, REAL), .fallback = "0", .choices = "random", .min = 0,
     .max = RS_MAX_DURATION_S, .unit = RS_UNIT_TIME, .help = "the file's time when the run begins"},
    {0},
};

static rs_status read_use(const rs_value *options, const rs_reader *reader, rs_measured_use *use)
{
    const rs_measured *file = use->file;
    use_keys keys;
    RS_TRY(rs_params_read_one(reader, options, "measured", use_params, &keys));
    use->start_s = keys.start;
    use->start_stated = rs_value_field(options, "start") != NULL;
    if (keys.start >= file->duration_s)
        return RS_FAIL_AT(reader->err, options, "measured: start is %g s, and the file lasts %g s",
                          keys.start, file->duration_s);
    if (keys.receiver.count > RS_MAX_ANTENNAS)
        return RS_FAIL_AT(reader->err, options, "measured: %zu receivers; the limit is %d",
                          keys.receiver.count, RS_MAX_ANTENNAS);
    use->element_count = RS_MAX(keys.receiver.count, 1);
    for (size_t i = 0; i < keys.receiver.count; i++) {
        use->elements[i] = (size_t)keys.receiver.values[i] - 1;
        if (use->elements[i] >= file->element_count)
            return RS_FAIL_AT(reader->err, options,
                              "measured: receiver is %d, and the file has %zu",
                              keys.receiver.values[i], file->element_count);
    }
    if (file->elements[use->elements[0]].power == 0)
        return RS_FAIL_AT(reader->err, options, "measured: the taps of receiver %zu are all zero",
                          use->elements[0] + 1);
    const rs_value *receiver = rs_value_field(options, "receiver");
    if (receiver && receiver->type == RS_VALUE_TABLE)
        return RS_OK;
    use->element_count = RS_MIN(file->element_count - use->elements[0], RS_MAX_ANTENNAS);
    for (size_t i = 1; i < use->element_count; i++)
        use->elements[i] = use->elements[0] + i;
    return RS_OK;
}

rs_status rs_measured_choose(const rs_measured *file, const rs_value *options, rs_measured_use *use,
                             rs_error *err)
{
    rs_arena arena = {0};
    *use = (rs_measured_use){.file = file};
    const rs_status status = read_use(options, &(rs_reader){&arena, 0, err}, use);
    rs_arena_free(&arena);
    return status;
}

bool rs_measured_uses_match(const rs_measured_use *a, const rs_measured_use *b)
{
    return a->file == b->file && a->element_count == b->element_count &&
           memcmp(a->elements, b->elements, sizeof a->elements) == 0 &&
           (a->start_s == b->start_s || (isnan(a->start_s) && isnan(b->start_s)));
}
