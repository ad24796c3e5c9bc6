/* The life of an instance, and the windows that terminals and relays both listen through. */
#include "family.h"

#include <assert.h>
#include <string.h>

static bool is_terminal(const jbd_instance *me)
{
    return me->node->index < RS_FIRST_RELAY;
}

static const jbd_phase *heard_phase(const jbd_instance *me)
{
    const jbd_exchange *timing = jbd_timing(me->node->plan, me->exchange);
    return is_terminal(me) ? &timing->down : &timing->up;
}

/* The window leaves out the prefix of its first block, whose number is the tag. */
static void listen_from(const jbd_instance *me, size_t first)
{
    const jbd_phase *phase = heard_phase(me);
    const size_t left = me->format.phase_blocks - first;
    const size_t count = left < phase->window_blocks ? left : phase->window_blocks;
    rs_listen(me->node,
              phase->start + phase->offset + (int64_t)(first * phase->period + phase->prefix),
              count * phase->period - phase->prefix, (int)first);
}

void *jbd_zeros(const jbd_instance *me, size_t count, size_t size)
{
    void *memory = rs_alloc(me->node, count, size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void jbd_send(const jbd_instance *me, const jbd_phase *phase, size_t first, size_t count)
{
    assert(first + count <= me->format.phase_blocks);
    rs_fill_prefixes(me->burst, me->dft.band.size, phase->prefix, count);
    rs_send(me->node, phase->start + (int64_t)(first * phase->period), me->burst,
            count * phase->period);
}

rs_status jbd_open(void *self, rs_node *node, rs_error *err)
{
    jbd_instance *me = self;
    me->config = node->group->config;
    const bool tracks = me->config->detector == JBD_TRACK && node->index < RS_FIRST_RELAY;
    me->doppler_dft = tracks ? rs_dft_create(jbd_shift_count(me->config)) : NULL;
    if (!band_dft_open(&me->dft, node, me->config->subcarriers) || (tracks && !me->doppler_dft))
        return RS_OUT_OF_MEMORY(err);
    return RS_OK;
}

void jbd_close(void *self)
{
    jbd_instance *me = self;
    band_dft_close(&me->dft);
    rs_dft_destroy(me->doppler_dft);
}

void jbd_frame(void *self, rs_node *node, const uint8_t *bits)
{
    jbd_instance *me = self;
    me->node = node;
    me->format = jbd_schedule_of(node->plan)->format;
    me->dft.band = jbd_schedule_of(node->plan)->band;
    me->exchange = is_terminal(me) ? jbd_exchange_of(RS_PARTNER(node->index)) : 0;
    if (is_terminal(me) ? jbd_terminal_start(me, bits) : jbd_relay_start(me))
        listen_from(me, 0);
}

void jbd_heard(void *self, rs_node *node, const rs_window *window)
{
    jbd_instance *me = self;
    me->node = node;
    const jbd_phase *phase = heard_phase(me);
    const jbd_blocks heard = {.samples = window->samples,
                              .stride = phase->period,
                              .first = (size_t)window->tag,
                              .count = (window->count + phase->prefix) / phase->period};
    if (is_terminal(me))
        jbd_terminal_hear(me, heard);
    else
        jbd_relay_hear(me, heard);

    if (heard.first + heard.count < me->format.phase_blocks)
        listen_from(me, heard.first + heard.count);
    else if (is_terminal(me))
        jbd_detect(me);
    else if (++me->exchange < jbd_exchange_count() && jbd_relay_start(me))
        listen_from(me, 0);
}
