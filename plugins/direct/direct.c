/* The smallest scheme: A sends blocks of symbols straight to B, which knows the channel. B has no
 * equaliser: it samples at the instant of the strongest path, and the other paths interfere. */
#include <relaysim/constellation.h>
#include <relaysim/plugin.h>
#include <relaysim/vector.h>

#include <math.h>
#include <string.h>

#include "plugins/common/flat.h"
#include "plugins/common/samples.h"

enum { REACH = 7 }; /* samples to either side of an instant that B interpolates from */

typedef struct config {
    rs_modulation modulation;
    int block_length, blocks, padding;
} config;

static const rs_param params[] = {
    {RS_PARAM(config, modulation, CHOICE), .fallback = "qpsk", .choices = RS_MODULATION_NAMES,
     .help = "constellation"},
    {RS_PARAM(config, block_length, INT), .fallback = "20", .min = 1, .max = 1 << 20,
     .help = "symbols in a block"},
    {RS_PARAM(config, blocks, INT), .fallback = "1", .min = 1, .max = 100000,
     .help = "blocks in a frame"},
    {RS_PARAM(config, padding, INT), .fallback = "3", .min = 0, .max = 1 << 20,
     .help = "silent samples after each block"},
    {0},
};

typedef struct schedule {
    size_t block_bits;
    int64_t period;  /* samples from block to block */
    int first, last; /* the taps that B's interpolator may reach */
} schedule;

typedef struct receiver {
    const rs_link_info *link;
    rs_sample *taps;            /* [tap] */
    rs_sample *symbols, *gains; /* [symbol of a block]; the gains only of a lone tap */
    float *snr, *ratios;        /* NULL unless soft values are wanted */
    rs_sample *response;        /* likewise; [lag], of the link and the interpolator together */
    uint8_t *bits;
} receiver;

/* A truncated sinc, as weights on a run of taps. */
typedef struct interpolator {
    int first, count;
    float weights[2 * REACH];
} interpolator;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 0)
        return RS_FAIL(err, RS_EINPUT, "it takes no relay, and the group has %d", group->relays);
    wiring->links[RS_A][RS_B] = true;
    wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->one_way = true;
    return RS_OK;
}

/* The strongest path's lag for what is sent at `time`, in fractional samples. */
static double main_lag(const rs_link_info *link, int64_t time)
{
    return link->main_arrival - (double)link->delay + link->main_drift * (double)time;
}

static bool stays_on_a_tap(const rs_link_info *link)
{
    return link->main_drift == 0 && link->main_arrival == (double)link->main_delay;
}

static void choose_taps(const rs_link_info *link, int64_t length, schedule *s)
{
    s->first = s->last = link->main_tap;
    if (stays_on_a_tap(link))
        return;
    const double start = main_lag(link, 0), end = main_lag(link, length);
    while (s->first > 0 && link->lags[s->first - 1] > fmin(start, end) - REACH)
        s->first--;
    while (s->last + 1 < link->tap_count && link->lags[s->last + 1] < fmax(start, end) + REACH)
        s->last++;
}

/* A path between samples loses the band's edge, which no interpolator brings back. What is then
 * left of other symbols has about 0.06 sin^4(pi fraction) of the power. */
static void warn_of_band_edge(const rs_group_info *group, rs_plan *plan, flat_hop hop)
{
    const rs_link_info *link = rs_plan_link(plan, RS_A, RS_B);
    const double start = main_lag(link, 0), end = main_lag(link, plan->sends[RS_A].end);
    const double sine =
        round(start) != round(end) ? 1 : fmax(fabs(sin(RS_PI * start)), fabs(sin(RS_PI * end)));
    if (flat_matters(group, plan, hop, 0.06 * pow(sine, 4), false))
        rs_plan_warn(plan, "the path falls between samples, which leaves interference between "
                           "symbols; tracking = \"resample\" puts it on a sample");
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    const rs_link_info *link = rs_plan_link(plan, RS_A, RS_B);
    schedule *s = plan->schedule;
    *s = (schedule){.block_bits = (size_t)(c->block_length * rs_modulation_bits(c->modulation)),
                    .period = c->block_length + c->padding};
    const int64_t length = s->period * c->blocks - c->padding;
    choose_taps(link, length, s);

    plan->blocks[RS_A] = (size_t)c->blocks;
    plan->bits[RS_A] = (size_t)c->blocks * s->block_bits;
    plan->sends[RS_A] = (rs_span){0, length};
    plan->listens[RS_B] =
        (rs_span){link->delay + link->lags[s->first], link->delay + link->lags[s->last] + length};
    plan->duration = plan->listens[RS_B].end + c->padding;
    rs_plan_fading_blocks(plan, RS_A, RS_B, 0, s->period, c->blocks);
    const flat_hop hop = {RS_A, RS_B, c->modulation};
    flat_warn_of_multipath(group, plan, hop);
    if (!stays_on_a_tap(link))
        warn_of_band_edge(group, plan, hop);
    return RS_OK;
}

