#include "tools/study/inputs.h"

#include <relaysim/vector.h>

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "core/array.h"

static const rs_file_entry *find_file(const study_inputs *inputs, const char *kind,
                                      const char *path)
{
    for (size_t i = 0; i < inputs->file_count; i++)
        if (strcmp(inputs->files[i].path, path) == 0 && strcmp(inputs->files[i].kind, kind) == 0)
            return &inputs->files[i];
    return NULL;
}

/* Replaces *text, unless it is NULL, by the arena's copy. False when out of memory. */
static bool own(rs_arena *arena, const char **text)
{
    if (!*text)
        return true;
    *text = rs_arena_text(arena, *text);
    return *text;
}

static rs_status add_file(study_inputs *inputs, rs_file_entry file, rs_error *err)
{
    if (!RS_RESERVE(inputs->files, inputs->file_capacity, inputs->file_count + 1) ||
        !own(&inputs->arena, &file.path) || !own(&inputs->arena, &file.version) ||
        !own(&inputs->arena, &file.text))
        return RS_OUT_OF_MEMORY(err);
    inputs->files[inputs->file_count++] = file;
    return RS_OK;
}

rs_status inputs_keep_script(study_inputs *inputs, const script_input *text, rs_error *err)
{
    script_input copy = *text;
    if (!RS_RESERVE(inputs->scripts, inputs->script_capacity, inputs->script_count + 1) ||
        !own(&inputs->arena, &copy.path) || !own(&inputs->arena, &copy.text))
        return RS_OUT_OF_MEMORY(err);
    inputs->scripts[inputs->script_count++] = copy;
    return RS_OK;
}

static void mix(uint32_t *fingerprint, uint32_t number)
{
    *fingerprint = (uint32_t)crc32_z(*fingerprint, (const Bytef *)&number, sizeof number);
}

static rs_status add_program(study_inputs *inputs, rs_error *err)
{
    char path[PATH_MAX];
    rs_file_entry file = {.kind = "program", .path = "/proc/self/exe", .version = rs_version()};
    RS_TRY(rs_file_entry_measure(&file, err));
    if (realpath(file.path, path))
        file.path = path;
    return add_file(inputs, file, err);
}

static rs_status add_input(study_inputs *inputs, const script_input *input, bool first,
                           rs_error *err)
{
    const char *kind = first ? "script" : input->text ? "include" : "data";
    if (find_file(inputs, kind, input->path))
        return RS_OK;
    if (input->text)
        RS_TRY(inputs_keep_script(inputs, input, err));
    return add_file(
        inputs, (rs_file_entry){kind, input->path, NULL, input->text, input->crc32, input->size},
        err);
}

static rs_status add_code(study_inputs *inputs, const char *path, const char *version,
                          uint32_t *fingerprint, rs_error *err)
{
    if (!find_file(inputs, "plugin", path)) {
        rs_file_entry file = {.kind = "plugin", .path = path, .version = version};
        RS_TRY(rs_file_entry_measure(&file, err));
        RS_TRY(add_file(inputs, file, err));
    }
    mix(fingerprint, find_file(inputs, "plugin", path)->crc32);
    return RS_OK;
}

static rs_status add_plugin(study_inputs *inputs, const rs_module *module, uint32_t *fingerprint,
                            rs_error *err)
{
    if (!find_file(inputs, "plugin", module->file)) {
        if (!RS_RESERVE(inputs->plugins, inputs->plugin_capacity, inputs->plugin_count + 1))
            return RS_OUT_OF_MEMORY(err);
        RS_TRY(rs_module_load(module->file, &inputs->arena, &inputs->plugins[inputs->plugin_count],
                              err));
        inputs->plugin_count++;
    }
    RS_TRY(add_code(inputs, module->file, module->plugin.version, fingerprint, err));
    for (size_t i = 0; module->bridged && module->bridged->imports[i]; i++)
        RS_TRY(add_code(inputs, module->bridged->imports[i], NULL, fingerprint, err));
    return RS_OK;
}

rs_status inputs_gather(study_inputs *inputs, const script *loaded, uint32_t *fingerprint,
                        rs_error *err)
{
    if (inputs->file_count == 0)
        RS_TRY(add_program(inputs, err));
    mix(fingerprint, inputs->files[0].crc32);
    mix(fingerprint, rs_vector_path_in_use());
    for (size_t i = 0; i < loaded->input_count; i++) {
        RS_TRY(add_input(inputs, &loaded->inputs[i], i == 0, err));
        mix(fingerprint, loaded->inputs[i].crc32);
    }
    const rs_network *network = &loaded->scenario->network;
    for (size_t i = 0; i < network->group_count; i++)
        RS_TRY(add_plugin(inputs, &network->groups[i].module, fingerprint, err));
    return RS_OK;
}

bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

rs_status inputs_protect(const study_inputs *inputs, const char *output, rs_error *err)
{
    for (size_t i = 0; i < inputs->file_count; i++)
        if (is_same_file(inputs->files[i].path, output))
            return RS_FAIL(err, RS_EINPUT,
                           "%s: the study reads this file; write the trace to another", output);
    return RS_OK;
}

void inputs_free(study_inputs *inputs)
{
    for (size_t i = 0; i < inputs->plugin_count; i++)
        rs_module_unload(&inputs->plugins[i]);
    free(inputs->plugins);
    free(inputs->scripts);
    free(inputs->files);
    rs_arena_free(&inputs->arena);
}
