/* af and df, and the curves that they state, against models that share no code with them. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

enum { SYMBOLS = 16, CRC_BITS = 32 };

typedef struct setting {
    bool decodes, direct, best, fixed;
    int relays, bits; /* in a symbol */
    double snr_db, rate;
    double tilt_db; /* relay r hears r + 1 times this more, and is heard this much less */
    const char *fading;
} setting;

static void run(const setting *s, long frames)
{
    const char *relays = "", *nodes = "";
    for (int r = 0; r < s->relays; r++) {
        relays = format_text("%s 'R%d',", relays, r);
        nodes = format_text("%s node { 'R%d' } link { 'S', 'R%d', gain_db = %g } "
                            "link { 'R%d', 'D', gain_db = %g }",
                            nodes, r, r, (r + 1) * s->tilt_db, r, -s->tilt_db);
    }
    write_file(
        "s.lua",
        format_text("medium { kind = 'radio', sample_rate = 1e6, snr_db = %g } node { 'S' } "
                    "node { 'D' } links { fading = '%s' } %s group { scheme = '%s', "
                    "terminals = { 'S', 'D' }, relays = { %s }, direct = %s, "
                    "combining = '%s', modulation = '%s', block_length = %d, rate = %g, %s }",
                    s->snr_db, s->fading ? s->fading : "static", nodes, s->decodes ? "df" : "af",
                    relays, s->direct ? "true" : "false", s->best ? "best" : "mrc",
                    s->bits == 2 ? "qpsk" : "bpsk", SYMBOLS, s->rate,
                    s->fixed ? "gain = 'fixed'" : ""));
    run_ok("relaysim run s.lua -o t.db --force -j 1 --frames %ld", frames);
}

static double theory(const char *quantity)
{
    return query_number("t.db", "SELECT value FROM theory WHERE quantity = '%s'", quantity);
}

static double metric(const char *name)
{
    return query_number("t.db", "SELECT value FROM metrics WHERE metric = '%s'", name);
}

typedef struct mean {
    double count, sum, squares;
} mean;

static void add(mean *m, double value)
{
    *m = (mean){m->count + 1, m->sum + value, m->squares + value * value};
}

/* Within four standard errors of the mean, and of a measurement with this variance. */
static void assert_near(double value, double variance, mean m)
{
    const double expected = m.sum / m.count, spread = m.squares / m.count - expected * expected;
    ck_assert_double_eq_tol(value, expected,
                            4 * sqrt(variance + fmax(spread, 0) / m.count) + 1e-4 * expected);
}

/* One draw of the fades: the BER that it gives, and whether a code of the rate fails. */
static void draw(const setting *s, gsl_rng *rng, mean *ber, mean *outage)
{
    const double snr = pow(10, s->snr_db / 10), slots = s->best ? 2 : s->relays + 1;
    const double needed = pow(2, s->rate * slots) - 1;
    const double direct = !s->direct ? 0 : s->fading ? snr : gsl_ran_exponential(rng, snr);
    double checked = 0, coded = 0, highest = 0;
    for (int r = 0; r < s->relays; r++) {
        const double a = snr * pow(10, (r + 1) * s->tilt_db / 10),
                     b = snr / pow(10, s->tilt_db / 10);
        const double up = s->fading ? a : gsl_ran_exponential(rng, a);
        const double down = s->fading ? b : gsl_ran_exponential(rng, b);
        const double amplified = up * down / ((s->fixed ? a : up) + down + 1);
        const double passes =
            pow(gsl_cdf_ugaussian_P(sqrt(2 * up / s->bits)), SYMBOLS * s->bits + CRC_BITS);
        const double merit = s->decodes ? fmin(up, down) : amplified;
        if (s->best && merit < highest)
            continue;
        if (s->best)
            checked = coded = 0;
        highest = merit;
        checked += s->decodes ? down * (gsl_rng_uniform(rng) < passes) : amplified;
        coded += s->decodes ? down * (up >= needed) : amplified;
    }
    add(ber, gsl_cdf_ugaussian_Q(sqrt(2 * (direct + checked) / s->bits)));
    add(outage, direct + coded < needed);
}

