#include "tools/analysis/named.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"

#define HEADING "\n-- query "
#define SWEPT "{swept}"
#define CURVES "{curves}"

static const char library[] = {
#include "tools/analysis/queries.sql.inc"
};

/* Takes the line at *text if it starts with `prefix`, and gives the rest of it. */
static const char *take_line(char **text, const char *prefix)
{
    return strncmp(*text, prefix, strlen(prefix)) == 0 ? strsep(text, "\n") + strlen(prefix) : "";
}

rs_status named_list(rs_arena *arena, named_queries *queries, rs_error *err)
{
    size_t count = 0;
    for (const char *at = library; (at = strstr(at, HEADING)); at++)
        count++;
    char *text = rs_arena_text(arena, library);
    *queries = (named_queries){RS_NEW(arena, named_query, count), count};
    if (!text || !queries->items)
        return RS_OUT_OF_MEMORY(err);
    for (named_query *query = queries->items; (text = strstr(text, HEADING)); query++) {
        *text = '\0';
        text += strlen(HEADING);
        query->name = strsep(&text, ":");
        query->summary = take_line(&text, " ");
        query->needs = take_line(&text, "-- needs ");
        query->defaults = take_line(&text, "-- defaults ");
        query->sql = text;
    }
    return RS_OK;
}

rs_status named_find(const char *name, rs_arena *arena, const named_query **query, rs_error *err)
{
    named_queries queries;
    RS_TRY(named_list(arena, &queries, err));
    rs_suggestion suggestion = {.typed = name};
    for (*query = queries.items; *query < queries.items + queries.count; ++*query) {
        if (strcmp((*query)->name, name) == 0)
            return RS_OK;
        rs_suggest(&suggestion, (*query)->name);
    }
    return RS_FAIL(err, RS_EINPUT,
                   "there is no query called '%s'; the nearest is '%s' (see relaysim sql --list)",
                   name, suggestion.nearest);
}

static rs_status append_swept(sqlite3_str *sql, sqlite3 *db, rs_error *err)
{
    rs_query names = rs_query_start(
        db,
        "SELECT DISTINCT name FROM parameters WHERE swept OR name = 'snr_db' AND value NOTNULL "
        "ORDER BY name = 'snr_db', name <> 'scheme', name",
        "", NULL);
    sqlite3_str_appendall(sql, "q.point_id");
    while (rs_query_next(&names))
        sqlite3_str_appendf(sql,
                            ",\n    (SELECT value FROM parameters k "
                            "WHERE k.point_id = q.point_id AND k.name = %Q) AS \"%w\"",
                            rs_query_text(&names, 0), rs_query_text(&names, 0));
    return rs_query_end(&names, err);
}

/* The points that differ only in the parameter :x, and in numbers that go one to one with it, lie
 * on one curve. */
static const char curves[] =
    "along AS MATERIALIZED (\n"
    "    SELECT point_id, value AS x, name AS parameter FROM parameters\n"
    "    WHERE typeof(value) IN ('integer', 'real') AND name = iif(\n"
    "        :x IN ('total_ebn0_db', 'bits_per_sample')\n"
    "        AND :x NOT IN (SELECT name FROM parameters), 'snr_db', :x)),\n"
    "across AS MATERIALIZED (\n"
    "    SELECT name FROM parameters JOIN along USING (point_id) WHERE swept GROUP BY name\n"
    "    HAVING count(DISTINCT x || ' ' || quote(value))\n"
    "            > min(count(DISTINCT x), count(DISTINCT value))\n"
    "        OR max(typeof(value) = 'text')),\n"
    "curves AS (\n"
    "    SELECT point_id, x, parameter, coalesce((\n"
    "        SELECT group_concat(name || '=' || coalesce(value, 'unset'), ' ') FROM parameters k\n"
    "        WHERE k.point_id = along.point_id AND name IN across), '') AS curve\n"
    "    FROM along)";

