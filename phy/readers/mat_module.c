/* The module that is linked with libmatio. It uses nothing of the engine. */
#include <hdf5.h>
#include <matio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "phy/readers/mat_file.h"

#define FAIL(fault, ...) (snprintf((fault), RS_MAT_FAULT_BYTES, __VA_ARGS__), false)

RS_API rs_mat_reader relaysim_read_mat;

/* libmatio reports some damage only to its log, and returns what it has. */
static _Thread_local bool complained;

static void note_complaint(int level, char *message) /* NOLINT(readability-non-const-parameter) */
{
    (void)message;
    complained |= (level & (MATIO_LOG_LEVEL_ERROR | (MATIO_LOG_LEVEL_CRITICAL))) != 0;
}

static double *as_doubles(const void *data, enum matio_classes class, size_t count)
{
    double *values = malloc(count * sizeof *values);
#define CONVERT(name, type)                                                                        \
    for (size_t i = 0; values && class == (name) && i < count; i++)                                \
    values[i] = (double)((const type *)data)[i]
    CONVERT(MAT_C_DOUBLE, double);
    CONVERT(MAT_C_SINGLE, float);
    CONVERT(MAT_C_INT8, int8_t);
    CONVERT(MAT_C_UINT8, uint8_t);
    CONVERT(MAT_C_INT16, int16_t);
    CONVERT(MAT_C_UINT16, uint16_t);
    CONVERT(MAT_C_INT32, int32_t);
    CONVERT(MAT_C_UINT32, uint32_t);
    CONVERT(MAT_C_INT64, int64_t);
    CONVERT(MAT_C_UINT64, uint64_t);
    return values;
}

/* An empty array counts as absent, as optional variables are often saved so. */
static bool take_shape(const matvar_t *variable, rs_mat_array *array, char *fault)
{
    double count = 1;
    for (int i = 0; i < RS_MAT_RANK; i++)
        array->dims[i] = i < variable->rank ? variable->dims[i] : 1;
    for (int i = 0; i < variable->rank; i++)
        count *= (double)variable->dims[i];
    if (count == 0)
        return true;
    if (variable->class_type == MAT_C_EMPTY)
        return FAIL(fault, "%s has no MATLAB_class that can be read; save it again with MATLAB",
                    array->name);
    if (variable->class_type < MAT_C_DOUBLE || variable->class_type > MAT_C_UINT64)
        return FAIL(fault, "%s is not an array of numbers", array->name);
    if (count > RS_MAT_MOST_VALUES)
        return FAIL(fault, "%s has %.0f values; the limit is %d", array->name, count,
                    RS_MAT_MOST_VALUES);
    array->count = array->dims[0] * array->dims[1] * array->dims[2];
    if ((double)array->count != count)
        return FAIL(fault, "%s has %d dimensions; expected %d at most", array->name, variable->rank,
                    RS_MAT_RANK);
    array->found = true;
    return true;
}

static bool take_values(const matvar_t *variable, rs_mat_array *array, char *fault)
{
    const mat_complex_split_t *parts = variable->isComplex ? variable->data : NULL;
    if (complained || !variable->data || (parts && (!parts->Re || !parts->Im)) ||
        variable->nbytes < array->count * Mat_SizeOfClass((int)variable->class_type))
        return FAIL(fault, "the file is damaged: %s cannot be read", array->name);
    array->re = as_doubles(parts ? parts->Re : variable->data, variable->class_type, array->count);
    array->im = parts ? as_doubles(parts->Im, variable->class_type, array->count) : NULL;
    return (array->re && (array->im || !parts)) || FAIL(fault, "out of memory");
}

static matvar_t *part_of(matvar_t *variable, const char *field)
{
    if (!variable || !field)
        return variable;
    const bool has_fields = variable->class_type == MAT_C_STRUCT && variable->data;
    return has_fields ? Mat_VarGetStructFieldByName(variable, field, 0) : NULL;
}

/* In version 7.3 a structure need not list its fields in MATLAB_fields, and libmatio 1.5.23 then
 * finds only the first. A field that is one real number is taken from HDF5 itself. */
static void read_unlisted_field(const char *path, const char *name, const char *field,
                                rs_mat_array *array)
{
    char place[128];
    snprintf(place, sizeof place, "%s/%s", name, field);
    H5E_BEGIN_TRY
    {
        const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
        const hid_t data = H5Dopen2(file, place, H5P_DEFAULT), space = H5Dget_space(data);
        double value;
        if (H5Sget_simple_extent_npoints(space) == 1 &&
            H5Dread(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, &value) >= 0) {
            double *re = as_doubles(&value, MAT_C_DOUBLE, 1);
            *array = (rs_mat_array){array->name, .found = re != NULL, .dims = {1, 1, 1},
                                    .count = re != NULL, .re = re};
        }
        H5Sclose(space);
        H5Dclose(data);
        H5Fclose(file);
    }
    H5E_END_TRY;
}

static bool read_array(mat_t *file, rs_mat_array *array, char *fault)
{
    char name[64];
    const char *dot = strchr(array->name, '.'), *field = dot ? dot + 1 : NULL;
    snprintf(name, sizeof name, "%.*s", (int)strcspn(array->name, "."), array->name);
    matvar_t *variable = Mat_VarReadInfo(file, name);
    const matvar_t *part = part_of(variable, field);
    bool sound = !part || take_shape(part, array, fault);
    if (sound && part && array->found) {
        complained |= Mat_VarReadDataAll(file, variable) != 0;
        sound = take_values(part, array, fault);
    }
    if (variable && !part && Mat_GetVersion(file) == MAT_FT_MAT73)
        read_unlisted_field(Mat_GetFilename(file), name, field, array);
    Mat_VarFree(variable);
    return sound &&
           (!complained || FAIL(fault, "the file is damaged: its variables cannot be read"));
}

bool relaysim_read_mat(const char *path, rs_mat_array *arrays, size_t count,
                       char fault[RS_MAT_FAULT_BYTES])
{
    Mat_LogInitFunc("relaysim", note_complaint);
    complained = false;
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    bool sound = (file && !complained) || FAIL(fault, "the file is truncated or damaged");
    for (size_t i = 0; sound && i < count; i++)
        sound = read_array(file, &arrays[i], fault);
    if (file)
        Mat_Close(file);
    return sound;
}
