#include "tools/script/interpreter.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/bounds.h"
#include "tools/script/watchdog.h"

enum { STEPS_PER_HOOK = 1000 };

/* The limit is on memory in use, which is known only after a collection. Garbage may fill a margin
 * above it, so that a script near the limit does not collect at every step. */
static const size_t collect_bytes = RS_MAX_SCRIPT_BYTES + RS_MAX_SCRIPT_BYTES / 8;

interpreter *interpreter_of(lua_State *lua)
{
    void *self;
    lua_getallocf(lua, &self);
    return self;
}

/* Collects garbage if that is due, and then holds the script to its limit. */
static void check_memory(lua_State *lua, size_t more)
{
    interpreter *self = interpreter_of(lua);
    if (self->excess || self->bytes + more <= collect_bytes)
        return;
    lua_gc(lua, LUA_GCCOLLECT);
    if (self->bytes + more > RS_MAX_SCRIPT_BYTES)
        self->excess = EXCESS_MEMORY;
}

/* When a new object is refused, Lua collects and asks once more. The buffers of its string library
 * have no second try, so other blocks get more room, until the next object or check_memory. */
static bool may_grow(interpreter *self, size_t held, size_t size, bool is_object)
{
    const bool collected = self->collecting;
    const size_t most = collected   ? RS_MAX_SCRIPT_BYTES
                        : is_object ? collect_bytes
                                    : collect_bytes + RS_MAX_SCRIPT_BYTES;
    const bool fits = size <= RS_MAX_SCRIPT_BYTES && self->bytes - held + size <= most;
    self->collecting = !fits && is_object && !collected;
    if (!fits && !self->collecting && !self->excess)
        self->excess = EXCESS_MEMORY;
    return fits;
}

static void *reallocate(void *context, void *block, size_t old_size, size_t size)
{
    interpreter *self = context;
    const size_t held = block ? old_size : 0; /* for a new object, old_size is its type */
    if (size == 0) {
        free(block);
        self->bytes -= held;
        return NULL;
    }
    if (size > held && !may_grow(self, held, size, !block && old_size != LUA_TNIL))
        return NULL;
    void *moved = realloc(block, size);
    if (moved)
        self->bytes += size - held;
    return moved;
}

bool interpreter_caller(lua_State *lua, lua_Debug *call)
{
    for (int level = 0; lua_getstack(lua, level, call); level++)
        if (lua_getinfo(lua, "Sl", call) && call->source[0] == '@')
            return true;
    return false;
}

const char *interpreter_push_place(lua_State *lua)
{
    lua_Debug call;
    if (interpreter_caller(lua, &call))
        return lua_pushfstring(lua, "%s:%d", call.source + 1, call.currentline);
    return lua_pushstring(lua, interpreter_of(lua)->name);
}

static _Noreturn void raise_excess(lua_State *lua)
{
    interpreter *self = interpreter_of(lua);
    lua_Debug call;
    if (!self->excess_place[0] && interpreter_caller(lua, &call))
        snprintf(self->excess_place, sizeof self->excess_place, "%s:%d", call.source + 1,
                 call.currentline);
    lua_pushliteral(lua, "stopped");
    lua_error(lua);
    abort();
}

static void count_steps(lua_State *lua, lua_Debug *event)
{
    (void)event;
    interpreter *self = interpreter_of(lua);
    watchdog_progress();
    check_memory(lua, 0);
    self->steps += STEPS_PER_HOOK;
    if (!self->excess && self->steps > self->step_limit)
        self->excess = EXCESS_STEPS;
    if (self->excess) {
        lua_sethook(lua, count_steps, LUA_MASKCOUNT, 1);
        raise_excess(lua);
    }
}

rs_status interpreter_open(interpreter *self, rs_error *err)
{
    self->lua = lua_newstate(reallocate, self);
    if (!self->lua)
        return RS_OUT_OF_MEMORY(err);
    lua_sethook(self->lua, count_steps, LUA_MASKCOUNT, STEPS_PER_HOOK);
    watchdog_start();
    return RS_OK;
}

void interpreter_close(interpreter *self)
{
    if (self->lua)
        lua_close(self->lua);
}

static bool has_line(const char *message)
{
    for (const char *colon = strchr(message, ':'); colon; colon = strchr(colon + 1, ':')) {
        const size_t digits = strspn(colon + 1, "0123456789");
        if (digits > 0 && colon[1 + digits] == ':')
            return true;
    }
    return false;
}

