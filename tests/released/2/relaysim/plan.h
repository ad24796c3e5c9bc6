/* What a scheme is told, and what it states, before a frame runs.
 *
 * Times are whole samples from the start of the frame. Powers and variances are per complex
 * sample, in the scale of the samples themselves. Under a link budget the host scales them so
 * that every power and every noise variance is 1, and a link's mean gain is its SNR. */
#ifndef RELAYSIM_PLAN_H
#define RELAYSIM_PLAN_H

#include <relaysim/error.h>

RS_BEGIN_DECLS

/* Members of a group are numbered: two terminals, then the relays. One-way data go from A to B. */
enum { RS_A = 0, RS_B = 1, RS_FIRST_RELAY = 2 };
enum { RS_MAX_RELAYS = 32, RS_MAX_MEMBERS = RS_FIRST_RELAY + RS_MAX_RELAYS };
enum { RS_MAX_ANTENNAS = 64, RS_MAX_LANES = 256, RS_MAX_METRICS = 8 };

#define RS_RELAY(r) (RS_FIRST_RELAY + (r)) /* r counts from 0 */
#define RS_PARTNER(terminal) (1 - (terminal))

/* What every node may always know. It is constant, and outlives every instance. */
typedef struct rs_group_info {
    const void *config; /* filled from the plugin's parameter table */
    int relays, members;
    double sample_rate;       /* Hz */
    const char *const *names; /* [member] */
    const double *power;      /* [member]: nominal power, over all its antennas */
    const double *noise;      /* [member]: noise variance at each antenna; may be 0 */
    double carrier;           /* Hz; 0 if the medium states none */
    double wave_speed;        /* m/s; nominal */
} rs_group_info;

typedef enum rs_knowledge {
    RS_KNOWS_NOTHING,
    RS_KNOWS_DELAYS, /* the delays and tap lags of the group's links */
    RS_KNOWS_TAPS,   /* their true gains too, up to the group's est_error */
} rs_knowledge;

/* How the host scores estimates e against the truth x; see rs_metric_truth. */
typedef enum rs_metric_kind {
    /* The mean of -10 log10 |e[n] - x[n]|^2, for each position n apart. */
    RS_METRIC_ERROR_DB,
    /* Each estimate has `terms` true values: e[n] = sum_t g[t] x[n terms + t] + rest, with g
     * fitted for each frame. The mean power of the sum over that of the rest, in dB. */
    RS_METRIC_SINR_DB,
    /* The share of runs of `terms` values for which the sum of Re(e conj(x)) is negative. */
    RS_METRIC_PAIRWISE,
    /* The share of rs_metric_values that are 1, such as an outage; the others are 0. */
    RS_METRIC_PROBABILITY,
    /* The mean of rs_metric_values, such as a capacity. */
    RS_METRIC_MEAN,
} rs_metric_kind;

typedef struct rs_metric {
    const char *name; /* static text; NULL for an unused entry */
    rs_metric_kind kind;
    int terms; /* of RS_METRIC_SINR_DB and RS_METRIC_PAIRWISE */
} rs_metric;

/* Starts with no links, one antenna each, half duplex, and no knowledge. */
typedef struct rs_wiring {
    bool links[RS_MAX_MEMBERS][RS_MAX_MEMBERS]; /* [from][to]; [n][n] is a full-duplex loop */
    int antennas[RS_MAX_MEMBERS];
    bool full_duplex[RS_MAX_MEMBERS];
    rs_knowledge knows[RS_MAX_MEMBERS];
    bool one_way;     /* only A has data */
    bool reciprocal;  /* links are reciprocal unless the script says otherwise */
    bool lanes;       /* instances can run several frames at once; see node->lanes */
    bool error_floor; /* with these parameters, errors remain even without noise */
    rs_metric metrics[RS_MAX_METRICS];
    size_t state_size; /* bytes of node->state. Such a scheme needs study { duration }. */
    bool ends_early;   /* it may call rs_end_frame, and so runs in one lane */
    /* With these parameters a relay's gain is not meant to hold it to its nominal power, so the
     * host does not warn of an excess, unless that is 10 dB over a link budget's source level. */
    bool free_relay_power;
    /* [from][to]: an unwired link that the scheme deals with, so the host does not warn of it. */
    bool cancels[RS_MAX_MEMBERS][RS_MAX_MEMBERS];
} rs_wiring;

