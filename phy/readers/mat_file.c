#include "phy/readers/mat_file.h"

#include <dlfcn.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "core/array.h"
#include "core/home.h"

enum { HEADER_BYTES = 128, TAG_BYTES = 8, VERSION_5 = 1, VERSION_7_3 = 2, COMPRESSED = 15 };

/* Whether the next `length` bytes are a zlib stream with the right checksum. libmatio stops short
 * of that, and so takes wrong numbers from a damaged one. */
static bool inflates(FILE *file, off_t length)
{
    unsigned char in[1 << 14], out[1 << 16];
    z_stream stream = {0};
    int status = inflateInit(&stream);
    while (status == Z_OK && stream.total_out / 32 < RS_MAT_MOST_VALUES) {
        if (stream.avail_in == 0) {
            stream.next_in = in;
            stream.avail_in = (uInt)fread(in, 1, RS_MIN(sizeof in, (size_t)length), file);
            length -= stream.avail_in;
        }
        stream.next_out = out;
        stream.avail_out = sizeof out;
        status = inflate(&stream, Z_NO_FLUSH);
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END || status == Z_OK; /* one that is too long is refused later */
}

/* A file of version 5 is a header and then variables, each after a tag with its type and length.
 * libmatio takes one that was cut short for one that has fewer variables. */
static rs_status check_whole(FILE *file, const char *path, rs_error *err)
{
    unsigned char header[HEADER_BYTES] = {0}, tag[TAG_BYTES];
    struct stat info;
    if (fstat(fileno(file), &info) != 0)
        return RS_FAIL(err, RS_EIO, "%s: %s", path, strerror(errno));
    if (fread(header, 1, sizeof header, file) < sizeof header && memcmp(header, "MATLAB", 6) == 0)
        return RS_FAIL(err, RS_EINPUT, "%s: the file is truncated within its header", path);
    const bool little = memcmp(header + 126, "IM", 2) == 0;
    const int version = little || memcmp(header + 126, "MI", 2) == 0 ? header[124 + little] : 0;
    if (version != VERSION_5 && version != VERSION_7_3)
        return RS_FAIL(err, RS_EINPUT, "%s: not a MATLAB file of version 5, 7 or 7.3%s", path,
                       memcmp(header, "version https://git-lfs", 23) == 0
                           ? ", but a pointer to one; run git lfs pull"
                           : "");
    for (off_t at = HEADER_BYTES; version == VERSION_5 && at < info.st_size;) {
        const bool tagged = fseeko(file, at, SEEK_SET) == 0 && fread(tag, sizeof tag, 1, file) == 1;
        off_t length = 0;
        for (int i = 0; tagged && i < 4; i++)
            length = length << 8 | tag[little ? 7 - i : 4 + i];
        at += TAG_BYTES + length;
        if (at > info.st_size)
            return RS_FAIL(err, RS_EINPUT,
                           "%s: the file is truncated: it has %lld bytes, and a variable runs to "
                           "byte %lld",
                           path, (long long)info.st_size, (long long)at);
        if (tagged && tag[little ? 0 : 3] == COMPRESSED && !inflates(file, length))
            return RS_FAIL(err, RS_EINPUT,
                           "%s: the file is damaged: the variable that ends at byte %lld fails its "
                           "checksum",
                           path, (long long)at);
    }
    return RS_OK;
}

/* The module stays loaded, since HDF5 leaves handlers to be run at exit. */
static rs_status load_reader(const char *path, rs_mat_reader **reader, rs_error *err)
{
    rs_arena arena = {0};
    const char *folder = rs_module_folder("readers", "phy/readers", &arena);
    const char *file = folder && *folder ? rs_arena_format(&arena, "%s/mat.so", folder) : NULL;
    void *module = file ? dlopen(file, RTLD_NOW | RTLD_LOCAL) : NULL;
    const bool built = file != NULL;
    rs_arena_free(&arena);
    *reader = module ? (rs_mat_reader *)dlsym(module, "relaysim_read_mat") : NULL;
    if (*reader)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT,
                   "%s: MATLAB files need libmatio, %s%s; install it (Debian: libmatio-dev), then "
                   "configure and build again",
                   path, built ? "which does not load: " : "and relaysim was built without it",
                   built ? dlerror() : "");
}

static rs_status check_finite(const char *path, const rs_mat_array *array, rs_error *err)
{
    for (size_t i = 0; i < array->count; i++) {
        const double re = array->re[i], im = array->im ? array->im[i] : 0;
        if (isfinite(re) && isfinite(im))
            continue;
        const size_t *dims = array->dims;
        char place[80] = "";
        if (dims[2] > 1)
            snprintf(place, sizeof place, "(%zu, %zu, %zu)", i % dims[0] + 1,
                     i / dims[0] % dims[1] + 1, i / dims[0] / dims[1] + 1);
        else if (array->count > 1)
            snprintf(place, sizeof place, "(%zu, %zu)", i % dims[0] + 1, i / dims[0] + 1);
        return RS_FAIL(err, RS_EINPUT, "%s: %s%s is %s; expected a finite number", path,
                       array->name, place, isnan(re) || isnan(im) ? "NaN" : "infinite");
    }
    return RS_OK;
}

rs_status rs_mat_read(const char *path, rs_mat_array *arrays, size_t count, rs_error *err)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", path, strerror(errno));
    const rs_status status = check_whole(file, path, err);
    fclose(file);
    RS_TRY(status);
    rs_mat_reader *reader;
    RS_TRY(load_reader(path, &reader, err));
    char fault[RS_MAT_FAULT_BYTES];
    if (!reader(path, arrays, count, fault))
        return RS_FAIL(err, RS_EINPUT, "%s: %s", path, fault);
    for (size_t i = 0; i < count; i++)
        RS_TRY(check_finite(path, &arrays[i], err));
    return RS_OK;
}

void rs_mat_free(rs_mat_array *arrays, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        free(arrays[i].re);
        free(arrays[i].im);
    }
}
