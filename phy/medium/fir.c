#include "phy/medium/fir.h"

#include <assert.h>

/* For an input that is shorter than the gaps between the taps. */
static void add_tap_by_tap(const rs_fir *fir, const rs_workspace *workspace, const rs_ports *ports)
{
    for (size_t t = 0; t < fir->taps; t++) {
        const rs_span span =
            rs_span_overlap(rs_span_shift(ports->in_span, fir->lags[t]), ports->out_span);
        if (rs_span_is_empty(span))
            continue;
        const rs_sample *in = ports->in + (span.start - fir->lags[t] - ports->in_span.start);
        workspace->kernels->add_scaled(ports->out + (span.start - ports->out_span.start), &in,
                                       fir->gains + t, 1, rs_span_length(span));
    }
}

/* All taps in one sweep over `span` of the output. Where they reach past the input, they read a
 * copy of it between zeros. */
static bool sweep(const rs_fir *fir, rs_workspace *workspace, const rs_ports *ports, rs_span span)
{
    enum { TERMS_AT_ONCE = 32 };
    if (rs_span_is_empty(span))
        return true;
    const rs_span needed = {span.start - fir->lags[fir->taps - 1], span.end - fir->lags[0]};
    const rs_sample *in = ports->in;
    int64_t in_start = ports->in_span.start;
    if (needed.start < ports->in_span.start || needed.end > ports->in_span.end) {
        rs_sample *padded = rs_scratch_take(&workspace->padded, rs_span_length(needed));
        if (!padded)
            return false;
        rs_read_padded(ports, needed, padded);
        in = padded;
        in_start = needed.start;
    }
    for (size_t first = 0; first < fir->taps; first += TERMS_AT_ONCE) {
        const rs_sample *terms[TERMS_AT_ONCE];
        const size_t count = RS_MIN(TERMS_AT_ONCE, fir->taps - first);
        for (size_t t = 0; t < count; t++)
            terms[t] = in + (span.start - fir->lags[first + t] - in_start);
        workspace->kernels->add_scaled(ports->out + (span.start - ports->out_span.start), terms,
                                       fir->gains + first, count, rs_span_length(span));
    }
    return true;
}

/* Only the two ends of a long output need the padded copy. */
static bool add_directly(const rs_fir *fir, rs_workspace *workspace, const rs_ports *ports,
                         rs_span all)
{
    enum { WORTH_SPLITTING = 1024 };
    /* The inner part starts on a whole vector of the output. */
    const int64_t skipped =
        RS_MAX(all.start, ports->in_span.start + fir->lags[fir->taps - 1]) - ports->out_span.start;
    const rs_span inner = {ports->out_span.start + ((skipped + 7) & ~7),
                           RS_MIN(all.end, ports->in_span.end + fir->lags[0])};
    if (inner.end - inner.start < WORTH_SPLITTING)
        return sweep(fir, workspace, ports, all);
    return sweep(fir, workspace, ports, (rs_span){all.start, inner.start}) &&
           sweep(fir, workspace, ports, inner) &&
           sweep(fir, workspace, ports, (rs_span){inner.end, all.end});
}

/* The taps' DFT, with the first lag taken out. NULL when out of memory. */
static const rs_sample *response_of(const rs_fir *fir, rs_workspace *workspace, rs_dft *dft,
                                    size_t size)
{
    rs_kept_response *kept = fir->kept;
    if (kept && kept->size == size)
        return kept->bins;
    rs_sample *bins = !kept                    ? rs_scratch_take(&workspace->padded, size)
                      : kept->capacity >= size ? kept->bins
                                               : rs_arena_vectors(kept->arena, size, sizeof *bins);
    if (!bins)
        return NULL;
    if (kept)
        *kept = (rs_kept_response){kept->arena, bins, size, RS_MAX(kept->capacity, size)};
    rs_frequency_response(dft, fir->gains, fir->lags, (int)fir->taps, -fir->lags[0], bins);
    return bins;
}

/* Overlap-save. Where the input starts or ends, its zeros alias nothing, and a block gives more of
 * the output. */
__attribute__((noinline)) static bool add_by_fft(const rs_fir *fir, rs_workspace *workspace,
                                                 const rs_ports *ports, rs_span all, int choice)
{
    const int64_t size = (int64_t)rs_fft_size(choice), lag = fir->lags[0];
    const int64_t spread = fir->lags[fir->taps - 1] - lag;
    rs_dft *dft = rs_workspace_dft(workspace, choice);
    const rs_sample *response = dft ? response_of(fir, workspace, dft, (size_t)size) : NULL;
    if (!response)
        return false;
    rs_sample *block = rs_dft_block(dft);
    for (rs_span left = rs_span_shift(all, -lag); !rs_span_is_empty(left);) {
        const int64_t first = RS_MAX(ports->in_span.start, left.start - spread);
        const bool input_ends = ports->in_span.end + spread - left.start <= size;
        const int64_t end =
            RS_MIN(left.end, input_ends ? first + size : left.start + size - spread);
        rs_read_padded(ports, (rs_span){first, end}, block);
        memset(block + (end - first), 0, (size_t)(first + size - end) * sizeof *block);
        const rs_sample *result = rs_dft_convolve(dft, response) + (left.start - first), one = 1;
        workspace->kernels->add_scaled(ports->out + (left.start + lag - ports->out_span.start),
                                       &result, &one, 1, (size_t)(end - left.start));
        left.start = end;
    }
    return true;
}

/* The FFT size that is least work, or -1 if none beats the direct form. Work is counted in products
 * of one tap and one sample. */
static int choose_fft(const rs_fir *fir, size_t spread, size_t samples)
{
    double least = (double)fir->taps * (double)samples;
    int best = -1;
    for (int choice = 0; choice < RS_FFT_SIZES; choice++) {
        const size_t size = rs_fft_size(choice);
        if (size <= spread)
            continue;
        const size_t blocks = (samples - 1) / (size - spread) + 1;
        /* A kept response serves several calls, so it counts for less. */
        const double response = !fir->kept ? 1 : fir->kept->size == size ? 0 : 0.5;
        const double per_point = size <= 4096 ? 22 : 55; /* measured; dearer beyond the cache */
        const double work = (2 * (double)blocks + response) * (double)size * per_point;
        if (work < least) {
            least = work;
            best = choice;
        }
        if (blocks == 1 && (!fir->kept || size >= fir->kept->size))
            break;
    }
    return best;
}

bool rs_fir_add(const rs_fir *fir, rs_workspace *workspace, const rs_ports *ports)
{
    assert(fir->taps > 0 && workspace->lanes == 1);
    const int first_lag = fir->lags[0], last_lag = fir->lags[fir->taps - 1];
    const size_t spread = (size_t)(last_lag - first_lag), inputs = rs_span_length(ports->in_span);
    const rs_span all =
        rs_span_overlap((rs_span){ports->in_span.start + first_lag, ports->in_span.end + last_lag},
                        ports->out_span);
    if (rs_span_is_empty(all))
        return true;
    const int choice = fir->taps < RS_FEWEST_FFT_TAPS
                           ? -1
                           : choose_fft(fir, spread, RS_MIN(inputs, rs_span_length(all)));
    if (choice >= 0)
        return add_by_fft(fir, workspace, ports, all, choice);
    if (fir->taps > 1 && spread <= 2 * inputs)
        return add_directly(fir, workspace, ports, all);
    add_tap_by_tap(fir, workspace, ports);
    return true;
}
