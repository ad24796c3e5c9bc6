#include "tools/check/setup.h"

#include <stdio.h>
#include <string.h>

#include "core/trace/json.h"
#include "tools/check/assumptions.h"
#include "tools/check/setup_parts.h"

enum { LINE_WIDTH = 98, MOST_ROWS = 16, MOST_SECTIONS = 4, MOST_CROSS_LINKS = 4 };

void print_omitted(size_t count, size_t shown, const char *things)
{
    if (count > shown)
        printf("  ... and %zu more of the %zu %s, which --all shows\n", count - shown, count,
               things);
}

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

rs_status setup_print(const script *loaded, uint64_t seed, double time_s, bool all, rs_error *err)
{
    rs_scenario *scenario = loaded->scenario;
    if (loaded->params->field_count > 0)
        puts("\nParameters");
    RS_TRY(print_fields(loaded->params, &scenario->arena, err));
    setup self = {.scenario = scenario,
                  .time_s = time_s,
                  .most_rows = all ? SIZE_MAX : MOST_ROWS,
                  .most_sections = all ? SIZE_MAX : MOST_SECTIONS,
                  .most_cross_links = all ? SIZE_MAX : MOST_CROSS_LINKS};
    rs_status status = rs_planner_create(scenario, seed, time_s == 0, &self.planner, err);
    if (status == RS_OK)
        status = print_network(&self, err);
    if (status == RS_OK && scenario->traffic)
        status = print_traffic(&self, err);
    rs_planner_free(&self.planner);
    RS_TRY(status);
    if (scenario->codes)
        print_code_words(&self);
    return assumptions_print(scenario, seed, err);
}
