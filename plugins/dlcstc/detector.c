#include "plugins/dlcstc/detector.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* Rows are worked on in panels, as high as a chunk is wide, so that each chunk that is loaded
 * serves them all. Row `row` of the diagonal is then in chunk row / PANEL. */
enum { PANEL = DLC_CHUNK };

/* One chunk from each row of a panel. It fits in AVX2's registers. */
typedef dlc_chunk tile[PANEL];

/* Samples are floats, so there is always noise of about this share of their power. Assuming it
 * keeps C positive definite when the nodes have none. */
static const double ROUNDING_NOISE = 1e-12, LEAST_NOISE = 1e-100;

/* In place of the I in R, so that zero forcing survives a symbol that never arrives. */
static const double ZF_LOAD = 1e-12;

RS_INLINE size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

RS_INLINE size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

RS_INLINE dlc_chunk *row_of(const dlc_detector *d, size_t row)
{
    return d->factor + row * d->stride;
}

bool dlc_detector_start(dlc_detector *d, rs_node *node, dlc_allocator *allocate)
{
    assert(d->samples > 0 && d->symbols > 0);
    d->split = dlc_chunks(d->samples) * PANEL;
    d->order = d->split + dlc_chunks(d->symbols) * PANEL;
    d->stride = dlc_chunks(d->order);
    return (d->factor = allocate(node, d->order * d->stride, sizeof *d->factor)) &&
           (d->work = allocate(node, d->stride, sizeof *d->work)) &&
           (d->top = allocate(node, d->stride, sizeof *d->top)) &&
           (d->inverse = allocate(node, d->order, sizeof *d->inverse)) &&
           (d->unbias = allocate(node, d->order, sizeof *d->unbias)) &&
           (d->solved = allocate(node, d->order, sizeof *d->solved)) &&
           (d->estimates = allocate(node, d->symbols, sizeof *d->estimates));
}

/* An assignment would go through memory in halves. */
RS_INLINE void copy_chunk(dlc_chunk *restrict to, const dlc_chunk *restrict from)
{
#pragma omp simd
    for (int j = 0; j < DLC_CHUNK; j++) {
        to->re[j] = from->re[j];
        to->im[j] = from->im[j];
    }
}

RS_INLINE void load_tile(const dlc_detector *d, size_t row, size_t chunk, tile t)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < PANEL; i++)
        copy_chunk(&t[i], row_of(d, row + i) + chunk);
}

RS_INLINE void store_tile(const dlc_detector *d, size_t row, size_t chunk, const tile t)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < PANEL; i++)
        copy_chunk(row_of(d, row + i) + chunk, &t[i]);
}

/* Adds the part of weight A^H A that lies in the tile at `row` and `chunk`. A is rows from..to - 1
 * of matrix[][stride]. Most of the time goes here. */
RS_INLINE void add_products(tile t, size_t row, size_t chunk, double weight,
                            const dlc_chunk *matrix, size_t stride, size_t from, size_t to)
{
    for (const dlc_chunk *a = matrix + from * stride; a < matrix + to * stride; a += stride) {
        const dlc_chunk *left = a + row / PANEL;
#pragma GCC unroll 4
        for (size_t i = 0; i < PANEL; i++) {
#pragma omp simd
            for (int j = 0; j < DLC_CHUNK; j++) {
                const double re = weight * a[chunk].re[j], im = weight * a[chunk].im[j];
                t[i].re[j] = t[i].re[j] + left->re[i] * re + left->im[i] * im;
                t[i].im[j] = t[i].im[j] + left->re[i] * im - left->im[i] * re;
            }
        }
    }
}

/* Adds variance G^H G to the samples' rows, for the responses G[input][sample]. */
RS_INLINE void add_covariance(dlc_detector *d, const dlc_responses *noise)
{
    size_t to = noise->count;
    for (size_t row = d->split; row > 0 && noise->variance > 0;) {
        row -= PANEL;
        /* Only inputs that begin by this panel and last until a chunk count there. */
        while (to > 0 && noise->extents[to - 1].first >= row + PANEL)
            to--;
        size_t from = 0;
        for (size_t chunk = row / DLC_CHUNK; chunk < noise->stride; chunk++) {
            while (from < to && noise->extents[from].end <= chunk * DLC_CHUNK)
                from++;
            if (from == to)
                break;
            d->top[chunk] = smaller(d->top[chunk], row);
            tile t;
            load_tile(d, row, chunk, t);
            add_products(t, row, chunk, noise->variance, noise->chunks, noise->stride, from, to);
            store_tile(d, row, chunk, t);
        }
    }
}

