/* Error rates and outage over single taps that are all Rayleigh or all steady.
 *
 * The destination's SNR is a sum of independent branches: the direct link, and each relay or the
 * best. So its Laplace transform M(s) = E exp(-s SNR) is their product, which Craig's form of Q
 * turns into a BER, and its distribution is their convolution, which gives the outage. */
#include <gsl/gsl_math.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>

#include "plugins/cooperative/cooperative.h"

enum {
    NODES = 320,  /* of an integral over an SNR, by the trapezoidal rule in its logarithm */
    ANGLES = 128, /* of Craig's integral */
    CELLS = 512,  /* of a convolution */
};

#define LOG_STEP 0.125
#define LOWEST_SNR 1e-12 /* the nodes reach 2e5, where no constellation errs */
#define CUT 1e-6         /* a hop with a lower mean SNR carries nothing */

typedef struct model {
    const coop_config *config;
    bool steady, constant;
    int relays;                                                 /* that are not cut off */
    double direct, first[RS_MAX_RELAYS], second[RS_MAX_RELAYS]; /* mean SNRs */
    double neighbours, distance; /* BER = neighbours Q(sqrt(2 distance SNR)) */
} model;

static double node_at(int n)
{
    return LOWEST_SNR * exp(n * LOG_STEP);
}

static double exponential_cdf(double x, double mean)
{
    return mean > 0 ? -expm1(-x / mean) : 1;
}

/* The chance that a df relay gets a bit of its block wrong at this SNR. */
static double block_error(const model *m, double snr)
{
    const coop_config *c = m->config;
    const double bits = c->block_length * rs_modulation_bits(c->modulation) + c->crc_bits;
    return -expm1(bits * log1p(-m->neighbours * erfc(sqrt(m->distance * snr)) / 2));
}

/* The same, for an SNR of `least` plus an exponential one of this mean. */
static double mean_block_error(const model *m, double least, double mean)
{
    double sum = 0;
    for (int n = 0; n < NODES; n++) {
        const double x = node_at(n);
        sum += block_error(m, least + x) * exp(-x / mean) * x / mean * LOG_STEP;
    }
    return sum;
}

/* Of the SNR through an af relay: g1 g2 / (g1 + g2 + 1), or g1 g2 / (mean g1 + g2 + 1) with a fixed
 * gain. Both are 1 - exp(-decay) z K1(z). */
static double amplified_cdf(const model *m, int r, double x)
{
    const double a = m->first[r], b = m->second[r];
    const bool fixed = m->config->gain == COOP_FIXED;
    const double z = 2 * sqrt(x * ((fixed ? a : x) + 1) / (a * b));
    const double decay = x / a + (fixed ? 0 : x / b);
    if (z == 0 || z > 100)
        return z > 0;
    const double lack = z < 1e-3 ? -z * z / 2 * (log(z / 2) + M_EULER - 0.5)
                                 : 1 - z * exp(-z) * gsl_sf_bessel_K1_scaled(z);
    return lack - (1 - lack) * expm1(-decay);
}

static int branches(const model *m)
{
    return m->config->combining == COOP_BEST ? m->relays > 0 : m->relays;
}

/* Of a branch's SNR. `failure` is the chance that a df relay is silent. Not for df's best relay. */
static double branch_cdf(const model *m, int branch, double failure, double x)
{
    if (coop_decodes(m->config))
        return failure + (1 - failure) * exponential_cdf(x, m->second[branch]);
    if (m->config->combining == COOP_MRC)
        return amplified_cdf(m, branch, x);
    double product = 1;
    for (int r = 0; r < m->relays; r++)
        product *= amplified_cdf(m, r, x);
    return product;
}

/* Under df's best relay, the density of "r is chosen, and its weaker hop has the SNR x" is this
 * times 1 / first[r] for the first hop and 1 / second[r] for the second. The stronger hop then has
 * x plus an exponential SNR of its own mean. */
static double chosen_at(const model *m, int r, double x)
{
    double product = 1;
    for (int q = 0; q < m->relays; q++) {
        const double decay = x / m->first[q] + x / m->second[q];
        product *= q == r ? exp(-decay) : -expm1(-decay);
    }
    return product;
}

/* These three multiply transform[angle] by the relays' M(s[angle]). */

