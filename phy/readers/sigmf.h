/* One channel of a SigMF recording. */
#ifndef RS_PHY_READERS_SIGMF_H
#define RS_PHY_READERS_SIGMF_H

#include "core/trace/catalogue.h"
#include "core/value.h"

typedef struct rs_sigmf {
    rs_sample *samples; /* scaled to a mean power of 1 */
    size_t count;
    double sample_rate; /* Hz */
    double frequency;   /* Hz, that the samples' 0 Hz stands for; NaN if not stated */
    bool real;
    char *meta_path, *data_path;
    rs_file_entry other; /* the one of the two that was not named */
} rs_sigmf;

/* `path` is that of either file of the pair. `options` may be NULL. */
rs_status rs_sigmf_load(const char *path, const rs_value *options, rs_sigmf **recording,
                        rs_error *err);
void rs_sigmf_free(rs_sigmf *recording);

#endif
