/* Estimates of the echo. Each starts from U[m] = D(S[m])^H Y[m] / T, with the terminal's own S: the
 * echo's vector, plus noise, plus a term from the partner that has constant norm and zero mean. */
#include "codeword.h"
#include "gains.h"

#include <relaysim/solve.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

enum { MAX_DIMENSIONS = 2 * RS_MAX_CODE_SIZE };

/* Relative to the scatter of the points. It settles the directions that they do not span. */
#define FIT_RIDGE 1e-3

static void derotate(const jbd_instance *me, size_t m, rs_sample *point)
{
    const jbd_format *f = &me->format;
    jbd_adjoint(f, me->own + m * f->group_size, me->spectra + m * f->group_size,
                1 / (float)f->group_blocks, NULL, point);
}

/* (17): the mean of U. */
static void find_centroid(const jbd_instance *me, rs_sample *echo)
{
    const jbd_format *f = &me->format;
    const float weight = 1 / (float)(f->groups * f->group_blocks);
    for (size_t m = 0; m < f->groups; m++)
        jbd_adjoint(f, me->own + m * f->group_size, me->spectra + m * f->group_size, weight,
                    m > 0 ? echo : NULL, echo);
}

/* The two sums of (5) and (8), as [subcarrier][real or imaginary part]. */
RS_VECTOR_LOOP(add_moments,
               (const float *point, const float *before, size_t count, float *restrict squares,
                float *restrict steps),
               (point, before, count, squares, steps))
{
    for (size_t i = 0; i < count; i++) {
        squares[i] += point[i] * point[i];
        steps[i] += (point[i] - before[i]) * (point[i] - before[i]);
    }
}

/* (5) and (8): the echo cancels from U[m] - U[m - 1], whose power is twice that of all the rest. */
static bool find_magnitude(const jbd_instance *me, rs_sample *echo)
{
    const size_t n = me->format.subcarriers, blocks = me->format.groups;
    rs_sample *points = RS_ALLOC(me->node, rs_sample, 2 * n); /* this U and the last */
    float *squares = JBD_ZEROS(me, float, 2 * n), *steps = JBD_ZEROS(me, float, 2 * n);
    if (!points || !squares || !steps)
        return false;
    const rs_sample *before = points;
    for (size_t m = 0; m < blocks; m++) {
        rs_sample *point = points + m % 2 * n;
        derotate(me, m, point);
        add_moments((const float *)point, (const float *)before, 2 * n, squares, steps);
        before = point;
    }
    for (size_t k = 0; k < n; k++) {
        const float total = (squares[2 * k] + squares[2 * k + 1]) / (float)blocks;
        const float rest = (steps[2 * k] + steps[2 * k + 1]) / (float)(2 * (blocks - 1));
        echo[k] = total > rest ? sqrtf(total - rest) : 0;
    }
    return true;
}

/* The normal equations of a sphere through centred points u: sum u u^T c = sum u |u|^2 / 2. They
 * are kept as [row][column][subcarrier], with the right-hand side as one more column. */
RS_VECTOR_LOOP(add_to_fit,
               (const float *point, const float *centroid, size_t dimensions, size_t n,
                float *restrict terms, double *restrict sums),
               (point, centroid, dimensions, n, terms, sums))
{
    float *half_norms = terms + dimensions * n;
    memset(half_norms, 0, n * sizeof *half_norms);
    for (size_t d = 0; d < dimensions; d += 2)
        for (size_t k = 0; k < n; k++) {
            const size_t at = d * n + 2 * k;
            const float re = point[at] - centroid[at], im = point[at + 1] - centroid[at + 1];
            terms[d * n + k] = re;
            terms[(d + 1) * n + k] = im;
            half_norms[k] += (re * re + im * im) / 2;
        }
    for (size_t row = 0; row < dimensions; row++)
        for (size_t column = row; column <= dimensions; column++)
            for (size_t k = 0; k < n; k++)
                sums[(row * (dimensions + 1) + column) * n + k] +=
                    terms[row * n + k] * terms[column * n + k];
}

/* Moves one subcarrier's vector from the centroid to the sphere's centre; both have the stride n.
 */
static void solve_fit(const double *sums, size_t dimensions, size_t n, rs_sample *echo)
{
    rs_complex matrix[MAX_DIMENSIONS * MAX_DIMENSIONS], centre[MAX_DIMENSIONS];
    double scatter = 0;
    for (size_t row = 0; row < dimensions; row++) {
        const double *equation = sums + row * (dimensions + 1) * n;
        for (size_t column = row; column < dimensions; column++)
            matrix[column * dimensions + row] = equation[column * n];
        centre[row] = equation[dimensions * n];
        scatter += equation[row * n];
    }
    for (size_t d = 0; d < dimensions; d++)
        matrix[d * dimensions + d] += FIT_RIDGE * scatter;
    rs_solve_hermitian(matrix, centre, dimensions);
    for (size_t entry = 0; entry < dimensions / 2; entry++)
        echo[entry * n] += CMPLXF(creal(centre[2 * entry]), creal(centre[2 * entry + 1]));
}

/* Without noise the points U lie on a sphere around the echo, however few of them there are. */
static bool fit_centre(const jbd_instance *me, rs_sample *echo)
{
    const jbd_format *f = &me->format;
    const size_t n = f->subcarriers, dimensions = 2 * f->group_blocks;
    rs_sample *point = RS_ALLOC(me->node, rs_sample, f->group_size);
    float *terms = RS_ALLOC(me->node, float, (dimensions + 1) * n);
    double *sums = JBD_ZEROS(me, double, (dimensions + 1) * dimensions * n);
    if (!point || !terms || !sums)
        return false;
    find_centroid(me, echo);
    for (size_t m = 0; m < f->groups; m++) {
        derotate(me, m, point);
        add_to_fit((const float *)point, (const float *)echo, dimensions, n, terms, sums);
    }
    for (size_t k = 0; k < n; k++)
        solve_fit(sums + k, dimensions, n, echo + k);
    return true;
}

rs_sample *jbd_find_echo(const jbd_instance *me)
{
    assert(jbd_subtracts_echo());
    if (jbd_knows_echo(me->config))
        return jbd_known_channel(me, me->node->index);
    rs_sample *echo = RS_ALLOC(me->node, rs_sample, me->format.group_size);
    if (!echo)
        return NULL;
    if (jbd_fits_echo(me->config))
        return fit_centre(me, echo) ? echo : NULL;
    if (!jbd_scheme.coded)
        return find_magnitude(me, echo) ? echo : NULL;
    find_centroid(me, echo);
    return echo;
}
