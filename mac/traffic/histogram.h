/* Latencies in bins that are at most 0.2 % wide, so that percentiles need no memory for each
 * packet. A bin stands for the mean of its values, which is exact where they are all alike. */
#ifndef RS_MAC_TRAFFIC_HISTOGRAM_H
#define RS_MAC_TRAFFIC_HISTOGRAM_H

#include "core/trace/record.h"
#include <relaysim/events.h>

/* {0} is empty. */
typedef struct rs_histogram {
    struct rs_bin *bins; /* those in use, ascending */
    size_t bin_count, capacity;
    int64_t count;
} rs_histogram;

/* False when out of memory. */
bool rs_histogram_add(rs_histogram *histogram, rs_time latency);
void rs_histogram_free(rs_histogram *histogram);

/* In seconds: the least value that `percent` of them do not exceed. NaN if there is none. */
double rs_histogram_percentile(const rs_histogram *histogram, int percent);

void rs_histogram_record(const rs_histogram *histogram, size_t flow, rs_recorder *recorder);

#endif
