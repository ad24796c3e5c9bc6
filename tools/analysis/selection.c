#include "tools/analysis/selection.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"
#include "core/units.h"

enum { MOST_KEYS = 64 };

plot_key *selection_key(const selection *chosen, const char *name)
{
    for (size_t k = 0; k < chosen->key_count; k++)
        if (strcmp(chosen->keys[k].name, name) == 0)
            return &chosen->keys[k];
    return NULL;
}

/* Sets a key of the point that is being added, which is number chosen->count. */
static rs_status set_key(selection *chosen, size_t capacity, const char *name, const char *value,
                         rs_arena *arena, rs_error *err)
{
    plot_key *key = selection_key(chosen, name);
    if (!key && chosen->key_count == MOST_KEYS)
        return RS_FAIL(err, RS_EINPUT, "more than %d parameters are swept", MOST_KEYS);
    if (!key) {
        key = &chosen->keys[chosen->key_count++];
        *key = (plot_key){rs_arena_text(arena, name), RS_NEW(arena, const char *, capacity),
                          .ignored = false};
    }
    if (!key->name || !key->values)
        return RS_OUT_OF_MEMORY(err);
    key->values[chosen->count] = value ? rs_arena_text(arena, value) : NULL;
    return value && !key->values[chosen->count] ? RS_OUT_OF_MEMORY(err) : RS_OK;
}

rs_status expect_parameter(const plot_trace *trace, const char *name, rs_arena *arena,
                           rs_error *err)
{
    rs_suggestion suggestion = {.typed = name};
    rs_suggest(&suggestion, "scheme");
    rs_query names = rs_query_start(trace->db, "SELECT DISTINCT name FROM parameters", "", NULL);
    bool found = strcmp(name, "scheme") == 0;
    while (rs_query_next(&names)) {
        const char *known = rs_arena_text(arena, rs_query_text(&names, 0));
        found |= known && strcmp(known, name) == 0;
        rs_suggest(&suggestion, known ? known : "");
    }
    RS_TRY(rs_query_end(&names, err));
    return found ? RS_OK
                 : RS_FAIL(err, RS_EINPUT, "%s has no parameter '%s'; the nearest is '%s'",
                           trace->path, name, suggestion.nearest);
}

static bool read_number(const char *text, double *number)
{
    const char *end;
    return text && rs_parse_number(text, number, &end) && !*end;
}

bool is_among(const char *value, const char *wanted)
{
    value = value ? value : "unset";
    double number, wanted_number;
    const bool numeric = read_number(value, &number);
    if (strcasecmp(value, wanted) == 0)
        return true;
    for (const char *end; *wanted; wanted = end + (*end == ',')) {
        if (numeric && rs_parse_number(wanted, &wanted_number, &end) && (!*end || *end == ',') &&
            fabs(number - wanted_number) <= 1e-11 * fabs(number))
            return true;
        end = wanted + strcspn(wanted, ",");
        if (strlen(value) == (size_t)(end - wanted) &&
            strncasecmp(value, wanted, strlen(value)) == 0)
            return true;
    }
    return false;
}

typedef struct gatherer {
    const plot_request *request;
    rs_arena *arena;
    selection *chosen;
    size_t capacity;
} gatherer;

/* Its file's name without the ending, unless another trace has the same. */
static const char *name_trace(const plot_request *request, const plot_trace *trace, rs_arena *arena)
{
    const char *name = basename(trace->path), *dot = strrchr(name, '.');
    for (size_t t = 0; t < request->trace_count; t++)
        if (&request->traces[t] != trace && strcmp(basename(request->traces[t].path), name) == 0)
            return trace->path;
    if (!dot || strcmp(dot, ".db") != 0)
        return name;
    const char *stem = rs_arena_format(arena, "%.*s", (int)(dot - name), name);
    return stem ? stem : name;
}

