/* Data files as values of a script, such as track(file). */
#ifndef RS_TOOLS_SCRIPT_DATA_H
#define RS_TOOLS_SCRIPT_DATA_H

#include "tools/script/interpreter.h"

/* Defines their global functions. */
void data_open(lua_State *lua);

#endif
