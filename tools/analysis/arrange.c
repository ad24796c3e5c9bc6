#include "tools/analysis/arrange.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/units.h"

enum { MOST_NAMED_PLACES = 50, LONGEST_NAME = 60 };

static int compare_texts(const void *a, const void *b)
{
    const char *first = *(const char *const *)a, *second = *(const char *const *)b;
    return first && second ? strcmp(first, second) : (first != NULL) - (second != NULL);
}

/* 0 when out of memory, which a later allocation then reports. */
static size_t count_distinct(const char *const *texts, size_t count)
{
    const char **sorted = count ? calloc(count, sizeof *sorted) : NULL;
    if (!sorted)
        return 0;
    memcpy(sorted, texts, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_texts);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        distinct += compare_texts(&sorted[i - 1], &sorted[i]) != 0;
    free(sorted);
    return distinct;
}

/* Reads every value of the key as a quantity in one unit, and returns that unit's symbol, or NULL
 * if there is none that fits. The numbers go to `points`, unless it is NULL. */
static const char *read_quantities(const plot_key *key, size_t count, plot_point *points)
{
    static const rs_unit units[] = {RS_UNIT_NONE,   RS_UNIT_TIME,   RS_UNIT_FREQUENCY,
                                    RS_UNIT_LENGTH, RS_UNIT_SPEED,  RS_UNIT_DECIBEL,
                                    RS_UNIT_POWER,  RS_UNIT_SAMPLES};
    for (size_t u = 0; u < RS_COUNT(units); u++) {
        size_t i = 0;
        rs_error ignored;
        for (double x; i < count && key->values[i] &&
                       rs_parse_quantity(key->values[i], units[u], 0, &x, &ignored) == RS_OK;
             i++)
            if (points)
                points[i].x = x;
        if (i == count)
            return rs_unit_symbol(units[u]);
    }
    return NULL;
}

/* Of the keys from `first` on that still count, the one that takes the most values; NULL if none
 * varies. */
static plot_key *finest_key(const selection *chosen, size_t first, bool numeric)
{
    plot_key *finest = NULL;
    size_t most = 1;
    for (plot_key *key = chosen->keys + first; key < chosen->keys + chosen->key_count; key++) {
        const size_t distinct = count_distinct(key->values, chosen->count);
        if (!key->ignored && distinct > most &&
            (!numeric || read_quantities(key, chosen->count, NULL))) {
            finest = key;
            most = distinct;
        }
    }
    return finest;
}

static plot_key *default_x(const selection *chosen)
{
    plot_key *snr = selection_key(chosen, "snr_db");
    if (snr && count_distinct(snr->values, chosen->count) > 1)
        return snr;
    plot_key *finest = finest_key(chosen, KEY_SCHEME, true);
    finest = finest ? finest : finest_key(chosen, KEY_SCHEME, false);
    return finest ? finest : snr && snr->values[0] ? snr : &chosen->keys[KEY_SCHEME];
}

static rs_status place_by_name(selection *chosen, const plot_key *key, figure *plot, rs_error *err)
{
    axis *x = &plot->x;
    x->names = RS_NEW(&plot->arena, const char *, MOST_NAMED_PLACES);
    if (!x->names)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < chosen->count; i++) {
        const char *value = key->values[i] ? key->values[i] : "unset";
        size_t place = 0;
        while (place < x->name_count && strcmp(x->names[place], value) != 0)
            place++;
        if (place == MOST_NAMED_PLACES)
            return RS_FAIL(err, RS_EINPUT, "'%s' is not a number and has more than %d values",
                           key->name, MOST_NAMED_PLACES);
        x->names[place] = value;
        x->name_count = RS_MAX(x->name_count, place + 1);
        chosen->points[i].x = (double)place;
    }
    x->min = -0.5;
    x->max = (double)x->name_count - 0.5;
    return RS_OK;
}

/* The keys of a point that count and are in `list`, or all of them if it is NULL. */
static const char *describe(const selection *chosen, size_t point, const char *list,
                            rs_arena *arena)
{
    const char *text = "";
    for (size_t k = 0; text && k < chosen->key_count; k++) {
        const plot_key *key = &chosen->keys[k];
        const bool bare = k < FIRST_PARAMETER_KEY;
        if (!key->ignored && key->values[point] &&
            (!list || k == KEY_TRACE || is_among(key->name, list)))
            text = rs_arena_format(arena, "%s%s%s%s%s", text, *text ? ", " : "",
                                   bare ? "" : key->name, bare ? "" : " = ", key->values[point]);
    }
    return text;
}

typedef struct curve_count {
    size_t curves, longest_name;
} curve_count;

static rs_status count_curves(const selection *chosen, curve_count *found, rs_error *err)
{
    rs_arena arena = {0};
    const char **names = RS_NEW(&arena, const char *, chosen->count);
    size_t named = 0;
    *found = (curve_count){0};
    for (; names && named < chosen->count && (names[named] = describe(chosen, named, NULL, &arena));
         named++)
        found->longest_name = RS_MAX(found->longest_name, strlen(names[named]));
    found->curves = named == chosen->count ? count_distinct(names, chosen->count) : 0;
    rs_arena_free(&arena);
    return found->curves ? RS_OK : RS_OUT_OF_MEMORY(err);
}

