/* Finds and loads plugins. */
#ifndef RS_PHY_NETWORK_LOADER_H
#define RS_PHY_NETWORK_LOADER_H

#include <relaysim/plugin.h>

#include "core/arena.h"

/* Folders in the order of search: those added, RELAYSIM_PLUGIN_PATH, then the build or install
 * tree of the running program. {0} has none added. */
typedef struct rs_plugin_path {
    const char **folders;
    size_t count;
} rs_plugin_path;

/* A scheme in Python, as the bridge in tools/python presents it. */
typedef struct rs_bridged {
    const rs_plugin *plugin;
    const char *const *imports;     /* the files beside it that it has imported; ends with NULL */
    uint64_t (*hash_globals)(void); /* of the variables of its modules and classes */
    void (*release)(void);
} rs_bridged;

/* The bridge exports one of these, as rs_python_load. */
typedef rs_status rs_bridge_load(const char *file, const rs_bridged **scheme, rs_error *err);

typedef struct rs_module {
    rs_plugin plugin; /* a copy; members that an older plugin lacks are zero */
    const char *file;
    void *handle;              /* NULL in a copy that does not hold the plugin open */
    const rs_bridged *bridged; /* NULL for a shared object */
    bool unterminated;         /* its parameter table ends only thanks to the bytes after it */
} rs_module;

/* Fails if the folder does not exist. */
rs_status rs_plugin_path_add(rs_plugin_path *path, const char *folder, rs_arena *arena,
                             rs_error *err);

/* The names of all NAME.so and NAME.py on the path, sorted, each once. */
rs_status rs_plugin_names(const rs_plugin_path *path, rs_arena *arena, const char ***names,
                          size_t *count, rs_error *err);

/* Loads NAME.so or NAME.py, or the file, and checks its ABI and tables. The arena holds
 * module->file. A file is read once for all the modules that hold it. */
rs_status rs_module_find(const rs_plugin_path *path, const char *name, rs_arena *arena,
                         rs_module *module, rs_error *err);
rs_status rs_module_load(const char *file, rs_arena *arena, rs_module *module, rs_error *err);
void rs_module_unload(rs_module *module);

#endif
