#include "core/trace/json.h"

#include <math.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append_text(sqlite3_str *json, const char *text)
{
    sqlite3_str_appendall(json, "\"");
    for (const char *c = text; *c; c++) {
        if ((unsigned char)*c < ' ')
            sqlite3_str_appendf(json, "\\u%04x", *c);
        else
            sqlite3_str_appendf(json, "%s%.1s", *c == '"' || *c == '\\' ? "\\" : "", c);
    }
    sqlite3_str_appendall(json, "\"");
}

void rs_format_exact(double number, char text[RS_NUMBER_BYTES])
{
    snprintf(text, RS_NUMBER_BYTES, "%.15g", number);
    if (strtod(text, NULL) != number)
        snprintf(text, RS_NUMBER_BYTES, "%.17g", number);
    char *comma = strchr(text, ','); /* of the locale */
    if (comma)
        *comma = '.';
}

static void append_number(sqlite3_str *json, double number)
{
    if (!isfinite(number)) {
        sqlite3_str_appendall(json, isnan(number) ? "null" : number > 0 ? "9e999" : "-9e999");
        return;
    }
    char text[RS_NUMBER_BYTES];
    rs_format_exact(number == 0 ? 0 : number, text);
    sqlite3_str_appendall(json, text);
}

static void append_value(sqlite3_str *json, const rs_value *value);

static void append_member(sqlite3_str *json, const char *key, const rs_value *value, size_t *count)
{
    sqlite3_str_appendall(json, (*count)++ ? "," : "");
    if (key) {
        append_text(json, key);
        sqlite3_str_appendall(json, ":");
    }
    append_value(json, value);
}

/* Items beside fields are named by their place, from 1. */
static void append_table(sqlite3_str *json, const rs_value *table)
{
    const bool list = table->item_count > 0 && table->field_count == 0 && !table->kind;
    size_t count = 0;
    sqlite3_str_appendall(json, list ? "[" : "{");
    if (table->kind)
        append_member(json, "kind", &(rs_value){.type = RS_VALUE_TEXT, .text = table->kind},
                      &count);
    for (size_t i = 0; i < table->item_count; i++) {
        char place[24];
        snprintf(place, sizeof place, "%zu", i + 1);
        append_member(json, list ? NULL : place, &table->items[i], &count);
    }
    for (size_t i = 0; i < table->field_count; i++)
        append_member(json, table->fields[i].key, &table->fields[i], &count);
    sqlite3_str_appendall(json, list ? "]" : "}");
}

static void append_value(sqlite3_str *json, const rs_value *value)
{
    if (value->type == RS_VALUE_NIL)
        sqlite3_str_appendall(json, "null");
    else if (value->type == RS_VALUE_BOOL)
        sqlite3_str_appendall(json, value->boolean ? "true" : "false");
    else if (value->type == RS_VALUE_NUMBER)
        append_number(json, value->number);
    else if (value->type == RS_VALUE_TEXT)
        append_text(json, value->text);
    else if (value->type == RS_VALUE_TABLE)
        append_table(json, value);
    else
        append_text(json, value->kind ? value->kind : "function");
}

char *rs_value_json(const rs_value *value, rs_arena *arena)
{
    sqlite3_str *json = sqlite3_str_new(NULL);
    append_value(json, value);
    char *text = sqlite3_str_finish(json);
    char *kept = text ? rs_arena_text(arena, text) : NULL;
    sqlite3_free(text);
    return kept;
}
