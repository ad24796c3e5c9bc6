/* A terminal: it encodes and sends its bits, and turns what it hears back into spectra. */
#include "codeword.h"
#include "gains.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Random PSK symbols, as data would be: equal ones would make the block a single impulse. */
static bool draw_reference(const jbd_instance *me, rs_sample *group)
{
    enum { PER_DRAW = 8 };
    int32_t *indices = RS_ALLOC(me->node, int32_t, me->format.group_size);
    if (!indices)
        return false;
    rs_stream seeds = rs_node_stream(me->node, "reference");
    rs_stream stream = rs_stream_make(rs_stream_bits(&seeds), (uint64_t)rs_frame_number(me->node),
                                      "frame", "reference");
    uint64_t draw = 0;
    for (size_t i = 0; i < me->format.group_size; i++) {
        draw = i % PER_DRAW == 0 ? rs_stream_bits(&stream) : draw >> 8;
        indices[i] = (int32_t)(draw & 0xFF);
    }
    rs_psk_points(rs_modulation_bits(me->config->modulation), indices, me->format.group_size,
                  group);
    return true;
}

/* Differential encoding into groups[group][entry][subcarrier], whose first is the reference. */
static void encode(const jbd_instance *me, rs_sample *groups)
{
    const jbd_format *f = &me->format;
    rs_modulate(me->config->modulation, me->bits, (f->groups - 1) * f->group_size, 1,
                groups + f->group_size);
    for (size_t m = 1; m < f->groups; m++) {
        rs_sample *group = groups + m * f->group_size;
        if (me->config->pep && me->node->index == RS_A)
            jbd_report_pairs(me, group, rs_metric_truth);
        if (me->config->detector != JBD_COHERENT)
            jbd_encode(f, group - f->group_size, group);
    }
}

/* The second group holds the reference. A's goes first, and each is silent during the other's. */
static void stagger_references(const jbd_instance *me)
{
    const size_t size = me->format.group_size;
    if (me->node->index == RS_A)
        memcpy(me->own, me->own + size, size * sizeof *me->own);
    memset(me->own + (size_t)RS_PARTNER(me->node->index) * size, 0, size * sizeof *me->own);
}

static void send_own(const jbd_instance *me, const jbd_phase *phase)
{
    const size_t n = me->format.subcarriers, blocks = me->format.phase_blocks;
    const float amplitude =
        (float)sqrt(band_boost(&me->dft.band) * me->node->group->power[me->node->index]);
    for (size_t first = 0; first < blocks; first += phase->burst_blocks) {
        const size_t count =
            blocks - first < phase->burst_blocks ? blocks - first : phase->burst_blocks;
        band_inverse(&me->dft, me->own + first * n, me->burst + phase->prefix, phase->period, count,
                     amplitude);
        jbd_send(me, phase, first, count);
    }
}

/* The detectors multiply samples, which at the levels of a link budget could overflow a float. */
static float choose_scale(const jbd_instance *me)
{
    const rs_node *node = me->node;
    double power = node->group->noise[node->index];
    for (int relay = RS_FIRST_RELAY; relay < node->group->members; relay++) {
        const double input = jbd_mean_input(me, relay);
        const double gain = jbd_amplitude_gain(node->group, relay, me->config->relay_gain, input);
        power += input * gain * gain * rs_mean_gain(node, relay, node->index);
    }
    return power > 0 ? (float)(1 / sqrt(power)) : 1;
}

bool jbd_terminal_start(jbd_instance *me, const uint8_t *bits)
{
    const jbd_format *f = &me->format;
    const jbd_phase *phase = &jbd_timing(me->node->plan, jbd_exchange_of(me->node->index))->up;
    me->bits = bits;
    me->scale = choose_scale(me);
    me->own = RS_ALLOC(me->node, rs_sample, f->phase_blocks * f->subcarriers);
    me->spectra = RS_ALLOC(me->node, rs_sample, f->phase_blocks * f->subcarriers);
    me->burst = RS_ALLOC(me->node, rs_sample, phase->burst_blocks * phase->period);
    me->pairs = RS_ALLOC(me->node, rs_sample, JBD_PEP_TERMS * f->subcarriers);
    if (!me->own || !me->spectra || !me->burst || !me->pairs)
        return false;
    rs_sample *reference = me->own + (jbd_scheme.feedback ? f->group_size : 0);
    if (!draw_reference(me, reference))
        return false;
    encode(me, reference);
    if (jbd_scheme.feedback)
        stagger_references(me);
    send_own(me, phase);
    return true;
}

void jbd_terminal_hear(jbd_instance *me, jbd_blocks heard)
{
    assert(heard.first + heard.count <= me->format.phase_blocks);
    const size_t n = me->format.subcarriers;
    band_forward(&me->dft, heard.samples, heard.stride, me->spectra + heard.first * n, heard.count,
                 me->scale);
}

void jbd_report_pairs(const jbd_instance *me, const rs_sample *group, jbd_metric_call *report)
{
    assert(me->format.group_blocks >= JBD_PEP_TERMS);
    const size_t n = me->format.subcarriers;
    for (size_t k = 0; k < n; k++)
        for (size_t entry = 0; entry < JBD_PEP_TERMS; entry++)
            me->pairs[k * JBD_PEP_TERMS + entry] = group[entry * n + k];
    report(me->node, JBD_PEP_METRIC, me->pairs, JBD_PEP_TERMS * n);
}
