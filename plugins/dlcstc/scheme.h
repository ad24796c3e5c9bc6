/* What the six schemes of this family share. In each, the source sends padded blocks, every relay
 * is a short filter between what it hears and what it sends, and the destination works out the
 * linear map from symbols and relay noise to its window. A dlc_scheme states what differs. */
#ifndef DLC_SCHEME_H
#define DLC_SCHEME_H

#include <relaysim/plugin.h>

#include "plugins/dlcstc/channel.h"
#include "plugins/dlcstc/detector.h"
#include "plugins/dlcstc/timeline.h"

enum { DLC_MAX_CODE_LENGTH = 64 };

typedef enum dlc_loop_form { DLC_FIR, DLC_RECURSIVE } dlc_loop_form;
typedef enum dlc_estimator { DLC_ZF_ESTIMATE, DLC_MMSE_ESTIMATE } dlc_estimator;
typedef enum dlc_relay_gain { DLC_AVERAGE, DLC_INSTANT } dlc_relay_gain;

/* A member that is not in a scheme's parameter table is 0. */
typedef struct dlc_config {
    rs_modulation modulation;
    int block_length, blocks, padding, relay_delay, code_length, antennas;
    bool align, direct_link;
    dlc_detector_kind detector;
    dlc_loop_form loop_form;
    dlc_estimator estimator;
    dlc_relay_gain relay_gain;
} dlc_config;

// clang-format off
#define DLC_BLOCK_PARAMS(default_padding)                                                          \
    {RS_PARAM(dlc_config, modulation, CHOICE), .fallback = "qpsk",                                 \
     .choices = RS_MODULATION_NAMES, .help = "constellation"},                                     \
    {RS_PARAM(dlc_config, block_length, INT), .fallback = "20", .min = 1, .max = 1024,             \
     .help = "symbols in a block"},                                                                \
    {RS_PARAM(dlc_config, blocks, INT), .fallback = "1", .min = 1, .max = 100000,                  \
     .help = "blocks in a frame"},                                                                 \
    {RS_PARAM(dlc_config, padding, INT), .fallback = (default_padding), .min = 0, .max = 1 << 20,  \
     .help = "silent samples after each block"},                                                   \
    {RS_PARAM(dlc_config, detector, CHOICE), .fallback = "mmse-dfe",                               \
     .choices = "mmse-dfe|mmse|zf", .help = "equaliser at the destination"},                       \
    {RS_PARAM(dlc_config, align, BOOL), .fallback = "true",                                        \
     .help = "make up for the delays with relay timing and guard time"}
#define DLC_DIRECT_LINK_PARAM                                                                      \
    {RS_PARAM(dlc_config, direct_link, BOOL), .fallback = "false",                                 \
     .help = "the destination hears the source too"}
#define DLC_RELAY_DELAY_PARAM(default_delay)                                                       \
    {RS_PARAM(dlc_config, relay_delay, INT), .fallback = (default_delay), .min = 1,                \
     .max = 1 << 20, .help = "samples from a relay's input to its output"}
#define DLC_CODE_LENGTH_PARAM                                                                      \
    {RS_PARAM(dlc_config, code_length, INT), .fallback = "3", .min = 2,                            \
     .max = DLC_MAX_CODE_LENGTH, .help = "taps in a relay's code"}
// clang-format on

/* The delays, in samples, of the first and the last of a link's taps that are collected. */
typedef struct dlc_delay_range {
    int64_t first, last;
} dlc_delay_range;

/* What a relay does for block 0. With u counted from the start of `hears` and t from that of
 * `sends`, its filter is t[i] = sum_m code[m] u[i - m spacing], for m < taps. */
typedef struct dlc_turn {
    rs_span hears, sends;
    int taps, spacing;
} dlc_turn;

typedef struct dlc_code {
    rs_complex taps[DLC_MAX_CODE_LENGTH];
} dlc_code;

typedef struct dlc_relay dlc_relay;

typedef struct dlc_scheme {
    int relays;
    bool direct;      /* it always has the direct link */
    bool half_duplex; /* a block takes two slots */
    bool crosstalk;   /* the relays hear each other */
    bool cancels;     /* and the destination believes that they remove it */
    bool continuous;  /* a relay takes one turn, as long as the frame */

    /* States the turn of a relay that `source` reaches, or refuses. With config->align the
     * caller then puts off `sends` as needed. A continuous turn is stated as for one block. */
    rs_status (*place)(const dlc_config *config, const rs_link_info *source, dlc_turn *turn,
                       rs_error *err);

    /* Fills codes[k] for the relays from..to - 1, for the turn `shift` samples after the first.
     * Relays and the destination each call it, with what they know. */
    void (*design)(dlc_channels *channels, int64_t shift, int from, int to, dlc_code *codes);

    /* Optional; replaces the filter. Yields t[i], given r[i] as heard, with its echo. */
    rs_complex (*forward)(dlc_relay *relay, size_t i, rs_sample heard);
} dlc_scheme;

/* Each plugin defines it, for its own copy of the common code. */
extern const dlc_scheme dlc_this_scheme;

typedef struct dlc_schedule {
    const dlc_scheme *scheme;
    int64_t period; /* from block to block */
    int antennas;   /* of the source */
    bool direct;
    bool constant;  /* no link changes within the frame */
    bool recursive; /* loop_form asks for it, and the echoes allow it */
    dlc_turn turns[DLC_MAX_RELAYS];
    dlc_timeline window; /* what the destination hears of block 0 */
} dlc_schedule;

static inline const dlc_schedule *dlc_schedule_of(const rs_node *node)
{
    return node->plan->schedule;
}

static inline const dlc_config *dlc_config_of(const rs_node *node)
{
    return node->group->config;
}

static inline int64_t dlc_latency(const dlc_turn *turn)
{
    return turn->sends.start - turn->hears.start;
}

rs_status dlc_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err);
rs_status dlc_plan(const rs_group_info *group, rs_plan *plan, rs_error *err);
dlc_delay_range dlc_delays_of(const rs_link_info *link);

#endif
