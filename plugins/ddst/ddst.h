/* What ddst-skew and ddst-blind share. In each round both terminals send a block at once, and the
 * relays answer with a space-time codeword. The schemes differ in who removes a terminal's echo. */
#ifndef PLUGINS_DDST_DDST_H
#define PLUGINS_DDST_DDST_H

#include "plugins/common/rounds.h"
#include "plugins/ddst/codebook.h"

enum { UPLINK, DOWNLINK }; /* the slots of a round */

#define SINR_METRIC "sinr_db"

typedef enum detector_kind { DIFFERENTIAL, FEEDBACK } detector_kind;
typedef enum spatial_kind { BLOCK_J, RANDOM, IDENTITY } spatial_kind;

typedef struct config {
    rs_code code;
    rs_modulation modulation;
    rs_int_list sp2_psk;
    int blocks;
    detector_kind detector;
    double forgetting;
    bool measure_sinr;

    /* ddst-skew */
    rs_int_list antennas;
    spatial_kind spatial;
    double zeta;

    /* ddst-blind */
    int window, refine;
} config;

/* clang-format off */
#define COMMON_PARAMS                                                                              \
    {RS_PARAM(config, code, CHOICE), .fallback = "real2", .choices = "real2|real4|alamouti|sp2",   \
     .help = "space-time code; real4 and sp2 take 4 relays, the others 2"},                        \
    {RS_PARAM(config, modulation, CHOICE), .fallback = "bpsk", .choices = RS_PSK_NAMES,            \
     .help = "constellation of alamouti"},                                                         \
    {RS_PARAM(config, sp2_psk, INT_LIST), .fallback = "5,3",                                       \
     .help = "the two PSK orders of sp2, with no common factor"},                                  \
    {RS_PARAM(config, blocks, INT), .fallback = "25", .min = 2, .max = MAX_BLOCKS,                 \
     .help = "blocks in a frame, the reference block included"},                                   \
    {RS_PARAM(config, detector, CHOICE), .fallback = "differential",                               \
     .choices = "differential|feedback",                                                           \
     .help = "compare a block with the last one, or with a decision-fed mean of earlier ones"},    \
    {RS_PARAM(config, forgetting, REAL), .fallback = "0.8", .min = 0, .max = 1,                    \
     .help = "memory of detector = feedback; below 1"},                                            \
    {RS_PARAM(config, measure_sinr, BOOL), .fallback = "false",                                    \
     .help = "record the SINR at the second terminal's detector as the metric " SINR_METRIC}
/* clang-format on */

static inline codebook codebook_of(const config *c)
{
    return codebook_make(c->code, c->modulation, c->sp2_psk);
}

rs_status ddst_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err);

/* A terminal takes its echo to be constant for `echo_blocks`; 0 if it has none. */
void ddst_plan(const rs_group_info *group, bool sends_conjugate, int echo_blocks, rs_plan *plan);

/* A terminal's encoder and detector. The arrays are vectors, [entry][lane], unless noted. */
typedef struct terminal {
    codebook book;
    const uint8_t *bits;
    rs_sample *state;     /* the last block sent, at unit power */
    rs_sample *outgoing;  /* two vectors */
    rs_sample *reference; /* what the next block heard is compared with */
    rs_sample *word;      /* the last one encoded or decided */
    rs_sample *matched;   /* the matched filter's output */
    uint8_t *decided;     /* the last block's bits */
    soft_output *soft;    /* NULL unless soft values are wanted */
} terminal;

rs_status terminal_open(terminal *me, rs_node *node, rs_error *err);

/* False if there is no memory. */
bool terminal_start(terminal *me, rs_node *node, const uint8_t *bits);

/* Encodes and sends; blocks come in order. */
void terminal_send(terminal *me, rs_node *node, int block);

/* Takes the blocks of a frame in order, free of echo. After block 0, fills `decided`. */
void terminal_detect(terminal *me, const rs_node *node, int block, const rs_sample *y);

/* The same, as the final word on the block. */
void terminal_receive(terminal *me, rs_node *node, int block, const rs_sample *y);

/* The antennas of relay r, counted from 0. */
int antennas_of(const config *c, int r);

/* The share of the echo's amplitude that the relays of ddst-skew let through. */
double echo_share(const config *c);

/* Fills the unitary matrix[heard antenna][sending antenna] of a ddst-skew relay. */
void spatial_matrix(const config *c, int antennas, rs_stream *stream, rs_sample *matrix);

/* Both are [antenna][entry][lane], with `in_stride` entries for each antenna in `in`. */
void spatial_forward(const rs_node *node, const rs_sample *matrix, float gain, const rs_sample *in,
                     size_t in_stride, rs_sample *out);

void skew_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory);
void blind_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory);

#endif
