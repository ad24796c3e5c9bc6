#include "phy/host/loader.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/array.h"
#include "core/home.h"
#include "core/params.h"
#include "core/suggest.h"

enum { MAX_STRUCT_BYTES = 1 << 28 };

static rs_status append(const char ***items, size_t *count, const char *item, rs_arena *arena,
                        rs_error *err)
{
    const char **longer = RS_NEW(arena, const char *, *count + 1);
    if (!longer || !item)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < *count; i++)
        longer[i] = (*items)[i];
    longer[(*count)++] = item;
    *items = longer;
    return RS_OK;
}

rs_status rs_plugin_path_add(rs_plugin_path *path, const char *folder, rs_arena *arena,
                             rs_error *err)
{
    if (!rs_is_folder(folder))
        return RS_FAIL(err, RS_EINPUT, "plugin path %s is not a folder", folder);
    return append(&path->folders, &path->count, rs_arena_text(arena, folder), arena, err);
}

static const char *shipped_plugins(rs_arena *arena)
{
    static const char *const places[] = {RS_LIB_FROM_BIN "/relaysim",
                                         "relaysim", /* the installed command and library */
                                         "plugins/.libs",
                                         "../plugins/.libs",
                                         "../../plugins/.libs", /* in a build tree */
                                         RS_LIB_DIR "/relaysim",
                                         NULL};
    return rs_home_folder(places, arena);
}

