#include "tools/study/sweep.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/units.h"

static rs_value *find_key(const rs_value *table, const char *key)
{
    for (size_t i = 0; i < table->field_count; i++)
        if (strcmp(table->fields[i].key, key) == 0)
            return &table->fields[i];
    return NULL;
}

static void remove_key(rs_value *table, const char *key)
{
    rs_value *field = find_key(table, key);
    if (field)
        memmove(field, field + 1,
                (--table->field_count - (size_t)(field - table->fields)) * sizeof *field);
}

size_t sweep_size(const sweep *grid)
{
    size_t size = RS_MAX(grid->cases.item_count, 1);
    for (size_t i = 0; i < grid->axes.field_count && size <= RS_MAX_POINTS; i++)
        size *= grid->axes.fields[i].item_count;
    return size;
}

static rs_status check_size(const sweep *grid, const rs_value *latest, rs_error *err)
{
    if (sweep_size(grid) > RS_MAX_POINTS)
        return RS_FAIL_AT(err, latest, "the study would have more than the limit of %d points",
                          RS_MAX_POINTS);
    return RS_OK;
}

typedef struct setting {
    const char *key, *text, *place;
} setting;

static rs_status split(sweep *grid, const char *option, const char *typed, setting *parts,
                       rs_error *err)
{
    const char *equals = strchr(typed, '=');
    if (!equals || equals == typed || !equals[1])
        return RS_FAIL(err, RS_EINPUT, "%s %s: expected KEY=VALUE", option, typed);
    parts->key = rs_arena_format(&grid->arena, "%.*s", (int)(equals - typed), typed);
    parts->text = equals + 1;
    parts->place = parts->key ? rs_arena_format(&grid->arena, "%s %s", option, parts->key) : NULL;
    if (!parts->place)
        return RS_OUT_OF_MEMORY(err);
    remove_key(&grid->fixed, parts->key);
    remove_key(&grid->axes, parts->key);
    return RS_OK;
}

rs_status sweep_add_set(sweep *grid, const char *typed, rs_error *err)
{
    setting parts;
    rs_value value;
    RS_TRY(split(grid, "--set", typed, &parts, err));
    RS_TRY(rs_value_parse(parts.text, parts.place, &grid->arena, &value, err));
    return rs_value_set(&grid->fixed, parts.key, &value, &grid->arena, err);
}

/* The number that a user would have typed: 0.3, not 0.1 + 0.2. */
static double range_value(double from, double step, size_t index)
{
    double value = from + (double)index * step;
    if (fabs(value) < 1e-9 * fabs(step))
        return 0;
    char text[32];
    const char *end;
    snprintf(text, sizeof text, "%.14g", value);
    rs_parse_number(text, &value, &end);
    return value;
}

static rs_status parse_range(const setting *parts, rs_arena *arena, rs_value *list, rs_error *err)
{
    *list = (rs_value){.type = RS_VALUE_TABLE, .place = parts->place};
    double from, step, to;
    const char *at;
    if (!rs_parse_number(parts->text, &from, &at) || *at != ':' ||
        !rs_parse_number(at + 1, &step, &at) || *at != ':' || !rs_parse_number(at + 1, &to, &at) ||
        *at)
        return RS_FAIL_AT(err, list, "\"%s\" is no range; expected FROM:STEP:TO in bare numbers",
                          parts->text);
    const double steps = floor((to - from) / step + 1e-9);
    if (step == 0 || steps < 0 || (steps == 0 && from != to))
        return RS_FAIL_AT(err, list, "steps of %g never lead from %g to %g; expected FROM:STEP:TO",
                          step, from, to);
    list->item_count = (size_t)fmin(steps, RS_MAX_POINTS) + 1;
    list->items = RS_NEW(arena, rs_value, list->item_count);
    if (!list->items)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < list->item_count; i++)
        list->items[i] = (rs_value){
            .type = RS_VALUE_NUMBER, .place = parts->place, .number = range_value(from, step, i)};
    return RS_OK;
}

/* A point is known by the text of its parameters, which these do not have. */
static rs_status check_plain(const rs_value *value, const char *key, rs_error *err)
{
    char brief[RS_VALUE_BRIEF];
    if (value->type == RS_VALUE_FUNCTION || value->type == RS_VALUE_OBJECT)
        return RS_FAIL_AT(err, value,
                          "study: %s cannot be swept over %s; sweep a name or a number, and let "
                          "the script choose by it",
                          key, rs_value_brief(value, brief));
    for (size_t i = 0; i < value->item_count; i++)
        RS_TRY(check_plain(&value->items[i], key, err));
    for (size_t i = 0; i < value->field_count; i++)
        RS_TRY(check_plain(&value->fields[i], key, err));
    return RS_OK;
}

