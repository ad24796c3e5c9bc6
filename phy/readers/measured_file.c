/* Reads the MATLAB files of the Underwater Acoustic Channel Library, and those of Watermark (van
 * Walree, Socheleau, Otnes and Jenserud, "The Watermark benchmark for underwater acoustic
 * modulation schemes", IEEE Journal of Oceanic Engineering). */
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "phy/readers/mat_file.h"
#include "phy/readers/readers.h"

enum { H_HAT, FS_DELAY, FS_TIME, PARAMS_FC, VERSION, PHI_HAT, THETA_HAT, F_RESAMP };
enum { H = F_RESAMP + 1, FS_TAU, FS_T, FC, V0, VARIABLES };

static const double watermark_sound_speed = 1500; /* m/s */
static const double most_stretch = 0.1;

typedef struct reading {
    const char *path;
    rs_mat_array arrays[VARIABLES];
    rs_measured *file;
    const rs_mat_array *taps;
    size_t delay_stride, element_stride, time_stride;
    double scale; /* brings the taps within the range of a float */
    rs_error *err;
} reading;

#define FAIL(r, format, ...) RS_FAIL((r)->err, RS_EINPUT, "%s: " format, (r)->path, __VA_ARGS__)

static rs_status require(const reading *r, int variable)
{
    return r->arrays[variable].found ? RS_OK
                                     : FAIL(r, "the variable %s is missing, which %s needs",
                                            r->arrays[variable].name, r->file->account.format);
}

static rs_status read_scalar(const reading *r, int variable, double min, double max, double *value)
{
    const rs_mat_array *array = &r->arrays[variable];
    RS_TRY(require(r, variable));
    if (array->count != 1 || array->im)
        return FAIL(r, "%s is not one real number", array->name);
    *value = array->re[0];
    return *value >= min && *value <= max
               ? RS_OK
               : FAIL(r, "%s is %g; expected %g to %g", array->name, *value, min, max);
}

static rs_status read_rates(const reading *r, int delay_rate, int time_rate, int carrier)
{
    rs_measured *file = r->file;
    RS_TRY(read_scalar(r, delay_rate, 1, 1e10, &file->delay_rate));
    RS_TRY(read_scalar(r, time_rate, 1e-6, file->delay_rate, &file->time_rate));
    RS_TRY(read_scalar(r, carrier, 1, 1e12, &file->carrier));
    if (file->times < 2)
        return FAIL(r, "%s is %zu by %zu, which is one snapshot; expected 2 or more", r->taps->name,
                    r->taps->dims[0], r->taps->dims[1]);
    file->duration_s = (double)file->times / file->time_rate;
    file->elements = calloc(file->element_count, sizeof *file->elements);
    return file->elements ? RS_OK : RS_OUT_OF_MEMORY(r->err);
}

static rs_status read_phases(reading *r)
{
    rs_measured *file = r->file;
    file->phase_drifts = r->arrays[PHI_HAT].found;
    rs_mat_array *array = &r->arrays[file->phase_drifts ? PHI_HAT : THETA_HAT];
    if (!array->found)
        return RS_OK;
    const size_t elements = file->element_count;
    const bool column = elements == 1 && array->dims[0] == array->count;
    if (array->im || array->dims[2] > 1 || (array->dims[0] != elements && !column) ||
        array->count < 2 * elements)
        return FAIL(r, "%s is %zu by %zu; expected a row of real phases for each of %zu receivers",
                    array->name, array->dims[0], array->dims[1] * array->dims[2], elements);
    double *phases = file->phases = array->re;
    array->re = NULL;
    file->phase_count = array->count / elements;
    for (size_t i = elements; i < array->count; i++) {
        const double step = phases[i] - phases[i - elements];
        if (!file->phase_drifts && isfinite(step)) /* it may have been wrapped */
            phases[i] = phases[i - elements] + remainder(step, 2 * RS_PI);
        else if (fabs(step) > 2 * RS_PI * most_stretch * file->carrier / file->delay_rate)
            return FAIL(r, "%s(%zu, %zu) jumps by %g rad, which no motion explains", array->name,
                        i % elements + 1, i / elements + 1, step);
    }
    const double covered_s = (double)file->phase_count / file->delay_rate;
    rs_account_note(&file->account, "%s gives the phase%s, for %g s", array->name,
                    file->phase_drifts ? " and the drift in delay" : "", covered_s);
    file->duration_s = fmin(file->duration_s, covered_s);
    return RS_OK;
}

