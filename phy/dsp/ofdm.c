#include "phy/dsp/ofdm.h"

#include <relaysim/vector.h>

#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* FFTW's vector code needs the alignment that it planned for, and FFTW_UNALIGNED turns that code
 * off. So each block is scaled into `in`, and one plan gives the same bits at every address. */
struct rs_dft {
    size_t size;
    rs_sample *in, *out;
    fftwf_plan forward, inverse;
};

/* All plans in a process share FFTW's planner and its tables. Only executing one is thread-safe. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

static fftwf_plan make_plan(const rs_dft *dft, int sign)
{
    return fftwf_plan_dft_1d((int)dft->size, dft->in, dft->out, sign,
                             FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

rs_dft *rs_dft_create(size_t size)
{
    rs_dft *dft = size >= 1 && size <= INT32_MAX ? calloc(1, sizeof *dft) : NULL;
    if (!dft)
        return NULL;
    dft->size = size;
    pthread_mutex_lock(&planner);
    dft->in = fftwf_alloc_complex(size);
    dft->out = fftwf_alloc_complex(size);
    if (dft->in && dft->out) {
        dft->forward = make_plan(dft, FFTW_FORWARD);
        dft->inverse = make_plan(dft, FFTW_BACKWARD);
    }
    pthread_mutex_unlock(&planner);
    if (!dft->forward || !dft->inverse) {
        rs_dft_destroy(dft);
        return NULL;
    }
    return dft;
}

void rs_dft_destroy(rs_dft *dft)
{
    if (!dft)
        return;
    pthread_mutex_lock(&planner);
    if (dft->forward)
        fftwf_destroy_plan(dft->forward);
    if (dft->inverse)
        fftwf_destroy_plan(dft->inverse);
    fftwf_free(dft->in);
    fftwf_free(dft->out);
    pthread_mutex_unlock(&planner);
    free(dft);
}

RS_VECTOR_LOOP(scale, (const float *restrict in, float gain, size_t count, float *restrict out),
               (in, gain, count, out))
{
    for (size_t i = 0; i < count; i++)
        out[i] = gain * in[i];
}

/* From dft->in, which is lost. */
static void execute(const rs_dft *dft, fftwf_plan plan, rs_sample *out)
{
    if (fftwf_alignment_of((float *)out) == fftwf_alignment_of((float *)dft->out)) {
        fftwf_execute_dft(plan, dft->in, out);
    } else {
        fftwf_execute(plan);
        memcpy(out, dft->out, dft->size * sizeof *out);
    }
}

static void transform(const rs_dft *dft, fftwf_plan plan, const rs_sample *in, size_t in_stride,
                      rs_sample *out, size_t out_stride, size_t blocks, float gain)
{
    const float unitary_gain = (float)(gain / sqrt((double)dft->size));
    for (size_t b = 0; b < blocks; b++) {
        scale((const float *)(in + b * in_stride), unitary_gain, 2 * dft->size, (float *)dft->in);
        execute(dft, plan, out + b * out_stride);
    }
}

void rs_dft_forward(rs_dft *dft, const rs_sample *in, size_t in_stride, rs_sample *out,
                    size_t out_stride, size_t blocks, float gain)
{
    transform(dft, dft->forward, in, in_stride, out, out_stride, blocks, gain);
}

void rs_dft_inverse(rs_dft *dft, const rs_sample *in, size_t in_stride, rs_sample *out,
                    size_t out_stride, size_t blocks, float gain)
{
    transform(dft, dft->inverse, in, in_stride, out, out_stride, blocks, gain);
}

rs_sample *rs_dft_block(rs_dft *dft)
{
    return dft->in;
}

RS_VECTOR_LOOP(multiply,
               (const rs_sample *restrict a, const rs_sample *restrict b, float gain, size_t count,
                rs_sample *restrict out),
               (a, b, gain, count, out))
{
    for (size_t i = 0; i < count; i++)
        out[i] = gain * (a[i] * b[i]);
}

const rs_sample *rs_dft_convolve(rs_dft *dft, const rs_sample *response)
{
    fftwf_execute(dft->forward);
    multiply(dft->out, response, 1 / (float)dft->size, dft->size, dft->in);
    fftwf_execute(dft->inverse);
    return dft->out;
}

void rs_fill_prefixes(rs_sample *samples, size_t size, size_t prefix, size_t blocks)
{
    for (size_t b = 0; b < blocks; b++) {
        rs_sample *run = samples + b * (prefix + size);
        for (size_t unfilled = prefix; unfilled > 0;) {
            const size_t piece = unfilled < size ? unfilled : size;
            unfilled -= piece;
            memcpy(run + unfilled, run + unfilled + size, piece * sizeof *run);
        }
    }
}

void rs_frequency_response(rs_dft *dft, const rs_sample *gains, const int *lags, int tap_count,
                           int64_t delay, rs_sample *response)
{
    const int64_t size = (int64_t)dft->size, first = delay % size;
    memset(dft->in, 0, dft->size * sizeof *dft->in);
    int64_t shift = first; /* takes the last lag into the block, and usually the next one too */
    for (int t = 0; t < tap_count; t++) {
        if (shift + lags[t] < 0 || shift + lags[t] >= size)
            shift = ((first + lags[t]) % size + size) % size - lags[t];
        dft->in[shift + lags[t]] += gains[t];
    }
    execute(dft, dft->forward, response);
}
