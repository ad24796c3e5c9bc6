/* Counts one direction's errors over the frames of a replication. A counter starts as zeros. */
#ifndef RS_PHY_COUNTER_H
#define RS_PHY_COUNTER_H

#include <relaysim/plan.h>

#include "core/trace/record.h"

/* Sums over frames of n, a frame's bits or blocks, and e, its errors. */
typedef struct rs_error_sums {
    int64_t n, e, worst;
    double nn, ne, ee;
} rs_error_sums;

typedef struct rs_place_counts {
    struct rs_place_count {
        int64_t bits, errors;
    } * places;
    size_t count, capacity;
} rs_place_counts;

typedef struct rs_counter {
    int64_t frames, error_frames;
    rs_error_sums bits, blocks;
    double energy, samples;
    rs_place_counts by_block, by_subcarrier;
} rs_counter;

typedef struct rs_frame_errors {
    const uint8_t *wrong; /* [bit][lane]: 1 for an error */
    const rs_plan *plan;
    int sender;
    size_t lanes, counted; /* only the first `counted` lanes count */
    double energy;         /* that the group sent for one lane, over the receiver's noise */
    int64_t duration;      /* samples */
} rs_frame_errors;

typedef struct rs_lane_errors {
    int32_t bits[RS_MAX_LANES], blocks[RS_MAX_LANES];
} rs_lane_errors;

void rs_counter_add(rs_counter *counter, const rs_frame_errors *frame, rs_lane_errors *errors);

/* Counts by block and by subcarrier too. False when out of memory. */
bool rs_counter_add_places(rs_counter *counter, const rs_frame_errors *frame);

void rs_counter_record(const rs_counter *counter, int64_t group, int receiver,
                       rs_recorder *recorder);
void rs_counter_free(rs_counter *counter);

#endif
