#include "tools/script/data.h"

#include <string.h>

#include "core/suggest.h"
#include "tools/script/convert.h"
#include "tools/script/data_kinds.h"
#include "tools/script/source.h"
#include "tools/script/watchdog.h"

/* A load counts as this many instructions, so that a script cannot load without end. */
enum { STEPS_PER_LOAD = 5000 };

/* Appends text that is equal only for equal values. */
static void add_key(lua_State *lua, luaL_Buffer *key, const rs_value *value)
{
    if (value->type == RS_VALUE_FUNCTION || value->type == RS_VALUE_OBJECT)
        interpreter_fail_at(lua, value->place, "a data file's options must be plain values");
    char number[32];
    snprintf(number, sizeof number, "%a", value->number);
    const char *text = value->text ? value->text : "";
    lua_pushfstring(lua, "(%s=%d %d %s %d:%s", value->key ? value->key : "", (int)value->type,
                    (int)value->boolean, number, (int)strlen(text), text);
    luaL_addvalue(key);
    for (size_t i = 0; i < value->item_count; i++)
        add_key(lua, key, &value->items[i]);
    for (size_t i = 0; i < value->field_count; i++)
        add_key(lua, key, &value->fields[i]);
    luaL_addchar(key, ')');
}

static const cached_file *fetch(lua_State *lua, const data_kind *kind, source_file file,
                                void **object)
{
    interpreter *self = interpreter_of(lua);
    if (!lua_isnoneornil(lua, 2) && !lua_istable(lua, 2))
        INTERPRETER_FAIL(lua, "%s takes a file and a table of options", kind->name);
    lua_settop(lua, 2);
    rs_value options;
    convert_from_lua(lua, 2, interpreter_push_place(lua), &options);
    luaL_Buffer key;
    luaL_buffinit(lua, &key);
    if (!kind->choose)
        add_key(lua, &key, &options);
    luaL_addstring(&key, file.path);
    luaL_pushresult(&key);

    self->steps += STEPS_PER_LOAD;
    const cached_file *cached;
    rs_error err;
    const char *watched = watchdog_watch(NULL); /* a large file may rightly take long */
    const rs_status status = script_cache_fetch(
        self->request.cache, kind->name, &kind->loader, lua_tostring(lua, -1),
        source_readable(file), options.type == RS_VALUE_NIL ? NULL : &options, &cached, &err);
    watchdog_watch(watched);
    if (status != RS_OK)
        interpreter_raise(lua, &err);
    *object = kind->choose ? kind->choose(lua, cached->object, &options) : cached->object;
    return cached;
}

/* kind(file [, options]) */
static int load_data(lua_State *lua)
{
    const data_kind *kind = lua_touserdata(lua, lua_upvalueindex(1));
    if (interpreter_of(lua)->loaded)
        INTERPRETER_FAIL(lua, "%s cannot be called from a function of time; load the file before",
                         kind->name);
    const source_file file = source_locate(lua, 1);
    source_expect_file(lua, file);
    void *object;
    const cached_file *cached = fetch(lua, kind, file, &object);
    source_list(lua, &(script_input){file.path, NULL, cached->crc32, cached->size});

    convert_object *data = lua_newuserdatauv(lua, sizeof *data, 1);
    *data = (convert_object){kind->name, object};
    luaL_setmetatable(lua, DATA_METATABLE);
    lua_newtable(lua);
    kind->expose(lua, object);
    lua_setiuservalue(lua, -2, 1);
    return 1;
}

static int read_member(lua_State *lua)
{
    const convert_object *data = lua_touserdata(lua, 1);
    const char *name = luaL_tolstring(lua, 2, NULL);
    lua_getiuservalue(lua, 1, 1);
    if (lua_getfield(lua, -1, name) != LUA_TNIL)
        return 1;
    rs_suggestion suggestion = {.typed = name};
    for (; lua_next(lua, -2); lua_pop(lua, 1))
        rs_suggest(&suggestion, lua_tostring(lua, -2));
    INTERPRETER_FAIL(lua, "a %s has no '%s'; the nearest is '%s'", data->kind, name,
                     suggestion.nearest);
}

void data_open(lua_State *lua)
{
    luaL_newmetatable(lua, DATA_METATABLE);
    lua_pushcfunction(lua, read_member);
    lua_setfield(lua, -2, "__index");
    lua_pushboolean(lua, false);
    lua_setfield(lua, -2, "__metatable");
    lua_pop(lua, 1);
    for (const data_kind *kind = data_kinds; kind->name; kind++) {
        lua_pushlightuserdata(lua, (void *)kind);
        lua_pushcclosure(lua, load_data, 1);
        lua_setglobal(lua, kind->name);
    }
}
