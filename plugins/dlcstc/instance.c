/* The two terminals, and the choice of a node's role. */
#include "plugins/dlcstc/instance.h"

#include <math.h>
#include <string.h>

#include "plugins/common/samples.h"

/* Antenna n sends everything n samples late. Its blocks may then overlap the next ones of the
 * other antennas, so the frame goes out in one piece. */
static void send_staggered(rs_node *node, const rs_sample *symbols)
{
    const dlc_config *c = dlc_config_of(node);
    const size_t n = (size_t)c->block_length, antennas = (size_t)node->antennas;
    const size_t length = (size_t)node->plan->sends[RS_A].end;
    const size_t period = (size_t)dlc_schedule_of(node)->period;
    rs_sample *samples = RS_ALLOC(node, rs_sample, antennas * length);
    if (!samples)
        return;
    memset(samples, 0, antennas * length * sizeof *samples);
    for (size_t antenna = 0; antenna < antennas; antenna++)
        for (size_t m = 0; m < (size_t)c->blocks; m++)
            memcpy(samples + antenna * length + m * period + antenna, symbols + m * n,
                   n * sizeof *samples);
    rs_send(node, 0, samples, length);
}

static void start_source(rs_node *node, const uint8_t *bits)
{
    const dlc_config *c = dlc_config_of(node);
    const size_t n = (size_t)c->block_length, count = n * (size_t)c->blocks;
    rs_sample *symbols = RS_ALLOC(node, rs_sample, count);
    if (!symbols)
        return;
    rs_modulate(c->modulation, bits, count, 1, symbols);
    samples_scale(symbols, (float)sqrt(node->group->power[RS_A] / node->antennas), symbols, count);
    if (node->antennas > 1) {
        send_staggered(node, symbols);
        return;
    }
    for (int m = 0; m < c->blocks; m++)
        rs_send(node, m * dlc_schedule_of(node)->period, symbols + (size_t)m * n, n);
}

static size_t block_bits(const rs_node *node)
{
    return node->plan->bits[RS_A] / node->plan->blocks[RS_A];
}

static void start_destination(dlc_destination *me, dlc_channels *channels)
{
    rs_node *node = channels->node;
    const dlc_config *c = dlc_config_of(node);
    const dlc_schedule *s = dlc_schedule_of(node);
    me->detector = (dlc_detector){.kind = c->detector,
                                  .modulation = c->modulation,
                                  .samples = s->window.samples,
                                  .symbols = (size_t)c->block_length};
    me->bits = RS_ALLOC(node, uint8_t, block_bits(node));
    if (!me->bits || !dlc_detector_start(&me->detector, node, rs_alloc) ||
        !dlc_model_start(&me->model, channels))
        return;
    if (rs_soft_wanted(node) && !dlc_soft_start(&me->soft, node, &me->detector))
        return;
    if (s->window.count > 1 &&
        !(me->windows = RS_ALLOC(node, rs_sample, (size_t)c->blocks * s->window.samples)))
        return;
    for (int m = 0; m < c->blocks; m++)
        for (const rs_span *part = s->window.spans; part < s->window.spans + s->window.count;
             part++)
            rs_listen(node, m * s->period + part->start, (size_t)dlc_length(*part), m);
}

/* The whole window of the block, or NULL while parts of it are still to come. */
static const rs_sample *gather(dlc_destination *me, const dlc_schedule *s, const rs_window *part)
{
    if (s->window.count == 1)
        return part->samples;
    rs_sample *whole = me->windows + (size_t)part->tag * s->window.samples;
    size_t place = 0;
    dlc_timeline_find(&s->window, part->start - part->tag * s->period, &place);
    memcpy(whole + place, part->samples, part->count * sizeof *whole);
    return place + part->count == s->window.samples ? whole : NULL;
}

static void receive(dlc_destination *me, rs_node *node, const rs_window *part)
{
    const dlc_schedule *s = dlc_schedule_of(node);
    const rs_sample *window = gather(me, s, part);
    if (!window)
        return;
    const bool soft = rs_soft_wanted(node);
    if (dlc_model_update(&me->model, part->tag)) {
        dlc_detector_prepare(&me->detector, &me->model.symbols, me->model.relays, s->scheme->relays,
                             node->group->noise[RS_B]);
        if (soft)
            dlc_detector_snr(&me->detector, me->soft.model_snr);
    }
    dlc_detect(&me->detector, window, me->bits);
    if (soft)
        rs_deliver_soft(node, dlc_soft_ratios(&me->soft, &me->detector, me->bits),
                        block_bits(node));
    else
        rs_deliver(node, me->bits, block_bits(node));
}

void dlc_frame(void *self, rs_node *node, const uint8_t *bits)
{
    dlc_instance *me = self;
    dlc_channels_reset(&me->channels, node);
    if (node->index == RS_A)
        start_source(node, bits);
    else if (node->index == RS_B)
        start_destination(&me->destination, &me->channels);
    else
        dlc_relay_start(&me->relay, &me->channels);
}

void dlc_heard(void *self, rs_node *node, const rs_window *window)
{
    dlc_instance *me = self;
    if (node->index == RS_B)
        receive(&me->destination, node, window);
    else
        dlc_relay_heard(&me->relay, window);
}
