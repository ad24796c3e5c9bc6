/* The interval of an error rate follows Fay and Feuer, "Confidence intervals for directly
 * standardized rates: a method based on the gamma distribution", Statistics in Medicine: the count
 * is taken as a gamma variable, and the upper limit allows for one more bad frame than was seen. */
#include "core/statistics.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stddef.h>

static const double tail = 0.025;

rs_ratio rs_ratio_of_one(double n, double e)
{
    return (rs_ratio){
        .units = 1, .n = n, .e = e, .nn = n * n, .ne = n * e, .ee = e * e, .worst = e};
}

void rs_ratio_add(rs_ratio *sum, const rs_ratio *more)
{
    sum->units += more->units;
    sum->n += more->n;
    sum->e += more->e;
    sum->nn += more->nn;
    sum->ne += more->ne;
    sum->ee += more->ee;
    sum->worst = fmax(sum->worst, more->worst);
}

/* Of the sum of e, given the sum of n: the ratio estimator's, from the residuals e - r n. */
static double sum_variance(const rs_ratio *ratio)
{
    if (ratio->units < 2)
        return NAN;
    const double r = ratio->e / ratio->n;
    const double squares = ratio->ee - 2 * r * ratio->ne + r * r * ratio->nn;
    return fmax(squares, 0) * ratio->units / (ratio->units - 1);
}

/* GSL aborts where its search fails, so it gets only what the tests have tried: whole numbers up to
 * 10^4, beyond which the factor changes by 1e-4. */
static double student_factor(const rs_ratio *ratio)
{
    return ratio->units >= 2 ? gsl_cdf_tdist_Qinv(tail, fmin(floor(ratio->units) - 1, 1e4)) : NAN;
}

rs_estimate rs_estimate_mean(const rs_ratio *ratio)
{
    if (!(ratio->n > 0))
        return (rs_estimate){NAN, NAN, NAN, NAN};
    const double value = ratio->e / ratio->n, error = sqrt(sum_variance(ratio)) / ratio->n;
    const double half_width = student_factor(ratio) * error;
    return (rs_estimate){value, error, value - half_width, value + half_width};
}

/* The variance, enlarged for being itself an estimate, as Student's t enlarges the normal. */
static double cautious_variance(const rs_ratio *ratio)
{
    const double factor = student_factor(ratio) / gsl_cdf_ugaussian_Qinv(tail);
    return sum_variance(ratio) * factor * factor;
}

/* P(X < x) at unit scale, by its power series (Abramowitz and Stegun, 6.5.29). */
static double gamma_distribution(double shape, double x)
{
    double term = 1, sum = 1;
    for (int n = 1; term > 1e-12 * sum; n++) {
        term *= x / (shape + n);
        sum += term;
    }
    return sum * exp(shape * log(x) - x) / tgamma(shape + 1);
}

/* By bisection of the logarithm, since GSL's own search fails for some shapes, and aborts. */
static double gamma_quantile(double p, double mean, double variance)
{
    if (!(mean > 0 && variance > 0))
        return mean;
    /* Below this shape, more variance would bring the upper quantile back down. */
    const double shape = fmax(mean * mean / variance, 0.04);
    if (shape >= 50) /* Wilson and Hilferty's cube is good to 1e-4 */
        return mean * pow(1 - 1 / (9 * shape) + gsl_cdf_ugaussian_Pinv(p) / (3 * sqrt(shape)), 3);
    double below = 1e-50, above = 100;
    while (above > below * (1 + 1e-9)) {
        const double middle = sqrt(below * above);
        if (gamma_distribution(shape, middle) < p)
            below = middle;
        else
            above = middle;
    }
    return mean * above / shape;
}

double rs_independent_draws(double units, double replications, double memory)
{
    return memory > 0 ? fmin(units, replications / fmin(memory, 1)) : units;
}

double rs_unseen_share(double draws)
{
    return 1 - pow(tail, 1 / draws);
}

/* By how much one more bad frame could exceed the mean. In slow fading, the errors of the frames
 * that have any are spread about evenly on a logarithmic scale, so the worst of k such frames is
 * often far from the worst there is. The top of an even spread lies within tail^(-1/k) times the
 * largest of k draws. Where few frames are clean, little of the spread can be hidden. Frames that
 * share a fade count as one draw, and go bad together. */
