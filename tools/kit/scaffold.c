#include "tools/kit/scaffold.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/home.h"
#include "tools/kit/files.h"

static const char scheme[] = {
#include "tools/kit/template/scheme.c.inc"
};
static const char one_way[] = {
#include "tools/kit/template/one_way.c.inc"
};
static const char makefile[] = {
#include "tools/kit/template/scheme.mk.inc"
};
static const char scenario[] = {
#include "tools/kit/template/scenario.lua.inc"
};
static const char python_scheme[] = {
#include "tools/kit/template/python/scheme.py.inc"
};
static const char python_one_way[] = {
#include "tools/kit/template/python/one_way.py.inc"
};
static const char python_makefile[] = {
#include "tools/kit/template/python/scheme.mk.inc"
};

static const struct language {
    const char *suffix, *two_way, *one_way, *makefile, *build;
} languages[] = {{"c", scheme, one_way, makefile, "make && "},
                 {"py", python_scheme, python_one_way, python_makefile, ""}};

static const char *replace(const char *text, const char *mark, const char *with, rs_arena *arena)
{
    const char *done = "";
    for (const char *at; done && text && with && (at = strstr(text, mark));
         text = at + strlen(mark))
        done = rs_arena_format(arena, "%s%.*s%s", done, (int)(at - text), text, with);
    return done && text && with ? rs_arena_format(arena, "%s%s", done, text) : NULL;
}

static rs_status write_files(const char *name, scaffold_kind kind, rs_arena *arena, rs_error *err)
{
    const struct language *language = &languages[kind.python];
    /* The Makefile refers to this very relaysim, installed or in its build tree. */
    const char *bin = rs_home_folder((const char *[]){".", NULL}, arena);
    const char *pkgconfig =
        rs_home_folder((const char *[]){RS_LIB_FROM_BIN "/pkgconfig", ".", NULL}, arena);
    const char *files[][2] = {{rs_arena_format(arena, "%s/%s.%s", name, name, language->suffix),
                               kind.one_way ? language->one_way : language->two_way},
                              {rs_arena_format(arena, "%s/Makefile", name), language->makefile},
                              {rs_arena_format(arena, "%s/scenario.lua", name), scenario}};
    for (size_t i = 0; i < RS_COUNT(files); i++) {
        const char *text = replace(files[i][1], "@NAME@", name, arena);
        text = replace(replace(text, "@BIN@", bin, arena), "@PKGCONFIG@", pkgconfig, arena);
        if (!files[i][0] || !text)
            return RS_OUT_OF_MEMORY(err);
        RS_TRY(write_new_file(files[i][0], text, strlen(text), err));
    }
    return RS_OK;
}

rs_status scaffold_plugin(const char *name, scaffold_kind kind, rs_error *err)
{
    const char *allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
    if (!*name || name[strspn(name, allowed)] || *name == '-' || strlen(name) > RS_MAX_NAME_BYTES)
        return RS_FAIL(err, RS_EINPUT,
                       "'%s' cannot name a scheme; use up to %d letters, digits, - and _", name,
                       RS_MAX_NAME_BYTES);
    if (access(name, F_OK) == 0)
        return RS_FAIL(err, RS_EINPUT, "%s exists already; choose another name or folder", name);
    rs_arena arena = {0};
    const rs_status status = write_files(name, kind, &arena, err);
    rs_arena_free(&arena);
    if (status == RS_OK)
        printf("Wrote %s/%s.%s, a Makefile and scenario.lua. Next:\n"
               "  cd %s && %srelaysim run scenario.lua --plugin-path .\n"
               "  make test\n",
               name, name, languages[kind.python].suffix, name, languages[kind.python].build);
    return status;
}