/* Writes H beside C. Returns the energy of a column of H, on average. */
RS_INLINE double place_signal(dlc_detector *d, const dlc_responses *signal)
{
    double energies[DLC_CHUNK] = {0};
    for (size_t n = 0; n < d->symbols; n++) {
        const size_t column = d->order - 1 - n;
        const dlc_extent extent = signal->extents[n];
        d->top[column / DLC_CHUNK] = smaller(d->top[column / DLC_CHUNK], extent.first);
        const dlc_chunk *h = signal->chunks + n * signal->stride;
        for (size_t i = extent.first; i < extent.end; i++)
            dlc_set(row_of(d, i), column, conj(dlc_get(h, i)));
        for (const dlc_chunk *end = h + signal->stride; h < end; h++) {
#pragma omp simd
            for (int j = 0; j < DLC_CHUNK; j++)
                energies[j] += h->re[j] * h->re[j] + h->im[j] * h->im[j];
        }
    }
    double energy = 0;
    for (int j = 0; j < DLC_CHUNK; j++)
        energy += energies[j];
    return energy / (double)d->symbols;
}

/* Factors the panel's square on the diagonal, after adding `load` I to it. No pivot can then be
 * below `load`, but for rounding. */
RS_INLINE void factor_corner(dlc_detector *d, size_t row, double load, rs_complex u[PANEL][PANEL])
{
#pragma GCC unroll 4
    for (size_t i = 0; i < PANEL; i++) {
#pragma GCC unroll 4
        for (size_t j = i; j < PANEL; j++) {
            u[i][j] = dlc_get(row_of(d, row + i), row + j);
            for (size_t k = 0; k < i; k++)
                u[i][j] -= conj(u[k][i]) * u[k][j];
        }
        const double own = creal(u[i][i]) > 0 ? creal(u[i][i]) : 0, pivot = own + load;
        const double inverse = sqrt(pivot) * (1 / pivot); /* the two run side by side */
        d->inverse[row + i] = inverse;
        d->unbias[row + i] = pivot / own;
#pragma GCC unroll 4
        for (size_t j = i + 1; j < PANEL; j++)
            dlc_set(row_of(d, row + i), row + j, u[i][j] *= inverse);
    }
}

/* Takes the rows above out of a tile. For the symbols' rows the factor is that of R, not of -R. */
RS_INLINE void reduce_tile(const dlc_detector *d, size_t row, size_t chunk, tile t)
{
    size_t from = larger(d->top[row / PANEL], d->top[chunk]);
    load_tile(d, row, chunk, t);
    if (row >= d->split) {
        add_products(t, row, chunk, 1, d->factor, d->stride, from, d->split);
        from = d->split;
    }
    add_products(t, row, chunk, -1, d->factor, d->stride, from, row);
}

/* One step of a left-looking block Cholesky factorisation, which skips what `top` shows is zero. */
RS_INLINE void eliminate_panel(dlc_detector *d, size_t row, double load)
{
    tile t;
    rs_complex u[PANEL][PANEL];
    reduce_tile(d, row, row / PANEL, t);
    store_tile(d, row, row / PANEL, t);
    factor_corner(d, row, load, u);
    for (size_t chunk = row / PANEL + 1; chunk < d->stride; chunk++) {
        if (d->top[chunk] >= row + PANEL)
            continue;
        reduce_tile(d, row, chunk, t);
#pragma GCC unroll 4
        for (size_t i = 0; i < PANEL; i++) {
#pragma GCC unroll 4
            for (size_t k = 0; k < i; k++)
                dlc_add_scaled(&t[i], -conj(u[k][i]), &t[k]);
            dlc_scale(&t[i], d->inverse[row + i]);
        }
        store_tile(d, row, chunk, t);
    }
}

/* Builds the upper triangle of [C H; H^H -I] in `factor`, and factors it in place. */
RS_VECTOR_LOOP(factor,
               (dlc_detector *restrict d, const dlc_responses *signal, const dlc_responses *noise,
                int sources, double white),
               (d, signal, noise, sources, white))
{
    for (size_t chunk = 0; chunk < d->stride; chunk++)
        d->top[chunk] = smaller(chunk * DLC_CHUNK, d->split);
    for (size_t row = 0; row < d->order; row++)
        memset(row_of(d, row) + row / PANEL, 0, (d->stride - row / PANEL) * sizeof(dlc_chunk));
    double power = place_signal(d, signal);
    for (int k = 0; k < sources; k++)
        add_covariance(d, &noise[k]);
    for (size_t i = 0; i < d->samples; i++)
        power += creal(dlc_get(row_of(d, i), i)) / (double)d->samples;
    white = fmax(white, ROUNDING_NOISE * power + LEAST_NOISE);
    for (size_t row = 0; row < d->order; row += PANEL)
        eliminate_panel(d, row, row < d->split ? white : d->kind == DLC_ZF ? ZF_LOAD : 1);
}

