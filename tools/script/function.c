#include "tools/script/function.h"

#include <math.h>

#include "core/bounds.h"
#include "core/units.h"

typedef struct callback {
    interpreter *owner;
    int reference;
    const char *place;
} callback;

typedef struct evaluation {
    const callback *function;
    double time_s, sample_rate;
    double *results;
    size_t count;
} evaluation;

static double read_result(lua_State *lua, int index, const evaluation *call)
{
    const char *place = call->function->place;
    double result = lua_tonumber(lua, index);
    rs_error err;
    if (lua_type(lua, index) == LUA_TSTRING && call->count == 1) {
        if (rs_parse_quantity(lua_tostring(lua, index), RS_UNIT_TIME, call->sample_rate, &result,
                              &err) != RS_OK)
            interpreter_fail_at(lua, place, "the function's result at t = %g s: %s", call->time_s,
                                err.message);
    } else if (lua_type(lua, index) != LUA_TNUMBER) {
        interpreter_fail_at(lua, place,
                            "the function gave a %s value at t = %g s; expected a number",
                            luaL_typename(lua, index), call->time_s);
    }
    if (!isfinite(result))
        interpreter_fail_at(lua, place,
                            "the function gave %s at t = %g s; expected a finite number",
                            isnan(result) ? "NaN" : "infinity", call->time_s);
    return result;
}

static int evaluate(lua_State *lua)
{
    const evaluation *call = lua_touserdata(lua, 1);
    lua_settop(lua, 0);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, call->function->reference);
    lua_pushnumber(lua, call->time_s);
    lua_call(lua, 1, LUA_MULTRET);
    luaL_checkstack(lua, LUA_MINSTACK, NULL);
    const bool listed = lua_gettop(lua) == 1 && lua_istable(lua, 1);
    const size_t given = listed ? (size_t)lua_rawlen(lua, 1) : (size_t)lua_gettop(lua);
    if (given != call->count)
        interpreter_fail_at(lua, call->function->place,
                            "the function gave %zu value%s at t = %g s; expected %zu", given,
                            given == 1 ? "" : "s", call->time_s, call->count);
    for (int i = 1; i <= (int)call->count; i++) {
        if (listed)
            lua_rawgeti(lua, 1, i);
        call->results[i - 1] = read_result(lua, listed ? -1 : i, call);
    }
    return 0;
}

static rs_status call_function(void *context, double time_s, double sample_rate, double *results,
                               size_t count, rs_error *err)
{
    const callback *function = context;
    evaluation call = {function, time_s, sample_rate, results, count};
    return interpreter_enter(function->owner, evaluate, &call, RS_MAX_FUNCTION_STEPS,
                             function->place, err);
}

typedef struct costing {
    const callback *function;
    const rs_value *table;
    double *result;
} costing;

static int evaluate_cost(lua_State *lua)
{
    const costing *call = lua_touserdata(lua, 1);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, call->function->reference);
    lua_createtable(lua, 0, (int)call->table->field_count);
    for (size_t i = 0; i < call->table->field_count; i++) {
        const rs_value *field = &call->table->fields[i];
        if (field->type == RS_VALUE_TEXT)
            lua_pushstring(lua, field->text);
        else
            lua_pushnumber(lua, field->number);
        lua_setfield(lua, -2, field->key);
    }
    lua_call(lua, 1, 1);
    *call->result = lua_toboolean(lua, -1) ? lua_tonumber(lua, -1) : HUGE_VAL;
    if (lua_toboolean(lua, -1) && lua_type(lua, -1) != LUA_TNUMBER)
        interpreter_fail_at(lua, call->function->place,
                            "the function gave a %s value; expected a cost, or nil to refuse",
                            luaL_typename(lua, -1));
    if (!(*call->result >= 0))
        interpreter_fail_at(lua, call->function->place,
                            "the function gave a cost of %g; expected 0 or more", *call->result);
    return 0;
}

static rs_status call_cost(void *context, const rs_value *table, double *result, rs_error *err)
{
    const callback *function = context;
    return interpreter_enter(function->owner, evaluate_cost, &(costing){function, table, result},
                             RS_MAX_FUNCTION_STEPS, function->place, err);
}

rs_function function_from_lua(lua_State *lua, int index, const char *place)
{
    callback *function = INTERPRETER_NEW(lua, callback, 1);
    lua_pushvalue(lua, index);
    *function = (callback){interpreter_of(lua), luaL_ref(lua, LUA_REGISTRYINDEX), place};
    function->owner->result.has_functions = true;
    return (rs_function){call_function, function, call_cost};
}
