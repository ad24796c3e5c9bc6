/* Each kind of data file: how it is loaded, and what a script may look at. */
#ifndef RS_TOOLS_SCRIPT_DATA_KINDS_H
#define RS_TOOLS_SCRIPT_DATA_KINDS_H

#include "tools/script/cache.h"
#include "tools/script/interpreter.h"

#define DATA_METATABLE "data"

typedef struct data_kind {
    const char *name;
    data_loader loader;
    /* Fills the table on top of the stack with what a script may look at. */
    void (*expose)(lua_State *lua, const void *object);
    /* If not NULL, a file is loaded once whatever the options, and this applies them. */
    void *(*choose)(lua_State *lua, const void *object, const rs_value *options);
} data_kind;

extern const data_kind data_kinds[]; /* ends with zeros */

#endif