/* Lua's message handler. It gives a line to errors that lack one, as those of `assert` do. */
static int place_error(lua_State *lua)
{
    const char *message = lua_tostring(lua, 1);
    if (!message)
        message = lua_pushfstring(lua, "the script raised an error that is a %s, not a message",
                                  luaL_typename(lua, 1));
    lua_Debug call;
    if (!has_line(message) && interpreter_caller(lua, &call))
        lua_pushfstring(lua, "%s:%d: %s", call.source + 1, call.currentline, message);
    return 1;
}

static rs_status describe_excess(const interpreter *self, const char *place, rs_error *err)
{
    if (self->excess_place[0])
        place = self->excess_place;
    if (self->excess == EXCESS_MEMORY)
        return RS_FAIL(err, RS_EINPUT,
                       "%s: the script was stopped when it needed more than %d MiB; is something "
                       "growing without end?",
                       place, RS_MAX_SCRIPT_BYTES >> 20);
    return RS_FAIL(err, RS_EINPUT,
                   "%s: the script was stopped after %d million steps; is there an endless loop?",
                   place, (int)(self->step_limit / 1000000));
}

rs_status interpreter_enter(interpreter *self, lua_CFunction body, void *argument,
                            int64_t step_limit, const char *place, rs_error *err)
{
    lua_State *lua = self->lua;
    self->steps = 0;
    self->step_limit = step_limit;
    lua_settop(lua, 0);
    lua_pushcfunction(lua, place_error);
    lua_pushcfunction(lua, body);
    lua_pushlightuserdata(lua, argument);
    watchdog_watch(place);
    const int outcome = lua_pcall(lua, 1, 0, 1);
    watchdog_watch(NULL);
    if (self->excess)
        return describe_excess(self, place, err);
    if (outcome == LUA_ERRMEM)
        return RS_FAIL(err, RS_ENOMEM, "%s: out of memory", place);
    return outcome == LUA_OK ? RS_OK : RS_FAIL(err, RS_EINPUT, "%s", lua_tostring(lua, -1));
}

void interpreter_raise(lua_State *lua, const rs_error *err)
{
    lua_pushstring(lua, err->message);
    lua_error(lua);
    abort();
}

void interpreter_fail_at(lua_State *lua, const char *place, const char *format, ...)
{
    rs_error err = {.status = RS_EINPUT};
    va_list args;
    va_start(args, format);
    vsnprintf(err.message, sizeof err.message, format, args);
    va_end(args);
    rs_error_prefix(&err, "%s", place);
    interpreter_raise(lua, &err);
}

void *interpreter_allocate(lua_State *lua, size_t count, size_t size)
{
    interpreter *self = interpreter_of(lua);
    const size_t bytes = count > collect_bytes / size ? collect_bytes : count * size;
    check_memory(lua, bytes);
    if (self->excess)
        raise_excess(lua);
    self->bytes += bytes;
    void *memory = rs_arena_zeroed(&self->result.scenario->arena, count ? count : 1, size);
    if (!memory)
        INTERPRETER_FAIL(lua, "out of memory");
    return memory;
}

char *interpreter_keep(lua_State *lua, const char *text, size_t length)
{
    return memcpy(interpreter_allocate(lua, length + 1, 1), text, length);
}

const char *interpreter_pop_text(lua_State *lua)
{
    size_t length;
    const char *text = lua_tolstring(lua, -1, &length);
    const char *kept = interpreter_keep(lua, text, length);
    lua_pop(lua, 1);
    return kept;
}

static void push_notes(lua_State *lua, const char *topic)
{
    if (luaL_getsubtable(lua, LUA_REGISTRYINDEX, topic))
        return;
    lua_createtable(lua, 0, 1);
    lua_pushliteral(lua, "k");
    lua_setfield(lua, -2, "__mode");
    lua_setmetatable(lua, -2);
}

void interpreter_set_note(lua_State *lua, int index, const char *topic, const void *note)
{
    index = lua_absindex(lua, index);
    push_notes(lua, topic);
    lua_pushvalue(lua, index);
    lua_pushlightuserdata(lua, (void *)note);
    lua_rawset(lua, -3);
    lua_pop(lua, 1);
}

const void *interpreter_note(lua_State *lua, int index, const char *topic)
{
    index = lua_absindex(lua, index);
    push_notes(lua, topic);
    lua_pushvalue(lua, index);
    lua_rawget(lua, -2);
    const void *note = lua_touserdata(lua, -1);
    lua_pop(lua, 2);
    return note;
}
