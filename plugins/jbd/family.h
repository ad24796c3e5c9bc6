/* What the differential OFDM schemes of Salim and Duman, and their baselines, have in common.
 *
 * A frame is one exchange: the terminals send to the relays, which then send back. Without an echo
 * there are two exchanges, and exchange t carries terminal t's data. Spectra are laid out as
 * [block][subcarrier]. A group is as many blocks as the code has entries, so on every subcarrier
 * it is one of the code's vectors. Equation numbers are the paper's. */
#ifndef JBD_FAMILY_H
#define JBD_FAMILY_H

#include <relaysim/constellation.h>
#include <relaysim/plugin.h>
#include <relaysim/spacetime.h>

#include "plugins/common/band.h"

#define JBD_CITATION                                                                               \
    "A. Salim and T. M. Duman, \"Differential modulation for asynchronous two-way relay systems "  \
    "over frequency-selective fading channels\", Wireless Communications and Mobile Computing, "   \
    "2016"

/* What sets a scheme apart. Each plugin defines jbd_scheme. */
typedef struct jbd_traits {
    bool coded;       /* the relays form a space-time code */
    bool selects;     /* only the best relay forwards a subcarrier */
    bool takes_turns; /* one direction at a time, so there is no echo */
    bool feedback;    /* the echo is tracked with decisions, not estimated */
} jbd_traits;

extern const jbd_traits jbd_scheme;

typedef enum jbd_detector { JBD_BLIND, JBD_COHERENT, JBD_GENIE, JBD_FIT, JBD_TRACK } jbd_detector;
typedef enum jbd_gain { JBD_FIXED, JBD_AVERAGE, JBD_SUBCARRIER, JBD_MEASURED } jbd_gain;
typedef enum jbd_window { JBD_EARLIEST, JBD_UNSHIFTED } jbd_window;

/* A member that a plugin's table leaves out is 0. */
typedef struct jbd_config {
    rs_modulation modulation;
    int subcarriers, guard_subcarriers, blocks;
    int cp1, cp2;
    jbd_window window;
    jbd_gain relay_gain;
    jbd_detector detector;
    double forgetting;
    rs_code code;
    bool pep;
} jbd_config;

// clang-format off
#define JBD_FRAME_PARAMS                                                                           \
    {RS_PARAM(jbd_config, modulation, CHOICE), .fallback = "bpsk", .choices = RS_PSK_NAMES,        \
     .help = "constellation"},                                                                     \
    {RS_PARAM(jbd_config, subcarriers, INT), .fallback = "64", .min = 1,                           \
     .max = RS_MAX_SUBCARRIERS, .help = "size of the DFT"},                                        \
    BAND_GUARD_PARAM(jbd_config),                                                                  \
    {RS_PARAM(jbd_config, blocks, INT), .fallback = "200", .min = 2, .max = 100000,                \
     .help = "OFDM blocks for each terminal and frame, with those of the reference"},              \
    {RS_PARAM(jbd_config, cp1, INT), .fallback = "auto", .choices = "auto", .min = 0,              \
     .max = 1 << 23, .unit = RS_UNIT_SAMPLES,                                                      \
     .help = "prefix towards the relays; auto covers every path, with one sample to spare"},       \
    {RS_PARAM(jbd_config, cp2, INT), .fallback = "auto", .choices = "auto", .min = 0,              \
     .max = 1 << 23, .unit = RS_UNIT_SAMPLES, .help = "prefix from the relays, likewise"},         \
    {RS_PARAM(jbd_config, window, CHOICE), .fallback = "earliest",                                 \
     .choices = "earliest|unshifted",                                                              \
     .help = "listeners start at the phase's shortest delay, or when the senders do"},             \
    {RS_PARAM(jbd_config, relay_gain, CHOICE), .fallback = "average",                              \
     .choices = "fixed|average|subcarrier|measured",                                               \
     .help = "a relay divides its power by 1, or by its mean, true or measured input power"}

#define JBD_FORGETTING_PARAM                                                                       \
    {RS_PARAM(jbd_config, forgetting, REAL), .fallback = "0", .min = 0, .max = 1,                  \
     .help = "memory of the differential reference, below 1; 0 is the paper's detector"}

#define JBD_DETECTOR_PARAMS                                                                        \
    {RS_PARAM(jbd_config, detector, CHOICE), .fallback = "blind",                                  \
     .choices = "blind|coherent|genie|fit|track",                                                  \
     .help = "the echo is estimated (blind, fit), followed as it changes (track) or known "        \
             "(genie); coherent knows every link"},                                                \
    JBD_FORGETTING_PARAM

#define JBD_CODE_PARAM                                                                             \
    {RS_PARAM(jbd_config, code, CHOICE), .fallback = "alamouti",                                   \
     .choices = "real2|real4|alamouti",                                                            \
     .help = "space-time code; real4 takes four relays, the others two; real codes take bpsk"}

/* The members of rs_plugin that are the same in every scheme. */
#define JBD_PLUGIN                                                                                 \
    RS_PLUGIN_HEADER, .version = "1.0", .citation = JBD_CITATION,                                  \
    .config_size = sizeof(jbd_config), .schedule_size = sizeof(jbd_schedule),                      \
    .instance_size = sizeof(jbd_instance), .wire = jbd_wire, .plan = jbd_plan, .open = jbd_open,   \
    .close = jbd_close, .frame = jbd_frame, .heard = jbd_heard, .theory = jbd_theory
// clang-format on

