/* Finds the files that were installed or built with this program or library, by where it lies
 * itself. A tree that was moved, or staged under DESTDIR, so finds its own. */
#ifndef RS_CORE_HOME_H
#define RS_CORE_HOME_H

#include "core/arena.h"

/* The first of the NULL-terminated `places` that is a folder, as an absolute path. A relative
 * place starts from the program or library. "" if there is none, and NULL when out of memory. */
const char *rs_home_folder(const char *const *places, rs_arena *arena);

/* Likewise for modules that are opened at run time: they are installed in relaysim/`installed`
 * under the library folder, and libtool builds them under the source folder `built`. */
const char *rs_module_folder(const char *installed, const char *built, rs_arena *arena);

bool rs_is_folder(const char *path);

/* Lets plugins call this library even if a program loaded it with RTLD_LOCAL, as Python does. */
void rs_home_export_library(void);

#endif
