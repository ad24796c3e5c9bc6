#include "bounds.h"

#include <relaysim/random.h>

#include <assert.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_sf_expint.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_SLOTS = 2 * ANC_MAX_BEM_BLOCKS, MAX_RANK = ANC_RELAYS * ANC_MAX_BEM_TERMS };

static int slot_count(const anc_pair *pair)
{
    return pair->config->blocks + abs(pair->block_delay);
}

/* The difference between the two sequences that a relay brings to a slot. */
static double difference(const anc_pair *pair, int relay, int slot)
{
    const int first_block = pair->block_delay < 0 ? pair->block_delay : 0;
    return anc_pep_difference(pair->config, first_block + slot - relay * pair->block_delay);
}

double anc_static_bound(const anc_pair *pair)
{
    double energy = 0, overlap = 0;
    for (int slot = 0; slot < slot_count(pair); slot++) {
        energy += pow(difference(pair, 0, slot), 2);
        overlap += difference(pair, 0, slot) * difference(pair, 1, slot);
    }
    const double ratio = sqrt(energy * energy - overlap * overlap) / pair->noise;
    return 8 * pow(log1p(ratio / 4) / ratio, 2);
}

double anc_block_bound(const anc_pair *pair)
{
    const double v = pair->noise;
    if (!(v > 0) || v > 1e6) /* GSL would abort; 1 - one would be lost to rounding */
        return NAN;
    const double one = v * gsl_sf_expint_E1_scaled(v), factor[] = {1, one, v * (1 - one)};
    double bound = 0.5;
    for (int slot = 0; slot < slot_count(pair); slot++)
        bound *= factor[(difference(pair, 0, slot) != 0) + (difference(pair, 1, slot) != 0)];
    return bound;
}

/* The slots in which the sequences differ, with the basis functions there. */
typedef struct expansion {
    int slots, terms;
    double difference[MAX_SLOTS][ANC_RELAYS];
    rs_complex basis[MAX_SLOTS][ANC_MAX_BEM_TERMS];
} expansion;

static expansion expand(const anc_pair *pair, int terms)
{
    assert(terms >= 1 && terms <= ANC_MAX_BEM_TERMS && slot_count(pair) <= MAX_SLOTS);
    expansion e = {.terms = terms};
    for (int slot = 0; slot < slot_count(pair); slot++) {
        if (difference(pair, 0, slot) == 0 && difference(pair, 1, slot) == 0)
            continue;
        for (int r = 0; r < ANC_RELAYS; r++)
            e.difference[e.slots][r] = difference(pair, r, slot);
        for (int p = 0; p < terms; p++) {
            const double turns = (p - (terms - 1) / 2.0) * slot / pair->config->blocks;
            e.basis[e.slots][p] = cexp(CMPLX(0, 2 * RS_PI * turns)) / sqrt(terms);
        }
        e.slots++;
    }
    return e;
}

/* Of a positive definite matrix, of which the lower triangle is read and lost. */
static double determinant(rs_complex a[MAX_RANK][MAX_RANK], int size)
{
    double product = 1;
    for (int k = 0; k < size; k++) {
        const double pivot = creal(a[k][k]);
        product *= pivot;
        for (int i = k + 1; i < size; i++)
            for (int j = k + 1; j <= i; j++)
                a[i][j] -= a[i][k] * conj(a[j][k]) / pivot;
    }
    return product;
}

/* The Chernoff bound for given uplink coefficients [relay][term], averaged over the downlinks. */
static double bound_given_uplinks(const expansion *e, double noise, const rs_complex *uplinks)
{
    const int rank = ANC_RELAYS * e->terms;
    rs_complex gram[MAX_RANK][MAX_RANK] = {{0}}, row[MAX_RANK];
    for (int slot = 0; slot < e->slots; slot++) {
        for (int r = 0; r < ANC_RELAYS; r++) {
            rs_complex gain = 0;
            for (int p = 0; p < e->terms; p++)
                gain += e->basis[slot][p] * uplinks[r * e->terms + p];
            for (int p = 0; p < e->terms; p++)
                row[r * e->terms + p] = e->difference[slot][r] * gain * e->basis[slot][p];
        }
        for (int i = 0; i < rank; i++)
            for (int j = 0; j <= i; j++)
                gram[i][j] += row[i] * conj(row[j]) / (4 * noise);
    }
    for (int i = 0; i < rank; i++)
        gram[i][i] += 1;
    return 0.5 / determinant(gram, rank);
}

/* Deep fades decide the mean, so each uplink is drawn at one of several levels, 6 dB apart. Returns
 * the weight that makes up for that. */
