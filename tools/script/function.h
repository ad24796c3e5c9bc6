/* A script's function of time or of a hop's cost, for the engine to call. */
#ifndef RS_TOOLS_SCRIPT_FUNCTION_H
#define RS_TOOLS_SCRIPT_FUNCTION_H

#include "tools/script/interpreter.h"

/* The Lua function at `index` may return its numbers one after another or as a list. */
rs_function function_from_lua(lua_State *lua, int index, const char *place);

#endif
