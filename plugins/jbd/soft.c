#include "soft.h"

#include "codeword.h"
#include "gains.h"

#include <assert.h>
#include <math.h>

/* Beside a signal of about unit power. It keeps the ratios finite where there is no noise. */
#define LEAST_NOISE 1e-12

/* A subcarrier's measured noise is pooled, in logarithms, with the band's mean, which counts as
 * this many bins. */
#define POOLED_BINS 4.0

bool jbd_soft_start(jbd_soft *soft, const jbd_instance *me)
{
    const jbd_format *f = &me->format;
    const size_t groups = f->groups - 1, n = f->subcarriers;
    *soft = (jbd_soft){.me = me,
                       .matches = RS_ALLOC(me->node, rs_sample, groups * f->group_size),
                       .errors = RS_ALLOC(me->node, float, groups),
                       .power = JBD_ZEROS(me, double, n),
                       .noise = JBD_ZEROS(me, double, n),
                       .norms = JBD_ZEROS(me, double, n),
                       .squares = JBD_ZEROS(me, double, n),
                       .scratch = RS_ALLOC(me->node, rs_sample, f->group_size)};
    return soft->matches && soft->errors && soft->power && soft->noise && soft->norms &&
           soft->squares && soft->scratch;
}

void jbd_soft_add(jbd_soft *soft, const rs_sample *group, jbd_reference reference,
                  const uint8_t *decided)
{
    const jbd_format *f = &soft->me->format;
    assert(soft->groups < f->groups - 1);
    rs_sample *match = soft->matches + soft->groups * f->group_size, *rest = soft->scratch;
    soft->errors[soft->groups++] = reference.error;
    jbd_match(f, group, reference.vector, match);
    for (size_t i = 0; i < f->group_size; i++)
        match[i] *= 1 / reference.gain;

    rs_modulate(soft->me->config->modulation, decided, f->group_size, 1, rest);
    jbd_multiply(f, rest, reference.vector, -1 / reference.gain, group, rest);
    const size_t n = f->subcarriers;
    const double per_block = 1 / (double)f->group_blocks, per_group = 1 / (double)(f->groups - 1);
    for (size_t at = 0; at < f->group_size; at += n) {
        jbd_add_powers(group + at, n, per_block, soft->norms);
        jbd_add_powers(rest + at, n, per_block * per_group / (1 + reference.error), soft->noise);
    }
    for (size_t k = 0; k < n; k++) {
        soft->power[k] += per_group * soft->norms[k];
        soft->squares[k] += per_group * soft->norms[k] * soft->norms[k];
        soft->norms[k] = 0;
    }
}

/* The noise N that needs no decisions. The partner's power S is constant, so the power in a group
 * of T blocks has the mean S + N and the variance (2 S N + N^2) / T. */
static double noise_from_moments(const jbd_soft *soft, size_t k)
{
    const double groups = (double)soft->groups, mean = soft->power[k];
    if (soft->groups < 2)
        return 0;
    const double variance = (soft->squares[k] - mean * mean) * groups / (groups - 1);
    return mean - sqrt(fmax(0, mean * mean - variance * (double)soft->me->format.group_blocks));
}

/* Turns the measured noise[subcarrier] into the best guess. Wrong decisions hide noise, so it never
 * goes below what the node knows to be there. Where that includes the relays' noise, the rest is
 * interference and error in the known gains, and is taken to be the same across the band. */
static bool estimate_noise(const jbd_soft *soft)
{
    const jbd_instance *me = soft->me;
    const size_t n = me->format.subcarriers;
    const double pooled =
        POOLED_BINS / (POOLED_BINS + (double)(soft->groups * me->format.group_blocks));
    const double *known = jbd_known_noise(me);
    if (!known)
        return false;
    /* Above this SNR, the square of the PSK's order, few decisions are wrong. */
    const double reliable = 1 << 2 * rs_modulation_bits(me->config->modulation);
    double mean = 0, mean_known = 0;
    for (size_t k = 0; k < n; k++) {
        if (me->config->detector != JBD_COHERENT && soft->power[k] < reliable * soft->noise[k])
            soft->noise[k] = fmax(soft->noise[k], noise_from_moments(soft, k));
        mean += soft->noise[k] / (double)n;
        mean_known += known[k] / (double)n;
    }
    for (size_t k = 0; k < n; k++) {
        const double measured = me->config->detector == JBD_COHERENT
                                    ? known[k] + mean - mean_known
                                    : pow(soft->noise[k], 1 - pooled) * pow(mean, pooled);
        soft->noise[k] = fmax(measured, known[k]) + LEAST_NOISE;
    }
    return true;
}

/* With a Gaussian partner of power S in a bin, noise N, and a reference of error e, a codeword x
 * has the log-likelihood 2 w Re(x^H match), where w = S / (N ((1 + e) S + e N)). */
static void find_weights(const jbd_soft *soft, double error, float *weights)
{
    const jbd_format *f = &soft->me->format;
    for (size_t k = 0; k < f->subcarriers; k++) {
        const double noise = soft->noise[k];
        /* Too little to measure is not none, and the ratios must keep the decisions' signs. */
        const double signal = fmax(soft->power[k] - noise, noise / 10);
        for (size_t i = k; i < f->group_size; i += f->subcarriers)
            weights[i] = (float)(signal / (noise * ((1 + error) * signal + error * noise)));
    }
}

void jbd_soft_deliver(const jbd_soft *soft)
{
    const jbd_instance *me = soft->me;
    const jbd_format *f = &me->format;
    float *weights = RS_ALLOC(me->node, float, f->group_size);
    float *ratios = RS_ALLOC(me->node, float, f->group_bits);
    if (!weights || !ratios || !estimate_noise(soft))
        return;
    for (size_t m = 0; m < soft->groups; m++) {
        if (m == 0 || soft->errors[m] != soft->errors[m - 1])
            find_weights(soft, soft->errors[m], weights);
        rs_demap(me->config->modulation, soft->matches + m * f->group_size, weights, f->group_size,
                 1, ratios);
        rs_deliver_soft(me->node, ratios, f->group_bits);
    }
}
