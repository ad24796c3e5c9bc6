/* What the command line of `relaysim run` says. */
#ifndef RS_TOOLS_STUDY_OPTIONS_H
#define RS_TOOLS_STUDY_OPTIONS_H

#include "core/trace/file.h"
#include "tools/study/rule.h"
#include "tools/study/sweep.h"

enum { MAX_PLUGIN_FOLDERS = 64 };

/* A number that was not given is NaN. */
typedef struct run_options {
    const char *script, *trace;
    sweep grid;
    stop_rule rule;
    double seed, workers, timeout;
    int level; /* an rs_trace_level, or RS_UNSET */
    rs_trace_mode mode;
    int64_t shard, shards;
    const char *plugin_folders[MAX_PLUGIN_FOLDERS];
    size_t plugin_folder_count;
    bool helped; /* --help has been answered */
} run_options;

run_options run_options_none(void);

/* argv[0] is "run". The words are borrowed. Free the grid even if this fails. */
rs_status run_options_read(int argc, char **argv, run_options *options, rs_error *err);

/* The file's name with another ending, in the current folder. NULL when out of memory. */
const char *name_here(const char *path, const char *ending, rs_arena *arena);

rs_status run_options_add_plugin_folder(run_options *options, const char *folder, rs_error *err);

#endif