static double unseen_excess(const rs_error_counts *counts)
{
    const rs_ratio *frames = counts->frames;
    /* Blocks are lost throughout a fade, but bits only in its depths. */
    const double memory = counts->ceiling < 1 ? counts->memory / 2 : counts->memory;
    const double draws =
        counts->replications
            ? rs_independent_draws(frames->units, counts->replications->units, memory)
            : frames->units;
    const double together = frames->units / draws, k = counts->error_frames / together;
    const double lost = counts->ceiling * frames->n / frames->units;
    const double clean_share = (draws - k + 2) / (draws + 2);
    const double top = k > 0 ? pow(frames->worst + 1, pow(tail, -clean_share / k)) - 1 : lost;
    return together * (fmax(fmin(top, lost), fmax(frames->worst, 1)) - frames->e / frames->units);
}

/* The limits are quantiles of gamma variables with the count's mean and variance; for the upper
 * one, both grow by the bad frame that may have gone unseen. */
static rs_estimate gamma_interval(const rs_error_counts *counts)
{
    const rs_ratio *frames = counts->frames, *replications = counts->replications;
    rs_estimate estimate = rs_estimate_mean(replications ? replications : frames);
    double variance = cautious_variance(frames), excess = unseen_excess(counts);
    if (replications) {
        variance = fmax(variance, cautious_variance(replications));
        excess = fmax(excess, replications->worst - replications->e / replications->units);
    }
    /* Frames that agree by chance say no more than independent errors would. */
    variance = fmax(variance, frames->e * (1 - estimate.value));
    estimate.low = gamma_quantile(tail, frames->e, variance) / frames->n;
    estimate.high = fmin(
        gamma_quantile(1 - tail, frames->e + excess, variance + excess * excess) / frames->n, 1);
    return estimate;
}

/* Counts the successes instead. The best unit is not known, so it is taken to have had all. */
static rs_ratio complement(const rs_ratio *r)
{
    const double e = r->n - r->e;
    return (rs_ratio){.units = r->units,
                      .n = r->n,
                      .e = e,
                      .nn = r->nn,
                      .ne = r->nn - r->ne,
                      .ee = r->nn - 2 * r->ne + r->ee,
                      .worst = fmin(e, r->n / r->units)};
}

/* Near a rate of 1 it is the successes that are few. */
static rs_estimate mirrored_interval(const rs_error_counts *counts)
{
    const rs_ratio frames = complement(counts->frames);
    rs_ratio replications = complement(counts->replications ? counts->replications : &frames);
    replications.worst = 0;
    const rs_estimate good = gamma_interval(
        &(rs_error_counts){.frames = &frames,
                           .replications = counts->replications ? &replications : NULL,
                           .ceiling = 1,
                           .memory = counts->memory});
    return (rs_estimate){counts->frames->e / frames.n, good.standard_error, 1 - good.high,
                         1 - good.low};
}

rs_estimate rs_estimate_error_rate(const rs_error_counts *counts)
{
    assert(counts->ceiling == 0.5 || counts->ceiling == 1);
    const rs_ratio *frames = counts->frames;
    if (!(frames->n > 0))
        return rs_estimate_mean(frames);
    const double value = frames->e / frames->n;
    if (counts->memory > 0 && !counts->replications)
        return (rs_estimate){value, NAN, NAN, NAN};
    if (frames->units < 2)
        return (rs_estimate){value, NAN, 0, 1};
    return counts->ceiling == 1 && value > 0.5 ? mirrored_interval(counts) : gamma_interval(counts);
}

/* Frames with events are taken to have had equally many, which is so with one trial in a frame. */
rs_estimate rs_estimate_probability(const rs_ratio *frames, const rs_ratio *replications,
                                    double memory)
{
    rs_ratio counts = *frames;
    counts.worst = frames->e > 0 ? frames->ee / frames->e : 0;
    const double with_events = frames->e > 0 ? frames->e / counts.worst : 0;
    return rs_estimate_error_rate(&(rs_error_counts){.frames = &counts,
                                                     .replications = replications,
                                                     .error_frames = with_events,
                                                     .ceiling = 1,
                                                     .memory = memory});
}

double rs_decibels(double ratio)
{
    return ratio > 0 ? 10 * log10(ratio) : NAN;
}

rs_estimate rs_estimate_in_db(rs_estimate power_ratio)
{
    return (rs_estimate){rs_decibels(power_ratio.value),
                         10 / M_LN10 * power_ratio.standard_error / power_ratio.value,
                         rs_decibels(power_ratio.low), rs_decibels(power_ratio.high)};
}
