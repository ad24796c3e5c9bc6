/* Both equations have the form S(v) W(v) = 1, with
 *
 *     S(v) = sum_{n = 0..degree} (ratio v)^n
 *     W(v) = (sum v + sqrt(difference^2 v^2 + 4 coupling v)) / 2
 *
 * For the ring, W is the value of 1/S that makes X_1 X_2 = v; for the loop it is v itself. S W
 * rises, and is convex both in u = sqrt(v) and on logarithmic axes, so Newton's steps of either
 * kind approach the root from above without passing it. */
#include "plugins/dlcstc/gains.h"

#include <assert.h>
#include <math.h>

enum { MOST_STEPS = 100 };

/* A step squares the relative error, so one this small leaves only rounding. */
static const double LAST_STEP = 1e-9;

typedef struct equation {
    double ratio, sum, difference, coupling;
    int degree;
} equation;

static double radical(const equation *e, double v)
{
    return sqrt(v * (e->difference * e->difference * v + 4 * e->coupling));
}

/* `v` is the root of W(v) = 1, which is above ours. */
static double solve(const equation *e, double v)
{
    if (e->degree > 0 && e->ratio * v > 1) /* a second bound, under which S cannot overflow */
        v = fmin(v, pow(e->ratio, 1.0 / e->degree - 1));
    for (int i = 0; i < MOST_STEPS; i++) {
        const double x = e->ratio * v, root = radical(e, v);
        double series = 1, series_slope = 0; /* slopes are by log v */
        for (int n = 0; n < e->degree; n++) {
            series_slope = (series_slope + series) * x;
            series = series * x + 1;
        }
        const double w = (e->sum * v + root) / 2, value = series * w;
        /* The slope of S W times `root`, which saves a division. */
        const double slope = (series_slope * w + value) * root - series * e->coupling * v;
        if (value > 2) {
            v *= pow(value, -value * root / slope);
            continue;
        }
        const double step = (value - 1) * root / (2 * slope);
        v *= (1 - step) * (1 - step);
        if (step < LAST_STEP)
            break;
    }
    return v;
}

void dlc_ring_gains(const double crosstalk[2], int rounds, double beta[2])
{
    assert(rounds >= 0);
    const int weaker = crosstalk[1] < crosstalk[0];
    const equation e = {.ratio = crosstalk[0] * crosstalk[1],
                        .sum = crosstalk[0] + crosstalk[1],
                        .difference = fabs(crosstalk[0] - crosstalk[1]),
                        .coupling = 1,
                        .degree = rounds};
    const double v = solve(&e, 2 / (e.sum + 1 + sqrt(e.difference * e.difference + 2 * e.sum + 1)));
    const double larger = (e.difference * v + radical(&e, v)) / 2;
    beta[weaker] = sqrt(larger);
    beta[!weaker] = sqrt(v / larger);
}

double dlc_loop_gain(double loop, int length)
{
    assert(length >= 1);
    const equation e = {.ratio = loop, .sum = 1, .difference = 1, .degree = length - 1};
    return sqrt(solve(&e, 1));
}
