/* relaysim examples */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/array.h"
#include "core/home.h"
#include "core/suggest.h"
#include "tools/arguments.h"
#include "tools/commands.h"
#include "tools/kit/files.h"
#include "tools/script/script.h"

static const char usage[] =
    "usage: relaysim examples [NAME [FOLDER]]\n\n"
    "Lists the example scenarios. With NAME, copies that one and the files that it reads into\n"
    "FOLDER, or here. It overwrites nothing.\n";

typedef struct example_set {
    rs_arena arena;
    const char *root;
    glob_t found;
} example_set;

static rs_status find_examples(example_set *self, rs_error *err)
{
    static const char *const places[] = {RS_DATA_FROM_BIN "/scenarios", "examples", NULL};
    static const char *const patterns[] = {"*.lua", "reference/*.lua", "papers/*.lua"};
    self->root = rs_home_folder(places, &self->arena);
    if (!self->root)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < RS_COUNT(patterns) && *self->root; i++) {
        const char *pattern = rs_arena_format(&self->arena, "%s/%s", self->root, patterns[i]);
        if (!pattern || glob(pattern, i ? GLOB_APPEND : 0, NULL, &self->found) == GLOB_NOSPACE)
            return RS_OUT_OF_MEMORY(err);
    }
    if (self->found.gl_pathc == 0)
        return RS_FAIL(err, RS_EIO, "the examples are not installed beside this relaysim");
    return RS_OK;
}

/* Its path from the root, without ".lua". */
static const char *name_of(example_set *self, const char *path)
{
    const char *relative = path + strlen(self->root) + 1;
    const char *name =
        rs_arena_format(&self->arena, "%.*s", (int)(strlen(relative) - strlen(".lua")), relative);
    return name ? name : relative;
}

static void list(example_set *self)
{
    for (size_t i = 0; i < self->found.gl_pathc; i++) {
        char line[200] = "";
        FILE *file = fopen(self->found.gl_pathv[i], "r");
        const bool commented =
            file && fgets(line, sizeof line, file) && strncmp(line, "-- ", 3) == 0;
        if (file)
            fclose(file);
        line[strcspn(line, "\n")] = '\0';
        printf("%-24s %s\n", name_of(self, self->found.gl_pathv[i]), commented ? line + 3 : "");
    }
    puts("\n'relaysim examples NAME' copies one here.");
}

static rs_status read_bytes(const char *path, size_t size, rs_arena *arena, void **bytes,
                            rs_error *err)
{
    *bytes = rs_arena_zeroed(arena, size + 1, 1);
    FILE *file = *bytes ? fopen(path, "rb") : NULL;
    const bool whole = file && fread(*bytes, 1, size + 1, file) == size;
    if (file)
        fclose(file);
    return whole ? RS_OK : RS_FAIL(err, RS_EIO, "%s: cannot read it whole", path);
}

/* A file that an earlier example brought along is left as it is. */
static rs_status copy_file(example_set *self, const script_input *input, const char *folder,
                           bool write, rs_error *err)
{
    const char *to =
        rs_arena_format(&self->arena, "%s/%s", folder, input->path + strlen(self->root) + 1);
    if (!to)
        return RS_OUT_OF_MEMORY(err);
    void *bytes, *there;
    RS_TRY(read_bytes(input->path, input->size, &self->arena, &bytes, err));
    if (access(to, F_OK) == 0) {
        const bool same = read_bytes(to, input->size, &self->arena, &there, err) == RS_OK &&
                          memcmp(bytes, there, input->size) == 0;
        return same ? RS_OK
                    : RS_FAIL(err, RS_EINPUT, "%s exists and differs; name another folder", to);
    }
    if (!write)
        return RS_OK;
    RS_TRY(write_new_file(to, bytes, input->size, err));
    printf("Wrote %s\n", to);
    return RS_OK;
}

static rs_status copy_inputs(example_set *self, const script *loaded, const char *folder,
                             rs_error *err)
{
    for (int write = 0; write <= 1; write++) /* first see that all of them can be written */
        for (size_t i = 0; i < loaded->input_count; i++)
            RS_TRY(copy_file(self, &loaded->inputs[i], folder, write, err));
    printf("Run it with: relaysim run %s/%s.lua\n", folder, name_of(self, loaded->inputs[0].path));
    return RS_OK;
}

/* Running the script tells which files it reads. */
static rs_status copy(example_set *self, const char *path, const char *folder, rs_error *err)
{
    const script_request request = {.path = path, .quiet = true, .cache = script_cache_create()};
    script *loaded;
    rs_status status = request.cache ? script_run(&request, &loaded, err) : RS_OUT_OF_MEMORY(err);
    if (status == RS_OK) {
        status = copy_inputs(self, loaded, folder, err);
        script_destroy(loaded);
    }
    script_cache_destroy(request.cache);
    return status;
}

static rs_status run(example_set *self, int argc, char **argv, rs_error *err)
{
    static const struct option none[] = {{0}};
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, none, NULL}, self, &rest, err));
    if (rest.helped)
        return RS_OK;
    if (rest.count > 2)
        return USAGE_ERROR(err, "examples", "expected at most a name and a folder");
    RS_TRY(find_examples(self, err));
    if (rest.count == 0) {
        list(self);
        return RS_OK;
    }
    rs_suggestion suggestion = {.typed = rest.words[0]};
    for (size_t i = 0; i < self->found.gl_pathc; i++) {
        const char *path = self->found.gl_pathv[i], *name = name_of(self, path);
        if (strcmp(name, rest.words[0]) == 0 ||
            strcmp(path + strlen(self->root) + 1, rest.words[0]) == 0)
            return copy(self, path, rest.count == 2 ? rest.words[1] : ".", err);
        rs_suggest(&suggestion, name);
    }
    return RS_FAIL(err, RS_EINPUT, "there is no example '%s'; the nearest is '%s'", rest.words[0],
                   suggestion.nearest);
}

int command_examples(int argc, char **argv)
{
    example_set self = {0};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    globfree(&self.found);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