static void transform_best_decoded(const model *m, const double *s, double *transform)
{
    double sum[ANGLES] = {0};
    for (int r = 0; r < m->relays; r++)
        for (int n = 0; n < NODES; n++) {
            const double x = node_at(n), a = m->first[r], b = m->second[r];
            const double weight = chosen_at(m, r, x) * x * LOG_STEP;
            const double fails_at = block_error(m, x), fails_above = mean_block_error(m, x, a);
            for (int k = 0; k < ANGLES; k++)
                sum[k] += weight * (fails_at / a + fails_above / b +
                                    exp(-s[k] * x) * ((1 - fails_at) / a / (1 + s[k] * b) +
                                                      (1 - fails_above) / b));
        }
    for (int k = 0; k < ANGLES; k++)
        transform[k] *= sum[k];
}

/* M(s) is the integral of s exp(-s x) cdf(x). */
static void transform_fading(const model *m, const double *s, double *transform)
{
    for (int branch = 0; branch < branches(m); branch++) {
        const double failure =
            coop_decodes(m->config) ? mean_block_error(m, 0, m->first[branch]) : 0;
        double sum[ANGLES] = {0};
        for (int n = 0; n < NODES; n++) {
            const double x = node_at(n), weight = branch_cdf(m, branch, failure, x) * x * LOG_STEP;
            for (int k = 0; k < ANGLES; k++)
                sum[k] += weight * s[k] * exp(-s[k] * x);
        }
        for (int k = 0; k < ANGLES; k++)
            transform[k] *= sum[k];
    }
}

static double steady_merit(const model *m, int r)
{
    const double a = m->first[r], b = m->second[r];
    return coop_decodes(m->config) ? fmin(a, b) : a * b / (a + b + 1);
}

static void transform_steady(const model *m, const double *s, double *transform)
{
    const bool decodes = coop_decodes(m->config);
    int best = 0;
    for (int r = 1; r < m->relays; r++)
        best = steady_merit(m, r) > steady_merit(m, best) ? r : best;
    for (int branch = 0; branch < branches(m); branch++) {
        const int r = m->config->combining == COOP_BEST ? best : branch;
        const double failure = decodes ? block_error(m, m->first[r]) : 0;
        const double snr = decodes ? m->second[r] : steady_merit(m, r);
        for (int k = 0; k < ANGLES; k++)
            transform[k] *= failure + (1 - failure) * exp(-s[k] * snr);
    }
}

static bool selects_decoder(const model *m)
{
    return coop_decodes(m->config) && m->config->combining == COOP_BEST && m->relays > 0;
}

static double bit_error_rate(const model *m)
{
    double s[ANGLES], transform[ANGLES], sum = 0;
    for (int k = 0; k < ANGLES; k++) {
        s[k] = m->distance / pow(sin((k + 0.5) * RS_PI / 2 / ANGLES), 2);
        transform[k] = m->steady ? exp(-s[k] * m->direct) : 1 / (1 + s[k] * m->direct);
    }
    if (m->steady)
        transform_steady(m, s, transform);
    else if (selects_decoder(m))
        transform_best_decoded(m, s, transform);
    else
        transform_fading(m, s, transform);
    for (int k = 0; k < ANGLES; k++)
        sum += transform[k];
    return m->neighbours * sum / (2 * ANGLES);
}

/* An outage needs a weaker hop below the threshold. The nodes crowd towards both ends of that. */
static double outage_best_decoded(const model *m, double threshold)
{
    const double alone = exponential_cdf(threshold, m->direct);
    double sum = 0;
    for (int r = 0; r < m->relays; r++)
        for (int n = -2 * NODES; n < NODES; n++) {
            const double x = threshold / (1 + exp(-n * LOG_STEP));
            const double rest = threshold / (1 + exp(n * LOG_STEP));
            const double fails = exponential_cdf(rest, m->first[r]);
            const double helped = fails * alone + (1 - fails) * exponential_cdf(rest, m->direct);
            sum += chosen_at(m, r, x) * (alone / m->first[r] + helped / m->second[r]) * x * rest /
                   threshold * LOG_STEP;
        }
    return sum;
}

/* Convolves the branches' distributions on a grid below the threshold, by the trapezoidal rule. */
static double outage(const model *m, double threshold)
{
    if (selects_decoder(m))
        return outage_best_decoded(m, threshold);
    double sum[CELLS + 1], cdf[CELLS + 1]; /* distributions at k threshold / CELLS */
    for (int k = 0; k <= CELLS; k++)
        sum[k] = exponential_cdf(threshold * k / CELLS, m->direct);
    for (int branch = 0; branch < branches(m); branch++) {
        const double failure = exponential_cdf(threshold, m->first[branch]);
        for (int k = 0; k <= CELLS; k++)
            cdf[k] = branch_cdf(m, branch, failure, threshold * k / CELLS);
        for (int k = CELLS; k >= 0; k--) {
            double total = cdf[0] * sum[k];
            for (int j = 1; j <= k; j++)
                total += (cdf[j] - cdf[j - 1]) * (sum[k - j] + sum[k - j + 1]) / 2;
            sum[k] = total;
        }
    }
    return sum[CELLS];
}