static rs_status read_time_scales(const reading *r)
{
    rs_measured *file = r->file;
    const rs_mat_array *array = &r->arrays[F_RESAMP];
    if (array->im || (array->count > 1 && array->count != file->element_count))
        return FAIL(r, "f_resamp has %zu values; expected 1 real number, or %zu", array->count,
                    file->element_count);
    for (size_t m = 0; m < file->element_count; m++) {
        const double scale = array->found ? array->re[m % array->count] : 1;
        if (fabs(scale - 1) > most_stretch)
            return FAIL(r, "f_resamp is %g; expected %g to %g", scale, 1 - most_stretch,
                        1 + most_stretch);
        file->elements[m].time_scale = scale;
    }
    if (array->found)
        rs_account_note(&file->account, "f_resamp stretches time by %.9g", array->re[0]);
    return RS_OK;
}

static rs_status read_library(reading *r)
{
    rs_measured *file = r->file;
    file->account.format = "the layout of the Underwater Acoustic Channel Library";
    RS_TRY(require(r, H_HAT));
    r->taps = &r->arrays[H_HAT];
    file->delays = r->element_stride = r->taps->dims[0];
    file->element_count = r->taps->dims[1];
    file->times = r->taps->dims[2];
    file->cubic = file->times >= 4;
    r->delay_stride = 1;
    r->time_stride = file->delays * file->element_count;
    double version;
    RS_TRY(read_rates(r, FS_DELAY, FS_TIME, PARAMS_FC));
    RS_TRY(read_scalar(r, VERSION, 1, HUGE_VAL, &version));
    RS_TRY(read_phases(r));
    return read_time_scales(r);
}

static rs_status read_watermark(reading *r)
{
    rs_measured *file = r->file;
    file->account.format = "the layout of Watermark";
    RS_TRY(require(r, H));
    r->taps = &r->arrays[H];
    if (r->taps->dims[2] > 1)
        return FAIL(r, "%s has 3 dimensions; expected times by delays", r->taps->name);
    file->times = r->delay_stride = r->taps->dims[0];
    file->delays = r->taps->dims[1];
    file->element_count = r->time_stride = 1;
    double speed;
    RS_TRY(read_rates(r, FS_TAU, FS_T, FC));
    RS_TRY(read_scalar(r, V0, -most_stretch * watermark_sound_speed,
                       most_stretch * watermark_sound_speed, &speed));
    file->elements[0].time_scale = 1 / (1 - speed / watermark_sound_speed);
    rs_account_note(&file->account, "V0 %s the range at %g m/s", speed < 0 ? "closes" : "opens",
                    fabs(speed));
    return RS_OK;
}

/* h is [time][delay]. `sums` and `powers` are scratch, [delay]. */
static void summarise(const rs_measured *file, const rs_sample *h, rs_complex *sums, double *powers,
                      rs_measured_element *element)
{
    const size_t row = file->delays;
    const double times = (double)file->times;
    for (size_t i = 0; i < file->times; i++)
        for (size_t l = 0; l < row; l++, h++) {
            sums[l] = (i ? sums[l] : 0) + *h;
            powers[l] = (i ? powers[l] : 0) + rs_abs2(*h);
            if (i >= 1)
                element->step_power += rs_abs2(*h - *(h - row));
            if (i >= 2)
                element->curve_power += rs_abs2(*h - 2 * *(h - row) + *(h - 2 * row));
        }
    element->step_power /= times - 1;
    element->curve_power /= fmax(times - 2, 1);
    for (size_t l = 0; l < row; l++) {
        element->power += powers[l] / times;
        element->steady_power += rs_abs2(sums[l] / times);
        if (powers[l] > powers[element->strongest_delay])
            element->strongest_delay = l;
    }
}

/* Turns the snapshots y[i] into B-spline coefficients c[i], with c[i - 1] + 4 c[i] + c[i + 1] =
 * 6 y[i], by the Thomas algorithm. The spline's ends are not-a-knot, as MATLAB's and SciPy's are,
 * which gives c[1] and c[last - 1] outright. `c` is [-1 .. times][delay]. */
