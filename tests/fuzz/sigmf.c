#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "phy/readers/sigmf.h"
#include "tests/fuzz/fuzz.h"

static char folder[] = P_tmpdir "/relaysim-fuzz-XXXXXX", meta_path[64], data_path[64];

/* In place of the trace's, which would bring the whole store with it. */
rs_status rs_file_entry_measure(rs_file_entry *entry, rs_error *err)
{
    (void)entry, (void)err;
    return RS_OK;
}

static void remove_folder(void)
{
    remove(meta_path);
    remove(data_path);
    rmdir(folder);
}

static void save(const char *path, const void *bytes, size_t size)
{
    remove(path); /* a file that is overwritten in place may be flushed to the disk */
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
}

static rs_status read_recording(const rs_text *text, const rs_value *options, rs_error *err)
{
    save(meta_path, text->chars, text->length);
    rs_sigmf *recording;
    if (rs_sigmf_load(meta_path, options, &recording, err) != RS_OK) {
        if (strncmp(err->message, folder, strlen(folder)) == 0)
            rs_error_prefix(err, "file");
        return err->status;
    }
    double energy = 0;
    for (size_t i = 0; i < recording->count; i++)
        energy += rs_abs2(recording->samples[i]);
    assert(fabs(energy / (double)recording->count - 1) < 1e-3);
    assert(recording->sample_rate > 0 && !isinf(recording->frequency));
    rs_sigmf_free(recording);
    return RS_OK;
}

/* The metadata is followed by a form feed, and then the samples. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!*meta_path) {
        if (!mkdtemp(folder) || atexit(remove_folder) != 0)
            abort();
        snprintf(meta_path, sizeof meta_path, "%s/r.sigmf-meta", folder);
        snprintf(data_path, sizeof data_path, "%s/r.sigmf-data", folder);
    }
    const uint8_t *mark = memchr(data, '\f', size);
    if (!mark)
        return 0;
    save(data_path, mark + 1, size - (size_t)(mark + 1 - data));
    return fuzz_file(data, (size_t)(mark - data), read_recording);
}