/* Ignores a key, unless that would join curves. */
static rs_status ignore_if_spare(const selection *chosen, plot_key *key, size_t curves,
                                 rs_error *err)
{
    curve_count without;
    if (key->ignored)
        return RS_OK;
    key->ignored = true;
    RS_TRY(count_curves(chosen, &without, err));
    key->ignored = without.curves == curves;
    return RS_OK;
}

/* A parameter that a script derives from x, or that changes with it from case to case, would put
 * each point on a curve of its own. It is ignored if x tells the points apart without it. */
static rs_status ignore_dependents(selection *chosen, plot_key *x, bool numeric, rs_error *err)
{
    for (size_t k = FIRST_PARAMETER_KEY; k < chosen->key_count; k++) {
        plot_key *key = &chosen->keys[k];
        curve_count found;
        RS_TRY(count_curves(chosen, &found, err));
        if (found.curves < chosen->count)
            break;
        if (key == x || (numeric && !read_quantities(key, chosen->count, NULL)))
            continue;
        x->ignored = false;
        RS_TRY(ignore_if_spare(chosen, key, chosen->count, err));
        x->ignored = true;
    }
    return RS_OK;
}

/* While the names are too long for a legend, drops the keys that the others imply. */
static rs_status shorten_names(selection *chosen, rs_error *err)
{
    for (size_t k = chosen->key_count; k-- > FIRST_PARAMETER_KEY;) {
        curve_count found;
        RS_TRY(count_curves(chosen, &found, err));
        if (found.longest_name <= LONGEST_NAME)
            break;
        RS_TRY(ignore_if_spare(chosen, &chosen->keys[k], found.curves, err));
    }
    return RS_OK;
}

rs_status arrange_along_x(selection *chosen, const plot_request *request, figure *plot,
                          rs_error *err)
{
    assert(chosen->count > 0 && chosen->key_count >= FIRST_PARAMETER_KEY);
    const char *name = request->x.quantity;
    for (size_t t = 0; name && t < request->trace_count; t++)
        RS_TRY(expect_parameter(&request->traces[t], name, &plot->arena, err));
    plot_key *x = name ? selection_key(chosen, name) : default_x(chosen);
    if (!x)
        return RS_FAIL(err, RS_EINPUT, "the points that were chosen have no '%s'", name);
    const char *unit = read_quantities(x, chosen->count, chosen->points);
    if (!unit)
        RS_TRY(place_by_name(chosen, x, plot, err));
    plot->x.label = label_of_name(x->name, unit, &plot->arena);
    x->ignored = x->on_x = true;
    if (!unit)
        return RS_OK;
    RS_TRY(ignore_dependents(chosen, x, true, err));
    return name ? ignore_dependents(chosen, x, false, err) : RS_OK;
}

rs_status arrange_along_result(selection *chosen, bool fixed_snr, rs_error *err)
{
    plot_key *snr = selection_key(chosen, "snr_db"), *along = snr;
    if (!snr || fixed_snr || count_distinct(snr->values, chosen->count) == 1) {
        if (snr)
            snr->ignored = true;
        along = finest_key(chosen, FIRST_PARAMETER_KEY, !fixed_snr);
        if (snr)
            snr->ignored = false;
    }
    if (!along)
        return RS_OK;
    along->ignored = true;
    return ignore_dependents(chosen, along, true, err);
}

rs_status arrange_in_curves(selection *chosen, const plot_request *request, rs_arena *arena,
                            rs_error *err)
{
    assert(chosen->count > 0 && chosen->key_count >= FIRST_PARAMETER_KEY);
    char *names = rs_arena_text(arena, request->legend ? request->legend : "");
    while (names && *names)
        RS_TRY(expect_parameter(request->traces, strsep(&names, ","), arena, err));
    plot_key *scheme = &chosen->keys[KEY_SCHEME];
    const bool scheme_on_x = scheme->ignored;
    bool any = false;
    for (plot_key *key = chosen->keys; key < chosen->keys + chosen->key_count; key++) {
        key->ignored |= count_distinct(key->values, chosen->count) == 1;
        any |= !key->ignored;
    }
    if (!request->legend)
        RS_TRY(shorten_names(chosen, err));
    scheme->ignored &= any || scheme_on_x; /* a lone curve is named after its scheme */
    for (size_t i = 0; i < chosen->count; i++) {
        plot_point *point = &chosen->points[i];
        point->curve = describe(chosen, i, NULL, arena);
        point->label = describe(chosen, i, request->legend, arena);
        if (!point->curve || !point->label)
            return RS_OUT_OF_MEMORY(err);
        if (!*point->label && any)
            point->label = scheme->values[i];
    }
    return RS_OK;
}
