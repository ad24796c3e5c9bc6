/* A relay: it moves each block to its place in the code, scales it, and gives it a new prefix. */
#include "codeword.h"
#include "gains.h"
#include "plugins/common/samples.h"

#include <relaysim/vector.h>

#include <assert.h>

/* A relay whose gain differs by subcarrier holds the whole phase before it sends. */
static bool filters(const jbd_instance *me)
{
    const jbd_gain rule = me->config->relay_gain;
    return jbd_scheme.selects || rule == JBD_SUBCARRIER || rule == JBD_MEASURED;
}

static const jbd_phase *sent_phase(const jbd_instance *me)
{
    return &jbd_timing(me->node->plan, me->exchange)->down;
}

static size_t held_blocks(const jbd_instance *me)
{
    return filters(me) ? me->format.phase_blocks : sent_phase(me)->burst_blocks;
}

bool jbd_relay_start(jbd_instance *me)
{
    me->burst = RS_ALLOC(me->node, rs_sample, held_blocks(me) * sent_phase(me)->period);
    return me->burst != NULL;
}

RS_VECTOR_LOOP(apply_gains, (const float *gains, size_t n, float *restrict spectrum),
               (gains, n, spectrum))
{
    for (size_t k = 0; k < n; k++) {
        spectrum[2 * k] *= gains[k];
        spectrum[2 * k + 1] *= gains[k];
    }
}

/* The gains are real, so they may follow the conjugation and the reordering of blocks. */
static bool filter_burst(const jbd_instance *me)
{
    const jbd_phase *phase = sent_phase(me);
    const size_t n = me->format.subcarriers, blocks = me->format.phase_blocks;
    const bool measures = me->config->relay_gain == JBD_MEASURED;
    rs_sample *spectra = RS_ALLOC(me->node, rs_sample, blocks * n);
    double *powers = JBD_ZEROS(me, double, n);
    if (!spectra || !powers)
        return false;
    band_forward(&me->dft, me->burst + phase->prefix, phase->period, spectra, blocks, 1);
    for (size_t b = 0; measures && b < blocks; b++)
        jbd_add_powers(spectra + b * n, n, 1 / (double)blocks, powers);
    const float *gains = jbd_subcarrier_gains(me, me->node->index, measures ? powers : NULL);
    if (!gains)
        return false;
    for (size_t b = 0; b < blocks; b++)
        apply_gains(gains, n, (float *)(spectra + b * n));
    band_inverse(&me->dft, spectra, me->burst + phase->prefix, phase->period, blocks, 1);
    return true;
}

static float flat_gain(const jbd_instance *me)
{
    const int relay = me->node->index;
    if (filters(me))
        return 1;
    return (float)jbd_amplitude_gain(me->node->group, relay, me->config->relay_gain,
                                     jbd_mean_input(me, relay));
}

void jbd_relay_hear(jbd_instance *me, jbd_blocks heard)
{
    assert(heard.first + heard.count <= me->format.phase_blocks);
    const jbd_phase *phase = sent_phase(me);
    const rs_code_column column = jbd_column_of(&me->format, me->node->index);
    const size_t capacity = held_blocks(me);
    const float gain = flat_gain(me);
    for (size_t i = 0; i < heard.count; i++) {
        const size_t block = heard.first + i, held = block % capacity;
        const size_t source = held % me->format.group_blocks;
        size_t entry = 0;
        while ((size_t)column.source[entry] != source)
            entry++;
        rs_sample *place = me->burst + (held - source + entry) * phase->period + phase->prefix;
        (column.conjugates ? samples_mirror : samples_scale)(
            heard.samples + i * heard.stride, gain * column.sign[entry], place, me->dft.band.size);
        const bool full = held + 1 == capacity || block + 1 == me->format.phase_blocks;
        if (full && (!filters(me) || filter_burst(me)))
            jbd_send(me, phase, block - held, held + 1);
    }
}
