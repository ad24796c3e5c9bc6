#include "tools/script/setup.h"

#include <stdio.h>
#include <string.h>

#include "core/trace/json.h"
#include "tools/script/assumptions.h"
#include "tools/script/setup_parts.h"

enum { LINE_WIDTH = 98 };

void print_setting(const char *key, const char *value, size_t *column)
{
    char text[2 * LONGEST_VALUE];
    const size_t length =
        (size_t)snprintf(text, sizeof text, "%.*s=%.*s%s", LONGEST_VALUE / 2, key, LONGEST_VALUE,
                         value, strlen(value) > LONGEST_VALUE ? "..." : "");
    if (*column > 0 && *column + INDENT + length > LINE_WIDTH) {
        putchar('\n');
        *column = 0;
    }
    printf("%*s", INDENT, "");
    print_harmless(text, stdout);
    *column += INDENT + length;
}

rs_status finish_table(columns *table, rs_status status, rs_error *err)
{
    if (status == RS_OK)
        status = columns_print(table, stdout, err);
    columns_free(table);
    return status;
}

static rs_status print_fields(const rs_value *table, rs_arena *arena, rs_error *err)
{
    size_t column = 0;
    for (const rs_value *field = table->fields; field < table->fields + table->field_count;
         field++) {
        const char *value = field->type == RS_VALUE_NIL    ? "unset"
                            : field->type == RS_VALUE_TEXT ? field->text
                                                           : rs_value_json(field, arena);
        if (!value)
            return RS_OUT_OF_MEMORY(err);
        print_setting(field->key, value, &column);
    }
    if (column > 0)
        putchar('\n');
    return RS_OK;
}

rs_status setup_print(const script *loaded, uint64_t seed, double time_s, rs_error *err)
{
    rs_scenario *scenario = loaded->scenario;
    if (loaded->params->field_count > 0)
        puts("\nParameters");
    RS_TRY(print_fields(loaded->params, &scenario->arena, err));
    rs_planner planner;
    rs_status status = rs_planner_create(scenario, seed, time_s == 0, &planner, err);
    if (status == RS_OK)
        status = print_network(&scenario->network, planner.phy, time_s, err);
    if (status == RS_OK && scenario->traffic)
        status = print_flows(scenario->traffic, planner.link_layer, time_s, &scenario->arena, err);
    if (status == RS_OK && scenario->traffic)
        print_link_layers(scenario->traffic, planner.link_layer);
    rs_planner_free(&planner);
    RS_TRY(status);
    if (scenario->codes)
        print_code_words(&scenario->network, scenario->codes);
    return assumptions_print(scenario, seed, err);
}
