#include "terminal.h"

#include <relaysim/vector.h>

#include <math.h>
#include <string.h>

#include "detect.h"
#include "metrics.h"
#include "plugins/common/samples.h"
#include "soft.h"

bool anc_terminal_open(anc_terminal *me, rs_node *node)
{
    const anc_config *c = node->group->config;
    const size_t width = (size_t)rs_modulation_bits(c->modulation), count = (size_t)1 << width;
    uint8_t *labels = RS_ALLOC(node, uint8_t, count * width);
    me->points = RS_ALLOC(node, rs_sample, count);
    if (!labels || !me->points || !band_dft_open(&me->dft, node, c->subcarriers))
        return false;
    for (size_t i = 0; i < count * width; i++)
        labels[i] = (i / width >> i % width) & 1;
    rs_modulate(c->modulation, labels, count, 1, me->points);
    return true;
}

void anc_terminal_close(anc_terminal *me)
{
    band_dft_close(&me->dft);
}

static void map_bits(const rs_node *node, const uint8_t *bits, rs_sample *symbols)
{
    const anc_schedule *s = node->plan->schedule;
    const size_t data = (size_t)node->plan->subcarriers, first = anc_first_data(s);
    for (int64_t m = 0; m < s->blocks.count; m++) {
        symbols[0] = symbols[s->band.used - 1] = 0;
        rs_modulate(s->modulation, bits, data, 1, symbols + first);
        bits += data * (size_t)node->plan->bits_per_symbol;
        symbols += s->band.used;
    }
}

static void slice(const rs_node *node, const rs_sample *symbols, uint8_t *bits)
{
    const anc_schedule *s = node->plan->schedule;
    const size_t data = (size_t)node->plan->subcarriers, first = anc_first_data(s);
    for (int64_t m = 0; m < s->blocks.count; m++) {
        rs_demodulate(s->modulation, symbols + first, data, 1, bits);
        bits += data * (size_t)node->plan->bits_per_symbol;
        symbols += s->band.used;
    }
}

/* Makes me->symbols and me->waveform, as `sender` would from these bits. */
static void modulate(anc_terminal *me, const rs_node *node, int sender, const uint8_t *bits)
{
    const anc_config *c = node->group->config;
    const anc_schedule *s = node->plan->schedule;
    const size_t n = (size_t)c->subcarriers, period = (size_t)s->blocks.period;
    map_bits(node, bits, me->symbols);
    band_inverse(&me->dft, me->symbols, me->waveform + period - n, period, (size_t)c->blocks,
                 (float)sqrt(band_boost(&s->band) * node->group->power[sender]));
    rs_fill_prefixes(me->waveform, n, period - n, (size_t)c->blocks);
}

void anc_terminal_frame(anc_terminal *me, anc_repeater *repeater, rs_node *node,
                        const uint8_t *bits)
{
    const anc_config *c = node->group->config;
    const anc_schedule *s = node->plan->schedule;
    const anc_reception *at = &s->at[node->index];
    const size_t n = (size_t)c->subcarriers, length = (size_t)anc_train_span(&s->blocks).end;
    me->symbols = RS_ALLOC(node, rs_sample, (size_t)c->blocks * n);
    me->waveform = RS_ALLOC(node, rs_sample, length);
    me->folded = RS_ALLOC(node, rs_sample, (size_t)at->slots * n);
    me->dft.band = s->band;
    me->slots_heard = 0;
    if (!me->symbols || !me->waveform || !me->folded || !anc_repeater_frame(repeater, node))
        return;
    memset(me->folded, 0, (size_t)at->slots * n * sizeof *me->folded);
    modulate(me, node, node->index, bits);
    rs_send(node, 0, me->waveform, length);
    if (c->pep_blocks.count && node->index == RS_A)
        anc_pep_truth(node, me->symbols);
    for (int slot = 0; slot < at->slots; slot++) {
        const rs_span span = anc_slot_span(at, slot);
        rs_listen(node, span.start, (size_t)(span.end - span.start), slot);
    }
}

/* Adds sample i to ring[(position + i) mod size]. */
RS_VECTOR_LOOP(add_around,
               (const float *restrict in, size_t count, size_t position, size_t size,
                float *restrict ring),
               (in, count, position, size, ring))
{
    for (; count > 0; position = 0) {
        const size_t piece = count < size - position ? count : size - position;
        for (size_t i = 0; i < piece; i++)
            ring[position + i] += in[i];
        in += piece;
        count -= piece;
    }
}

/* Cut and accumulate: wrapping a burst's tail around turns its linear convolution into a cyclic
 * one. Adds the slot's `samples` to its row of `folded`. */
static void fold(const rs_node *node, int slot, rs_span span, const rs_sample *samples,
                 rs_sample *folded)
{
    const anc_config *c = node->group->config;
    const anc_schedule *s = node->plan->schedule;
    const size_t n = (size_t)c->subcarriers;
    const int64_t position =
        anc_mod(span.start - anc_slot_origin(&s->at[node->index], slot), c->subcarriers);
    add_around((const float *)samples, 2 * (size_t)(span.end - span.start), 2 * (size_t)position,
               2 * n, (float *)(folded + (size_t)slot * n));
}

static void transform_slots(const anc_terminal *me, const rs_sample *folded, anc_model *model)
{
    band_forward(&me->dft, folded, me->dft.band.size, model->spectra, (size_t)model->at->slots,
                 model->at->scale);
}