/* Counts the link as steady or as Rayleigh, and returns its mean SNR; NaN if it is neither. */
static double mean_snr(const rs_group_info *group, const rs_plan *plan, int from, int to, model *m,
                       bool *fades)
{
    const rs_link_info *link = rs_plan_link(plan, from, to);
    if (link->mean_gain == 0)
        return 0;
    m->steady |= link->fading == RS_FADING_NONE;
    *fades |= link->fading != RS_FADING_NONE;
    m->constant &= link->constant || link->fading == RS_FADING_NONE;
    const bool fits = link->tap_count == 1 && group->noise[to] > 0 &&
                      (link->fading == RS_FADING_NONE || link->k_factor == 0);
    return fits ? group->power[from] * link->mean_gain / group->noise[to] : NAN;
}

static bool describe(const rs_group_info *group, const rs_plan *plan, model *m)
{
    const coop_config *c = group->config;
    *m = (model){.config = c, .constant = true};
    bool fades = false;
    m->direct = c->direct ? mean_snr(group, plan, RS_A, RS_B, m, &fades) : 0;
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        const double a = m->first[m->relays] = mean_snr(group, plan, RS_A, relay, m, &fades);
        const double b = m->second[m->relays] = mean_snr(group, plan, relay, RS_B, m, &fades);
        if (isnan(a + b))
            return false;
        m->relays += a > CUT && b > CUT;
    }
    /* Nearest neighbours under Gray labels, which is exact for BPSK and QPSK. */
    const int bits = rs_modulation_bits(c->modulation);
    const double wide = 1 << (bits + 1) / 2, high = 1 << bits / 2;
    const bool psk = c->modulation <= RS_64PSK;
    m->neighbours = psk ? fmin(1, 2.0 / bits) : (4 - 2 / wide - 2 / high) / bits;
    m->distance = psk ? pow(sin(RS_PI / (wide * high)), 2) : 3 / (wide * wide + high * high - 2);
    return !isnan(m->direct) && !(m->steady && fades);
}

/* Of incremental relaying, whose frame runs to its end only if the direct block has an error. */
static double bits_per_sample(const rs_group_info *group, const rs_plan *plan, const model *m)
{
    const int64_t decided = plan->sends[RS_A].end + rs_plan_link(plan, RS_A, RS_B)->main_delay;
    double brief = (double)coop_answered_at(plan, RS_A);
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        if (plan->listens[relay].start < decided)
            brief = fmax(brief, (double)plan->listens[relay].end);
    const double fails = m->steady || m->direct < CUT ? block_error(m, m->direct)
                                                      : mean_block_error(m, 0, m->direct);
    return (double)plan->bits[RS_A] / (fails * (double)plan->duration + (1 - fails) * brief);
}

void coop_theory(const rs_group_info *group, const rs_plan *plan, rs_theory *theory)
{
    const coop_config *c = group->config;
    model m;
    if (!describe(group, plan, &m))
        return;
    const char *channel = m.steady ? "white noise" : "Rayleigh fading";
    if (!m.steady && c->rate > 0)
        rs_theory_add(theory, RS_B, "outage", RS_THEORY_EXACT, channel,
                      outage(&m, exp2(c->rate * coop_slots(group)) - 1));
    /* A check or a choice holds for a whole block, so the gains must too. */
    const bool checks = coop_decodes(c) && m.relays > 0;
    if (!m.constant && (checks || (c->combining == COOP_BEST && m.relays > 1)))
        return;
    if (c->incremental) {
        if (m.constant)
            rs_theory_add(theory, RS_B, "bits_per_sample",
                          rs_modulation_bits(c->modulation) > 2 ? RS_THEORY_APPROXIMATION
                                                                : RS_THEORY_EXACT,
                          channel, bits_per_sample(group, plan, &m));
        return;
    }
    const rs_theory_kind kind = rs_modulation_bits(c->modulation) > 2 ? RS_THEORY_APPROXIMATION
                                : checks                              ? RS_THEORY_LOWER_BOUND
                                                                      : RS_THEORY_EXACT;
    rs_theory_add(theory, RS_B, "ber", kind, checks ? "ideal check and signalling" : channel,
                  bit_error_rate(&m));
}