/* Forward substitution, from `work` into `solved`, for the panels from..to - 1. */
RS_VECTOR_LOOP(substitute, (dlc_detector *restrict d, size_t from, size_t to), (d, from, to))
{
    for (size_t row = from; row < to; row += PANEL) {
        rs_complex x[PANEL];
#pragma GCC unroll 4
        for (size_t i = 0; i < PANEL; i++) {
            x[i] = dlc_get(d->work, row + i);
            for (size_t k = 0; k < i; k++)
                x[i] -= dlc_get(row_of(d, row + k), row + i) * x[k];
            d->solved[row + i] = x[i] *= d->inverse[row + i];
        }
        for (size_t chunk = (row + PANEL) / DLC_CHUNK; chunk < d->stride; chunk++) {
#pragma GCC unroll 4
            for (size_t i = 0; i < PANEL; i++)
                dlc_add_scaled(d->work + chunk, -x[i], row_of(d, row + i) + chunk);
        }
    }
}

static void clear_work(dlc_detector *d)
{
    memset(d->work, 0, d->stride * sizeof *d->work);
}

/* R^-1[n][n], the mean squared error of a linear estimate. */
static double linear_error(dlc_detector *d, size_t row)
{
    clear_work(d);
    dlc_set(d->work, row, 1);
    substitute(d, row / PANEL * PANEL, d->order);
    double error = 0;
    for (size_t i = row; i < d->order; i++)
        error += rs_abs2(d->solved[i]);
    return error;
}

void dlc_detector_prepare(dlc_detector *d, const dlc_responses *signal, const dlc_responses *noise,
                          int sources, double white)
{
    assert(signal->count == d->symbols && signal->stride == dlc_chunks(d->samples));
    factor(d, signal, noise, sources, white);
    /* A linear estimate holds 1 - R^-1[n][n] of its own symbol. */
    for (size_t row = d->order - d->symbols; d->kind == DLC_MMSE && row < d->order; row++)
        d->unbias[row] = 1 / fabs(1 - linear_error(d, row));
}

void dlc_detector_snr(dlc_detector *d, float *snr)
{
    for (size_t n = 0, row = d->order - 1; n < d->symbols; n++, row--)
        snr[n] = (float)(1 / (d->kind == DLC_ZF ? linear_error(d, row) : fabs(d->unbias[row] - 1)));
}

rs_complex dlc_detector_feedback(const dlc_detector *d, size_t earlier, size_t later)
{
    assert(d->kind == DLC_MMSE_DFE);
    const size_t row = d->order - 1 - later;
    return conj(dlc_get(row_of(d, row), d->order - 1 - earlier)) * d->inverse[row] * d->unbias[row];
}

static rs_sample nearest_point(rs_modulation modulation, rs_sample estimate)
{
    uint8_t bits[DLC_MAX_SYMBOL_BITS];
    rs_demodulate(modulation, &estimate, 1, 1, bits);
    rs_modulate(modulation, bits, 1, 1, &estimate);
    return estimate;
}

/* Back substitution. Each symbol is taken out of the later ones as decided, or as estimated. */
static void estimate_symbols(dlc_detector *d)
{
    const size_t first = d->order - d->symbols;
    for (size_t row = d->order; row-- > first;) {
        rs_complex value = -d->solved[row] * d->inverse[row];
        const rs_sample estimate = (rs_sample)(d->kind == DLC_ZF ? value : value * d->unbias[row]);
        d->estimates[d->order - 1 - row] = estimate;
        if (d->kind == DLC_MMSE_DFE)
            value = nearest_point(d->modulation, estimate);
        for (size_t k = row; k-- > first;)
            d->solved[k] += conj(dlc_get(row_of(d, k), row)) * value;
    }
}

void dlc_detect(dlc_detector *d, const rs_sample *window, uint8_t *bits)
{
    clear_work(d);
    for (size_t i = 0; i < d->samples; i++)
        dlc_set(d->work, i, window[i]);
    substitute(d, 0, d->order); /* the samples leave -H^H C^-1 y, hence the signs above */
    estimate_symbols(d);
    rs_demodulate(d->modulation, d->estimates, d->symbols, 1, bits);
}
