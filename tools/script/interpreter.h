/* A Lua state with bounds on its time and memory, and the script that runs in it.
 *
 * Lua's errors jump past C code, so whatever a running script needs comes from the scenario's
 * arena or belongs to Lua. */
#ifndef RS_TOOLS_SCRIPT_INTERPRETER_H
#define RS_TOOLS_SCRIPT_INTERPRETER_H

#include <lauxlib.h>
#include <lua.h>

#include "tools/script/script.h"

typedef enum script_excess { EXCESS_NONE, EXCESS_STEPS, EXCESS_MEMORY } script_excess;

typedef struct interpreter {
    script result; /* first, so that a script leads back to its interpreter */
    lua_State *lua;
    const char *name;       /* of the main script */
    script_request request; /* what it points to is borrowed while script_run lasts */
    bool loaded;            /* the script has ended, and only its functions of time still run */

    script_input *inputs;
    size_t input_capacity;

    uint64_t digest; /* of the declarations that no later one overrides */

    size_t bytes;    /* garbage included */
    bool collecting; /* an object was refused, and Lua will ask again */
    int64_t steps, step_limit;
    script_excess excess; /* once set, every further step fails, so pcall is no way out */
    char excess_place[256];
} interpreter;

rs_status interpreter_open(interpreter *self, rs_error *err);
void interpreter_close(interpreter *self);
interpreter *interpreter_of(lua_State *lua);

/* Runs `body` with `argument` as its one light userdata, for at most `step_limit` instructions.
 * An error that has no line of its own is put at `place`. */
rs_status interpreter_enter(interpreter *self, lua_CFunction body, void *argument,
                            int64_t step_limit, const char *place, rs_error *err);

/* The rest is for code that runs under interpreter_enter, and raises Lua errors. */

/* The innermost call that a script made; false if there is none. */
bool interpreter_caller(lua_State *lua, lua_Debug *call);

/* Pushes and returns its "file:line". */
const char *interpreter_push_place(lua_State *lua);

_Noreturn void interpreter_fail_at(lua_State *lua, const char *place, const char *format, ...)
    RS_PRINTF(3);
#define INTERPRETER_FAIL(lua, ...)                                                                 \
    interpreter_fail_at((lua), interpreter_push_place(lua), __VA_ARGS__)

/* Raises an error that already names its place. */
_Noreturn void interpreter_raise(lua_State *lua, const rs_error *err);

/* Zeroed memory that lasts as long as the scenario and counts towards the script's limit. */
void *interpreter_allocate(lua_State *lua, size_t count, size_t size);
#define INTERPRETER_NEW(lua, type, count) ((type *)interpreter_allocate(lua, count, sizeof(type)))
char *interpreter_keep(lua_State *lua, const char *text, size_t length);

/* Pops a string and keeps it likewise. */
const char *interpreter_pop_text(lua_State *lua);

/* Notes about a Lua value that do not keep it alive. `topic` names a kind of note. */
void interpreter_set_note(lua_State *lua, int index, const char *topic, const void *note);
const void *interpreter_note(lua_State *lua, int index, const char *topic); /* NULL if none */

#endif
