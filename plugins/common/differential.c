/* The model is y = a p + white noise. With the mean powers Y of y and P of p, and their correlation
 * coefficient rho, a prediction has the log-likelihood 2 rho Re(y^H p) / (sqrt(Y P) (1 - rho^2)).
 * Ratios are max-log, so their signs are the detector's decisions, and they can be scaled later. */
#include "plugins/common/differential.h"

#include <relaysim/constellation.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <float.h>
#include <math.h>
#include <string.h>

enum { LONGEST_STRETCH = 32, MOST_BLOCK_BITS = 24 }; /* blocks; bits */
enum { PASSES = 3 };                                 /* of expectation-maximisation */

/* The least share of Y that is noise, as floats resolve no less, and that is signal. */
#define LEAST_NOISE 1e-5F
#define LEAST_SIGNAL 0.02F

/* In a block's own noise level, the stretch's mean counts as this many blocks. */
#define MEAN_WEIGHT 2.0F

/* Wrong decisions make the errors' tail fall as a power of the ratio, from about this ratio on.
 * The value is fitted to simulations of the ncdstc family. */
#define KNEE 2.0F

struct soft_output {
    rs_node *node;
    bool decisions_inside;
    size_t lanes, block_bits;
    size_t blocks_left, stretch; /* in the frame, from the stretch's start; in the stretch */
    size_t block, entries;       /* so far in the stretch */
    int joint[MOST_BLOCK_BITS];  /* [bit]: as in its soft_run */
    float *best;                 /* [bit][value][lane]: the best score so far in this block */
    float *margins;              /* [block][bit][lane]: the best score for a 0 less that for a 1 */
    float *heard, *predicted, *correlation; /* [block][lane]: |y|^2, |p|^2, the best Re(y^H p) */
};

static void start_block(soft_output *me)
{
    for (size_t i = 0; i < 2 * me->block_bits * me->lanes; i++)
        me->best[i] = -FLT_MAX / 4;
    memset(me->heard + me->block * me->lanes, 0, me->lanes * sizeof *me->heard);
    memset(me->predicted + me->block * me->lanes, 0, me->lanes * sizeof *me->predicted);
}

/* Stretches are of nearly equal length. */
static void start_stretch(soft_output *me)
{
    me->stretch = me->blocks_left / ((me->blocks_left + LONGEST_STRETCH - 1) / LONGEST_STRETCH);
    me->block = me->entries = 0;
    start_block(me);
}

soft_output *soft_start(rs_node *node, bool decisions_inside)
{
    soft_output *me = rs_soft_wanted(node) ? RS_ALLOC(node, soft_output, 1) : NULL;
    if (!me)
        return NULL;
    assert(node->index < RS_FIRST_RELAY);
    const size_t lanes = node->lanes, blocks = node->plan->blocks[RS_PARTNER(node->index)];
    const size_t bits = node->plan->bits[RS_PARTNER(node->index)] / blocks;
    assert(bits <= MOST_BLOCK_BITS);
    *me = (soft_output){.node = node,
                        .decisions_inside = decisions_inside,
                        .lanes = lanes,
                        .block_bits = bits,
                        .blocks_left = blocks};
    if (!(me->best = RS_ALLOC(node, float, 2 * bits * lanes)) ||
        !(me->margins = RS_ALLOC(node, float, LONGEST_STRETCH *bits *lanes)) ||
        !(me->heard = RS_ALLOC(node, float, LONGEST_STRETCH *lanes)) ||
        !(me->predicted = RS_ALLOC(node, float, LONGEST_STRETCH *lanes)) ||
        !(me->correlation = RS_ALLOC(node, float, LONGEST_STRETCH *lanes)))
        return NULL;
    start_stretch(me);
    return me;
}

/* Max-log: raises best[bit][value][lane] to scores[lane], for each bit's value in the label. */
RS_VECTOR_LOOP(keep_best,
               (int width, size_t label, const float *scores, size_t lanes, float *restrict best),
               (width, label, scores, lanes, best))
{
    for (int bit = width; bit-- > 0; best += 2 * lanes) {
        float *most = best + (label >> bit & 1) * lanes;
        for (size_t l = 0; l < lanes; l++)
            most[l] = scores[l] > most[l] ? scores[l] : most[l];
    }
}

void soft_offer(soft_output *me, soft_run run, size_t label, const float *scores)
{
    assert(run.first_bit + (size_t)run.width <= me->block_bits);
    for (size_t bit = run.first_bit; bit < run.first_bit + (size_t)run.width; bit++)
        me->joint[bit] = run.joint;
    keep_best(run.width, label, scores, me->lanes, me->best + 2 * run.first_bit * me->lanes);
}

void soft_offer_psk(soft_output *me, int order_bits, const rs_sample *z)
{
    float scores[RS_MAX_LANES];
    for (int32_t i = 0; i < 1 << order_bits; i++) {
        rs_sample point;
        rs_psk_points(order_bits, &i, 1, &point);
        const rs_sample *row = z;
        for (size_t bit = 0; bit < me->block_bits; bit += (size_t)order_bits, row += me->lanes) {
            for (size_t l = 0; l < me->lanes; l++)
                scores[l] = crealf(point) * crealf(row[l]) + cimagf(point) * cimagf(row[l]);
            soft_offer(me, (soft_run){bit, order_bits, order_bits}, (size_t)(i ^ i >> 1), scores);
        }
    }
}

/* sums[lane] += gain |x|^2, over x[entry][lane]. */
RS_VECTOR_LOOP(add_energy,
               (const rs_sample *x, float gain, size_t entries, size_t lanes, float *restrict sums),
               (x, gain, entries, lanes, sums))
{
    for (size_t i = 0; i < entries; i++, x += lanes)
        for (size_t l = 0; l < lanes; l++)
            sums[l] += gain * rs_abs2f(x[l]);
}

