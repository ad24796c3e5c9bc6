#include "tools/script/measured.h"

#include "core/array.h"
#include "phy/world/measured.h"

rs_status measured_load(const char *path, const rs_value *options, void **object, rs_error *err)
{
    (void)options;
    rs_measured *file;
    RS_TRY(rs_measured_load(path, &file, err));
    *object = file;
    return RS_OK;
}

void measured_release(void *object)
{
    rs_measured_free(object);
}

void *measured_choose(lua_State *lua, const void *file, const rs_value *options)
{
    rs_measured_use *use = interpreter_allocate(lua, 1, sizeof *use);
    const rs_value none = {.type = RS_VALUE_TABLE, .place = options->place};
    rs_error err;
    if (rs_measured_choose(file, options->type == RS_VALUE_NIL ? &none : options, use, &err) !=
        RS_OK)
        interpreter_raise(lua, &err);
    return use;
}

void measured_expose(lua_State *lua, const void *use)
{
    const rs_measured *file = ((const rs_measured_use *)use)->file;
    const struct {
        const char *name;
        double value;
    } numbers[] = {{"carrier", file->carrier},
                   {"sample_rate", file->delay_rate},
                   {"duration", file->duration_s}};
    for (size_t i = 0; i < RS_COUNT(numbers); i++) {
        lua_pushnumber(lua, numbers[i].value);
        lua_setfield(lua, -2, numbers[i].name);
    }
    lua_pushinteger(lua, (lua_Integer)file->element_count);
    lua_setfield(lua, -2, "receivers");
}