static void fit_spline(const rs_measured *file, rs_sample *c, float *weights)
{
    const ptrdiff_t row = (ptrdiff_t)file->delays, last = (ptrdiff_t)file->times - 1;
    const ptrdiff_t ends[2] = {0, last * row}, inwards[2] = {row, -row};
    for (ptrdiff_t l = 0; l < row; l++) {
        rs_sample next[2];
        for (int e = 0; e < 2; e++) {
            rs_sample *y = c + ends[e] + l;
            y[-inwards[e]] = y[inwards[e]]; /* the spare row keeps what is overwritten */
            next[e] = (8 * y[inwards[e]] - y[0] - y[2 * inwards[e]]) / 6;
        }
        for (int e = 0; e < 2; e++)
            c[ends[e] + inwards[e] + l] = next[e];
    }
    weights[1] = 0;
    for (ptrdiff_t i = 2; i <= last - 2; i++) {
        weights[i] = 1 / (4 - weights[i - 1]);
        for (ptrdiff_t at = i * row; at < (i + 1) * row; at++)
            c[at] = (6 * c[at] - c[at - row]) * weights[i];
    }
    for (ptrdiff_t i = last - 2; i >= 2; i--)
        for (ptrdiff_t at = i * row; at < (i + 1) * row; at++)
            c[at] -= weights[i] * c[at + row];
    for (int e = 0; e < 2; e++)
        for (rs_sample *at = c + ends[e]; at < c + ends[e] + row; at++) {
            const ptrdiff_t in = inwards[e];
            const rs_sample y = at[0];
            at[0] = 6 * at[-in] - 4 * at[in] - at[2 * in];
            at[-in] = 6 * y - 4 * at[0] - at[in];
        }
}

static void copy_element(const reading *r, size_t element, rs_sample *h)
{
    const double *re = r->taps->re, *im = r->taps->im;
    for (size_t i = 0; i < r->file->times; i++)
        for (size_t l = 0; l < r->file->delays; l++) {
            const size_t at =
                element * r->element_stride + i * r->time_stride + l * r->delay_stride;
            *h++ = CMPLXF((float)(re[at] / r->scale), im ? (float)(im[at] / r->scale) : 0);
        }
}

static rs_status read_taps(reading *r)
{
    rs_measured *file = r->file;
    for (size_t i = 0; i < r->taps->count; i++) {
        r->scale = RS_MAX(r->scale, fabs(r->taps->re[i]));
        r->scale = RS_MAX(r->scale, r->taps->im ? fabs(r->taps->im[i]) : 0);
    }
    if (r->scale == 0)
        return FAIL(r, "%s is all zeros", r->taps->name);
    const size_t each = (file->times + 2) * file->delays;
    file->taps = calloc(file->element_count * each, sizeof *file->taps);
    rs_arena arena = {0};
    rs_complex *sums = RS_NEW(&arena, rs_complex, file->delays);
    double *powers = RS_NEW(&arena, double, file->delays);
    float *weights = RS_NEW(&arena, float, file->times);
    const bool room = file->taps && sums && powers && weights;
    for (size_t m = 0; room && m < file->element_count; m++) {
        rs_sample *h = file->taps + m * each + file->delays;
        copy_element(r, m, h);
        summarise(file, h, sums, powers, &file->elements[m]);
        if (file->cubic)
            fit_spline(file, h, weights);
    }
    rs_arena_free(&arena);
    return room ? RS_OK : RS_OUT_OF_MEMORY(r->err);
}

static rs_status read_file(reading *r)
{
    const rs_mat_array *has = r->arrays;
    RS_TRY(rs_mat_read(r->path, r->arrays, VARIABLES, r->err));
    if (has[H_HAT].found || (has[FS_DELAY].found && !has[H].found))
        RS_TRY(read_library(r));
    else if (has[H].found || has[FS_TAU].found)
        RS_TRY(read_watermark(r));
    else
        return FAIL(r,
                    "it has neither %s, as the Underwater Acoustic Channel Library's files "
                    "have, nor %s, as Watermark's have",
                    has[H_HAT].name, has[H].name);
    return read_taps(r);
}

rs_status rs_measured_load(const char *path, rs_measured **file, rs_error *err)
{
    static const char *const names[VARIABLES] = {
        [H_HAT] = "h_hat",
        [FS_DELAY] = "params.fs_delay",
        [FS_TIME] = "params.fs_time",
        [PARAMS_FC] = "params.fc",
        [VERSION] = "version",
        [PHI_HAT] = "phi_hat",
        [THETA_HAT] = "theta_hat",
        [F_RESAMP] = "f_resamp",
        [H] = "h",
        [FS_TAU] = "fs_tau",
        [FS_T] = "fs_t",
        [FC] = "fc",
        [V0] = "V0",
    };
    reading r = {.path = path, .file = calloc(1, sizeof **file), .err = err};
    for (int i = 0; i < VARIABLES; i++)
        r.arrays[i].name = names[i];
    const rs_status status = r.file ? read_file(&r) : RS_OUT_OF_MEMORY(err);
    rs_mat_free(r.arrays, VARIABLES);
    *file = status == RS_OK ? r.file : NULL;
    if (status != RS_OK)
        rs_measured_free(r.file);
    return status;
}

void rs_measured_free(rs_measured *file)
{
    if (!file)
        return;
    free(file->elements);
    free(file->taps);
    free(file->phases);
    free(file);
}
