/* measured(file, options) as a value of a script. */
#ifndef RS_TOOLS_SCRIPT_MEASURED_H
#define RS_TOOLS_SCRIPT_MEASURED_H

#include "tools/script/interpreter.h"

rs_status measured_load(const char *path, const rs_value *options, void **object, rs_error *err);
void measured_release(void *object);

/* From the loaded file, the rs_measured_use that the options ask for. */
void *measured_choose(lua_State *lua, const void *file, const rs_value *options);
void measured_expose(lua_State *lua, const void *use);

#endif