void soft_observe(soft_output *me, const rs_sample *y, const rs_sample *h, float gain,
                  size_t entries)
{
    add_energy(y, 1, entries, me->lanes, me->heard + me->block * me->lanes);
    add_energy(h, gain, entries, me->lanes, me->predicted + me->block * me->lanes);
    me->entries += entries;
}

/* What a stretch shows, for each lane. */
typedef struct fit {
    float heard[RS_MAX_LANES], predicted[RS_MAX_LANES], correlation[RS_MAX_LANES]; /* sums */
    float weight[RS_MAX_LANES]; /* turns a margin into a ratio */
} fit;

/* The decided predictions fit better than the true ones. So each pass takes from the correlation
 * what each bit's other value would lose, times its chance, 1 / (1 + e^|L|). */
RS_INLINE void find_weights(const soft_output *me, fit *restrict f)
{
    const size_t lanes = me->lanes, count = me->stretch * me->block_bits;
    const float entries = (float)me->entries;
    const float noise = entries * (float)me->node->group->noise[me->node->index];
    float lost[RS_MAX_LANES];
    memset(lost, 0, lanes * sizeof *lost);
    for (int pass = 0; pass <= PASSES; pass++) {
        for (size_t l = 0; l < lanes; l++) {
            const float size = sqrtf(f->heard[l]) * sqrtf(f->predicted[l]);
            const float signal = 1 - LEAST_NOISE - noise / f->heard[l];
            const float most = sqrtf(signal > LEAST_SIGNAL ? signal : LEAST_SIGNAL);
            const float found = (f->correlation[l] - lost[l]) / size;
            const float rho = found > most ? most : found > LEAST_SIGNAL ? found : LEAST_SIGNAL;
            f->weight[l] = 2 * rho * entries / (size * (1 - rho * rho));
            lost[l] = 0;
        }
        for (size_t i = 0; pass < PASSES && i < count; i++)
            for (size_t l = 0; l < lanes; l++) {
                const float margin = fabsf(me->margins[i * lanes + l]);
                const float root = 1 + f->weight[l] * margin / 16,
                            fourth = root * root * root * root;
                lost[l] += margin / (1 + fourth * fourth * fourth * fourth); /* near e^|L| */
            }
    }
}

/* A block that fits worse than the others is trusted less, as under Student's t distribution. */
RS_INLINE void scale_block(const soft_output *me, const fit *f, size_t block)
{
    const size_t lanes = me->lanes, at = block * lanes;
    float weight[RS_MAX_LANES];
    for (size_t l = 0; l < lanes; l++) {
        const float a = f->correlation[l] / f->predicted[l];
        const float all = fabsf(f->heard[l] - a * f->correlation[l]) + LEAST_NOISE * f->heard[l];
        const float own = fabsf(me->heard[at + l] - 2 * a * me->correlation[at + l] +
                                a * (a * me->predicted[at + l]));
        weight[l] =
            f->weight[l] * (MEAN_WEIGHT + 1) / (MEAN_WEIGHT + (float)me->stretch * own / all);
    }
    float *margins = me->margins + at * me->block_bits;
    for (size_t bit = 0; bit < me->block_bits; bit++)
        for (size_t l = 0; l < lanes; l++) {
            const float ratio = margins[bit * lanes + l] * weight[l];
            margins[bit * lanes + l] = isnan(ratio) ? 0 : ratio; /* after an overflow */
        }
}

/* Turns the margins into ratios. */
RS_VECTOR_LOOP(scale_stretch, (const soft_output *me), (me))
{
    const size_t lanes = me->lanes;
    fit f;
    for (size_t l = 0; l < lanes; l++)
        f.heard[l] = f.predicted[l] = f.correlation[l] = FLT_MIN;
    for (size_t at = 0; at < me->stretch * lanes; at += lanes)
        for (size_t l = 0; l < lanes; l++) {
            f.heard[l] += me->heard[at + l];
            f.predicted[l] += me->predicted[at + l];
            f.correlation[l] += me->correlation[at + l];
        }
    find_weights(me, &f);
    for (size_t block = 0; block < me->stretch; block++)
        scale_block(me, &f, block);
    for (size_t i = 0; me->decisions_inside && i < me->stretch * me->block_bits * lanes; i++)
        me->margins[i] = copysignf(KNEE * logf(1 + fabsf(me->margins[i]) / KNEE), me->margins[i]);
}

void soft_end_block(soft_output *me)
{
    assert(me->blocks_left > 0 && me->entries > 0);
    const size_t lanes = me->lanes;
    float *margins = me->margins + me->block * me->block_bits * lanes;
    float *correlation = memset(me->correlation + me->block * lanes, 0, lanes * sizeof(float));
    for (size_t bit = 0; bit < me->block_bits; bit++) {
        const float *zero = me->best + 2 * bit * lanes, *one = zero + lanes;
        const float share = 1 / (float)me->joint[bit];
        for (size_t l = 0; l < lanes; l++) {
            margins[bit * lanes + l] = zero[l] - one[l];
            correlation[l] += share * (zero[l] > one[l] ? zero[l] : one[l]);
        }
    }
    if (++me->block < me->stretch) {
        start_block(me);
        return;
    }
    scale_stretch(me);
    rs_deliver_soft(me->node, me->margins, me->stretch * me->block_bits);
    me->blocks_left -= me->stretch;
    if (me->blocks_left > 0)
        start_stretch(me);
}
