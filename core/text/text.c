#include "core/text/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define ZLIB_CONST
#include <zlib.h>

#include "core/array.h"
#include "core/text/foreign.h"

enum { CHUNK = 1 << 16 };

/* Always has room for one more byte than `size`. */
typedef struct buffer {
    unsigned char *bytes;
    size_t size, capacity;
} buffer;

static void replace(buffer *old, buffer with)
{
    free(old->bytes);
    *old = with;
}

static rs_status too_large(const char *when, size_t max_bytes, rs_error *err)
{
    return RS_FAIL(err, RS_EINPUT, "the file is larger%s than the limit of %.4g MiB", when,
                   (double)max_bytes / (1 << 20));
}

static rs_status read_stream(FILE *file, size_t max_bytes, buffer *out, rs_error *err)
{
    struct stat info;
    const size_t expected = fstat(fileno(file), &info) == 0 ? (size_t)info.st_size : 0;
    if (expected > max_bytes)
        return too_large("", max_bytes, err);
    do {
        if (!RS_RESERVE(out->bytes, out->capacity, RS_MAX(expected, out->size) + CHUNK))
            return RS_OUT_OF_MEMORY(err);
        out->size += fread(out->bytes + out->size, 1, out->capacity - out->size - 1, file);
        if (ferror(file))
            return RS_FAIL(err, RS_EINPUT, "cannot read the file: %s", strerror(errno));
        if (out->size > max_bytes)
            return too_large("", max_bytes, err);
    } while (!feof(file));
    return RS_OK;
}

static rs_status inflate_members(z_stream *z, size_t max_bytes, buffer *out, rs_error *err)
{
    for (;;) {
        if (!RS_RESERVE(out->bytes, out->capacity, out->size + CHUNK + 1))
            return RS_OUT_OF_MEMORY(err);
        z->next_out = out->bytes + out->size;
        z->avail_out = CHUNK;
        const int status = inflate(z, Z_NO_FLUSH);
        out->size += CHUNK - z->avail_out;
        if (out->size > max_bytes)
            return too_large(", once unpacked,", max_bytes, err);
        for (; status == Z_STREAM_END && z->avail_in > 0 && !*z->next_in; z->avail_in--)
            z->next_in++; /* tapes and some archivers pad with zeros */
        if (status == Z_STREAM_END && z->avail_in == 0)
            return RS_OK;
        if (status == Z_STREAM_END)
            inflateReset(z); /* gzip files may be joined end to end */
        else if (status != Z_OK)
            return RS_FAIL(err, RS_EINPUT, "the gzip data is damaged (%s)",
                           z->msg ? z->msg : "it ends early");
    }
}

static rs_status gunzip(buffer *data, size_t max_bytes, rs_error *err)
{
    z_stream z = {.next_in = data->bytes, .avail_in = (uInt)data->size};
    if (inflateInit2(&z, MAX_WBITS + 16) != Z_OK)
        return RS_OUT_OF_MEMORY(err);
    buffer out = {0};
    const rs_status status = inflate_members(&z, max_bytes, &out, err);
    inflateEnd(&z);
    replace(data, out);
    return status;
}

static void put_utf8(buffer *out, uint32_t code)
{
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    out->bytes[out->size++] = (unsigned char)(leads[more] | code >> 6 * more);
    while (more-- > 0)
        out->bytes[out->size++] = (unsigned char)(0x80 | (code >> 6 * more & 0x3F));
}

