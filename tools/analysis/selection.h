/* The points that a plot shows, with the parameters that tell them apart. */
#ifndef RS_TOOLS_ANALYSIS_SELECTION_H
#define RS_TOOLS_ANALYSIS_SELECTION_H

#include "tools/analysis/kinds.h"

/* SQL over `parameters` joined to `points`: the value as it would be typed after --set. */
#define PARAMETER_AS_TYPED                                                                         \
    "CASE json_type(params, '$.' || json_quote(name)) WHEN 'true' THEN 'true' "                    \
    "WHEN 'false' THEN 'false' WHEN 'array' THEN replace(substr(value, 2, length(value) - 2), "    \
    "'\"', '') WHEN 'real' THEN printf('%.12g', value) ELSE value END"

enum { KEY_TRACE, KEY_SCHEME, FIRST_PARAMETER_KEY };

typedef struct plot_key {
    const char *name;
    const char **values; /* [point]; NULL where it is unset */
    bool ignored;        /* it does not tell curves apart */
    bool on_x;
} plot_key;

typedef struct plot_point {
    sqlite3 *db;
    int64_t id;
    double x;
    const char *curve; /* the same for all points of a curve */
    const char *label; /* of the curve; it may be empty */
} plot_point;

/* It lives in the figure's arena. */
typedef struct selection {
    plot_point *points; /* in the order of their traces and ids */
    size_t count;
    plot_key *keys;
    size_t key_count;
} selection;

/* At least one point. */
rs_status selection_read(const plot_request *request, rs_arena *arena, selection *chosen,
                         rs_error *err);

plot_key *selection_key(const selection *chosen, const char *name); /* NULL if there is none */

/* An unknown name is an error that gives the nearest. */
rs_status expect_parameter(const plot_trace *trace, const char *name, rs_arena *arena,
                           rs_error *err);

/* `wanted` is a value as typed, or several with commas. A NULL value is "unset". */
bool is_among(const char *value, const char *wanted);

/* The first point chosen, for a plot of one replication. It is named in the title if the trace has
 * others. */
rs_status selection_single(const plot_request *request, figure *plot, plot_point *point,
                           int64_t *replication, rs_error *err);

#endif
