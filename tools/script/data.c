#include "tools/script/data.h"

#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/suggest.h"
#include "core/units.h"
#include "mac/traffic/traffic_file.h"
#include "phy/world/bellhop.h"
#include "phy/world/profile.h"
#include "phy/world/sigmf.h"
#include "phy/world/track.h"
#include "tools/script/alist.h"
#include "tools/script/cache.h"
#include "tools/script/convert.h"
#include "tools/script/measured.h"
#include "tools/script/source.h"
#include "tools/script/watchdog.h"

#define METATABLE "data"

/* A load counts as this many instructions, so that a script cannot load without end. */
enum { STEPS_PER_LOAD = 5000 };

typedef struct data_kind {
    const char *name;
    data_loader loader;
    /* Fills the table on top of the stack with what a script may look at. */
    void (*expose)(lua_State *lua, const void *object);
    /* If not NULL, a file is loaded once whatever the options, and this applies them. */
    void *(*choose)(lua_State *lua, const void *object, const rs_value *options);
} data_kind;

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
    if (!luaL_testudata(lua, 1, METATABLE))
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
    rs_sound_profile *profile = NULL;
    RS_TRY(rs_sound_profile_load(path, options, &profile, err));
    *object = profile;
    return RS_OK;
}

static void release_sound_profile(void *profile)
{
    rs_sound_profile_free(profile);
}

static int sound_profile_at(lua_State *lua)
{
    lua_pushnumber(lua, rs_sound_profile_at(lua_touserdata(lua, lua_upvalueindex(1)),
                                            lookup_argument(lua, RS_UNIT_LENGTH)));
    return 1;
}

static void expose_sound_profile(lua_State *lua, const void *object)
{
    const rs_sound_profile *profile = object;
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

static const data_kind kinds[] = {
    {"track", {load_track, release_track}, expose_track, NULL},
    {"sound_speed_profile",
     {load_sound_profile, release_sound_profile},
     expose_sound_profile,
     NULL},
    {"bellhop", {load_bellhop, release_bellhop}, expose_bellhop, NULL},
    {"traffic_file", {load_traffic, release_traffic}, expose_traffic, NULL},
    {"alist", {alist_load, alist_release}, alist_expose, NULL},
    {"measured", {measured_load, measured_release}, measured_expose, measured_choose},
    {"sigmf", {load_sigmf, release_sigmf}, expose_sigmf, NULL},
};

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
    luaL_setmetatable(lua, METATABLE);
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
    luaL_newmetatable(lua, METATABLE);
    lua_pushcfunction(lua, read_member);
    lua_setfield(lua, -2, "__index");
    lua_pushboolean(lua, false);
    lua_setfield(lua, -2, "__metatable");
    lua_pop(lua, 1);
    for (size_t i = 0; i < RS_COUNT(kinds); i++) {
        lua_pushlightuserdata(lua, (void *)&kinds[i]);
        lua_pushcclosure(lua, load_data, 1);
        lua_setglobal(lua, kinds[i].name);
    }
}
