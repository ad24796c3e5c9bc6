/* The running totals of one point, and the estimates that follow from them. */
#ifndef RS_CORE_TRACE_TALLY_H
#define RS_CORE_TRACE_TALLY_H

#include "core/statistics.h"
#include "core/trace/record.h"

/* The same counts, with the frame and with the replication as the unit. */
typedef struct rs_sums {
    rs_ratio frames, replications;
} rs_sums;

typedef enum rs_series_kind {
    RS_SERIES_ERRORS,
    RS_SERIES_DECODED,
    RS_SERIES_METRIC
} rs_series_kind;

typedef struct rs_series_key {
    rs_series_kind kind;
    int64_t group;
    int64_t subject;  /* the receiving node, or the metric */
    int64_t position; /* of a metric */
} rs_series_key;

/* A receiver's errors in one group, before or after decoding, or a metric at one position. */
typedef struct rs_series {
    rs_series_key key;
    rs_sums sums;   /* of bits, or of the metric */
    rs_sums blocks; /* or code words */
    double error_frames;
    double sent_energy, samples; /* as in RS_TABLE_ERROR_TOTAL */
    bool in_db, is_probability;  /* as in RS_TABLE_METRIC */
} rs_series;

/* Starts as zeros. */
typedef struct rs_tally {
    bool timed, failed;
    bool changed;                   /* since it was last saved */
    double coherence_s, duration_s; /* as in RS_TABLE_MEMORY */
    int64_t replications, frames;
    double cpu_s;
    int64_t open_frames; /* of the replication that is being added, at its busiest receiver */
    rs_series *series;   /* sorted by key, so the receivers come first */
    size_t count, capacity, receivers;
} rs_tally;

/* The tables that a tally reads. Rows of others are passed over. */
bool rs_tally_reads(rs_table_id table);
rs_status rs_tally_add(rs_tally *tally, const rs_row *row, rs_error *err);
void rs_tally_free(rs_tally *tally);

/* The index of a receiver's errors after decoding; `receiver` itself if it gets no code words. */
size_t rs_tally_final_errors(const rs_tally *tally, size_t receiver);

/* Whether the series' standard errors come from the spread of replications, and not of frames. */
bool rs_tally_across_replications(const rs_tally *tally, const rs_series *series);

/* Of tally->series[index]. The bit error rate, the block or word error rate, and a metric. */
rs_estimate rs_tally_ber(const rs_tally *tally, size_t index);
rs_estimate rs_tally_bler(const rs_tally *tally, size_t index);
rs_estimate rs_tally_metric(const rs_tally *tally, size_t index);

#endif