static void send_blocks(rs_node *node, const uint8_t *bits)
{
    const config *c = node->group->config;
    const schedule *s = node->plan->schedule;
    const size_t count = (size_t)c->block_length;
    const float amplitude = (float)sqrt(node->group->power[RS_A]);
    rs_sample *symbols = RS_ALLOC(node, rs_sample, count);
    for (int m = 0; symbols && m < c->blocks; m++, bits += s->block_bits) {
        rs_modulate(c->modulation, bits, count, 1, symbols);
        samples_scale(symbols, amplitude, symbols, count);
        rs_send(node, m * s->period, symbols, count);
    }
}

static bool allocate(receiver *me, rs_node *node)
{
    const schedule *s = node->plan->schedule;
    const size_t count = (size_t)((const config *)node->group->config)->block_length;
    *me = (receiver){.link = rs_known_link(node, RS_A, RS_B)};
    if (!me->link || !(me->taps = RS_ALLOC(node, rs_sample, (size_t)me->link->tap_count)) ||
        !(me->symbols = RS_ALLOC(node, rs_sample, count)) ||
        !(me->gains = RS_ALLOC(node, rs_sample, count)))
        return false;
    if (!rs_soft_wanted(node))
        return (me->bits = RS_ALLOC(node, uint8_t, s->block_bits));
    return (me->snr = RS_ALLOC(node, float, count)) &&
           (me->ratios = RS_ALLOC(node, float, s->block_bits)) &&
           (me->response = RS_ALLOC(node, rs_sample, (size_t)me->link->spread + 2 * REACH));
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    if (node->index == RS_A) {
        send_blocks(node, bits);
        return;
    }
    receiver *me = self;
    const config *c = node->group->config;
    const schedule *s = node->plan->schedule;
    if (!allocate(me, node))
        return;
    const int count = c->block_length + me->link->lags[s->last] - me->link->lags[s->first];
    for (int m = 0; m < c->blocks; m++)
        rs_listen(node, node->plan->listens[RS_B].start + m * s->period, (size_t)count, m);
}

static interpolator interpolator_at(const rs_link_info *link, const schedule *s, int64_t time)
{
    if (stays_on_a_tap(link))
        return (interpolator){link->main_tap, 1, {1}};
    const double lag = main_lag(link, time);
    const int nearest = (int)lround(lag);
    const float offset = (float)(lag - nearest), sine = sinf((float)RS_PI * offset) / (float)RS_PI;
    interpolator f = {.first = s->first};
    while (f.first < s->last && link->lags[f.first] <= lag - REACH)
        f.first++;
    for (int tap = f.first; tap <= s->last && link->lags[tap] < lag + REACH; tap++) {
        const int steps = link->lags[tap] - nearest;
        const float distance = offset - (float)steps;
        f.weights[f.count++] = distance == 0 ? 1 : (steps & 1 ? -sine : sine) / distance;
    }
    return f;
}

/* Convolves taps[tap] with the interpolator's weights into response[lag]. The lags of a measured
 * channel come in runs of thousands, so it takes a run at a time. */
RS_VECTOR_LOOP(add_filtered,
               (const rs_link_info *link, const float *taps, const interpolator *f,
                float *restrict response),
               (link, taps, f, response))
{
    const int *lags = link->lags, last_lag = lags[f->first + f->count - 1];
    for (ptrdiff_t tap = 0, run; tap < link->tap_count; tap += run) {
        for (run = 1; tap + run < link->tap_count && lags[tap + run] == lags[tap] + run;)
            run++;
        for (int k = 0; k < f->count; k++) {
            float *shifted = response + 2L * (lags[tap] + last_lag - lags[f->first + k]);
            for (ptrdiff_t i = 0; i < 2 * run; i++)
                shifted[i] += f->weights[k] * taps[2 * tap + i];
        }
    }
}

/* The power of all but the wanted symbol at the interpolator's output, over the sender's power.
 * The neighbours are taken to meet the same taps. In BPSK, they are not circular: what
 * lies along the wanted symbol counts twice, and the rest not at all. */
static float noise_and_isi(const receiver *me, const rs_node *node, const interpolator *f)
{
    const rs_link_info *link = me->link;
    const int last_lag = link->lags[f->first + f->count - 1];
    const int length = link->spread + last_lag - link->lags[f->first] + 1;
    float noise = 0, others = 0;
    memset(me->response, 0, (size_t)length * sizeof *me->response);
    add_filtered(link, (const float *)me->taps, f, (float *)me->response);
    for (int k = 0; k < f->count; k++)
        noise += f->weights[k] * f->weights[k];
    const bool real = ((const config *)node->group->config)->modulation == RS_BPSK;
    const rs_sample turn = conjf(me->response[last_lag]) / cabsf(me->response[last_lag]);
    me->response[last_lag] = 0;
#pragma omp simd reduction(+ : others)
    for (int lag = 0; lag < length; lag++) {
        const float along = crealf(me->response[lag] * turn);
        others += real ? 2 * along * along : rs_abs2f(me->response[lag]);
    }
    return others + noise * (float)(node->group->noise[RS_B] / node->group->power[RS_A]);
}

