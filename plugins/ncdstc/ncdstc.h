/* What the four schemes share. A block is one PSK symbol for each relay. Unless a comment says
 * otherwise, an array is a vector of that size, laid out as [entry][lane]. */
#ifndef PLUGINS_NCDSTC_NCDSTC_H
#define PLUGINS_NCDSTC_NCDSTC_H

#include "plugins/common/rounds.h"
#include "plugins/ncdstc/entries.h"
#include "plugins/ncdstc/pairs.h"

#include <relaysim/constellation.h>
#include <relaysim/spacetime.h>

typedef enum protocol_kind { AMPLIFY, DECODE } protocol_kind;
typedef enum scaling_kind { UNIT, CONSTANT } scaling_kind;
typedef enum access_kind { SIMULTANEOUS, ALTERNATING } access_kind;
typedef enum encoding_kind { SYMBOL, MATRIX } encoding_kind;
typedef enum detector_kind { STANDARD, AVERAGED, OPEN_LOOP } detector_kind;

/* A member that a scheme's table lacks stays zero. */
typedef struct config {
    rs_modulation modulation;
    int blocks;
    rs_int_list relay_skew;
    bool direct_link;
    protocol_kind protocol;
    double mute_db;
    scaling_kind scaling;
    access_kind access;
    encoding_kind encoding;
    detector_kind detector;
} config;

/* clang-format off */
#define COMMON_PARAMS                                                                              \
    {RS_PARAM(config, modulation, CHOICE), .fallback = "qpsk", .choices = RS_PSK_NAMES,            \
     .help = "constellation of the information symbols"},                                          \
    {RS_PARAM(config, blocks, INT), .fallback = "20", .min = 1, .max = MAX_BLOCKS,                 \
     .help = "data blocks in a frame; reference rounds come on top"},                              \
    {RS_PARAM(config, relay_skew, INT_LIST), .fallback = "0", .min = 0, .max = 1 << 24,            \
     .unit = RS_UNIT_SAMPLES,                                                                      \
     .help = "samples by which each relay sends late, unknown to the terminals; 0 for none"}

/* Of the two schemes whose relays combine the terminals' symbols. */
#define COMBINING_PARAMS                                                                           \
    {RS_PARAM(config, direct_link, BOOL), .fallback = "false",                                     \
     .help = "the terminals hear each other, and use it"},                                         \
    {RS_PARAM(config, protocol, CHOICE), .fallback = "af", .choices = "af|df",                     \
     .help = "relays forward soft values, or decisions"},                                          \
    {RS_PARAM(config, mute_db, REAL), .fallback = "off", .choices = "off", .min = -300,            \
     .max = 300, .unit = RS_UNIT_DECIBEL,                                                          \
     .help = "a relay sits out a frame if it hears either reference less than this above noise"}
/* clang-format on */

#define AVERAGING_STEP 0.125F /* the least weight that detector = averaged gives a new block */

#define ALABED_CITATION                                                                            \
    "S. Alabed, M. Pesavento and A. Klein, \"Non-coherent distributed space-time coding "          \
    "techniques for two-way wireless relay networks\", Signal Processing, 2013"

/* frame.c */

rs_status ncdstc_wire(const rs_group_info *group, bool takes_four_relays, rs_wiring *wiring,
                      rs_error *err);

/* For relays that encode with a matrix recursion. */
rs_status check_unitary(const rs_group_info *group, rs_error *err);

/* `layout` may leave its modulation and memory at 0, for the least that the parameters imply. */
void ncdstc_plan(const rs_group_info *group, round_layout layout, int reference_rounds,
                 rs_plan *plan);

/* Who hears a slot in which the terminal sends alone. */
unsigned listeners_of(const config *c, int terminal);

/* What an instance works with, fixed for a frame. */
typedef struct context {
    rs_node *node;
    const config *config;
    rs_code code;
    int order_bits;
    size_t size, lanes, count; /* entries in a vector, and values over all lanes */
    float amplitude;           /* of the node's samples */
    bool out_of_memory;
    const uint8_t *bits; /* a terminal's own */
    uint8_t *decided;
    soft_output *soft; /* a terminal's, if soft values are wanted */
    int32_t *own;      /* the indices of the terminal's last data block */
    int32_t *indices;  /* scratch */
    rs_sample *work;   /* scratch */
} context;

/* Also starts listening. `decisions_inside` is as for soft_start. */
context context_start(rs_node *node, const uint8_t *bits, bool decisions_inside);

/* Both are zeroed. They last for the frame, and set out_of_memory on failure. */
rs_sample *new_vector(context *cx);
int32_t *new_indices(context *cx);

/* Fills cx->own for data block 1, 2, ... */
void load_block(context *cx, int block);

/* With soft values, the block's scores must have been offered, and `indices` is not read. */
void deliver_block(context *cx, const int32_t *indices);

/* Decides each entry of the statistic z by itself, into cx->indices, and offers its scores. */
void slice_block(context *cx, const rs_sample *z);

/* With four relays, turns the last two entries by half a PSK step, which keeps every codeword
 * invertible. */
void rotate(const context *cx, rs_sample *x);

/* The rotated points of the indices. */
void rotated_points(const context *cx, const int32_t *indices, rs_sample *x);

/* combining.c: ncdstc-3phase and ncdstc-2phase */

enum { RELAY_SLOT = 2 }; /* slots 0 and 1 are the terminals' */

typedef struct combining_relay {
    rs_sample *now[2], *before[2]; /* [terminal]: its block in this round and in the last */
    float gain[2];                 /* [slot]: has brought them to unit mean power */
    rs_sample *state;              /* of the matrix recursion */
    bool muted[RS_MAX_LANES];
    size_t muted_count;
} combining_relay;

void relay_start(combining_relay *me, context *cx);

/* Keeps a terminal slot as now[slot]; what that held becomes before[slot]. True if the round's
 * two blocks are now in. */
bool relay_keep(combining_relay *me, const context *cx, int slot_index, const rs_window *window);

/* In round 0, mutes the lanes in which either block, of `entries`, is too weak. `noise_share` is
 * their noise variance over that of a sample. */
void relay_judge(combining_relay *me, const context *cx, size_t entries, double noise_share);

/* Sends x, which it changes, except in muted lanes. */
void relay_send(const combining_relay *me, const context *cx, int round, rs_sample *x);

/* Advances the state by the codeword of cx->work, Alabed's (45), unless in round 0, and sends it.
 */
void relay_send_matrix(combining_relay *me, const context *cx, int round);

typedef struct combining_terminal {
    int32_t *phases;        /* of the last block sent */
    rs_sample *last;        /* the relays' previous block */
    rs_sample *last_direct; /* the partner's, as overheard */
    rs_sample *direct;      /* the partner's newest block times the conjugate of the one before */
    rs_sample *statistic;
} combining_terminal;

void terminal_start(combining_terminal *me, context *cx);

/* Takes the window if it is the partner's slot, and says whether it was. */
bool terminal_overhear(combining_terminal *me, const context *cx, position at,
                       const rs_window *window);

/* Fills `statistic` with the partner's symbols, from relays that use the matrix recursion. */
void terminal_match(combining_terminal *me, const context *cx, const rs_sample *y);

/* forwarding.c: ddst-oneway and ddst-feedback */

/* A relay's answer to a window, in the next slot. */
void forward(const context *cx, position heard_at, const rs_window *window);

/* Makes `state` the terminal's block: the reference for block 0, then one data block on. */
void encode_block(context *cx, int block, rs_sample *state);

#endif
