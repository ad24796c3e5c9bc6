#include "mac/run/line.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* "mobility.from" is the key `from` of the constructor that the key `mobility` names. */
static rs_status set_key(rs_value *table, char *key, const rs_value *value, rs_arena *arena,
                         rs_error *err)
{
    char *inner_key = strchr(key, '.');
    if (!inner_key)
        return rs_value_set(table, key, value, arena, err);
    *inner_key++ = '\0';
    const rs_value *outer = rs_value_field(table, key);
    if (!outer || (outer->type != RS_VALUE_TEXT && !outer->kind))
        return RS_FAIL_AT(err, table, "%s.%s must follow %s=CONSTRUCTOR", key, inner_key, key);
    rs_value inner = *outer;
    if (outer->type == RS_VALUE_TEXT)
        inner = (rs_value){.type = RS_VALUE_TABLE, .place = outer->place, .kind = outer->text};
    RS_TRY(rs_value_set(&inner, inner_key, value, arena, err));
    return rs_value_set(table, key, &inner, arena, err);
}

static rs_status read_words(rs_value *table, char *rest, rs_arena *arena, rs_error *err)
{
    table->items = RS_NEW(arena, rs_value, rest ? strlen(rest) / 2 + 1 : 1);
    if (!table->items)
        return RS_OUT_OF_MEMORY(err);
    for (char *word; (word = strsep(&rest, " \t\n"));) {
        char *equals = strchr(word, '=');
        if (!equals && *word)
            table->items[table->item_count++] =
                (rs_value){.type = RS_VALUE_TEXT, .place = table->place, .text = word};
        if (!equals)
            continue;
        rs_value value;
        *equals = '\0';
        RS_TRY(rs_value_parse(equals + 1, table->place, arena, &value, err));
        RS_TRY(set_key(table, word, &value, arena, err));
    }
    return RS_OK;
}

/* With a decimal point whatever the program's locale, since a comma makes a list. */
__attribute__((format(printf, 2, 0))) static char *format_line(rs_arena *arena, const char *format,
                                                               va_list args)
{
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return NULL;
    const locale_t before = uselocale(plain);
    char *formatted;
    const int length = vasprintf(&formatted, format, args);
    uselocale(before);
    freelocale(plain);
    if (length < 0)
        return NULL;
    char *line = rs_arena_text(arena, formatted);
    free(formatted);
    return line;
}

rs_status rs_scenario_declare_line(rs_scenario *scenario, rs_error *err, const char *format,
                                   va_list args)
{
    rs_arena *arena = &scenario->arena;
    char *line = format_line(arena, format, args);
    rs_value *table = RS_NEW(arena, rs_value, 1);
    const char *place = line ? rs_arena_format(arena, "\"%.200s\"", line) : NULL;
    if (!table || !place)
        return RS_OUT_OF_MEMORY(err);
    *table = (rs_value){.type = RS_VALUE_TABLE, .place = place};
    line += strspn(line, " \t\n");
    const char *what = strsep(&line, " \t\n");
    RS_TRY(read_words(table, line, arena, err));
    return rs_scenario_declare(scenario, what, table, err);
}