/* What brings a symbol that met this gain back to its constellation; 0 if it is lost. */
static rs_sample inverse_of(rs_complex gain, double amplitude)
{
    const double scale = creal(gain * conj(gain)) * amplitude;
    return (rs_sample)(conj(gain) * (scale > 0 ? 1 / scale : 0));
}

/* Fills the symbols and SNRs from `i` on for `count` symbols that meet the same taps. */
static void sample(const receiver *me, rs_node *node, const rs_window *window, size_t i,
                   size_t count)
{
    const schedule *s = node->plan->schedule;
    const int64_t time = window->tag * s->period + (int64_t)i;
    const interpolator f = interpolator_at(me->link, s, time);
    if (f.count == 1 && f.first == me->link->main_tap && !me->snr)
        rs_known_main_gain(node, RS_A, RS_B, time, &me->taps[f.first]);
    else
        rs_known_taps(node, RS_A, RS_B, RS_SENT_AT, time, me->taps);
    rs_sample gain = 0;
    for (int k = 0; k < f.count; k++)
        gain += f.weights[k] * me->taps[f.first + k];
    const rs_sample inverse = inverse_of(gain, sqrt(node->group->power[RS_A]));
    const int *lags = me->link->lags;
    for (int k = 0; k < f.count; k++) {
        const rs_sample weight = inverse * f.weights[k];
        const rs_sample *late = window->samples + (lags[f.first + k] - lags[s->first]);
        for (size_t n = i; n < i + count; n++)
            me->symbols[n] = (k > 0 ? me->symbols[n] : 0) + weight * late[n];
    }
    const float snr = me->snr && gain != 0 ? rs_abs2f(gain) / noise_and_isi(me, node, &f) : 0;
    for (size_t n = i; me->snr && n < i + count; n++)
        me->snr[n] = snr;
}

/* The same for a whole block over a lone tap, whose gains are what it makes of a run of ones. */
static void sample_lone_tap(const receiver *me, rs_node *node, const rs_window *window)
{
    const size_t count = window->count;
    const int64_t sent = window->start - me->link->main_delay;
    const float snr = (float)(node->group->power[RS_A] / node->group->noise[RS_B]);
    for (size_t n = 0; n < count; n++) {
        me->symbols[n] = 1;
        me->gains[n] = 0;
    }
    rs_known_pass(node, RS_A, RS_B, me->symbols, (rs_span){sent, sent + (int64_t)count}, me->gains,
                  (rs_span){window->start, window->start + (int64_t)count});
    const double amplitude = sqrt(node->group->power[RS_A]);
    for (size_t n = 0; n < count; n++)
        me->symbols[n] = window->samples[n] * inverse_of(me->gains[n], amplitude);
    for (size_t n = 0; me->snr && n < count; n++)
        me->snr[n] = me->gains[n] != 0 ? rs_abs2f(me->gains[n]) * snr : 0;
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    const receiver *me = self;
    const config *c = node->group->config;
    const schedule *s = node->plan->schedule;
    const size_t count = (size_t)c->block_length;
    if (me->link->constant)
        sample(me, node, window, 0, count);
    else if (me->link->tap_count == 1)
        sample_lone_tap(me, node, window);
    else
        for (size_t i = 0; i < count; i++)
            sample(me, node, window, i, 1);
    if (me->snr) {
        rs_demap(c->modulation, me->symbols, me->snr, count, 1, me->ratios);
        rs_deliver_soft(node, me->ratios, s->block_bits);
    } else {
        rs_demodulate(c->modulation, me->symbols, count, 1, me->bits);
        rs_deliver(node, me->bits, s->block_bits);
    }
}

/* BPSK, and QPSK as two of them, over one tap that is steady or Rayleigh. */
static void theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const config *c = group->config;
    const rs_link_info *link = rs_plan_link(plan, RS_A, RS_B);
    const int bits = rs_modulation_bits(c->modulation);
    if (bits > 2 || link->tap_count > 1 || group->noise[RS_B] == 0)
        return;
    const double snr = group->power[RS_A] * link->mean_gain / (group->noise[RS_B] * bits);
    if (link->fading == RS_FADING_NONE)
        rs_theory_add(theory, RS_B, "ber", RS_THEORY_EXACT, "white noise", erfc(sqrt(snr)) / 2);
    else if (link->k_factor == 0)
        rs_theory_add(theory, RS_B, "ber", RS_THEORY_EXACT, "Rayleigh fading",
                      0.5 / (1 + snr + sqrt(snr * (1 + snr))));
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "direct",
    .version = "1.0",
    .summary = "one-way coherent link with no relay",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(schedule),
    .instance_size = sizeof(receiver),
    .wire = wire,
    .plan = plan,
    .frame = frame,
    .heard = heard,
    .theory = theory,
};
