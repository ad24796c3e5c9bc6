/* The running totals of one point, and the estimates that follow from them. */
#ifndef RS_CORE_TRACE_TALLY_H
#define RS_CORE_TRACE_TALLY_H

#include "core/statistics.h"
#include "core/trace/query.h"

/* The same counts, with the frame and with the replication as the unit. */
typedef struct rs_sums {
    rs_ratio frames, replications;
} rs_sums;

typedef enum rs_series_kind { RS_SERIES_ERRORS, RS_SERIES_METRIC } rs_series_kind;

typedef struct rs_series_key {
    rs_series_kind kind;
    int64_t group;
    int64_t subject;  /* the receiving node, or the metric */
    int64_t position; /* of a metric */
} rs_series_key;

/* A receiver's errors in one group, or a metric at one position. */
typedef struct rs_series {
    rs_series_key key;
    double error_frames;
    double sent_energy, samples; /* as in RS_TABLE_ERROR_TOTAL */
    rs_sums sums;                /* of bits, or of the metric */
    rs_sums blocks;
} rs_series;

/* Starts as zeros. */
typedef struct rs_tally {
    bool timed, failed;
    bool changed; /* since it was last saved */
    int64_t replications, frames;
    double cpu_s;
    int64_t open_frames; /* of the replication that is being added, at its busiest receiver */
    rs_series *series;   /* sorted by key, so the receivers come first */
    size_t count, capacity, receivers;
} rs_tally;

/* Rows of tables other than the totals are passed over. */
rs_status rs_tally_add(rs_tally *tally, const rs_row *row, rs_error *err);
void rs_tally_free(rs_tally *tally);

rs_estimate rs_tally_ber(const rs_tally *tally, size_t receiver);

/* Replaces the point's stored counts and estimates. */
rs_status rs_tally_save(const rs_tally *tally, sqlite3 *db, int64_t point, rs_error *err);

#endif
