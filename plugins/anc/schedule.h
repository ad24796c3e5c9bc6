/* The timing of one frame, worked out from the delays alone. Times are samples from its start.
 *
 * All four schemes have one shape. The terminals send their blocks back to back from 0. Each relay
 * listens to a train of windows and sends a train of bursts, one for each window. Each terminal
 * listens to slots, which hold one of its partner's blocks from either relay or from both. */
#ifndef ANC_SCHEDULE_H
#define ANC_SCHEDULE_H

#include "config.h"
#include "plugins/common/times.h"

/* What the timing depends on. Every array is [terminal][relay]. */
typedef struct anc_geometry {
    int64_t up_delay[2][ANC_RELAYS], down_delay[2][ANC_RELAYS];
    int64_t up_spread[2][ANC_RELAYS], down_spread[2][ANC_RELAYS];
    bool cut[2][ANC_RELAYS]; /* nothing of its partner's reaches the terminal through the relay */
    rs_span overheard[ANC_RELAYS]; /* [relay] only: its delays to the other, if that hears it */
    bool direct;                   /* a terminal overhears its partner */
    bool interpolated;
} anc_geometry;

/* `count` items of `length` samples, which start `period` apart. */
typedef struct anc_train {
    int64_t start, period, length, count;
} anc_train;

typedef enum anc_rule {
    ANC_REPEAT,
    ANC_SHIFT,    /* moves every subcarrier up by one */
    ANC_ALAMOUTI, /* swaps each pair of windows, conjugates their spectra, and negates the first */
} anc_rule;

typedef struct anc_relay_schedule {
    anc_train listens, sends; /* a burst that is longer than its window starts with a prefix */
    int64_t departure[2];     /* [terminal]: when its block 0 starts to leave the relay */
    anc_rule rule;
    float gain;
} anc_relay_schedule;

typedef struct anc_reception {
    anc_train copies[ANC_RELAYS]; /* where the partner's blocks are taken from, for each relay */
    /* Unless they arrive `apart`, the first relay's block m shares a slot with the second's block
     * m - block_delay. A relay's block m is in the slot first_slot[relay] + m. */
    int64_t block_delay;
    bool apart;
    int first_slot[ANC_RELAYS], slots;
    float weight[ANC_RELAYS]; /* of copies that arrive apart, for unequal noise */
    float scale;              /* brings the partner's signal to unit mean power */
} anc_reception;

typedef struct anc_schedule {
    anc_scheme scheme;
    rs_modulation modulation;
    ofdm_band band;
    anc_train blocks; /* of either terminal, with their prefixes */
    anc_relay_schedule relay[ANC_RELAYS];
    anc_reception at[2]; /* [terminal] */
} anc_schedule;

/* Fills in all but gains, weights and scales, or refuses. */
rs_status anc_schedule_make(anc_scheme scheme, const anc_config *config,
                            const anc_geometry *geometry, anc_schedule *schedule, rs_error *err);

/* (13): symbols for each sample and direction, with no guard time between frames. */
double anc_rate(const anc_config *config, const anc_schedule *schedule, int terminal);

/* From the start of the slot's earlier copy to the end of its later one. */
rs_span anc_slot_span(const anc_reception *reception, int slot);

/* From the start of the first slot to the end of the last. */
rs_span anc_reception_span(const anc_reception *reception);

/* Where the data start among the band's subcarriers. A relay that shifts needs one empty: the first
 * if the shift is cyclic, and the last if it would otherwise move data into the guard. */
static inline size_t anc_first_data(const anc_schedule *schedule)
{
    return schedule->relay[1].rule == ANC_SHIFT && !band_has_guards(&schedule->band);
}

/* Floored, for b > 0: offsets between streams can be negative. */
static inline int64_t anc_div(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

static inline int64_t anc_mod(int64_t a, int64_t b)
{
    return a - anc_div(a, b) * b;
}

static inline rs_span anc_train_item(const anc_train *train, int64_t index)
{
    const int64_t start = train->start + index * train->period;
    return (rs_span){start, start + train->length};
}

static inline rs_span anc_train_span(const anc_train *train)
{
    return (rs_span){train->start, anc_train_item(train, train->count - 1).end};
}

/* Samples are folded on a clock that starts anew for each slot, at this time, so that a constant
 * link has the same response in every slot. */
static inline int64_t anc_slot_origin(const anc_reception *reception, int slot)
{
    return anc_train_item(&reception->copies[0], slot - reception->first_slot[0]).start;
}

/* The window that a relay's burst is made from. */
static inline int64_t anc_source_window(const anc_relay_schedule *relay, int64_t burst)
{
    return relay->rule == ANC_ALAMOUTI ? burst ^ 1 : burst;
}

#endif
