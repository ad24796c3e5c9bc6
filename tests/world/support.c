#include "tests/world/support.h"

/* Reachable from here, so that nothing counts as leaked when a test's process ends. */
static rs_arena arena;
static rs_error err;

static void *keep(void *owned)
{
    void **slot = RS_NEW(&arena, void *, 1);
    ck_assert_ptr_nonnull(slot);
    return *slot = owned;
}

/* 100 m around the origin at 2 m/s, 10 m deep. */
static rs_status circle(void *context, double time_s, double sample_rate, double *results,
                        size_t count, rs_error *fault)
{
    (void)context, (void)sample_rate, (void)count, (void)fault;
    results[0] = 100 * cos(time_s / 50);
    results[1] = 100 * sin(time_s / 50);
    results[2] = -10;
    return RS_OK;
}

static void load_object(rs_value *value)
{
    const char *path = value->items[0].text;
    rs_value options = *value;
    options.item_count = 0;
    rs_track *track = NULL;
    rs_ssp *profile = NULL;
    rs_bellhop *arrivals = NULL;
    ASSERT_OK(*value->kind == 't'   ? rs_track_load(path, &options, &track, &err)
              : *value->kind == 's' ? rs_ssp_load(path, &options, &profile, &err)
                                    : rs_bellhop_load(path, &options, &arrivals, &err));
    value->type = RS_VALUE_OBJECT;
    value->object = keep(track ? (void *)track : profile ? (void *)profile : (void *)arrivals);
}

static char *take(const char **text, const char *stops)
{
    const int length = (int)strcspn(*text, stops);
    char *word = rs_arena_format(&arena, "%.*s", length, *text);
    *text += length;
    return word;
}

static rs_value parse_table(const char **text);

static rs_value parse_value(const char **text)
{
    rs_value value = {.type = RS_VALUE_TEXT, .place = "test"};
    if (**text == '\'') {
        ++*text;
        value.text = take(text, "'");
        ++*text;
        return value;
    }
    const char *word = take(text, " ,{}");
    if (**text == '{') {
        ++*text;
        value = parse_table(text);
        value.kind = *word ? word : NULL;
        if (*word && strstr(" track sound_speed_profile bellhop ", word))
            load_object(&value);
    } else if (strcmp(word, "circling") == 0) {
        value.type = RS_VALUE_FUNCTION;
        value.function.call = circle;
    } else {
        ASSERT_OK(rs_value_parse(word, "test", &arena, &value, &err));
    }
    return value;
}

static rs_value parse_table(const char **text)
{
    enum { MOST_ITEMS = 16 };
    rs_value table = {.type = RS_VALUE_TABLE, .place = "test"};
    table.items = RS_NEW(&arena, rs_value, MOST_ITEMS);
    while (*(*text += strspn(*text, " ,")) && **text != '}') {
        const char *key = (*text)[strcspn(*text, "=,{}'")] == '=' ? take(text, " =") : NULL;
        *text += strspn(*text, " =");
        const rs_value value = parse_value(text);
        if (key)
            ASSERT_OK(rs_value_set(&table, key, &value, &arena, &err));
        else if (table.item_count < MOST_ITEMS)
            table.items[table.item_count++] = value;
    }
    *text += **text == '}';
    return table;
}

const rs_value *declare(const char *text)
{
    rs_value *table = RS_NEW(&arena, rs_value, 1);
    *table = parse_table(&text);
    return table;
}

static const char *refusal(rs_status status)
{
    ck_assert_int_eq(status, RS_EINPUT);
    return err.message;
}

#define DEFINE_READER(name, type, load)                                                            \
    const type *name##_of(const char *contents, const char *options)                               \
    {                                                                                              \
        type *result = NULL; /* NOLINT(bugprone-macro-parentheses) */                              \
        write_file("data", contents);                                                              \
        ASSERT_OK(load("data", declare(options), &result, &err));                                  \
        return keep(result);                                                                       \
    }                                                                                              \
    const char *name##_fault(const char *contents, const char *options)                            \
    {                                                                                              \
        type *result = NULL; /* NOLINT(bugprone-macro-parentheses) */                              \
        write_file("data", contents);                                                              \
        return refusal(load("data", declare(options), &result, &err));                             \
    }

DEFINE_READER(track, rs_track, rs_track_load)
DEFINE_READER(profile, rs_ssp, rs_ssp_load)
DEFINE_READER(arrivals, rs_bellhop, rs_bellhop_load)

const double *track_at(const rs_track *track, double time_s)
{
    double *position = RS_NEW(&arena, double, 3);
    rs_track_at(track, time_s, position);
    return position;
}

static rs_status prepare(pair *nodes, const char *medium, const char *first, const char *second,
                         const char *link)
{
    const rs_reader reader = {&arena, 0, &err};
    const rs_value *declared = declare(format_text("sample_rate = 16000, %s", medium));
    rs_environment *environment = &nodes->environment;
    RS_TRY(rs_params_read_one(&reader, declared, "medium", rs_environment_params, environment));
    environment->link_budget = strstr(first, "source_level");
    RS_TRY(rs_environment_prepare(environment, declared, &reader));
    for (int i = 0; i < 2; i++) {
        declared = declare(i ? second : first);
        RS_TRY(rs_params_read_one(&reader, declared, "node", rs_site_params, &nodes->sites[i]));
        RS_TRY(rs_site_prepare(&nodes->sites[i], environment, declared, &reader));
    }
    RS_TRY(rs_sites_align((rs_site *[]){&nodes->sites[0], &nodes->sites[1]}, 2, &reader));
    declared = declare(link);
    RS_TRY(rs_params_read_one(&reader, declared, "link", rs_channel_model_params, &nodes->model));
    RS_TRY(rs_channel_model_prepare(&nodes->model, environment, declared, &reader));
    for (int i = 0; i < 2; i++)
        nodes->movers[i] =
            rs_mover_create(&nodes->sites[i], rs_stream_make(1, 0, i ? "B" : "A", "mobility"));
    nodes->shadowing = rs_stream_make(1, 0, "A-B", "shadowing");
    return RS_OK;
}

static rs_status try_propagate(pair *nodes, double time_s)
{
    return rs_propagate(&nodes->environment, &nodes->model, nodes->movers[0], nodes->movers[1],
                        time_s, &nodes->shadowing, &nodes->result, &err);
}

pair *pair_of(const char *medium, const char *first, const char *second, const char *link)
{
    pair *nodes = RS_NEW(&arena, pair, 1);
    ASSERT_OK(prepare(nodes, medium, first, second, link));
    return nodes;
}

const char *pair_fault(const char *medium, const char *first, const char *second, const char *link)
{
    pair *nodes = RS_NEW(&arena, pair, 1);
    const rs_status status = prepare(nodes, medium, first, second, link);
    return refusal(status != RS_OK ? status : try_propagate(nodes, 0));
}

const rs_propagation *propagate(pair *nodes, double time_s)
{
    if (try_propagate(nodes, time_s) != RS_OK)
        ck_abort_msg("%s", err.message);
    return &nodes->result;
}

rs_state state_of(pair *nodes, int node, double time_s)
{
    rs_state state;
    if (rs_mover_state(nodes->movers[node], time_s, &state, &err) != RS_OK)
        ck_abort_msg("%s", err.message);
    return state;
}
