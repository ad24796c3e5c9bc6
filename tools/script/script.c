/* Sets up a script's world. The functions here are the `host` of sandbox.lua and vocabulary.lua,
 * which make from them what a script sees. */
#include "tools/script/script.h"

#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/hash.h"
#include "core/suggest.h"
#include "tools/script/convert.h"
#include "tools/script/data.h"
#include "tools/script/layout.h"
#include "tools/script/source.h"

/* A line of output costs as much as this many instructions, so an endless one ends sooner. */
enum { STEPS_PER_PRINT = 100 };

static const char sandbox_text[] = {
#include "tools/script/sandbox.lua.inc"
};
static const char vocabulary_text[] = {
#include "tools/script/vocabulary.lua.inc"
};

/* fail(message [, place]) */
static int host_fail(lua_State *lua)
{
    const char *place = lua_isstring(lua, 2) ? lua_tostring(lua, 2) : interpreter_push_place(lua);
    interpreter_fail_at(lua, place, "%s", lua_tostring(lua, 1));
}

/* nearest(typed, list of names) --> name, or nil if the list is empty */
static int host_nearest(lua_State *lua)
{
    rs_suggestion suggestion = {.typed = lua_tostring(lua, 1)};
    for (lua_Integer i = 1; lua_rawgeti(lua, 2, i) == LUA_TSTRING; i++, lua_pop(lua, 1))
        rs_suggest(&suggestion, lua_tostring(lua, -1));
    lua_pushstring(lua, suggestion.nearest);
    return 1;
}

/* stopped() --> whether the script has passed a limit */
static int host_stopped(lua_State *lua)
{
    lua_pushboolean(lua, interpreter_of(lua)->excess != EXCESS_NONE);
    return 1;
}

/* loaded() --> whether the script has ended */
static int host_loaded(lua_State *lua)
{
    lua_pushboolean(lua, interpreter_of(lua)->loaded);
    return 1;
}

/* write(line) */
static int host_write(lua_State *lua)
{
    interpreter *self = interpreter_of(lua);
    self->steps += STEPS_PER_PRINT;
    if (!self->request.quiet) {
        puts(lua_tostring(lua, 1));
        fflush(stdout); /* or a forked worker would write it again */
    }
    return 0;
}

/* written(table) --> { key = place } of the keys that it was written with, even if nil */
static int host_written(lua_State *lua)
{
    const table_layout *layout = layout_of(lua, 1);
    lua_newtable(lua);
    for (const layout_entry *entry = layout ? layout->entries : NULL; entry; entry = entry->next) {
        if (!entry->key)
            continue;
        if (lua_getfield(lua, -1, entry->key) != LUA_TNIL)
            interpreter_fail_at(lua, entry->place, "'%s' is given twice in one table", entry->key);
        lua_pushstring(lua, entry->place);
        lua_setfield(lua, -3, entry->key);
        lua_pop(lua, 1);
    }
    return 1;
}

/* tag(value, kind [, table whose layout it takes]) --> value */
static int host_tag(lua_State *lua)
{
    if (lua_istable(lua, 3))
        layout_set(lua, 1, layout_of(lua, 3));
    lua_settop(lua, 2);
    convert_set_kind(lua, 1, interpreter_pop_text(lua));
    return 1;
}

static rs_value *convert_argument(lua_State *lua, int index)
{
    rs_value *value = INTERPRETER_NEW(lua, rs_value, 1);
    const table_layout *layout = lua_istable(lua, index) ? layout_of(lua, index) : NULL;
    interpreter_push_place(lua);
    const char *place = interpreter_pop_text(lua);
    /* A tail call, as in `return node { }`, leaves no line behind, but its table has one. */
    lua_Debug call;
    if (layout && !interpreter_caller(lua, &call))
        place = layout->place;
    convert_from_lua(lua, index, place, value);
    return value;
}

static uint64_t digest_text(uint64_t digest, const char *text)
{
    return rs_hash_bytes(digest, text ? text : "", text ? strlen(text) + 1 : 1);
}

