/* Stands in for the plugin at $PROBED. The source sends bits that the destination knows, so that
 * it can whiten y - H s. The sum of its squares and their number are added to residual.txt. */
#include "plugins/dlcstc/instance.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct probe {
    dlc_instance inner;
    uint8_t *bits;
    double sum, count;
} probe;

static const rs_plugin *real;
RS_API rs_plugin stand_in __asm__("relaysim_plugin");

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    probe *me = self;
    if (!(me->bits = RS_ALLOC(node, uint8_t, node->plan->bits[RS_A])))
        return;
    for (size_t i = 0; i < node->plan->bits[RS_A]; i++)
        me->bits[i] = (i * i / 7) & 1;
    real->frame(self, node, bits ? me->bits : NULL);
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    probe *me = self;
    real->heard(self, node, window);
    const dlc_schedule *s = dlc_schedule_of(node);
    const int64_t end = window->start + (int64_t)window->count - window->tag * s->period;
    if (node->index != RS_B || end != dlc_timeline_hull(&s->window).end)
        return;
    const dlc_detector *d = &me->inner.destination.detector;
    const size_t block_bits = node->plan->bits[RS_A] / node->plan->blocks[RS_A];
    rs_modulate(d->modulation, me->bits + (size_t)window->tag * block_bits, d->symbols, 1,
                d->estimates);
    for (size_t i = 0; i < d->samples; i++) {
        rs_complex residual = d->solved[i];
        for (size_t n = 0; n < d->symbols; n++)
            residual -=
                conj(dlc_get(d->factor + i * d->stride, d->order - 1 - n)) * d->estimates[n];
        me->sum += rs_abs2(residual);
        me->count++;
    }
}

static void report(void *self)
{
    const probe *me = self;
    FILE *file = fopen("residual.txt", "a");
    if (!file || fprintf(file, "%.17g %.17g\n", me->sum, me->count) < 0 || fclose(file) != 0)
        abort();
}

__attribute__((constructor)) static void wrap(void)
{
    void *library = dlopen(getenv("PROBED"), RTLD_NOW);
    if (!library || !(real = dlsym(library, "relaysim_plugin")))
        abort();
    stand_in = *real;
    stand_in.instance_size = sizeof(probe);
    stand_in.frame = frame;
    stand_in.heard = heard;
    stand_in.close = report;
}
