/* Numeric arrays from a MATLAB file. libmatio reads them, from a module that is loaded only then,
 * because it brings some 35 shared libraries with it. */
#ifndef RS_PHY_READERS_MAT_FILE_H
#define RS_PHY_READERS_MAT_FILE_H

#include <relaysim/error.h>

enum { RS_MAT_RANK = 3, RS_MAT_MOST_VALUES = 1 << 27, RS_MAT_FAULT_BYTES = 256 };

/* Starts as zeros but for its name. */
typedef struct rs_mat_array {
    const char *name; /* "x", or "x.y" for a field of a structure */
    bool found;
    size_t dims[RS_MAT_RANK], count; /* the first dimension runs fastest */
    double *re, *im;                 /* malloc'd; `im` is NULL if it is real */
} rs_mat_array;

/* Fills those of the arrays that the file has, with finite values. Free them even if it fails. */
rs_status rs_mat_read(const char *path, rs_mat_array *arrays, size_t count, rs_error *err);
void rs_mat_free(rs_mat_array *arrays, size_t count);

/* What the module exports as relaysim_read_mat. If it returns false, `fault` says why. */
typedef bool rs_mat_reader(const char *path, rs_mat_array *arrays, size_t count,
                           char fault[RS_MAT_FAULT_BYTES]);

#endif
