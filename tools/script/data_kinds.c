#include "tools/script/data_kinds.h"

#include <relaysim/coding.h>

#include <math.h>

#include "core/units.h"
#include "mac/traffic/traffic_file.h"
#include "phy/readers/readers.h"
#include "phy/readers/sigmf.h"
#include "tools/script/source.h"

static void set_number(lua_State *lua, const char *key, double number)
{
    lua_pushnumber(lua, number);
    lua_setfield(lua, -2, key);
}

static void set_count(lua_State *lua, const char *key, size_t count)
{
    lua_pushinteger(lua, (lua_Integer)count);
    lua_setfield(lua, -2, key);
}

static void set_lookup(lua_State *lua, lua_CFunction at, const void *object)
{
    lua_pushlightuserdata(lua, (void *)object);
    lua_pushcclosure(lua, at, 1);
    lua_setfield(lua, -2, "at");
}

/* The argument of data:at(x), which may have a unit. */
static double lookup_argument(lua_State *lua, rs_unit unit)
{
    if (!luaL_testudata(lua, 1, DATA_METATABLE))
        INTERPRETER_FAIL(lua, "write :at(...), with a colon");
    double number = lua_type(lua, 2) == LUA_TNUMBER ? lua_tonumber(lua, 2) : NAN;
    rs_error err;
    if (lua_type(lua, 2) == LUA_TSTRING &&
        rs_parse_quantity(lua_tostring(lua, 2), unit, 0, &number, &err) != RS_OK)
        INTERPRETER_FAIL(lua, "at: %s", err.message);
    if (!isfinite(number))
        INTERPRETER_FAIL(lua, "at needs a finite number, in %s", rs_unit_symbol(unit));
    return number;
}

static rs_status load_track(const char *path, const rs_value *options, void **object, rs_error *err)
{
    rs_track *track = NULL;
    RS_TRY(rs_track_load(path, options, &track, err));
    *object = track;
    return RS_OK;
}

static void release_track(void *track)
{
    rs_track_free(track);
}

static int track_at(lua_State *lua)
{
    double position[3];
    rs_track_at(lua_touserdata(lua, lua_upvalueindex(1)), lookup_argument(lua, RS_UNIT_TIME),
                position);
    for (int axis = 0; axis < 3; axis++)
        lua_pushnumber(lua, position[axis]);
    return 3;
}

static void expose_track(lua_State *lua, const void *track)
{
    const rs_track_summary summary = rs_track_summarise(track);
    set_lookup(lua, track_at, track);
    set_count(lua, "points", summary.points);
    set_count(lua, "nodes", summary.nodes);
    set_number(lua, "start_time", summary.start_s);
    set_number(lua, "end_time", summary.end_s);
    set_number(lua, "length", summary.length_m);
}

static rs_status load_sound_profile(const char *path, const rs_value *options, void **object,
                                    rs_error *err)
{
    rs_ssp *profile = NULL;
    RS_TRY(rs_ssp_load(path, options, &profile, err));
    *object = profile;
    return RS_OK;
}

static void release_sound_profile(void *profile)
{
    rs_ssp_free(profile);
}

static int sound_profile_at(lua_State *lua)
{
    lua_pushnumber(lua, rs_ssp_at(lua_touserdata(lua, lua_upvalueindex(1)),
                                  lookup_argument(lua, RS_UNIT_LENGTH)));
    return 1;
}

static void expose_sound_profile(lua_State *lua, const void *object)
{
    const rs_ssp *profile = object;
    set_lookup(lua, sound_profile_at, profile);
    set_count(lua, "rows", profile->count);
    set_count(lua, "rows_in_file", profile->rows_in_file);
    set_number(lua, "min_depth", profile->rows[0].depth);
    set_number(lua, "max_depth", profile->rows[profile->count - 1].depth);
}

static rs_status load_bellhop(const char *path, const rs_value *options, void **object,
                              rs_error *err)
{
    rs_bellhop *arrivals = NULL;
    RS_TRY(rs_bellhop_load(path, options, &arrivals, err));
    *object = arrivals;
    return RS_OK;
}

static void release_bellhop(void *arrivals)
{
    rs_bellhop_free(arrivals);
}