typedef enum rs_fading {
    RS_FADING_NONE,
    RS_FADING_STATIC, /* one draw for each frame */
    RS_FADING_BLOCK,  /* one draw for each block; see rs_plan_fading_blocks */
    RS_FADING_BEM,    /* a basis expansion over the blocks */
    RS_FADING_JAKES,  /* changes with every sample */
} rs_fading;

/* A link during one frame. A sample sent at t arrives at t + delay + lags[tap], for each tap. */
typedef struct rs_link_info {
    int64_t delay;
    int spread; /* the largest lag */
    int tap_count;
    const int *lags;      /* ascending, distinct, not negative */
    const double *powers; /* the mean of |gain|^2 for each tap */
    double mean_gain;     /* their sum; 0 for a link that is cut */
    rs_fading fading;
    double k_factor; /* steady over scattered power; 0 for Rayleigh fading */
    double doppler;  /* largest shift, in cycles per sample, from fading and from motion */
    bool constant;   /* the gains do not change within the frame */
    /* The opposite link has the same gains, unconjugated, up to a positive factor. Its delay may
     * still differ. */
    bool reciprocal;
    /* For a scheme with no equaliser: the tap of the greatest mean power, and delay plus its lag.
     */
    int main_tap;
    int64_t main_delay;
    bool interpolated; /* continuous motion spreads each path over many taps */
    /* The strongest path, in fractional samples: what is sent at t arrives by it at
     * t + main_arrival + t main_drift. With held delays these are main_delay and 0. */
    double main_arrival, main_drift;
    /* The rms width of the Doppler spectrum about its mean, in cycles per sample: from Jakes
     * fading, and between moving paths. No resampler removes it. */
    double doppler_spread;
} rs_link_info;

typedef struct rs_span {
    int64_t start, end; /* end is excluded */
} rs_span;

static inline size_t rs_span_length(rs_span span)
{
    return (size_t)(span.end - span.start);
}

/* Starts as zeros. */
typedef struct rs_plan {
    int64_t duration; /* every window has closed by then */

    size_t bits[2];   /* [terminal]: the data bits that it sends */
    size_t blocks[2]; /* [terminal]: equal runs of those bits, for the block error rate */

    /* Optional, for errors by subcarrier: symbol s, of bits_per_symbol bits, is on subcarrier
     * first_subcarrier + s mod subcarriers. */
    int bits_per_symbol, subcarriers, first_subcarrier;

    /* Optional: from a member's first sample to its last. The host holds the member to them and
     * uses them to shorten guard times and to pipeline frames. If all are empty, every member
     * may send and listen at any time. */
    rs_span sends[RS_MAX_MEMBERS], listens[RS_MAX_MEMBERS];

    /* The scheme's own, schedule_size bytes. Every instance can read it, so it holds timing and
     * constants that the whole group agrees on beforehand. */
    void *schedule;

    /* Optional: subcarriers are numbered modulo this, for a band that passes through bin 0. */
    int dft_size;
} rs_plan;

/* NULL if there is no such link. Every wired link exists. Valid until `plan` or `theory` returns.
 */
RS_API const rs_link_info *rs_plan_link(const rs_plan *plan, int from, int to);

/* Under block and basis-expansion fading, the link's gains change when the sender's clock reaches
 * origin + i period, and the expansion spans `count` periods. Without this call the whole frame
 * is one block. The link's `coherence` key overrides it. */
RS_API void rs_plan_fading_blocks(rs_plan *plan, int from, int to, int64_t origin, int64_t period,
                                  int count);

/* Tells the user that an assumption does not hold. Each call site speaks once. */
RS_API void rs_plan_warn(rs_plan *plan, const char *format, ...) RS_PRINTF(2);

typedef enum rs_theory_kind {
    RS_THEORY_EXACT,
    RS_THEORY_UPPER_BOUND,
    RS_THEORY_LOWER_BOUND,
    RS_THEORY_APPROXIMATION,
} rs_theory_kind;

typedef struct rs_theory rs_theory;

/* `quantity` is "ber", "bler", a metric's name or another name, at the terminal `receiver`.
 * `name` labels the curve, as in "union bound". Both are copied. */
RS_API void rs_theory_add(rs_theory *theory, int receiver, const char *quantity,
                          rs_theory_kind kind, const char *name, double value);

RS_END_DECLS
#endif
