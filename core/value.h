/* What a script said, free of the language it was said in: a tree that lives in an arena. */
#ifndef RS_CORE_VALUE_H
#define RS_CORE_VALUE_H

#include <relaysim/error.h>

#include "core/arena.h"

typedef enum rs_value_type {
    RS_VALUE_NIL, /* also a script's `unset` */
    RS_VALUE_BOOL,
    RS_VALUE_NUMBER,
    RS_VALUE_TEXT,
    RS_VALUE_TABLE,    /* items, named fields, or both */
    RS_VALUE_FUNCTION, /* of time, or a cost */
    RS_VALUE_OBJECT,   /* loaded data: a track, a profile, arrivals */
} rs_value_type;

typedef struct rs_value rs_value;

/* `call` gives exactly `count` finite numbers for a time in seconds, or fails naming its own place.
 * A result given as text ("286 samples") is read as a time, at `sample_rate`.
 * `cost` takes a table of numbers and texts, and gives a number from 0 up; HUGE_VAL for none. */
typedef struct rs_function {
    rs_status (*call)(void *context, double time_s, double sample_rate, double *results,
                      size_t count, rs_error *err);
    void *context;
    rs_status (*cost)(void *context, const rs_value *table, double *result, rs_error *err);
} rs_function;

struct rs_value {
    rs_value_type type;
    bool boolean;
    const char *place; /* "file:line" or "--set key"; never NULL */
    const char *key;   /* when it is a field of a table */
    const char *kind;  /* the constructor of a table or object ("poisson", "track"), or NULL */
    double number;
    const char *text;
    rs_value *items, *fields; /* a script's fields are sorted by key */
    size_t item_count, field_count;
    rs_function function;
    void *object;
};

/* A table's field; NULL if there is none, it is nil, or `table` is NULL. */
const rs_value *rs_value_field(const rs_value *table, const char *key);

/* Sets or replaces a field. The key is copied; what the value points to is not. */
rs_status rs_value_set(rs_value *table, const char *key, const rs_value *value, rs_arena *arena,
                       rs_error *err);

/* Sets every field of `from` in `table`, which also takes its place. */
rs_status rs_value_merge(rs_value *table, const rs_value *from, rs_arena *arena, rs_error *err);

/* Reads a value as typed after "--set key=": true, false, unset, a number, a list with commas,
 * or else text. */
rs_status rs_value_parse(const char *typed, const char *place, rs_arena *arena, rs_value *value,
                         rs_error *err);

/* A few words for a message: 12.5, "fast", a list of 3. Returns `buffer`. */
enum { RS_VALUE_BRIEF = 80 };
const char *rs_value_brief(const rs_value *value, char buffer[RS_VALUE_BRIEF]);

/* A user's mistake at a value: return RS_FAIL_AT(err, value, "...", ...); */
#define RS_FAIL_AT(err, value, ...)                                                                \
    (rs_error_set((err), RS_EINPUT, __VA_ARGS__), rs_error_prefix((err), "%s", (value)->place),    \
     RS_EINPUT)

#endif
