#include "core/value.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/units.h"

static rs_value *find_field(const rs_value *table, const char *key)
{
    for (size_t i = 0; table && i < table->field_count; i++)
        if (strcmp(table->fields[i].key, key) == 0)
            return &table->fields[i];
    return NULL;
}

const rs_value *rs_value_field(const rs_value *table, const char *key)
{
    const rs_value *field = find_field(table, key);
    return field && field->type != RS_VALUE_NIL ? field : NULL;
}

rs_status rs_value_set(rs_value *table, const char *key, const rs_value *value, rs_arena *arena,
                       rs_error *err)
{
    /* The fields are copied, as another table may share them. */
    const rs_value *old = find_field(table, key);
    const size_t index = old ? (size_t)(old - table->fields) : table->field_count;
    rs_value *fields = RS_NEW(arena, rs_value, table->field_count + 1);
    const char *own_key = rs_arena_text(arena, key);
    if (!fields || !own_key)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < table->field_count; i++)
        fields[i] = table->fields[i];
    fields[index] = *value;
    fields[index].key = own_key;
    table->fields = fields;
    table->field_count += !old;
    return RS_OK;
}

rs_status rs_value_merge(rs_value *table, const rs_value *from, rs_arena *arena, rs_error *err)
{
    table->place = from->place;
    for (size_t i = 0; i < from->field_count; i++)
        RS_TRY(rs_value_set(table, from->fields[i].key, &from->fields[i], arena, err));
    return RS_OK;
}

static char *trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    for (size_t n = strlen(text); n > 0 && isspace((unsigned char)text[n - 1]); n--)
        text[n - 1] = '\0';
    return text;
}

static rs_value parse_scalar(const char *text, const char *place)
{
    rs_value value = {.type = RS_VALUE_TEXT, .place = place, .text = text};
    const char *end;
    if (strcasecmp(text, "true") == 0 || strcasecmp(text, "false") == 0) {
        value.type = RS_VALUE_BOOL;
        value.boolean = strcasecmp(text, "true") == 0;
    } else if (strcmp(text, "unset") == 0) {
        value.type = RS_VALUE_NIL;
    } else if (rs_parse_number(text, &value.number, &end) && *end == '\0') {
        value.type = RS_VALUE_NUMBER;
    }
    return value;
}

rs_status rs_value_parse(const char *typed, const char *place, rs_arena *arena, rs_value *value,
                         rs_error *err)
{
    char *text = rs_arena_text(arena, typed);
    if (!text)
        return RS_OUT_OF_MEMORY(err);
    size_t count = 1;
    for (const char *c = text; *c; c++)
        count += *c == ',';
    if (count == 1) {
        *value = parse_scalar(trim(text), place);
        return RS_OK;
    }
    *value = (rs_value){.type = RS_VALUE_TABLE, .place = place};
    value->items = RS_NEW(arena, rs_value, count);
    if (!value->items)
        return RS_OUT_OF_MEMORY(err);
    while (text) {
        const char *item = trim(strsep(&text, ","));
        if (!*item)
            return RS_FAIL_AT(err, value, "the list \"%s\" has an empty item", typed);
        value->items[value->item_count++] = parse_scalar(item, place);
    }
    return RS_OK;
}

const char *rs_value_brief(const rs_value *value, char buffer[RS_VALUE_BRIEF])
{
    if (value->type == RS_VALUE_NIL)
        snprintf(buffer, RS_VALUE_BRIEF, "unset");
    else if (value->type == RS_VALUE_BOOL)
        snprintf(buffer, RS_VALUE_BRIEF, "%s", value->boolean ? "true" : "false");
    else if (value->type == RS_VALUE_NUMBER)
        snprintf(buffer, RS_VALUE_BRIEF, "%.12g", value->number);
    else if (value->type == RS_VALUE_TEXT)
        snprintf(buffer, RS_VALUE_BRIEF, "\"%.70s\"", value->text);
    else if (value->type == RS_VALUE_FUNCTION)
        snprintf(buffer, RS_VALUE_BRIEF, "a function");
    else if (value->kind)
        snprintf(buffer, RS_VALUE_BRIEF, "a %.60s", value->kind);
    else if (value->field_count > 0)
        snprintf(buffer, RS_VALUE_BRIEF, "a table");
    else
        snprintf(buffer, RS_VALUE_BRIEF, "a list of %zu", value->item_count);
    return buffer;
}
