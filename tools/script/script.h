/* Runs a Lua scenario script and gathers what it declares. */
#ifndef RS_TOOLS_SCRIPT_SCRIPT_H
#define RS_TOOLS_SCRIPT_SCRIPT_H

#include "mac/run/scenario.h"

/* A file that a script ran or read, the script itself first. */
typedef struct script_input {
    const char *path; /* absolute */
    const char *text; /* of a script, as UTF-8; NULL for a data file */
    uint32_t crc32;
    size_t size;
} script_input;

/* Keeps data files loaded from one run of a script to the next. */
typedef struct script_cache script_cache;

script_cache *script_cache_create(void); /* NULL when out of memory */
void script_cache_destroy(script_cache *cache);

typedef struct script_request {
    const char *path;
    const rs_value *overrides; /* a table whose fields replace those of params { }; may be NULL */
    uint64_t seed;             /* of math.random */
    const char *const *plugin_folders;
    size_t plugin_folder_count;
    bool quiet; /* print writes nothing */
    /* Scripts to take from here, by path, and not from the disk, as when replaying a trace. */
    const script_input *stored;
    size_t stored_count;
    script_cache *cache; /* outlives the script */
} script_request;

typedef struct script {
    rs_scenario *scenario;  /* declared, but not yet resolved */
    const rs_value *params; /* a table of every parameter, with the overrides applied */
    const script_input *inputs;
    size_t input_count;
    /* The scenario calls back into Lua, whose state may change: run the script anew for each
     * replication, so that none depends on another. */
    bool has_functions;
} script;

/* An override that no params { } declares is an error. */
rs_status script_run(const script_request *request, script **result, rs_error *err);
void script_destroy(script *loaded);

/* Once its scenario is resolved. Runs that share a cache get the same number if they have one seed
 * and declare the same, but for keys that are overridden and for what their functions do. */
rs_status script_digest(const script *loaded, uint64_t *digest, rs_error *err);

#endif
