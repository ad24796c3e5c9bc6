#include "tools/script/convert.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "tools/script/function.h"
#include "tools/script/layout.h"

enum { DEEPEST = 32, STACK_PER_LEVEL = 8, MOST_GAPS = 1000 };

void convert_set_kind(lua_State *lua, int index, const char *kind)
{
    interpreter_set_note(lua, index, "kinds", kind);
}

static const char *keep_text(lua_State *lua, int index, const char *place)
{
    size_t length;
    const char *text = lua_tolstring(lua, index, &length);
    if (strlen(text) != length)
        interpreter_fail_at(lua, place, "the text \"%.40s...\" holds a zero byte", text);
    return interpreter_keep(lua, text, length);
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(((const rs_value *)a)->key, ((const rs_value *)b)->key);
}

/* Sets item_count, and returns how many named keys there can be. */
static size_t measure_table(lua_State *lua, int index, const layout_entry *entries, rs_value *table)
{
    size_t keys = 0, items = 0;
    for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) == LUA_TSTRING) {
            keys++;
        } else if (lua_isinteger(lua, -2) && lua_tointeger(lua, -2) >= 1) {
            items++;
            table->item_count = RS_MAX(table->item_count, (size_t)lua_tointeger(lua, -2));
        } else {
            interpreter_fail_at(
                lua, table->place, "a table has the key %s; keys are names, and lists count from 1",
                lua_isnumber(lua, -2) ? luaL_tolstring(lua, -2, NULL) : luaL_typename(lua, -2));
        }
    }
    if (table->item_count > items + MOST_GAPS)
        interpreter_fail_at(lua, table->place, "a list has an item %zu but only %zu items",
                            table->item_count, items);
    for (const layout_entry *entry = entries; entry; entry = entry->next) {
        keys += entry->unset && entry->key;
        if (entry->unset && !entry->key)
            table->item_count = RS_MAX(table->item_count, entry->index + 1);
    }
    return keys;
}

static void add_key(rs_value *table, const char *key)
{
    table->fields[table->field_count++] = (rs_value){.key = key, .place = table->place};
}

static void gather_keys(lua_State *lua, int index, const layout_entry *entries, rs_value *table)
{
    for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1))
        if (lua_type(lua, -2) == LUA_TSTRING)
            add_key(table, keep_text(lua, -2, table->place));
    for (const layout_entry *entry = entries; entry; entry = entry->next) {
        if (!entry->unset || !entry->key)
            continue;
        lua_pushstring(lua, entry->key);
        if (lua_rawget(lua, index) == LUA_TNIL)
            add_key(table, entry->key);
        lua_pop(lua, 1);
    }
    qsort(table->fields, table->field_count, sizeof *table->fields, compare_keys);
}

/* Gives each part the line that it was written on. Lua lets the last of two equal keys win in
 * silence, which is more often a slip than a wish. */
static void place_parts(lua_State *lua, const layout_entry *entries, rs_value *table)
{
    bool *written = INTERPRETER_NEW(lua, bool, table->field_count);
    for (size_t i = 0; i < table->item_count; i++)
        table->items[i].place = table->place;
    for (const layout_entry *entry = entries; entry; entry = entry->next) {
        if (!entry->key) {
            if (entry->index < table->item_count)
                table->items[entry->index].place = entry->place;
            continue;
        }
        rs_value *field = bsearch(&(rs_value){.key = entry->key}, table->fields, table->field_count,
                                  sizeof *field, compare_keys);
        if (!field)
            continue;
        if (written[field - table->fields])
            interpreter_fail_at(lua, entry->place, "'%s' is given twice in one table", entry->key);
        written[field - table->fields] = true;
        field->place = entry->place;
    }
}

static void convert(lua_State *lua, int index, int depth, rs_value *value);

static void convert_table(lua_State *lua, int index, int depth, rs_value *table)
{
    if (depth > DEEPEST)
        interpreter_fail_at(lua, table->place,
                            "tables are nested more than %d deep; does one contain itself?",
                            DEEPEST);
    luaL_checkstack(lua, STACK_PER_LEVEL, NULL);
    const table_layout *layout = layout_of(lua, index);
    const layout_entry *entries = layout ? layout->entries : NULL;
    const size_t keys = measure_table(lua, index, entries, table);
    table->items = INTERPRETER_NEW(lua, rs_value, table->item_count + keys);
    table->fields = table->items + table->item_count;
    gather_keys(lua, index, entries, table);
    place_parts(lua, entries, table);
    for (size_t i = 0; i < table->item_count; i++) {
        lua_rawgeti(lua, index, (lua_Integer)i + 1);
        convert(lua, lua_gettop(lua), depth + 1, &table->items[i]);
        lua_pop(lua, 1);
    }
    for (size_t i = 0; i < table->field_count; i++) {
        lua_pushstring(lua, table->fields[i].key);
        lua_rawget(lua, index);
        convert(lua, lua_gettop(lua), depth + 1, &table->fields[i]);
        lua_pop(lua, 1);
    }
}

