/* Between Lua's values and rs_value. */
#ifndef RS_TOOLS_SCRIPT_CONVERT_H
#define RS_TOOLS_SCRIPT_CONVERT_H

#include "tools/script/interpreter.h"

/* Copies the value at `index`. Its place, and that of any part that has none of its own, is
 * `place`, which must last as long as the scenario. */
void convert_from_lua(lua_State *lua, int index, const char *place, rs_value *value);

/* Pushes a copy. Functions and objects do not outlive their script, and are refused. */
void convert_to_lua(lua_State *lua, const rs_value *value);

/* Makes the table or function at `index` stand for what the constructor `kind` gives. */
void convert_set_kind(lua_State *lua, int index, const char *kind);

/* The userdata of loaded data: a track, a sound speed profile, arrivals. */
typedef struct convert_object {
    const char *kind;
    void *object;
} convert_object;

#endif