/* Loaded data is known by its address, as the cache holds each file once for all points. */
static uint64_t digest_value(uint64_t digest, const rs_value *value)
{
    const size_t shape[] = {value->type, value->boolean, (size_t)value->object, value->item_count,
                            value->field_count};
    digest = rs_hash_bytes(digest, shape, sizeof shape);
    digest = rs_hash_bytes(digest, &value->number, sizeof value->number);
    digest = digest_text(digest_text(digest_text(digest, value->key), value->kind), value->text);
    for (size_t i = 0; i < value->item_count; i++)
        digest = digest_value(digest, &value->items[i]);
    for (size_t i = 0; i < value->field_count; i++)
        digest = digest_value(digest, &value->fields[i]);
    return digest;
}

/* declare(what, table) */
static int host_declare(lua_State *lua)
{
    rs_error err;
    const rs_value *table = convert_argument(lua, 2);
    interpreter *self = interpreter_of(lua);
    const char *what = lua_tostring(lua, 1);
    if (rs_scenario_declare(self->result.scenario, what, table, &err) != RS_OK)
        interpreter_raise(lua, &err);
    if (strcmp(what, "medium") != 0 && strcmp(what, "links") != 0 && strcmp(what, "study") != 0)
        self->digest = digest_value(digest_text(self->digest, what), table);
    return 0;
}

/* record({ { name, value }, ... }): the resolved parameters, in order of name */
static int host_record(lua_State *lua)
{
    rs_value *params = convert_argument(lua, 1);
    params->fields = params->items;
    params->field_count = params->item_count;
    params->item_count = 0;
    for (size_t i = 0; i < params->field_count; i++) {
        const rs_value pair = params->fields[i];
        params->fields[i] = pair.item_count > 1 ? pair.items[1] : (rs_value){.place = pair.place};
        params->fields[i].key = pair.items[0].text;
    }
    interpreter_of(lua)->result.params = params;
    return 0;
}

/* load(file) --> the script as a function, its name, its path */
static int host_load(lua_State *lua)
{
    const source_file file = source_locate(lua, 1);
    source_load(lua, file);
    lua_pushstring(lua, file.name);
    lua_pushstring(lua, file.path);
    return 3;
}

static void open_libraries(lua_State *lua)
{
    static const luaL_Reg libraries[] = {
        {LUA_GNAME, luaopen_base},       {LUA_COLIBNAME, luaopen_coroutine},
        {LUA_TABLIBNAME, luaopen_table}, {LUA_STRLIBNAME, luaopen_string},
        {LUA_MATHLIBNAME, luaopen_math}, {LUA_UTF8LIBNAME, luaopen_utf8},
    };
    for (size_t i = 0; i < RS_COUNT(libraries); i++) {
        luaL_requiref(lua, libraries[i].name, libraries[i].func, true);
        lua_pop(lua, 1);
    }
}

/* Leaves what the prelude returns on the stack. */
static void run_prelude(lua_State *lua, const char *name, const char *text, int host)
{
    if (luaL_loadbufferx(lua, text, strlen(text), name, "t") != LUA_OK)
        lua_error(lua);
    lua_pushvalue(lua, host);
    lua_call(lua, 1, 1);
}

static int run_main(lua_State *lua)
{
    static const luaL_Reg host_functions[] = {
        {"fail", host_fail},
        {"nearest", host_nearest},
        {"stopped", host_stopped},
        {"loaded", host_loaded},
        {"write", host_write},
        {"written", host_written},
        {"tag", host_tag},
        {"declare", host_declare},
        {"record", host_record},
        {"load", host_load},
        {NULL, NULL},
    };
    const script_request *request = &interpreter_of(lua)->request;
    open_libraries(lua);
    data_open(lua);
    luaL_newlib(lua, host_functions);
    const int host = lua_gettop(lua);
    lua_pushinteger(lua, (lua_Integer)request->seed);
    lua_setfield(lua, host, "seed");
    run_prelude(lua, "=sandbox", sandbox_text, host);
    run_prelude(lua, "=vocabulary", vocabulary_text, host);

    const source_file file = source_main(lua);
    source_load(lua, file);
    lua_pushstring(lua, file.name);
    lua_pushstring(lua, file.path);
    if (request->overrides && request->overrides->field_count > 0) {
        rs_value overrides = *request->overrides;
        overrides.type = RS_VALUE_TABLE;
        overrides.place = file.name;
        convert_to_lua(lua, &overrides);
    } else {
        lua_newtable(lua);
    }
    lua_call(lua, 4, 0);
    return 0;
}

