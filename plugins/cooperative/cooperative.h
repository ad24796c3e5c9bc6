/* Amplify-and-forward and decode-and-forward in orthogonal slots. The source A sends one block, the
 * relays repeat it, and the destination B combines what it hears. Samples, gains and SNRs have the
 * lane as their innermost index. */
#ifndef RS_PLUGINS_COOPERATIVE_COOPERATIVE_H
#define RS_PLUGINS_COOPERATIVE_COOPERATIVE_H

#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

typedef struct coop_config {
    rs_modulation modulation;
    int block_length;
    bool direct;
    enum { COOP_MRC, COOP_BEST } combining;
    double rate;
    enum { COOP_VARIABLE, COOP_FIXED } gain; /* af only */
    int crc_bits;                            /* df only; 0 for af */
    bool incremental;                        /* df only */
} coop_config;

// clang-format off
#define COOP_PARAMS                                                                                \
    {RS_PARAM(coop_config, modulation, CHOICE), .fallback = "bpsk",                                \
     .choices = RS_MODULATION_NAMES, .help = "constellation"},                                     \
    {RS_PARAM(coop_config, block_length, INT), .fallback = "128", .min = 1, .max = 1 << 16,        \
     .help = "data symbols in a frame"},                                                           \
    {RS_PARAM(coop_config, direct, BOOL), .fallback = "true",                                      \
     .help = "the destination also listens to the source"},                                        \
    {RS_PARAM(coop_config, combining, CHOICE), .fallback = "mrc", .choices = "mrc|best",           \
     .help = "each relay sends in a slot of its own, or only the best one sends"},                 \
    {RS_PARAM(coop_config, rate, REAL), .fallback = "1", .min = 0, .max = 20,                      \
     .help = "bit/s/Hz over all slots; a capacity below it is an outage"}

#define COOP_PLUGIN                                                                                \
    RS_PLUGIN_HEADER, .version = "1.0",                                                            \
    .citation = "Laneman, Tse and Wornell, \"Cooperative diversity in wireless networks: "         \
                "efficient protocols and outage behavior\", IEEE Trans. Inf. Theory",              \
    .config_size = sizeof(coop_config), .instance_size = sizeof(coop_destination),                 \
    .wire = coop_wire, .plan = coop_plan, .frame = coop_frame, .heard = coop_heard,                \
    .theory = coop_theory
// clang-format on

enum { COOP_OUTAGE, COOP_CAPACITY }; /* the metrics */

static inline bool coop_decodes(const coop_config *c)
{
    return c->crc_bits > 0;
}

/* The symbols of a slot: the data, and then any CRC. */
static inline size_t coop_slot_length(const coop_config *c)
{
    const int width = rs_modulation_bits(c->modulation);
    return (size_t)c->block_length + (size_t)((c->crc_bits + width - 1) / width);
}

static inline int coop_slots(const rs_group_info *group)
{
    const coop_config *c = group->config;
    return 1 + (c->combining == COOP_BEST ? group->relays > 0 : group->relays);
}

/* plan.c */
rs_status coop_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err);
rs_status coop_plan(const rs_group_info *group, rs_plan *plan, rs_error *err);

/* Under incremental relaying: when a member learns whether the direct block has passed. */
int64_t coop_answered_at(const rs_plan *plan, int member);

/* gains.c: the links as a node knows them. Each fills [lane], for symbol i of the slot. */

/* A link's gain, times its sender's amplitude. */
void coop_gain(rs_node *node, int from, int to, size_t i, rs_sample *gain);

/* Whether that is the same for every symbol. */
bool coop_is_constant(rs_node *node, int from, int to);

/* Signal over noise, at most 100 dB so that a run without noise can still weigh its branches. */
double coop_snr(double signal, double noise);

/* The SNR of a link for the first symbol. */
void coop_link_snr(rs_node *node, int from, int to, double *snr);

/* What brings the samples at an af relay to unit power. */
void coop_amplification(rs_node *node, int relay, size_t i, float *factor);

/* The gain from a symbol to the destination through `via`, a relay or RS_A for the direct link, and
 * the variance of the noise that comes with it. */
void coop_branch(rs_node *node, int via, size_t i, rs_sample *gain, double *noise);

/* The member that sends under COOP_BEST. */
void coop_best_relay(rs_node *node, int *best);

/* senders.c */
void coop_frame(void *self, rs_node *node, const uint8_t *bits);
void coop_heard(void *self, rs_node *node, const rs_window *window);

/* Whether the source's block passes its CRC at this node, in one lane. It spoils the window. */
bool coop_passes(rs_node *node, const rs_window *window);

/* destination.c */
typedef struct coop_destination {
    int slots_left;
    rs_sample *sum; /* [symbol]: of the samples, each times conj(gain) / noise */
    float *snr;     /* [symbol]: of that sum */
    int *best;      /* under COOP_BEST */
} coop_destination;

void coop_destination_listen(coop_destination *me, rs_node *node);
void coop_destination_heard(coop_destination *me, rs_node *node, const rs_window *window);

/* theory.c */
void coop_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory);

#endif
