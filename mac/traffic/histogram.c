#include "mac/traffic/histogram.h"

#include <math.h>

#include "core/array.h"
#include "core/clock.h"
#include "core/trace/tables_traffic.h"

enum { OCTAVE_BITS = 9, OCTAVE_BINS = 1 << OCTAVE_BITS, BINS = 64 * OCTAVE_BINS };

typedef struct rs_bin {
    int64_t count;
    double sum_s;
} rs_bin;

bool rs_histogram_add(rs_histogram *histogram, rs_time latency, rs_arena *arena)
{
    const uint64_t picoseconds = (uint64_t)RS_MAX(latency, OCTAVE_BINS);
    const int octave = 63 - __builtin_clzll(picoseconds);
    if (!histogram->octaves[octave])
        histogram->octaves[octave] = RS_NEW(arena, rs_bin, OCTAVE_BINS);
    if (!histogram->octaves[octave])
        return false;
    rs_bin *bin =
        &histogram->octaves[octave][(picoseconds >> (octave - OCTAVE_BITS)) % OCTAVE_BINS];
    bin->count++;
    bin->sum_s += rs_time_seconds(latency);
    histogram->count++;
    return true;
}

/* The first bin in use at or after *index, or NULL. */
static const rs_bin *next_bin(const rs_histogram *histogram, int *index)
{
    while (*index < BINS) {
        const rs_bin *octave = histogram->octaves[*index / OCTAVE_BINS];
        if (octave && octave[*index % OCTAVE_BINS].count > 0)
            return &octave[*index % OCTAVE_BINS];
        *index += octave ? 1 : OCTAVE_BINS;
    }
    return NULL;
}

double rs_histogram_percentile(const rs_histogram *histogram, int percent)
{
    int64_t seen = 0;
    const rs_bin *bin;
    for (int index = 0; (bin = next_bin(histogram, &index)); index++) {
        seen += bin->count;
        if (100 * seen >= percent * histogram->count)
            return bin->sum_s / (double)bin->count;
    }
    return NAN;
}

void rs_histogram_record(const rs_histogram *histogram, size_t flow, rs_recorder *recorder)
{
    const rs_bin *bin;
    for (int index = 0; (bin = next_bin(histogram, &index)); index++)
        RS_RECORD(recorder, RS_TABLE_LATENCY_BIN, {.i = (int64_t)flow}, {.i = index},
                  {.i = bin->count}, {.r = bin->sum_s});
}