static rs_status load(interpreter *self, rs_error *err)
{
    const script_request *request = &self->request;
    RS_TRY(rs_scenario_create(request->path, &self->result.scenario, err));
    rs_scenario *scenario = self->result.scenario;
    for (size_t i = 0; i < request->plugin_folder_count; i++)
        RS_TRY(rs_plugin_path_add(&scenario->plugin_path, request->plugin_folders[i],
                                  &scenario->arena, err));
    self->name = rs_arena_text(&scenario->arena, request->path);
    if (!self->name)
        return RS_OUT_OF_MEMORY(err);
    RS_TRY(interpreter_open(self, err));
    RS_TRY(interpreter_enter(self, run_main, NULL, RS_MAX_SCRIPT_STEPS, self->name, err));
    self->loaded = true;
    return RS_OK;
}

rs_status script_run(const script_request *request, script **result, rs_error *err)
{
    *result = NULL;
    interpreter *self = calloc(1, sizeof *self);
    if (!self)
        return RS_OUT_OF_MEMORY(err);
    self->request = *request;
    const rs_status status = load(self, err);
    if (status == RS_OK)
        *result = &self->result;
    else
        script_destroy(&self->result);
    return status;
}

/* Whether link { } gives this key of links { } for every link that there is. That is known only of
 * a lone group, which meets no others. */
static bool is_overridden(const rs_scenario *scenario, const char *key)
{
    const rs_network *network = &scenario->network;
    const rs_network_declarations *declared = &scenario->declarations;
    bool all = network->group_count == 1 && declared->interferers.count == 0;
    for (size_t i = 0; all && i < network->groups->link_count; i++) {
        const rs_link_model *model = network->groups->links[i].model;
        all = model != network->default_model && model != network->loop_model;
    }
    for (size_t i = 0; all && i < declared->links.count; i++)
        all = rs_value_field(declared->links.values[i], key);
    return all && declared->meshes.count == 0;
}

rs_status script_digest(const script *loaded, uint64_t *digest, rs_error *err)
{
    const interpreter *self = (const interpreter *)loaded;
    rs_scenario *scenario = loaded->scenario;
    const rs_value_list *lists[] = {&scenario->declarations.medium,
                                    &scenario->declarations.links_defaults, &scenario->studies};
    *digest = rs_hash_bytes(self->digest, &self->request.seed, sizeof self->request.seed);
    for (size_t i = 0; i < RS_COUNT(lists); i++) {
        rs_value *merged;
        RS_TRY(rs_declarations_merge(lists[i], "", self->name, &scenario->arena, &merged, err));
        for (size_t k = 0; k < merged->field_count; k++) {
            const char *key = merged->fields[k].key;
            const bool left_out = lists[i] == &scenario->studies
                                      ? strcmp(key, "seed") == 0
                                      : lists[i] == &scenario->declarations.links_defaults &&
                                            is_overridden(scenario, key);
            if (!left_out)
                *digest = digest_value(*digest, &merged->fields[k]);
        }
    }
    return RS_OK;
}

void script_destroy(script *loaded)
{
    if (!loaded)
        return;
    interpreter *self = (interpreter *)loaded;
    interpreter_close(self);
    rs_scenario_destroy(loaded->scenario);
    free(self->inputs);
    free(self);
}