static double draw_uplink(rs_stream *stream, int terms, rs_complex *coefficients)
{
    enum { LEVELS = 4 };
    const double deviation = ldexp(sqrt(0.5), -(int)(rs_stream_bits(stream) % LEVELS));
    double energy = 0, density = 0;
    for (int p = 0; p < terms; p++) {
        const double re = deviation * rs_stream_gaussian(stream);
        const double im = deviation * rs_stream_gaussian(stream);
        coefficients[p] = CMPLX(re, im);
        energy += re * re + im * im;
    }
    for (int level = 0; level < LEVELS; level++)
        density += ldexp(exp(energy * (1 - ldexp(1, 2 * level))), 2 * level * terms) / LEVELS;
    return 1 / density;
}

double anc_bem_bound(const anc_pair *pair, int terms)
{
    enum { DRAWS = 1 << 16 };
    const expansion e = expand(pair, terms);
    rs_stream stream = rs_stream_make(0, 0, "anc", "Chernoff bound");
    double sum = 0, sum_of_squares = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        rs_complex uplinks[MAX_RANK];
        double value = draw_uplink(&stream, terms, uplinks);
        value *= draw_uplink(&stream, terms, uplinks + terms);
        value *= bound_given_uplinks(&e, pair->noise, uplinks);
        sum += value;
        sum_of_squares += value * value;
    }
    return sqrt(sum_of_squares - sum * sum / DRAWS) <= 0.1 * sum ? sum / DRAWS : NAN;
}

/* The strength, along an eigenvector, of one relay's downlink term p, for a tap of unit power. */
static double strength(const expansion *e, const gsl_vector *direction, int relay, int p)
{
    double total = 0;
    for (int q = 0; q < e->terms; q++) {
        rs_complex sum = 0;
        for (int m = 0; m < e->slots; m++)
            sum += gsl_vector_get(direction, (size_t)m) * e->difference[m][relay] * e->basis[m][p] *
                   e->basis[m][q];
        total += creal(sum * conj(sum));
    }
    return total;
}

/* One factor of (20), as an integral over t that has none of the partial fractions' special cases.
 * The integrand is smooth in log t and vanishes at both ends, so the plain sum converges fast. */
static double eigenvector_factor(const expansion *e, const gsl_vector *direction, double noise,
                                 const rs_link_info *const downlinks[ANC_RELAYS])
{
    enum { STEPS = 256 };
    const double step = 0.25, last_log_t = 4;
    double integrand[STEPS], t[STEPS], sum = 0;
    for (int i = 0; i < STEPS; i++) {
        t[i] = exp(last_log_t - i * step);
        integrand[i] = t[i] * exp(-t[i]);
    }
    for (int r = 0; r < ANC_RELAYS; r++) {
        for (int p = 0; p < e->terms; p++) {
            const double c = strength(e, direction, r, p) / (4 * noise * downlinks[r]->mean_gain);
            for (int tap = 0; tap < downlinks[r]->tap_count; tap++)
                for (int i = 0; i < STEPS; i++)
                    integrand[i] /= 1 + t[i] * c * downlinks[r]->powers[tap];
        }
    }
    for (int i = 0; i < STEPS; i++)
        sum += step * integrand[i];
    return sum;
}

/* The mean of (H d)_m conj((H d)_n), which is real as the basis is symmetric. */
static double covariance(const expansion *e, int m, int n)
{
    rs_complex correlation = 0;
    for (int p = 0; p < e->terms; p++)
        correlation += e->basis[m][p] * conj(e->basis[n][p]);
    return creal(correlation * correlation) *
           (e->difference[m][0] * e->difference[n][0] + e->difference[m][1] * e->difference[n][1]);
}

double anc_bem_approximation(const anc_pair *pair, int terms,
                             const rs_link_info *const downlinks[ANC_RELAYS])
{
    const expansion e = expand(pair, terms);
    const size_t size = (size_t)e.slots;
    if (size == 0) /* GSL would abort */
        return NAN;
    double cells[MAX_SLOTS * MAX_SLOTS], columns[MAX_SLOTS * MAX_SLOTS], values[MAX_SLOTS];
    for (int m = 0; m < e.slots; m++)
        for (int n = 0; n < e.slots; n++)
            cells[m * e.slots + n] = covariance(&e, m, n);
    gsl_matrix_view matrix = gsl_matrix_view_array(cells, size, size);
    gsl_matrix_view eigenvectors = gsl_matrix_view_array(columns, size, size);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, size);
    double work[4][MAX_SLOTS]; /* GSL's own allocator aborts when memory runs out */
    gsl_eigen_symmv_workspace workspace = {size, work[0], work[1], work[2], work[3]};
    gsl_eigen_symmv(&matrix.matrix, &eigenvalues.vector, &eigenvectors.matrix, &workspace);

    /* An eigenvector of eigenvalue 0 has no strength, and so a factor of 1. */
    double product = 0.5;
    for (size_t i = 0; i < size; i++) {
        const gsl_vector_view direction = gsl_matrix_column(&eigenvectors.matrix, i);
        product *= eigenvector_factor(&e, &direction.vector, pair->noise, downlinks);
    }
    return product;
}