/* The sizes that follow from the parameters and the band. */
typedef struct jbd_format {
    rs_code code;        /* if group_blocks > 1; otherwise a codeword is a single symbol */
    size_t subcarriers;  /* N, without the guards */
    size_t group_blocks; /* T */
    size_t group_size;   /* T N symbols */
    size_t group_bits;
    size_t groups;       /* for each terminal, with the reference */
    size_t phase_blocks; /* under feedback, each reference has a group to itself */
} jbd_format;

/* All listeners of a phase share one offset, or the echo of a reciprocal link would not be real. */
typedef struct jbd_phase {
    int64_t start, end; /* by the end, the last path has died away */
    int64_t offset;     /* of the listeners' blocks from the senders' */
    size_t prefix, period;
    size_t burst_blocks;  /* in one send; whole groups */
    size_t window_blocks; /* in one window */
    bool orthogonal;      /* the prefix covers every path */
} jbd_phase;

typedef struct jbd_exchange {
    jbd_phase up, down;
} jbd_exchange;

typedef struct jbd_schedule {
    ofdm_band band;
    jbd_format format;
    jbd_exchange exchanges[2];
} jbd_schedule;

/* Blocks as heard, without their prefixes. */
typedef struct jbd_blocks {
    const rs_sample *samples;
    size_t stride;
    size_t first, count; /* within the phase */
} jbd_blocks;

typedef struct jbd_instance {
    rs_node *node;
    const jbd_config *config;
    jbd_format format;
    band_dft dft;
    int exchange;     /* the one that it listens to */
    rs_sample *burst; /* the blocks of one send, with their prefixes */

    /* A terminal's. */
    const uint8_t *bits;
    rs_sample *own, *spectra; /* the spectra that it sent, and those that it heard */
    rs_sample *pairs;         /* room for jbd_report_pairs */
    rs_dft *doppler_dft;      /* of jbd_shift_count, for detector = track */
    float scale;              /* brings what it hears to about unit power */
} jbd_instance;

enum { JBD_PEP_METRIC = 0, JBD_PEP_TERMS = 2 };

static inline int jbd_exchange_count(void)
{
    return jbd_scheme.takes_turns ? 2 : 1;
}

/* The exchange that carries the terminal's data. */
static inline int jbd_exchange_of(int terminal)
{
    return jbd_scheme.takes_turns ? terminal : 0;
}

static inline const jbd_schedule *jbd_schedule_of(const rs_plan *plan)
{
    return plan->schedule;
}

static inline const jbd_exchange *jbd_timing(const rs_plan *plan, int exchange)
{
    return &jbd_schedule_of(plan)->exchanges[exchange];
}

/* Uncoded two-way relays conjugate every subcarrier. */
static inline bool jbd_mirrors(void)
{
    return !jbd_scheme.coded && !jbd_scheme.takes_turns;
}

/* Whether a terminal subtracts its echo before it decides. */
static inline bool jbd_subtracts_echo(void)
{
    return !jbd_scheme.takes_turns && !jbd_scheme.feedback;
}

static inline bool jbd_knows_echo(const jbd_config *config)
{
    return config->detector == JBD_GENIE || config->detector == JBD_COHERENT;
}

/* The Doppler shifts at which detector = track looks for the echo: two for each group. */
static inline size_t jbd_shift_count(const jbd_config *config)
{
    return 2 * (size_t)(config->blocks / (jbd_scheme.coded ? rs_code_size(config->code) : 1));
}

static inline bool jbd_fits_echo(const jbd_config *config)
{
    return config->detector == JBD_FIT || config->detector == JBD_TRACK;
}

/* wire.c, plan.c, theory.c and instance.c: the calls of rs_plugin. */
rs_status jbd_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err);
rs_status jbd_plan(const rs_group_info *group, rs_plan *plan, rs_error *err);
void jbd_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory);
rs_status jbd_open(void *self, rs_node *node, rs_error *err);
void jbd_close(void *self);
void jbd_frame(void *self, rs_node *node, const uint8_t *bits);
void jbd_heard(void *self, rs_node *node, const rs_window *window);

/* doppler.c, for a plan whose phases are complete. */
void jbd_warn_of_doppler(const rs_group_info *group, rs_plan *plan);

/* As RS_ALLOC, and cleared. */
void *jbd_zeros(const jbd_instance *me, size_t count, size_t size);
#define JBD_ZEROS(me, type, count) ((type *)jbd_zeros((me), (count), sizeof(type)))

/* Fills in the prefixes of `count` blocks in me->burst, and sends them as blocks `first` and on. */
void jbd_send(const jbd_instance *me, const jbd_phase *phase, size_t first, size_t count);

/* terminal.c and relay.c. The starts give false when out of memory. */
bool jbd_terminal_start(jbd_instance *me, const uint8_t *bits);
void jbd_terminal_hear(jbd_instance *me, jbd_blocks heard);
bool jbd_relay_start(jbd_instance *me);
void jbd_relay_hear(jbd_instance *me, jbd_blocks heard);

/* Gives the metric entries 0 and 1 of each subcarrier's vector: those that the rival negates. */
typedef void jbd_metric_call(rs_node *node, int metric, const rs_sample *values, size_t count);
void jbd_report_pairs(const jbd_instance *me, const rs_sample *group, jbd_metric_call *report);

/* echo.c: the vector h by which the terminal's own codewords reach me->spectra, as D(S) h, known or
 * estimated as the detector says. NULL when out of memory. */
rs_sample *jbd_find_echo(const jbd_instance *me);

/* track.c: clears me->spectra of an echo that changes. False when out of memory. */
bool jbd_remove_moving_echo(jbd_instance *me);

/* detector.c: decides and delivers the partner's bits. It overwrites me->spectra. */
void jbd_detect(jbd_instance *me);

#endif