static rs_status add_axis(sweep *grid, const char *key, const rs_value *values, rs_error *err)
{
    RS_TRY(check_plain(values, key, err));
    rs_value list = *values;
    if (values->type != RS_VALUE_TABLE || values->kind) { /* one value serves as a list of one */
        list = (rs_value){.type = RS_VALUE_TABLE, .place = values->place, .item_count = 1};
        list.items = RS_NEW(&grid->arena, rs_value, 1);
        if (!list.items)
            return RS_OUT_OF_MEMORY(err);
        list.items[0] = *values;
    }
    if (list.item_count == 0 || list.field_count > 0)
        return RS_FAIL_AT(err, values, "study: the sweep of %s must be a list of values", key);
    RS_TRY(rs_value_set(&grid->axes, key, &list, &grid->arena, err));
    return check_size(grid, values, err);
}

rs_status sweep_add_axis(sweep *grid, const char *typed, rs_error *err)
{
    setting parts;
    rs_value values;
    double number;
    const char *end;
    RS_TRY(split(grid, "--sweep", typed, &parts, err));
    if (strchr(parts.text, ':') && rs_parse_number(parts.text, &number, &end))
        RS_TRY(parse_range(&parts, &grid->arena, &values, err));
    else
        RS_TRY(rs_value_parse(parts.text, parts.place, &grid->arena, &values, err));
    return add_axis(grid, parts.key, &values, err);
}

static bool is_given(const sweep *grid, const char *key)
{
    return find_key(&grid->fixed, key) || find_key(&grid->axes, key);
}

static rs_status check_case(const sweep *grid, const rs_value *one, const rs_value *axes,
                            rs_error *err)
{
    if (one->type != RS_VALUE_TABLE || one->item_count > 0)
        return RS_FAIL_AT(err, one, "study: a case must be a table such as { snr_db = 10 }");
    for (size_t i = 0; i < one->field_count; i++) {
        const char *key = one->fields[i].key;
        RS_TRY(check_plain(&one->fields[i], key, err));
        if (rs_value_field(axes, key) && !is_given(grid, key))
            return RS_FAIL_AT(err, one, "study: %s is both in a case and in the sweep", key);
    }
    return RS_OK;
}

rs_status sweep_add_declared(sweep *grid, const rs_study_spec *declared, rs_error *err)
{
    const rs_value *axes = declared->sweep, *cases = declared->cases;
    if (axes && (axes->type != RS_VALUE_TABLE || axes->item_count > 0))
        return RS_FAIL_AT(err, axes, "study: sweep must be a table such as { snr_db = { 0, 10 } }");
    if (cases) {
        if (cases->item_count == 0 || cases->field_count > 0)
            return RS_FAIL_AT(err, cases, "study: cases must be a list of tables");
        for (size_t i = 0; i < cases->item_count; i++)
            RS_TRY(check_case(grid, &cases->items[i], axes, err));
        grid->cases = *cases;
        RS_TRY(check_size(grid, cases, err));
    }
    for (size_t i = 0; axes && i < axes->field_count; i++)
        if (!is_given(grid, axes->fields[i].key))
            RS_TRY(add_axis(grid, axes->fields[i].key, &axes->fields[i], err));
    return RS_OK;
}

static rs_status set_fields(rs_value *table, const rs_value *from, rs_arena *arena, rs_error *err)
{
    for (size_t i = 0; i < from->field_count; i++)
        RS_TRY(rs_value_set(table, from->fields[i].key, &from->fields[i], arena, err));
    return RS_OK;
}

rs_status sweep_point(const sweep *grid, size_t ordinal, rs_arena *arena, rs_value *overrides,
                      rs_error *err)
{
    assert(ordinal < sweep_size(grid));
    *overrides = (rs_value){.type = RS_VALUE_TABLE, .place = "the command line"};
    size_t stride = sweep_size(grid);
    if (grid->cases.item_count > 0) {
        stride /= grid->cases.item_count;
        RS_TRY(set_fields(overrides, &grid->cases.items[ordinal / stride], arena, err));
    }
    for (size_t i = 0; i < grid->axes.field_count; i++) {
        const rs_value *axis = &grid->axes.fields[i];
        stride /= axis->item_count;
        RS_TRY(rs_value_set(overrides, axis->key, &axis->items[ordinal / stride % axis->item_count],
                            arena, err));
    }
    return set_fields(overrides, &grid->fixed, arena, err);
}

void sweep_free(sweep *grid)
{
    rs_arena_free(&grid->arena);
    *grid = (sweep){0};
}
