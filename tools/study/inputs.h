/* The files that a study's results depend on. Scripts are kept as text and plugins are kept
 * loaded, so that editing or rebuilding one does not reach a study that is running. */
#ifndef RS_TOOLS_STUDY_INPUTS_H
#define RS_TOOLS_STUDY_INPUTS_H

#include "core/trace/catalogue.h"
#include "tools/script/script.h"

/* Starts as zeros. */
typedef struct study_inputs {
    rs_arena arena;
    rs_file_entry *files; /* the program first */
    size_t file_count, file_capacity;
    script_input *scripts;
    size_t script_count, script_capacity;
    rs_module *plugins;
    size_t plugin_count, plugin_capacity;
} study_inputs;

/* Notes the program, and the files of a resolved script. Mixes all of them into *fingerprint. */
rs_status inputs_gather(study_inputs *inputs, const script *loaded, uint32_t *fingerprint,
                        rs_error *err);

/* From now on the script at that path is this copy. */
rs_status inputs_keep_script(study_inputs *inputs, const script_input *text, rs_error *err);

/* Refuses to write to one of them. */
rs_status inputs_protect(const study_inputs *inputs, const char *output, rs_error *err);

bool is_same_file(const char *path, const char *other);

void inputs_free(study_inputs *inputs);

#endif
