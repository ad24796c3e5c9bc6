#include "mac/traffic/histogram.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/clock.h"
#include "core/trace/tables_traffic.h"

enum { OCTAVE_BITS = 9, OCTAVE_BINS = 1 << OCTAVE_BITS };

typedef struct rs_bin {
    int64_t index, count;
    double sum_s;
} rs_bin;

/* As a float is coded: the octave of the picoseconds, and the bits that follow their highest. */
static int64_t index_of(rs_time latency)
{
    const rs_time picoseconds = RS_MAX(latency, OCTAVE_BINS);
    const int64_t octave = 63 - __builtin_clzll((uint64_t)picoseconds);
    return octave * OCTAVE_BINS + (picoseconds >> (octave - OCTAVE_BITS)) % OCTAVE_BINS;
}

bool rs_histogram_add(rs_histogram *histogram, rs_time latency)
{
    assert(latency >= 0);
    const int64_t index = index_of(latency);
    const size_t at = RS_BISECT(i, histogram->bin_count, histogram->bins[i].index < index);
    if (at == histogram->bin_count || histogram->bins[at].index != index) {
        if (!RS_RESERVE(histogram->bins, histogram->capacity, histogram->bin_count + 1))
            return false;
        memmove(histogram->bins + at + 1, histogram->bins + at,
                (histogram->bin_count++ - at) * sizeof(rs_bin));
        histogram->bins[at] = (rs_bin){.index = index};
    }
    histogram->bins[at].count++;
    histogram->bins[at].sum_s += rs_time_seconds(latency);
    histogram->count++;
    return true;
}

void rs_histogram_free(rs_histogram *histogram)
{
    free(histogram->bins);
}

double rs_histogram_percentile(const rs_histogram *histogram, int percent)
{
    int64_t seen = 0;
    for (size_t i = 0; i < histogram->bin_count; i++) {
        const rs_bin *bin = &histogram->bins[i];
        seen += bin->count;
        if (100 * seen >= percent * histogram->count)
            return bin->sum_s / (double)bin->count;
    }
    return NAN;
}

void rs_histogram_record(const rs_histogram *histogram, size_t flow, rs_recorder *recorder)
{
    for (size_t i = 0; i < histogram->bin_count; i++) {
        const rs_bin *bin = &histogram->bins[i];
        RS_RECORD(recorder, RS_TABLE_LATENCY_BIN, {.i = (int64_t)flow}, {.i = bin->index},
                  {.i = bin->count}, {.r = bin->sum_s});
    }
}
