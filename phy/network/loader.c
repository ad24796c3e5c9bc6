#include "phy/network/loader.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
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
    const char *shipped = rs_module_folder("", "plugins", arena);
    return shipped && !*shipped ? RS_OK
                                : append(&whole->folders, &whole->count, shipped, arena, err);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool has_suffix(const char *file, const char *suffix)
{
    const char *dot = strrchr(file, '.');
    return dot && dot > file && strcmp(dot, suffix) == 0;
}

/* Loading a Python file runs it, so the other scripts in a folder must be told apart first. */
static bool defines_scheme(const char *file)
{
    static const char mark[] = "class Scheme(";
    FILE *source = fopen(file, "r");
    bool found = false;
    for (char line[256]; source && !found && fgets(line, sizeof line, source);)
        found = strncmp(line, mark, strlen(mark)) == 0;
    if (source)
        fclose(source);
    return found;
}

static rs_status add_name(const char *folder, const char *file, rs_arena *arena,
                          const char ***names, size_t *count, rs_error *err)
{
    const char *path = rs_arena_format(arena, "%s/%s", folder, file);
    if (!path)
        return RS_OUT_OF_MEMORY(err);
    if (!has_suffix(file, ".so") && !(has_suffix(file, ".py") && defines_scheme(path)))
        return RS_OK;
    const char *name = rs_arena_format(arena, "%.*s", (int)(strrchr(file, '.') - file), file);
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
            status = add_name(whole.folders[i], entry->d_name, arena, names, count, err);
        closedir(folder);
        RS_TRY(status);
    }
    if (*names)
        qsort(*names, *count, sizeof **names, compare_names);
    return RS_OK;
}

/* The kernel reports a wild pointer, where reading through it would crash. */
static bool is_text(const char *text)
{
    return !text || access(text, F_OK) == 0 || errno != EFAULT;
}

/* Without its terminator, a table runs on into whatever the linker has put after it. */
static rs_status check_table_end(rs_module *module, rs_error *err)
{
    const rs_param *params = module->plugin.params, *param = params;
    if (!params)
        return RS_OK;
    for (; is_text((const char *)param) && param->name; param++)
        if (!is_text((const char *)&param->required) || (unsigned)param->type > UINT8_MAX ||
            param->offset >= MAX_STRUCT_BYTES || !is_text(param->name) ||
            !is_text(param->fallback) || !is_text(param->choices) || !is_text(param->help))
            break;
    if (!is_text((const char *)param) || param->name)
        return RS_FAIL(err, RS_EINPUT,
                       "its parameter table has no terminator; put {0} after entry %td",
                       param - params);
    module->unterminated = !is_text((const char *)&param->required) || param->type ||
                           param->offset || param->fallback || param->choices || param->help;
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

static rs_status open_shared_object(rs_module *module, rs_error *err)
{
    module->handle = dlopen(module->file, RTLD_NOW | RTLD_LOCAL);
    if (!module->handle)
        return RS_FAIL(err, RS_EINPUT, "not a relaysim plugin that can be loaded (%s)", dlerror());
    return RS_OK;
}

static rs_status open_python(rs_module *module, rs_arena *arena, rs_error *err)
{
    if (!defines_scheme(module->file))
        return RS_FAIL(err, RS_EINPUT, "not a relaysim plugin: no line starts 'class Scheme('");
    const char *folder = rs_module_folder("python", "tools/python", arena);
    const char *bridge = folder ? rs_arena_format(arena, "%s/bridge.so", folder) : NULL;
    if (!bridge)
        return RS_OUT_OF_MEMORY(err);
    if (!*folder || access(bridge, F_OK) != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "this relaysim was built without Python; install its headers and NumPy "
                       "(Debian: python3-dev python3-numpy), then configure and build again");
    /* Global, because Python's extension modules look for the interpreter there. */
    module->handle = dlopen(bridge, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
    rs_bridge_load *load =
        module->handle ? (rs_bridge_load *)dlsym(module->handle, "rs_python_load") : NULL;
    if (!load)
        return RS_FAIL(err, RS_EINPUT, "the bridge to Python cannot be loaded (%s)", dlerror());
    return load(module->file, &module->bridged, err);
}

static rs_status take_plugin(rs_module *module, rs_arena *arena, rs_error *err)
{
    RS_TRY(has_suffix(module->file, ".py") ? open_python(module, arena, err)
                                           : open_shared_object(module, err));
    const rs_plugin *exported =
        module->bridged ? module->bridged->plugin : dlsym(module->handle, "relaysim_plugin");
    if (!exported)
        return RS_FAIL(err, RS_EINPUT, "not a relaysim plugin: it exports no relaysim_plugin");
    if (exported->abi_major != RS_ABI_MAJOR)
        return RS_FAIL(err, RS_EINPUT,
                       "the plugin was built for ABI version %u and this relaysim has version %d; "
                       "build it again",
                       exported->abi_major, RS_ABI_MAJOR);
    memcpy(&module->plugin, exported, RS_MIN(exported->struct_size, sizeof module->plugin));
    RS_TRY(check_table_end(module, err));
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
    const rs_status status = take_plugin(module, arena, err);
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
    *file = NULL;
    for (size_t i = 0; i < whole.count && !strchr(name, '/'); i++) {
        const char *native = rs_arena_format(arena, "%s/%s.so", whole.folders[i], name);
        const char *python = rs_arena_format(arena, "%s/%s.py", whole.folders[i], name);
        if (!native || !python)
            return RS_OUT_OF_MEMORY(err);
        const bool is_native = access(native, F_OK) == 0, is_python = defines_scheme(python);
        if (is_native && is_python)
            return RS_FAIL(err, RS_EINPUT, "scheme '%s' is both %s and %s; rename or remove one",
                           name, native, python);
        if (is_native || is_python) {
            *file = is_native ? native : python;
            return RS_OK;
        }
        if (!*file && access(python, F_OK) == 0)
            *file = python; /* if there is nothing better, loading says what it lacks */
    }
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
    if (module->handle && module->bridged)
        module->bridged->release();
    if (module->handle)
        dlclose(module->handle);
    *module = (rs_module){0};
}