static const setting settings[] = {
    {.relays = 0, .direct = true, .bits = 1, .snr_db = 8, .rate = 1},
    {.relays = 1, .bits = 2, .snr_db = 12, .rate = 1},
    {.relays = 2, .direct = true, .bits = 1, .snr_db = 4, .rate = 0.5, .tilt_db = 3},
    {.relays = 2, .fixed = true, .bits = 2, .snr_db = 9, .rate = 0.5, .tilt_db = -2},
    {.relays = 3, .best = true, .direct = true, .bits = 1, .snr_db = 3, .rate = 1, .tilt_db = 2},
    {.relays = 2, .best = true, .fixed = true, .bits = 1, .snr_db = 8, .rate = 1, .tilt_db = 2},
    {.relays = 2, .direct = true, .bits = 1, .snr_db = -1, .tilt_db = 2, .fading = "none"},
    {.decodes = true, .relays = 1, .bits = 1, .snr_db = 12, .rate = 1},
    {.decodes = true,
     .relays = 3,
     .direct = true,
     .bits = 2,
     .snr_db = 7,
     .rate = 0.6,
     .tilt_db = 2},
    {.decodes = true,
     .relays = 3,
     .best = true,
     .direct = true,
     .bits = 1,
     .snr_db = 5,
     .rate = 1,
     .tilt_db = 2},
    {.decodes = true, .relays = 2, .best = true, .bits = 2, .snr_db = 12, .rate = 1, .tilt_db = -2},
    {.decodes = true, .relays = 2, .bits = 1, .snr_db = 4, .tilt_db = 1, .fading = "none"},
};

TEST_EACH(results_and_curves_agree_with_drawn_fades, RS_COUNT(settings))
{
    enum { FRAMES = 40000, DRAWS = 150000 };
    const setting *s = &settings[_i];
    gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
    mean ber = {0}, outage = {0};
    for (int i = 0; i < DRAWS; i++)
        draw(s, rng, &ber, &outage);
    gsl_rng_free(rng);
    run(s, FRAMES);
    const double p = outage.sum / DRAWS;
    assert_near(theory("ber"), 0, ber);
    assert_near(query_number("t.db", "SELECT ber FROM error_rates"),
                (ber.squares + ber.sum / (SYMBOLS * s->bits)) / DRAWS / FRAMES, ber);
    if (s->fading)
        return;
    assert_near(theory("outage"), 0, outage);
    assert_near(metric("outage"), p * (1 - p) / FRAMES, outage);
}

/* With k of its relays decoding, df is maximal-ratio combining of k + 1 equal branches. */
TEST_EACH(df_outage_is_a_mixture_of_gamma_distributions, 4)
{
    const unsigned relays = (unsigned)_i + 1;
    run(&(setting){.decodes = true, .direct = true, .relays = _i + 1, .snr_db = 20, .rate = 0.7},
        1);
    const double needed = pow(2, 0.7 * (relays + 1)) - 1;
    double expected = 0;
    for (unsigned k = 0; k <= relays; k++)
        expected += gsl_ran_binomial_pdf(k, exp(-needed / 100), relays) *
                    gsl_cdf_gamma_P(needed, k + 1, 100);
    ck_assert_double_eq_tol(theory("outage"), expected, 1e-4 * expected);
}

/* At a high SNR g, the density of an af branch near 0 is 2 / g, and that of the direct link 1 / g.
 */
TEST_EACH(af_tends_to_its_asymptote, 4)
{
    const int n = _i + 1;
    run(&(setting){.direct = true, .relays = n, .snr_db = 60, .rate = 0.5}, 1);
    const double density = pow(2, n) / pow(1e6, n + 1) / tgamma(n + 2);
    const double outage = density * pow(pow(2, 0.5 * (n + 1)) - 1, n + 1);
    const double ber = density * tgamma(n + 1.5) / (2 * sqrt(M_PI));
    ck_assert_double_eq_tol(theory("outage"), outage, 1e-3 * outage);
    ck_assert_double_eq_tol(theory("ber"), ber, 1e-3 * ber);
}

TEST_EACH(diversity_is_one_more_than_the_relays, 12)
{
    setting s = {
        .decodes = _i & 1, .best = _i & 2, .relays = 1 + _i / 4, .direct = true, .rate = 1};
    s.snr_db = 50;
    run(&s, 1);
    const double ber = theory("ber"), outage = theory("outage");
    s.snr_db = 60;
    run(&s, 1);
    ck_assert_double_eq_tol(log10(ber / theory("ber")), s.relays + 1, 0.02);
    ck_assert_double_eq_tol(log10(outage / theory("outage")), s.relays + 1, 0.02);
}

/* Over two hops, df carries what the weaker one does: its SNR is exponential, of half the mean. */
TEST(capacity_of_two_hops_is_that_of_the_weaker)
{
    enum { FRAMES = 20000, STEPS = 100000 };
    run(&(setting){.decodes = true, .relays = 1, .snr_db = 10, .rate = 1}, FRAMES);
    mean capacity = {0};
    for (int i = 0; i < STEPS; i++)
        add(&capacity, log2(1 + gsl_cdf_exponential_Pinv((i + 0.5) / STEPS, 5)) / 2);
    assert_near(metric("capacity"),
                (capacity.squares / STEPS - pow(capacity.sum / STEPS, 2)) / FRAMES, capacity);
}
