#include "tests/measured/formula.h"

#include <complex.h>
#include <hdf5.h>
#include <math.h>
#include <matio.h>
#include <stdlib.h>

#include "tests/support/test.h"

static rs_complex turn(double cycles)
{
    return cexp(CMPLX(0, 2 * RS_PI * cycles));
}

/* Their mean powers are 1.045, 0.36 and 0.16, and the second element's are a quarter of those. */
rs_complex formula_tap(int element, int delay, double time_s)
{
    const rs_complex own = element ? 0.5 * turn(0.07 * delay) : 1;
    if (delay == STRONGEST)
        return own * (1 + 0.3 * sin(2 * RS_PI * 0.5 * time_s));
    return delay == 11   ? own * 0.6 * turn(1.25 * time_s)
           : delay == 19 ? own * 0.4 * turn(-3 * time_s)
                         : 0;
}

/* A Doppler shift of 5 Hz, and a swell of 1.3 samples of delay that each element meets in turn. */
double formula_phase(const formula *f, int element, double time_s)
{
    return f->phase ? 2 * RS_PI * (5 * time_s + 2 * sin(2 * RS_PI * 0.4 * time_s + element)) : 0;
}

rs_complex formula_heard(const formula *f, int element, double start_s, double hz, double time_s)
{
    const double scale = f->watermark ? 1 / (1 - f->speed / 1500) : 1 + f->stretch * (1 + element);
    double at_s = start_s + time_s / scale;
    const rs_complex carrier = turn(CARRIER * (1 - scale) * at_s);
    if (f->phase && strcmp(f->phase, "phi_hat") == 0)
        at_s += formula_phase(f, element, at_s) / (2 * RS_PI * CARRIER);
    rs_complex sum = 0;
    for (int l = 0; l < DELAYS; l++)
        sum += formula_tap(element, l, at_s) * turn(hz * (at_s - start_s - (double)l / DELAY_RATE));
    return sum * turn(formula_phase(f, element, at_s) / (2 * RS_PI)) * carrier;
}

static matvar_t *array(const formula *f, const char *name, size_t dims[3], double *re, double *im)
{
    if (f->without && strcmp(f->without, name) == 0)
        return NULL;
    if (f->with_nan && strcmp(f->with_nan, name) == 0)
        re[dims[0] * dims[1] * dims[2] > 1 ? dims[0] + 1 : 0] = NAN;
    mat_complex_split_t parts = {re, im};
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, dims[2] > 1 ? 3 : 2, dims,
                         im ? (void *)&parts : re, im ? MAT_F_COMPLEX : 0);
}

static matvar_t *scalar(const formula *f, const char *name, double value)
{
    return array(f, name, (size_t[]){1, 1, 1}, &value, NULL);
}

static void put(mat_t *file, matvar_t *variable)
{
    ck_assert(!variable || Mat_VarWrite(file, variable, MAT_COMPRESSION_ZLIB) == 0);
    Mat_VarFree(variable);
}

static double re[ELEMENTS * SECONDS * DELAY_RATE], im[ELEMENTS * SECONDS * DELAY_RATE];

static void write_watermark(mat_t *file, const formula *f)
{
    enum { TIME_RATE = DELAY_RATE / DELAYS, TIMES = SECONDS * TIME_RATE };
    for (int i = 0; i < TIMES * DELAYS; i++) {
        const rs_complex tap = formula_tap(0, i / TIMES, (double)(i % TIMES) / TIME_RATE);
        re[i] = 1e-4 * creal(tap);
        im[i] = 1e-4 * cimag(tap);
    }
    put(file, array(f, "h", (size_t[]){TIMES, DELAYS, 1}, re, im));
    put(file, scalar(f, "fs_t", TIME_RATE));
    put(file, scalar(f, "fs_tau", DELAY_RATE));
    put(file, scalar(f, "fc", CARRIER));
    put(file, scalar(f, "V0", f->speed));
}

static void write_library(mat_t *file, const formula *f)
{
    enum { TIME_RATE = 25, TIMES = SECONDS * TIME_RATE, PHASES = SECONDS * DELAY_RATE };
    for (int i = 0; i < TIMES * ELEMENTS * DELAYS; i++) {
        const int time = i / DELAYS / ELEMENTS;
        const rs_complex tap =
            formula_tap(i / DELAYS % ELEMENTS, i % DELAYS, (double)time / TIME_RATE);
        re[i] = 30 * creal(tap);
        im[i] = 30 * cimag(tap);
    }
    put(file, array(f, "h_hat", (size_t[]){DELAYS, ELEMENTS, TIMES}, re, im));
    matvar_t *fields[] = {scalar(f, "fs_delay", DELAY_RATE), scalar(f, "fs_time", TIME_RATE),
                          scalar(f, "fc", CARRIER), NULL};
    put(file, Mat_VarCreate("params", MAT_C_STRUCT, MAT_T_STRUCT, 2, (size_t[]){1, 1}, fields, 0));
    put(file, scalar(f, "version", 1));
    for (int n = 0; n < PHASES; n++)
        for (int m = 0; m < ELEMENTS; m++)
            re[n * ELEMENTS + m] = formula_phase(f, m, (double)n / DELAY_RATE);
    if (f->phase)
        put(file, array(f, f->phase, (size_t[]){ELEMENTS, PHASES, 1}, re, NULL));
    if (f->stretch != 0)
        put(file, array(f, "f_resamp", (size_t[]){1, ELEMENTS, 1},
                        (double[]){1 + f->stretch, 1 + 2 * f->stretch}, NULL));
}

void write_channel(const char *path, const formula *f)
{
    mat_t *file = Mat_CreateVer(path, NULL, f->version_7_3 ? MAT_FT_MAT73 : MAT_FT_MAT5);
    ck_assert_ptr_nonnull(file);
    (f->watermark ? write_watermark : write_library)(file, f);
    Mat_Close(file);
    if (!f->unlisted)
        return;
    const hid_t plain = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    ck_assert(H5Adelete_by_name(plain, "params", "MATLAB_fields", H5P_DEFAULT) >= 0);
    H5Fclose(plain);
}