static rs_status whole_path(const rs_plugin_path *path, rs_arena *arena, rs_plugin_path *whole,
                            rs_error *err)
{
    *whole = *path;
    const char *variable = getenv("RELAYSIM_PLUGIN_PATH");
    char *rest = rs_arena_text(arena, variable ? variable : "");
    if (!rest)
        return RS_OUT_OF_MEMORY(err);
    for (const char *folder; (folder = strsep(&rest, ":"));)
        if (*folder)
            RS_TRY(append(&whole->folders, &whole->count, folder, arena, err));
    const char *shipped = shipped_plugins(arena);
    return shipped && !*shipped ? RS_OK
                                : append(&whole->folders, &whole->count, shipped, arena, err);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static rs_status add_name(const char *file, rs_arena *arena, const char ***names, size_t *count,
                          rs_error *err)
{
    const size_t length = strlen(file);
    if (length <= 3 || strcmp(file + length - 3, ".so") != 0)
        return RS_OK;
    const char *name = rs_arena_format(arena, "%.*s", (int)length - 3, file);
    for (size_t i = 0; name && i < *count; i++)
        if (strcmp((*names)[i], name) == 0)
            return RS_OK;
    return append(names, count, name, arena, err);
}

rs_status rs_plugin_names(const rs_plugin_path *path, rs_arena *arena, const char ***names,
                          size_t *count, rs_error *err)
{
    rs_plugin_path whole;
    RS_TRY(whole_path(path, arena, &whole, err));
    *names = NULL;
    *count = 0;
    for (size_t i = 0; i < whole.count; i++) {
        DIR *folder = opendir(whole.folders[i]);
        if (!folder)
            continue;
        rs_status status = RS_OK;
        for (const struct dirent *entry; status == RS_OK && (entry = readdir(folder));)
            status = add_name(entry->d_name, arena, names, count, err);
        closedir(folder);
        RS_TRY(status);
    }
    if (*names)
        qsort(*names, *count, sizeof **names, compare_names);
    return RS_OK;
}

static rs_status check_plugin(const rs_plugin *plugin, rs_error *err)
{
    if (!plugin->name || !plugin->version || !plugin->summary)
        return RS_FAIL(err, RS_EINPUT, "it needs a name, a version and a summary");
    if (!plugin->wire || !plugin->plan || !plugin->frame || !plugin->heard)
        return RS_FAIL(err, RS_EINPUT, "it needs the functions wire, plan, frame and heard");
    if ((plugin->config_size | plugin->schedule_size | plugin->instance_size) >= MAX_STRUCT_BYTES)
        return RS_FAIL(err, RS_EINPUT, "its config, schedule or instance is 256 MiB or more");
    static const char *const reserved[] = {"scheme", "terminals", "relays",
                                           "name",   "est_error", "isolated"};
    for (const rs_param *own = plugin->params; own && own->name; own++)
        for (size_t i = 0; i < RS_COUNT(reserved); i++)
            if (strcmp(own->name, reserved[i]) == 0)
                return RS_FAIL(err, RS_EINPUT, "parameter '%s' is a key of group { } itself",
                               own->name);
    return rs_params_validate(plugin->params, plugin->config_size, err);
}

static rs_status take_plugin(rs_module *module, rs_error *err)
{
    const rs_plugin *exported = dlsym(module->handle, "relaysim_plugin");
    if (!exported)
        return RS_FAIL(err, RS_EINPUT, "not a relaysim plugin: it exports no relaysim_plugin");
    if (exported->abi_major != RS_ABI_MAJOR)
        return RS_FAIL(err, RS_EINPUT,
                       "the plugin was built for ABI version %u and this relaysim has version %d; "
                       "build it again",
                       exported->abi_major, RS_ABI_MAJOR);
    memcpy(&module->plugin, exported, RS_MIN(exported->struct_size, sizeof module->plugin));
    return check_plugin(&module->plugin, err);
}

rs_status rs_module_load(const char *file, rs_arena *arena, rs_module *module, rs_error *err)
{
    *module = (rs_module){0};
    char *absolute = realpath(file, NULL);
    if (!absolute)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", file, strerror(errno));
    module->file = rs_arena_text(arena, absolute);
    free(absolute);
    if (!module->file)
        return RS_OUT_OF_MEMORY(err);
    rs_home_export_library();
    module->handle = dlopen(module->file, RTLD_NOW | RTLD_LOCAL);
    if (!module->handle)
        return RS_FAIL(err, RS_EINPUT, "%s: not a relaysim plugin that can be loaded (%s)", file,
                       dlerror());
    const rs_status status = take_plugin(module, err);
    if (status != RS_OK) {
        rs_error_prefix(err, "%s", file);
        rs_module_unload(module);
    }
    return status;
}

static rs_status load_named(const char *file, const char *name, rs_arena *arena, rs_module *module,
                            rs_error *err)
{
    RS_TRY(rs_module_load(file, arena, module, err));
    if (strcmp(module->plugin.name, name) == 0)
        return RS_OK;
    rs_error_set(err, RS_EINPUT, "%s: the plugin calls itself '%s'; the file's name must match",
                 file, module->plugin.name);
    rs_module_unload(module);
    return RS_EINPUT;
}

static rs_status find_file(const rs_plugin_path *path, const char *name, rs_arena *arena,
                           const char **file, rs_error *err)
{
    rs_plugin_path whole;
    RS_TRY(whole_path(path, arena, &whole, err));
    /* A script names a scheme, never a file: it must not choose what native code is loaded. */
    for (size_t i = 0; i < whole.count && !strchr(name, '/'); i++) {
        *file = rs_arena_format(arena, "%s/%s.so", whole.folders[i], name);
        if (!*file)
            return RS_OUT_OF_MEMORY(err);
        if (access(*file, F_OK) == 0)
            return RS_OK;
    }
    *file = NULL;
    return RS_OK;
}

rs_status rs_module_find(const rs_plugin_path *path, const char *name, rs_arena *arena,
                         rs_module *module, rs_error *err)
{
    const char *file, **names;
    size_t count;
    RS_TRY(find_file(path, name, arena, &file, err));
    if (file)
        return load_named(file, name, arena, module, err);

    RS_TRY(rs_plugin_names(path, arena, &names, &count, err));
    rs_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < count; i++)
        rs_suggest(&suggestion, names[i]);
    if (!suggestion.nearest)
        return RS_FAIL(err, RS_EINPUT,
                       "unknown scheme '%s': no plugin was found at all; name their folder with "
                       "--plugin-path",
                       name);
    if (strcasecmp(suggestion.nearest, name) == 0)
        RS_TRY(find_file(path, suggestion.nearest, arena, &file, err));
    if (file)
        return load_named(file, suggestion.nearest, arena, module, err);
    return RS_FAIL(err, RS_EINPUT,
                   "unknown scheme '%s'; the nearest is '%s' ('relaysim schemes' lists them, and "
                   "--plugin-path adds a folder)",
                   name, suggestion.nearest);
}

void rs_module_unload(rs_module *module)
{
    if (module->handle)
        dlclose(module->handle);
    *module = (rs_module){0};
}
