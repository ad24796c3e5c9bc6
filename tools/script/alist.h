/* alist(file): an LDPC code as a value of a script. */
#ifndef RS_TOOLS_SCRIPT_ALIST_H
#define RS_TOOLS_SCRIPT_ALIST_H

#include <lua.h>

#include "core/value.h"

rs_status alist_load(const char *path, const rs_value *options, void **object, rs_error *err);
void alist_release(void *object);

/* Sets `length` and `data_bits` in the table on top of the stack. */
void alist_expose(lua_State *lua, const void *object);

#endif
