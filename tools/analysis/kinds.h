/* The kinds of plot. Each fills an empty figure from traces, or fails with RS_EINPUT saying what
 * they lack. */
#ifndef RS_TOOLS_ANALYSIS_KINDS_H
#define RS_TOOLS_ANALYSIS_KINDS_H

#include "core/trace/query.h"
#include "core/value.h"
#include "tools/analysis/figure.h"

typedef struct plot_trace {
    sqlite3 *db;
    const char *path;
} plot_trace;

typedef enum axis_scale { SCALE_AUTO, SCALE_LINEAR, SCALE_LOG } axis_scale;

typedef struct axis_request {
    const char *quantity; /* NULL for the kind's own */
    const char *label;    /* likewise */
    axis_scale scale;
    bool limited;
    double min, max; /* if limited */
} axis_request;

/* Zeros ask for the defaults. */
typedef struct plot_request {
    const plot_trace *traces;
    size_t trace_count;
    axis_request x, y;
    rs_value only;        /* a table: the points must have these parameters */
    const char *legend;   /* the parameters to name there, with commas */
    const char *receiver; /* of the bits or packets that count */
    const char *sender;   /* of the link whose response is drawn */
    const char *theory;   /* the closed forms to draw, with commas; NULL for all */
    bool separate;        /* a curve for each receiver or flow */
    double point;
    bool replication_given;
    double replication;
} plot_request;

/* SQL: whether some node of the point ?1 is in several groups. */
#define IS_NETWORK "(SELECT count(*) > count(DISTINCT node) FROM members WHERE point_id = ?1)"

typedef rs_status plot_kind(const plot_request *request, figure *plot, rs_error *err);

plot_kind plot_ber, plot_wer, plot_goodput, plot_metric, plot_latency, plot_timeline, plot_map,
    plot_response;

#endif
