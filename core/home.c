#include "core/home.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/array.h"

/* NULL if this code is part of the program itself. */
static const char *own_library(void)
{
    static const char anchor = 0;
    Dl_info info;
    const bool shared = dladdr(&anchor, &info) && strstr(info.dli_fname, "librelaysim.so");
    return shared ? info.dli_fname : NULL;
}

bool rs_is_folder(const char *path)
{
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

const char *rs_home_folder(const char *const *places, rs_arena *arena)
{
    char home[PATH_MAX], joined[2 * PATH_MAX], found[PATH_MAX];
    const char *library = own_library();
    if (!realpath(library ? library : "/proc/self/exe", home))
        snprintf(home, sizeof home, "/");
    *strrchr(home, '/') = '\0';
    for (; *places; places++) {
        snprintf(joined, sizeof joined, "%s/%s", **places == '/' ? "" : home, *places);
        if (rs_is_folder(joined) && realpath(joined, found))
            return rs_arena_text(arena, found);
    }
    return "";
}

const char *rs_module_folder(const char *installed, const char *built, rs_arena *arena)
{
    const char *const places[] = {
        rs_arena_format(arena, RS_LIB_FROM_BIN "/relaysim/%s", installed), /* from the command */
        rs_arena_format(arena, "relaysim/%s", installed),                  /* from the library */
        rs_arena_format(arena, "%s/.libs", built), /* from each depth of a build tree */
        rs_arena_format(arena, "../%s/.libs", built),
        rs_arena_format(arena, "../../%s/.libs", built),
        rs_arena_format(arena, RS_LIB_DIR "/relaysim/%s", installed),
        NULL};
    for (size_t i = 0; i + 1 < RS_COUNT(places); i++)
        if (!places[i])
            return NULL;
    return rs_home_folder(places, arena);
}

void rs_home_export_library(void)
{
    const char *library = own_library();
    void *handle = library ? dlopen(library, RTLD_NOW | RTLD_NOLOAD | RTLD_GLOBAL) : NULL;
    if (handle)
        dlclose(handle);
}
