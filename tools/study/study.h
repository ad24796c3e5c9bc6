/* A study: its script resolved at every point, and the files that its results depend on. */
#ifndef RS_TOOLS_STUDY_STUDY_H
#define RS_TOOLS_STUDY_STUDY_H

#include "mac/run/replication.h"
#include "tools/study/inputs.h"
#include "tools/study/options.h"

typedef struct study_point {
    rs_point_entry entry;
    int64_t id;        /* in the trace, once it is enrolled there */
    const char *label; /* "snr_db=10 scheme=x": what the sweep sets */
    stop_rule rule;
    double timeout;             /* s */
    unsigned char *description; /* the rows that describe it, as one chunk */
    size_t description_size;
    uint64_t digest;   /* of its scenario; 0 if that cannot be compared with another */
    const char *fault; /* if it crashed or hung while it was set up; it then has no description */
} study_point;

/* Start with {.options = ...}, and free it whatever fails. */
typedef struct study {
    run_options *options;
    bool quiet;        /* the script's print writes nothing */
    bool keeps_faults; /* such a point fails when it is run; otherwise it ends this process */
    study_inputs inputs;
    study_point *points;
    size_t point_count;
    const char *unused; /* a warning of swept parameters that change nothing; NULL or "" if none */

    rs_arena arena;
    script_cache *cache;
    script *first_pass; /* holds the values of the script's own sweep */
    uint64_t seed;      /* that the first pass gave */
    script *loaded;     /* the point that was last resolved */
    size_t loaded_ordinal;
    rs_arena overrides;
} study;

/* Runs the script once, to learn its sweep. */
rs_status study_open(study *self, rs_error *err);

/* Resolves one point of the sweep into self->loaded. */
rs_status study_resolve_point(study *self, size_t ordinal, study_point *point, rs_error *err);

/* Opens the study and resolves all its points, so that bad input is found before any work. */
rs_status study_prepare(study *self, rs_error *err);

/* Makes self->loaded a point that was resolved before, as a replication would find it. */
rs_status study_load_point(study *self, const rs_point_entry *point, rs_error *err);

/* Runs one replication in this process. The point supplies the seed. */
rs_status study_replicate(study *self, const study_point *point, rs_replication_options options,
                          rs_error *err);

void study_free(study *self);

#endif