/* What is cancelled with the help of decisions, and the working memory for it. */
typedef struct canceller {
    bool ici, direct;
    rs_sample *slot;   /* [sample], of the longest slot */
    rs_sample *folded; /* [slot][sample] */
} canceller;

/* Takes away, sample by sample, what the decided bits would bring directly. Against interference
 * between subcarriers, it also takes all that they would bring through the relays, and puts back
 * only the part that the model describes. */
static void cancel(anc_terminal *me, anc_repeater *repeater, rs_node *node, const canceller *work,
                   const uint8_t *bits, anc_model *model)
{
    const anc_schedule *s = node->plan->schedule;
    const int partner = RS_PARTNER(node->index);
    modulate(me, node, partner, bits);
    memcpy(work->folded, me->folded, (size_t)model->at->slots * s->band.size * sizeof *me->folded);
    for (int slot = 0; slot < model->at->slots; slot++) {
        const rs_span span = anc_slot_span(model->at, slot);
        memset(work->slot, 0, rs_span_length(span) * sizeof *work->slot);
        if (work->direct) {
            rs_known_pass(node, partner, node->index, me->waveform, anc_train_span(&s->blocks),
                          work->slot, span);
            samples_scale(work->slot, -1, work->slot, rs_span_length(span));
        }
        if (work->ici)
            anc_subtract_relayed(repeater, node, partner, me->waveform, span, work->slot);
        fold(node, slot, span, work->slot, work->folded);
    }
    transform_slots(me, work->folded, model);
    if (work->ici)
        anc_model_add(model, me->symbols, model->spectra);
}

static void detect(const anc_terminal *me, const rs_node *node, const anc_model *model,
                   const anc_trellis *trellis, uint8_t *bits)
{
    if (anc_has_chains(model))
        anc_viterbi(model, trellis, me->symbols);
    else
        anc_combine(model, me->symbols);
    slice(node, me->symbols, bits);
}

/* The direct signal comes first, so a slot overhears blocks later than its own. The last slots are
 * clean, and each pass carries that back by a block or more, until the decisions settle. */
static bool decide_again(anc_terminal *me, anc_repeater *repeater, rs_node *node,
                         const anc_trellis *trellis, anc_model *model, uint8_t *bits)
{
    const anc_config *c = node->group->config;
    const anc_schedule *s = node->plan->schedule;
    const int partner = RS_PARTNER(node->index);
    canceller work = {.ici = c->ici_passes > 0,
                      .direct = c->cancel_direct && anc_is_delay_tolerant(s->scheme) &&
                                rs_mean_gain(node, partner, node->index) > 0};
    if (!work.ici && !work.direct)
        return true;
    const anc_train *copies = model->at->copies;
    const size_t count = node->plan->bits[partner];
    uint8_t *before = RS_ALLOC(node, uint8_t, count);
    work.slot = RS_ALLOC(node, rs_sample, (size_t)(copies[0].length + copies[1].length));
    work.folded = RS_ALLOC(node, rs_sample, (size_t)model->at->slots * s->band.size);
    if (!before || !work.slot || !work.folded)
        return false;
    for (int passes = c->ici_passes + (work.direct ? c->blocks : 0); passes > 0; passes--) {
        memcpy(before, bits, count);
        cancel(me, repeater, node, &work, bits, model);
        detect(me, node, model, trellis, bits);
        if (memcmp(before, bits, count) == 0)
            break;
    }
    return true;
}

static void decide(anc_terminal *me, anc_repeater *repeater, rs_node *node)
{
    const anc_config *c = node->group->config;
    const size_t bit_count = node->plan->bits[RS_PARTNER(node->index)];
    uint8_t *bits = RS_ALLOC(node, uint8_t, bit_count);
    anc_trellis trellis = {.points = me->points,
                           .states = (size_t)1 << rs_modulation_bits(c->modulation)};
    anc_model model;
    if (!bits || !anc_model_make(&model, node, &me->dft))
        return;
    if (anc_has_chains(&model)) {
        trellis.survivors = RS_ALLOC(node, survivor, 2 * trellis.states);
        trellis.history = RS_ALLOC(node, predecessors, anc_longest_chain(&model) * trellis.states);
        if (!trellis.survivors || !trellis.history)
            return;
    }

    transform_slots(me, me->folded, &model);
    detect(me, node, &model, &trellis, bits);
    if (!decide_again(me, repeater, node, &trellis, &model, bits))
        return;
    const bool soft = rs_soft_wanted(node);
    if (soft || c->measure_sinr)
        map_bits(node, bits, me->symbols);
    if (soft)
        anc_deliver_ratios(&model, node, &me->dft, me->points, me->symbols);
    else
        rs_deliver(node, bits, bit_count);

    if (c->pep_blocks.count && node->index == RS_B)
        anc_pep_estimate(node, &model);
    if (c->measure_sinr)
        anc_measure_sinr(node, &model, me->symbols);
}

void anc_terminal_heard(anc_terminal *me, anc_repeater *repeater, rs_node *node,
                        const rs_window *window)
{
    const anc_schedule *s = node->plan->schedule;
    const rs_span span = {window->start, window->start + (int64_t)window->count};
    anc_subtract_relayed(repeater, node, node->index, me->waveform, span, window->samples);
    fold(node, window->tag, span, window->samples, me->folded);
    if (++me->slots_heard == s->at[node->index].slots)
        decide(me, repeater, node);
}