static rs_status add_point(const gatherer *self, const plot_trace *trace, int64_t id,
                           const char *scheme, rs_error *err)
{
    selection *chosen = self->chosen;
    const plot_request *request = self->request;
    for (size_t k = 0; k < chosen->key_count; k++)
        chosen->keys[k].values[chosen->count] = NULL;
    RS_TRY(set_key(chosen, self->capacity, "", name_trace(request, trace, self->arena), self->arena,
                   err));
    RS_TRY(set_key(chosen, self->capacity, "scheme", scheme, self->arena, err));

    rs_query row =
        RS_QUERY(trace->db,
                 "SELECT name, " PARAMETER_AS_TYPED ", value ISNULL, swept FROM parameters "
                 "JOIN points USING (point_id) WHERE point_id = ? ORDER BY name",
                 "i", {.i = id});
    rs_status status = RS_OK;
    while (status == RS_OK && rs_query_next(&row)) {
        const char *name = rs_query_text(&row, 0);
        const char *on_x = request->x.quantity ? request->x.quantity : "snr_db";
        if (rs_query_int(&row, 3) || strcmp(name, on_x) == 0 ||
            rs_value_field(&request->only, name))
            status =
                set_key(chosen, self->capacity, name,
                        rs_query_int(&row, 2) ? NULL : rs_query_text(&row, 1), self->arena, err);
    }
    RS_TRY(rs_query_finish(&row, status, err));
    for (size_t i = 0; i < request->only.field_count; i++) {
        const rs_value *wanted = &request->only.fields[i];
        const plot_key *key = selection_key(chosen, wanted->key);
        if (!is_among(key ? key->values[chosen->count] : NULL, wanted->text))
            return RS_OK;
    }
    chosen->points[chosen->count++] = (plot_point){.db = trace->db, .id = id};
    return RS_OK;
}

static rs_status add_trace(const gatherer *self, const plot_trace *trace, rs_error *err)
{
    const rs_value *only = &self->request->only;
    for (size_t i = 0; i < only->field_count; i++)
        RS_TRY(expect_parameter(trace, only->fields[i].key, self->arena, err));
    rs_query row = RS_QUERY(trace->db,
                            "SELECT point_id, scheme FROM points WHERE ?1 IN (0, point_id) "
                            "ORDER BY point_id",
                            "r", {.r = self->request->point});
    rs_status status = RS_OK;
    while (status == RS_OK && self->chosen->count < self->capacity && rs_query_next(&row))
        status = add_point(self, trace, rs_query_int(&row, 0), rs_query_text(&row, 1), err);
    return rs_query_finish(&row, status, err);
}

rs_status selection_read(const plot_request *request, rs_arena *arena, selection *chosen,
                         rs_error *err)
{
    gatherer self = {request, arena, chosen, 0};
    for (size_t t = 0; t < request->trace_count; t++) {
        int64_t count;
        RS_TRY(rs_sql_number(request->traces[t].db, "SELECT count(*) FROM points", &count, err));
        self.capacity += (size_t)count;
    }
    *chosen = (selection){.points = RS_NEW(arena, plot_point, self.capacity + 1),
                          .keys = RS_NEW(arena, plot_key, MOST_KEYS)};
    if (!chosen->points || !chosen->keys)
        return RS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < request->trace_count; t++)
        RS_TRY(add_trace(&self, &request->traces[t], err));
    if (chosen->count > 0)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT, "%s",
                   self.capacity
                       ? "no point matches --only and --point; the view 'points' lists them"
                       : "the trace has no points");
}

rs_status selection_single(const plot_request *request, figure *plot, plot_point *point,
                           int64_t *replication, rs_error *err)
{
    if (request->trace_count > 1)
        return RS_FAIL(err, RS_EINPUT, "this kind of plot shows one trace at a time");
    selection chosen;
    RS_TRY(selection_read(request, &plot->arena, &chosen, err));
    *point = chosen.points[0];
    rs_query row = RS_QUERY(point->db,
                            "SELECT label, (SELECT min(replication) FROM replications "
                            "WHERE point_id = ?1) FROM points WHERE point_id = ?1",
                            "i", {.i = point->id});
    const bool found = rs_query_next(&row);
    if (found && *rs_query_text(&row, 0))
        plot->title = rs_arena_text(&plot->arena, rs_query_text(&row, 0));
    *replication = request->replication_given || !found ? (int64_t)request->replication
                                                        : rs_query_int(&row, 1);
    return rs_query_end(&row, err);
}