/* The value already has its place and key. */
static void convert(lua_State *lua, int index, int depth, rs_value *value)
{
    switch (lua_type(lua, index)) {
    case LUA_TNIL:
        value->type = RS_VALUE_NIL;
        break;
    case LUA_TBOOLEAN:
        value->type = RS_VALUE_BOOL;
        value->boolean = lua_toboolean(lua, index);
        break;
    case LUA_TNUMBER:
        value->type = RS_VALUE_NUMBER;
        value->number = lua_tonumber(lua, index);
        break;
    case LUA_TSTRING:
        value->type = RS_VALUE_TEXT;
        value->text = keep_text(lua, index, value->place);
        break;
    case LUA_TTABLE:
        value->type = RS_VALUE_TABLE;
        value->kind = interpreter_note(lua, index, "kinds");
        convert_table(lua, index, depth, value);
        break;
    case LUA_TFUNCTION: /* a bare `saturated` means saturated { } */
        value->kind = interpreter_note(lua, index, "kinds");
        value->type = value->kind ? RS_VALUE_TABLE : RS_VALUE_FUNCTION;
        if (!value->kind)
            value->function = function_from_lua(lua, index, value->place);
        break;
    case LUA_TUSERDATA: {
        const convert_object *data = lua_touserdata(lua, index);
        value->type = RS_VALUE_OBJECT;
        value->kind = data->kind;
        value->object = data->object;
        break;
    }
    default:
        interpreter_fail_at(lua, value->place, "a coroutine cannot be a value of a scenario");
    }
}

void convert_from_lua(lua_State *lua, int index, const char *place, rs_value *value)
{
    *value = (rs_value){.place = place};
    convert(lua, lua_absindex(lua, index), 0, value);
}

static layout_entry *describe_part(lua_State *lua, const rs_value *part, size_t index)
{
    layout_entry *entry = INTERPRETER_NEW(lua, layout_entry, 1);
    entry->index = index;
    entry->place = interpreter_keep(lua, part->place, strlen(part->place));
    entry->unset = part->type == RS_VALUE_NIL;
    return entry;
}

static void push_table(lua_State *lua, const rs_value *table)
{
    luaL_checkstack(lua, STACK_PER_LEVEL, NULL);
    lua_newtable(lua);
    table_layout *layout = INTERPRETER_NEW(lua, table_layout, 1);
    layout->place = interpreter_keep(lua, table->place, strlen(table->place));
    layout_entry **last = &layout->entries;
    for (size_t i = 0; i < table->item_count; i++, last = &(*last)->next) {
        *last = describe_part(lua, &table->items[i], i);
        convert_to_lua(lua, &table->items[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
    for (size_t i = 0; i < table->field_count; i++, last = &(*last)->next) {
        const rs_value *field = &table->fields[i];
        *last = describe_part(lua, field, 0);
        (*last)->key = interpreter_keep(lua, field->key, strlen(field->key));
        convert_to_lua(lua, field);
        lua_setfield(lua, -2, field->key);
    }
    layout_set(lua, -1, layout);
    if (table->kind)
        convert_set_kind(lua, -1, interpreter_keep(lua, table->kind, strlen(table->kind)));
}

void convert_to_lua(lua_State *lua, const rs_value *value)
{
    char brief[RS_VALUE_BRIEF];
    switch (value->type) {
    case RS_VALUE_NIL:
        lua_pushnil(lua);
        break;
    case RS_VALUE_BOOL:
        lua_pushboolean(lua, value->boolean);
        break;
    case RS_VALUE_NUMBER: /* a whole number is an integer, so that "R" .. n is not "R2.0" */
        if (fabs(value->number) < 0x1p31 && value->number == trunc(value->number))
            lua_pushinteger(lua, (lua_Integer)value->number);
        else
            lua_pushnumber(lua, value->number);
        break;
    case RS_VALUE_TEXT:
        lua_pushstring(lua, value->text);
        break;
    case RS_VALUE_TABLE:
        push_table(lua, value);
        break;
    default:
        interpreter_fail_at(lua, value->place,
                            "%s cannot be swept; sweep a name or a number that selects it",
                            rs_value_brief(value, brief));
    }
}
