/* The linear detectors. A symbol with no gain at all becomes NaN, which is sliced like any value.
 */
#include "detect.h"

#include <assert.h>

#include <relaysim/vector.h>

/* The bins that hold a run of symbols, and the symbols' gains. */
typedef struct copy {
    const rs_sample *bins, *gains;
    float weight;
} copy;

RS_INLINE rs_sample divide(rs_sample a, rs_sample b)
{
    return a * conjf(b) * (1 / rs_abs2f(b));
}

/* (12), divided by the copies' power so that it serves QAM too. */
RS_VECTOR_LOOP(maximum_ratio, (copy a, copy b, size_t count, rs_sample *restrict x),
               (a, b, count, x))
{
    for (size_t k = 0; k < count; k++)
        x[k] =
            (a.weight * conjf(a.gains[k]) * a.bins[k] + b.weight * conjf(b.gains[k]) * b.bins[k]) *
            (1 / (a.weight * rs_abs2f(a.gains[k]) + b.weight * rs_abs2f(b.gains[k])));
}

/* Zero forcing, for copies that share their bins. */
RS_VECTOR_LOOP(equalise_sum, (copy a, copy b, size_t count, rs_sample *restrict x),
               (a, b, count, x))
{
    for (size_t k = 0; k < count; k++)
        x[k] = divide(a.bins[k], a.gains[k] + b.gains[k]);
}

/* Solves y[m] = a even - b conj(odd) and y[m + 1] = c odd + d conj(even) on each subcarrier, as
 * the gains may differ between the blocks of a pair. */
RS_VECTOR_LOOP(solve_alamouti,
               (const anc_model *model, size_t m, rs_sample *restrict even,
                rs_sample *restrict odd),
               (model, m, even, odd))
{
    const size_t n = model->subcarriers;
    const rs_sample *y = model->spectra + m * n;
    const rs_sample *a = anc_gain_row(model, 0, m), *b = anc_gain_row(model, 1, m);
    const rs_sample *c = anc_gain_row(model, 0, m + 1), *d = anc_gain_row(model, 1, m + 1);
    for (size_t k = 0; k < n; k++) {
        const rs_sample determinant = a[k] * conjf(c[k]) + b[k] * conjf(d[k]);
        even[k] = divide(conjf(c[k]) * y[k] + b[k] * conjf(y[n + k]), determinant);
        odd[k] = divide(conjf(a[k]) * y[n + k] - d[k] * conjf(y[k]), conjf(determinant));
    }
}

static copy copy_from(const anc_model *model, int relay, size_t block, size_t subcarrier)
{
    const size_t bin = (subcarrier + (relay ? model->shift : 0)) % model->subcarriers;
    return (copy){model->spectra + anc_slot_offset(model, relay, block) + bin,
                  anc_gain_row(model, relay, block) + subcarrier, model->at->weight[relay]};
}

void anc_combine(const anc_model *model, rs_sample *estimates)
{
    assert(!anc_has_chains(model));
    const size_t n = model->subcarriers, wrap = n - model->shift;
    for (size_t m = 0; m < model->blocks; m += model->alamouti ? 2 : 1) {
        rs_sample *x = estimates + m * n;
        if (model->alamouti) {
            solve_alamouti(model, m, x, x + n);
        } else if (model->at->apart) {
            maximum_ratio(copy_from(model, 0, m, 0), copy_from(model, 1, m, 0), wrap, x);
            maximum_ratio(copy_from(model, 0, m, wrap), copy_from(model, 1, m, wrap), n - wrap,
                          x + wrap);
        } else {
            equalise_sum(copy_from(model, 0, m, 0), copy_from(model, 1, m, 0), n, x);
        }
    }
}