rs_status named_expand(const named_query *query, sqlite3 *db, rs_arena *arena, const char **sql,
                       rs_error *err)
{
    sqlite3_str *expanded = sqlite3_str_new(db);
    rs_status status = RS_OK;
    for (const char *at = query->sql; *at && status == RS_OK;) {
        if (strncmp(at, SWEPT, strlen(SWEPT)) == 0) {
            status = append_swept(expanded, db, err);
            at += strlen(SWEPT);
        } else if (strncmp(at, CURVES, strlen(CURVES)) == 0) {
            sqlite3_str_appendall(expanded, curves);
            at += strlen(CURVES);
        } else {
            sqlite3_str_appendchar(expanded, 1, *at++);
        }
    }
    char *text = sqlite3_str_finish(expanded);
    *sql = text ? rs_arena_text(arena, text) : NULL;
    sqlite3_free(text);
    return status == RS_OK && !*sql ? RS_OUT_OF_MEMORY(err) : status;
}

rs_status placeholders_add(rs_value *values, const char *typed, rs_arena *arena, rs_error *err)
{
    const char *equals = strchr(typed, '=');
    if (!equals || equals == typed)
        return RS_FAIL(err, RS_EINPUT, "expected KEY=VALUE, not '%s'", typed);
    const char *key = rs_arena_format(arena, "%.*s", (int)(equals - typed), typed);
    if (!key)
        return RS_OUT_OF_MEMORY(err);
    rs_value value = {.type = RS_VALUE_TEXT, .place = typed, .text = equals + 1};
    if (!strchr(equals, ','))
        RS_TRY(rs_value_parse(equals + 1, typed, arena, &value, err));
    return rs_value_set(values, key, &value, arena, err);
}

static int bind_value(sqlite3_stmt *statement, int index, const rs_value *value)
{
    if (value->type == RS_VALUE_TEXT)
        return sqlite3_bind_text(statement, index, value->text, -1, SQLITE_STATIC);
    if (value->type == RS_VALUE_BOOL)
        return sqlite3_bind_int(statement, index, value->boolean);
    if (value->type != RS_VALUE_NUMBER)
        return sqlite3_bind_null(statement, index);
    return fabs(value->number) < 0x1p53 && value->number == trunc(value->number)
               ? sqlite3_bind_int64(statement, index, (int64_t)value->number)
               : sqlite3_bind_double(statement, index, value->number);
}

rs_status placeholders_bind(sqlite3_stmt *statement, const rs_value *values, const char *defaults,
                            rs_arena *arena, rs_error *err)
{
    rs_value all = {0};
    char *rest = rs_arena_text(arena, defaults);
    if (!rest)
        return RS_OUT_OF_MEMORY(err);
    while (rest && *rest)
        RS_TRY(placeholders_add(&all, strsep(&rest, " "), arena, err));
    for (size_t i = 0; i < values->field_count; i++) {
        const rs_value *given = &values->fields[i], *usual = rs_value_field(&all, given->key);
        if (usual && usual->type == RS_VALUE_NUMBER && !(given->number > 0))
            return RS_FAIL(err, RS_EINPUT, "--set %s: expected a number above 0", given->place);
        RS_TRY(rs_value_set(&all, given->key, given, arena, err));
    }

    for (int index = 1; index <= sqlite3_bind_parameter_count(statement); index++) {
        const char *name = sqlite3_bind_parameter_name(statement, index);
        if (!name)
            return RS_FAIL(err, RS_EINPUT, "write :KEY in place of ?, and give --set KEY=VALUE");
        size_t i = 0;
        while (i < all.field_count && strcmp(all.fields[i].key, name + 1) != 0)
            i++;
        if (i == all.field_count)
            return RS_FAIL(err, RS_EINPUT, "the query needs --set %s=VALUE", name + 1);
        RS_TRY(rs_sql_check(sqlite3_db_handle(statement),
                            bind_value(statement, index, &all.fields[i]), err));
    }
    return RS_OK;
}