static bool is_utf8(const buffer *data)
{
    for (size_t i = 0; i < data->size;) {
        const unsigned char lead = data->bytes[i++];
        if (lead < 0x80)
            continue;
        if (lead < 0xC2 || lead > 0xF4)
            return false;
        for (int more = 1 + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
            if (i == data->size || (data->bytes[i++] & 0xC0) != 0x80)
                return false;
    }
    return true;
}

/* Which byte of each pair is the high one: 0, 1, or -1 if this is not UTF-16. Without a mark, the
 * zeros between the first ASCII characters tell. */
static int utf16_high_byte(const buffer *data)
{
    const unsigned char *b = data->bytes;
    if (data->size >= 2 && b[0] + b[1] == 0xFE + 0xFF)
        return b[0] == 0xFF;
    for (int high = 0; high < 2 && data->size >= 4; high++)
        if (!b[high] && !b[high + 2] && b[1 - high] && b[3 - high])
            return high;
    return -1;
}

static rs_status from_utf16(buffer *data, int high, rs_error *err)
{
    if (data->size % 2)
        return RS_FAIL(err, RS_EINPUT, "the UTF-16 text ends within a character");
    buffer out = {.bytes = malloc(data->size / 2 * 3 + 1)};
    if (!out.bytes)
        return RS_OUT_OF_MEMORY(err);
    uint32_t surrogate = 0;
    for (const unsigned char *b = data->bytes; b < data->bytes + data->size; b += 2) {
        const uint32_t unit = (uint32_t)b[high] << 8 | b[1 - high];
        if (unit >> 10 == 0x37)
            put_utf8(&out, surrogate ? surrogate + (unit & 0x3FF) : 0xFFFD);
        else if (unit >> 10 != 0x36)
            put_utf8(&out, unit);
        surrogate = unit >> 10 == 0x36 ? 0x10000 + ((unit & 0x3FF) << 10) : 0;
    }
    replace(data, out);
    return RS_OK;
}

/* Latin-1, with the printable characters that Windows puts at 0x80 to 0x9F. */
static rs_status from_windows_1252(buffer *data, rs_error *err)
{
    static const uint16_t extras[32] = {
        0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
        0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    buffer out = {.bytes = malloc(data->size * 3 + 1)};
    if (!out.bytes)
        return RS_OUT_OF_MEMORY(err);
    for (const unsigned char *b = data->bytes; b < data->bytes + data->size; b++)
        put_utf8(&out, *b >= 0x80 && *b < 0xA0 ? extras[*b - 0x80] : *b);
    replace(data, out);
    return RS_OK;
}

/* Drops byte-order marks and the end-of-file mark of DOS, and ends every line with \n. */
static void tidy(buffer *data)
{
    unsigned char *out = data->bytes, *end = data->bytes + data->size;
    end -= end > out && end[-1] == 0x1A;
    *end = 0;
    const unsigned char *in = out;
    while (strncmp((const char *)in, "\xEF\xBB\xBF", 3) == 0)
        in += 3;
    if (in == out && !memchr(in, '\r', data->size))
        in = out = end;
    for (; in < end; in++)
        if (*in != '\r' || in[1] != '\n')
            *out++ = *in == '\r' ? '\n' : *in;
    *out = 0;
    data->size = (size_t)(out - data->bytes);
}

static bool starts_with(const buffer *data, const char *magic)
{
    return data->size >= strlen(magic) && memcmp(data->bytes, magic, strlen(magic)) == 0;
}

static rs_status to_utf8(buffer *data, size_t max_bytes, rs_error *err)
{
    if (starts_with(data, "\x1F\x8B"))
        RS_TRY(gunzip(data, max_bytes, err));
    RS_TRY(rs_refuse_foreign_bytes(data->bytes, data->size, err));
    const int high = utf16_high_byte(data);
    if (high >= 0)
        RS_TRY(from_utf16(data, high, err));
    if (memchr(data->bytes, 0, data->size))
        return RS_FAIL(err, RS_EINPUT, "this is a binary file; expected text, in UTF-8 or UTF-16");
    if (!is_utf8(data))
        RS_TRY(from_windows_1252(data, err));
    tidy(data);
    return RS_OK;
}

/* Takes over `data`, which was filled with the outcome `status`. */
static rs_status finish(const char *name, buffer data, rs_status status, size_t max_bytes,
                        rs_text *text, rs_error *err)
{
    *text = (rs_text){.name = name, .file_bytes = data.size};
    if (status == RS_OK) {
        text->file_crc32 = (uint32_t)crc32_z(0, data.bytes, data.size);
        status = to_utf8(&data, max_bytes, err);
    }
    if (status != RS_OK) {
        free(data.bytes);
        rs_error_prefix(err, "%s", name);
        return status;
    }
    text->chars = (char *)data.bytes;
    text->length = data.size;
    return RS_OK;
}

rs_status rs_text_read(const char *path, size_t max_bytes, rs_text *text, rs_error *err)
{
    *text = (rs_text){.name = path};
    buffer data = {0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return RS_FAIL(err, RS_EINPUT, "%s: cannot open the file: %s", path, strerror(errno));
    const rs_status status = read_stream(file, max_bytes, &data, err);
    fclose(file);
    return finish(path, data, status, max_bytes, text, err);
}

rs_status rs_text_decode(const char *name, const void *bytes, size_t size, size_t max_bytes,
                         rs_text *text, rs_error *err)
{
    if (size > max_bytes)
        return finish(name, (buffer){0}, too_large("", max_bytes, err), max_bytes, text, err);
    const buffer data = {.bytes = malloc(size + 1), .size = size};
    if (data.bytes)
        memcpy(data.bytes, bytes, size);
    return finish(name, data, data.bytes ? RS_OK : RS_OUT_OF_MEMORY(err), max_bytes, text, err);
}

void rs_text_free(rs_text *text)
{
    free(text->chars);
    text->chars = NULL;
}
