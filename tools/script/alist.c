#include "tools/script/alist.h"

#include <relaysim/coding.h>

rs_status alist_load(const char *path, const rs_value *options, void **object, rs_error *err)
{
    if (options && options->item_count + options->field_count > 0)
        return RS_FAIL_AT(err, options, "alist takes a file, and no options");
    rs_ldpc *ldpc;
    RS_TRY(rs_ldpc_load(path, &ldpc, err));
    *object = ldpc;
    return RS_OK;
}

void alist_release(void *object)
{
    rs_ldpc_destroy(object);
}

void alist_expose(lua_State *lua, const void *object)
{
    lua_pushinteger(lua, (lua_Integer)rs_ldpc_length(object));
    lua_setfield(lua, -2, "length");
    lua_pushinteger(lua, (lua_Integer)rs_ldpc_data_bits(object));
    lua_setfield(lua, -2, "data_bits");
}