static void expose_bellhop(lua_State *lua, const void *object)
{
    const rs_bellhop *arrivals = object;
    set_number(lua, "frequency", arrivals->frequency);
    set_number(lua, "source_depth", arrivals->source_depth);
    set_number(lua, "depth", arrivals->depth);
    set_number(lua, "range", arrivals->range);
    lua_newtable(lua);
    for (size_t i = 0; i < arrivals->path_count; i++) {
        lua_createtable(lua, 0, 3);
        set_number(lua, "delay", arrivals->paths[i].delay_s);
        set_number(lua, "re", creal(arrivals->paths[i].gain));
        set_number(lua, "im", cimag(arrivals->paths[i].gain));
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    lua_setfield(lua, -2, "paths");
}

static rs_status load_traffic(const char *path, const rs_value *options, void **object,
                              rs_error *err)
{
    rs_traffic_file *file = NULL;
    RS_TRY(rs_traffic_file_load(path, options, &file, err));
    *object = file;
    return RS_OK;
}

static void release_traffic(void *file)
{
    rs_traffic_file_free(file);
}

static void expose_traffic(lua_State *lua, const void *object)
{
    const rs_traffic_file *file = object;
    set_count(lua, "packets", file->count);
    set_number(lua, "start_time", file->packets[0].time_s);
    set_number(lua, "end_time", file->packets[file->count - 1].time_s);
}

static rs_status load_sigmf(const char *path, const rs_value *options, void **object, rs_error *err)
{
    rs_sigmf *recording = NULL;
    RS_TRY(rs_sigmf_load(path, options, &recording, err));
    *object = recording;
    return RS_OK;
}

static void release_sigmf(void *recording)
{
    rs_sigmf_free(recording);
}

/* The script names one file of the pair, and both are its inputs. */
static void expose_sigmf(lua_State *lua, const void *object)
{
    const rs_sigmf *recording = object;
    source_list(lua, &(script_input){recording->other.path, NULL, recording->other.crc32,
                                     recording->other.size});
    set_number(lua, "sample_rate", recording->sample_rate);
    set_number(lua, "duration", (double)recording->count / recording->sample_rate);
}

static rs_status load_alist(const char *path, const rs_value *options, void **object, rs_error *err)
{
    if (options && options->item_count + options->field_count > 0)
        return RS_FAIL_AT(err, options, "alist takes a file, and no options");
    rs_ldpc *ldpc;
    RS_TRY(rs_ldpc_load(path, &ldpc, err));
    *object = ldpc;
    return RS_OK;
}

static void release_alist(void *object)
{
    rs_ldpc_destroy(object);
}

static void expose_alist(lua_State *lua, const void *object)
{
    set_count(lua, "length", rs_ldpc_length(object));
    set_count(lua, "data_bits", rs_ldpc_data_bits(object));
}

static rs_status load_measured(const char *path, const rs_value *options, void **object,
                               rs_error *err)
{
    (void)options;
    rs_measured *file;
    RS_TRY(rs_measured_load(path, &file, err));
    *object = file;
    return RS_OK;
}

static void release_measured(void *object)
{
    rs_measured_free(object);
}

static void *choose_measured(lua_State *lua, const void *file, const rs_value *options)
{
    rs_measured_use *use = interpreter_allocate(lua, 1, sizeof *use);
    const rs_value none = {.type = RS_VALUE_TABLE, .place = options->place};
    rs_error err;
    if (rs_measured_choose(file, options->type == RS_VALUE_NIL ? &none : options, use, &err) !=
        RS_OK)
        interpreter_raise(lua, &err);
    return use;
}

static void expose_measured(lua_State *lua, const void *use)
{
    const rs_measured *file = ((const rs_measured_use *)use)->file;
    set_number(lua, "carrier", file->carrier);
    set_number(lua, "sample_rate", file->delay_rate);
    set_number(lua, "duration", file->duration_s);
    set_count(lua, "receivers", file->element_count);
}

const data_kind data_kinds[] = {
    {"track", {load_track, release_track}, expose_track, NULL},
    {"sound_speed_profile",
     {load_sound_profile, release_sound_profile},
     expose_sound_profile,
     NULL},
    {"bellhop", {load_bellhop, release_bellhop}, expose_bellhop, NULL},
    {"traffic_file", {load_traffic, release_traffic}, expose_traffic, NULL},
    {"alist", {load_alist, release_alist}, expose_alist, NULL},
    {"measured", {load_measured, release_measured}, expose_measured, choose_measured},
    {"sigmf", {load_sigmf, release_sigmf}, expose_sigmf, NULL},
    {0},
};
