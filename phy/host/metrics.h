/* Scores a scheme's estimates against the truth; see rs_metric_kind. All start as zeros. */
#ifndef RS_PHY_HOST_METRICS_H
#define RS_PHY_HOST_METRICS_H

#include <relaysim/plan.h>

#include "core/trace/record.h"

enum { RS_METRIC_TRUTH = RS_MAX_MEMBERS }; /* as a source, beside the members */

static inline bool rs_metric_has_truth(const rs_metric *metric)
{
    return metric->kind != RS_METRIC_PROBABILITY && metric->kind != RS_METRIC_MEAN;
}

/* What has been stated during one frame. */
typedef struct rs_metric_log {
    struct rs_metric_series {
        int metric, source;
        rs_sample *values; /* [position][lane] */
        size_t count, capacity;
    } * series;
    size_t count, capacity;
} rs_metric_log;

/* Sums over frames, for each position; the metric is e / n. */
typedef struct rs_metric_totals {
    struct rs_metric_sums {
        int64_t frames;
        double n, e, nn, ne, ee;
    } * positions;
    size_t count, capacity;
} rs_metric_totals;

bool rs_metric_log_append(rs_metric_log *log, int metric, int source, const rs_sample *values,
                          size_t count);
void rs_metric_log_clear(rs_metric_log *log);
void rs_metric_log_free(rs_metric_log *log);

/* Adds the first `counted` lanes to totals[metric]. */
rs_status rs_metric_log_score(const rs_metric_log *log, const rs_metric *metrics, size_t lanes,
                              size_t counted, rs_metric_totals *totals, rs_error *err);

void rs_metric_totals_record(const rs_metric_totals *totals, size_t group, int metric,
                             rs_recorder *recorder);

#endif
