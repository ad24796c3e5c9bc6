/* The Viterbi search for the symbols of (9) and (14), along the chains of bundle.h. A state is the
 * last symbol, and a branch of the trellis costs |bin - its gain times the point - isi|^2. */
#include "bundle.h"

#include <assert.h>
#include <math.h>
#include <string.h>

RS_INLINE void store(const bundle *b, const lanes *restrict in, rs_sample *rows)
{
    if (is_contiguous(b)) {
        float *iq = (float *)(rows + position(b, b->subcarriers, 0));
#pragma omp simd
        for (size_t l = 0; l < LANES; l++) {
            iq[2 * l] = in->re[l];
            iq[2 * l + 1] = in->im[l];
        }
        return;
    }
    for (size_t l = 0; l < b->width; l++)
        rows[position(b, b->subcarriers, l)] = CMPLXF(in->re[l], in->im[l]);
}

/* As ?:, which the compiler turns into a branch where there are no masked stores. */
RS_INLINE int32_t pick(int32_t first, int32_t a, int32_t b)
{
    return b ^ ((a ^ b) & -first);
}

/* Finds the survivor that goes best with `bin`, of which `own` is explained already. */
RS_INLINE void add_compare_select(const lanes *bin, const lanes *own, const survivor *survivors,
                                  size_t count, float *restrict cost, predecessors *restrict chosen)
{
    float best[LANES];
    int32_t state[LANES];
#pragma omp simd
    for (size_t l = 0; l < LANES; l++) {
        best[l] = INFINITY;
        state[l] = 0;
    }
    for (size_t s = 0; s < count; s++) {
#pragma omp simd
        for (size_t l = 0; l < LANES; l++) {
            const float re = bin->re[l] - own->re[l] - survivors[s].isi.re[l];
            const float im = bin->im[l] - own->im[l] - survivors[s].isi.im[l];
            const float total = survivors[s].cost[l] + re * re + im * im;
            const float so_far = best[l];
            state[l] = pick(total < so_far, (int32_t)s, state[l]);
            best[l] = total < so_far ? total : so_far;
        }
    }
    memcpy(cost, best, sizeof best);
    memcpy(chosen->state, state, sizeof state);
}

/* Gives the points that `at` names, and moves it to the states before them. */
RS_INLINE void trace_back(const rs_sample *points, size_t states, const predecessors *history,
                          predecessors *restrict at, lanes *restrict decided)
{
    predecessors before = {{0}};
    lanes point = {{0}, {0}};
    for (size_t s = 0; s < states; s++) {
        const float re = crealf(points[s]), im = cimagf(points[s]);
#pragma omp simd
        for (size_t l = 0; l < LANES; l++) {
            const int32_t here = at->state[l] == (int32_t)s;
            before.state[l] = pick(here, history[s].state[l], before.state[l]);
            point.re[l] += (float)here * re;
            point.im[l] += (float)here * im;
        }
    }
    *at = before;
    *decided = point;
}

RS_INLINE void search(const anc_model *model, const anc_trellis *trellis, size_t states, bundle b,
                      rs_sample *estimates)
{
    const rs_sample *bins = model->spectra + anc_slot_offset(model, 0, 0);
    survivor *old = trellis->survivors, *new = old + states;
    predecessors *history = trellis->history, last;
    lanes bin, first, second, own;
    memset(old, 0, sizeof *old);
    for (size_t j = 0; j < b.length; j++, step_forward(&b)) {
        load(&b, bins, b.subcarriers, &bin);
        load(&b, model->gains[0], model->gain_stride[0], &first);
        load(&b, model->gains[1], model->gain_stride[1], &second);
        for (size_t s = 0; s < states; s++) {
            multiply(&first, trellis->points[s], &own);
            if (j == 0) /* two calls, so that each has a constant count to unroll */
                add_compare_select(&bin, &own, old, 1, new[s].cost, &history[s]);
            else
                add_compare_select(&bin, &own, old, states, new[s].cost, &history[j * states + s]);
            multiply(&second, trellis->points[s], &new[s].isi);
        }
        survivor *spare = old;
        old = new;
        new = spare;
    }
    lanes decided = {{0}, {0}};
    load(&b, bins, b.subcarriers, &bin);
    add_compare_select(&bin, &decided, old, states, new->cost, &last);
    for (size_t j = b.length; j-- > 0;) {
        step_back(&b);
        trace_back(trellis->points, states, &history[j * states], &last, &decided);
        store(&b, &decided, estimates);
    }
}

RS_VECTOR_LOOP(search_bundle,
               (const anc_model *model, const anc_trellis *trellis, bundle b, rs_sample *estimates),
               (model, trellis, b, estimates))
{
    if (trellis->states == 4) /* QPSK, for which the loops unroll */
        search(model, trellis, 4, b, estimates);
    else
        search(model, trellis, trellis->states, b, estimates);
}

void anc_viterbi(const anc_model *model, const anc_trellis *trellis, rs_sample *estimates)
{
    assert(anc_has_chains(model));
    for (size_t i = 0; i < bundle_count(model); i++)
        search_bundle(model, trellis, bundle_at(model, i), estimates);
}
