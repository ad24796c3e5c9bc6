#include "core/kernels.h"

#include "core/array.h"
#include "core/random.h"
#include "core/simd.h"
#include "core/threefry.h"

/* A chunk is 16 counters, whatever the vector width, so every path draws the same numbers. */
enum { CHUNK_COUNTERS = 16 };

/* x[word], for WIDTH counters from the first. */
RS_INLINE void encrypt(const rs_stream *stream, uint64_t first_counter, words x[4])
{
    x[0] = (words){EACH_PAIR(PAIR_IN_ORDER)} + (uint32_t)first_counter;
    x[1] = (words){0} + (uint32_t)(first_counter >> 32);
    x[2] = (words){0} + (uint32_t)stream->branch;
    x[3] = (words){0} + (uint32_t)(stream->branch >> 32);
    RS_THREEFRY(x, stream->key);
}

/* -ln(u) for u uniform on (0, 1], from 31 bits: at most 22.2, a radius of 6.7 sigma. */
RS_INLINE floats exponential(words random)
{
    const int32_t root_half = 0x3f3504f3; /* the mantissa is brought to [0.707, 1.414) */
    const floats u = __builtin_convertvector((ints)(random >> 1), floats) * 0x1p-31F + 0x1p-32F;
    const ints exponent = ((ints)u - root_half) >> 23;
    const floats f = (floats)((words)u - ((words)exponent << 23)) - 1;
    /* A Chebyshev fit of ln(1 + f) / f, good to 3e-7. */
    floats p = f * -0.0989535074F + 0.161262479F;
    p = p * f - 0.172782061F;
    p = p * f + 0.199133479F;
    p = p * f - 0.24968907F;
    p = p * f + 0.33334606F;
    p = p * f - 0.500003751F;
    p = p * f + 0.999999968F;
    return __builtin_convertvector(exponent, floats) * -0.69314718F - p * f;
}

/* Box-Muller. The angle covers half a turn and one more bit gives the sign. */
RS_INLINE void store_gaussians(floats power, words for_angle, float deviation, rs_sample *out)
{
    const floats radius = (floats)((words)square_root(power) ^ for_angle << 31);
    const floats x = __builtin_convertvector((ints)for_angle, floats) * 0x1p-31F, xx = x * x;
    /* Chebyshev fits of cos(pi x / 2) and sin(pi x / 2) / x, good to 1e-7 and 2e-6. */
    const floats cosine =
        (((xx * 0.000858134467F - 0.0208105152F) * xx + 0.253650674F) * xx - 1.2336982F) * xx +
        0.999999953F;
    const floats sine =
        (((xx * -0.00437058594F + 0.0795000068F) * xx - 0.645925721F) * xx + 1.57079513F) * x;
    const floats re = radius * cosine * deviation, im = radius * sine * deviation;
    store(out, SHUFFLE(re, im, PAIR_ZIPPED_LOW));
    store(out + PAIRS, SHUFFLE(re, im, PAIR_ZIPPED_HIGH));
}

/* A float near 1 has steps of 6e-8, and so has the power that `exponential` gives. Powers below
 * 2^-DEEP_BITS, where a step would be over a thousandth of them, are computed again. */
enum { DEEP_BITS = 14 };
static const uint32_t first_deep = ~(UINT32_MAX >> DEEP_BITS); /* of the words for a radius */

/* Encrypting a counter's four words once more gives each of its two radii 64 further bits. */
static rs_sample deep_gaussian(const rs_stream *stream, const words random[4], int lane, int half)
{
    uint32_t x[4] = {random[0][lane], random[1][lane], random[2][lane], random[3][lane]};
    const uint32_t for_radius = x[half], for_angle = x[half + 1];
    RS_THREEFRY(x, stream->key);
    const double fraction = (x[half] + (x[half + 1] + 0.5) * 0x1p-32) * 0x1p-32;
    const double size = sqrt(-log1p(-(~for_radius + fraction) * 0x1p-32));
    const double radius = for_angle & 1 ? -size : size;
    const double angle = (int32_t)for_angle * 0x1p-32 * RS_PI;
    return CMPLXF((float)(radius * cos(angle)), (float)(radius * sin(angle)));
}

__attribute__((noinline)) static void refine_deep(const rs_stream *stream, const words random[4],
                                                  float deviation, rs_sample *out)
{
    for (int half = 0; half < 4; half += 2, out += CHUNK_COUNTERS)
        for (int lane = 0; lane < WIDTH; lane++)
            if (random[half][lane] >= first_deep)
                out[lane] = deviation * deep_gaussian(stream, random, lane, half);
}

static void gaussians(const rs_stream *stream, uint64_t first_chunk, size_t chunks, float deviation,
                      rs_sample *out)
{
    enum { BATCH = 16 }; /* chunks; three short loops keep more work in flight than one long one */
    enum { AT_ONCE = WIDTH == 8 ? 2 : 1 }; /* vectors, whose rounds hide each other's latency */
    const rs_stream local = *stream;
    words random[BATCH * CHUNK_COUNTERS / WIDTH][4];
    floats powers[BATCH * CHUNK_COUNTERS / WIDTH][2];
    for (size_t done = 0; done < chunks; done += BATCH) {
        const size_t vectors = RS_MIN(chunks - done, BATCH) * CHUNK_COUNTERS / WIDTH;
        for (size_t v = 0; v < vectors; v += AT_ONCE) {
            words x[AT_ONCE][4];
            for (size_t u = 0; u < AT_ONCE; u++)
                encrypt(&local, (first_chunk + done) * CHUNK_COUNTERS + (v + u) * WIDTH, x[u]);
            for (size_t u = 0; u < AT_ONCE; u++)
                for (size_t word = 0; word < 4; word++)
                    random[v + u][word] = x[u][word];
        }
        for (size_t v = 0; v < vectors; v++) {
            powers[v][0] = exponential(random[v][0]);
            powers[v][1] = exponential(random[v][2]);
        }
        for (size_t v = 0; v < vectors; v++) {
            const size_t counter = done * CHUNK_COUNTERS + v * WIDTH;
            rs_sample *to =
                out + counter / CHUNK_COUNTERS * RS_GAUSSIAN_CHUNK + counter % CHUNK_COUNTERS;
            store_gaussians(powers[v][0], random[v][1], deviation, to);
            store_gaussians(powers[v][1], random[v][3], deviation, to + CHUNK_COUNTERS);
            if (__builtin_expect(either_reaches(random[v][0], random[v][2], first_deep), 0))
                refine_deep(stream, random[v], deviation, to);
        }
    }
}

/* Byte b of a chunk's 256 gives bits b, b + 256, b + 512, ... */
static void random_bits(const rs_stream *stream, uint8_t *bits, size_t count)
{
    enum { BYTES = RS_BIT_CHUNK / 8 };
    for (uint64_t chunk = stream->position; count > 0; chunk++) {
        uint8_t bytes[BYTES];
        for (size_t counter = 0; counter < CHUNK_COUNTERS; counter += WIDTH) {
            words x[4];
            encrypt(stream, chunk * CHUNK_COUNTERS + counter, x);
            for (size_t w = 0; w < 4; w++)
                memcpy(bytes + 4 * (w * CHUNK_COUNTERS + counter), &x[w], sizeof x[w]);
        }
        for (int shift = 0; shift < 8 && count > 0; shift++) {
            const size_t run = RS_MIN(count, BYTES);
            for (size_t i = 0; i < run; i++)
                bits[i] = bytes[i] >> shift & 1;
            bits += run;
            count -= run;
        }
    }
}

/* Real and imaginary parts of the gains are summed apart, so a term costs no shuffle. */
static void add_scaled(rs_sample *out, const rs_sample *const *in, const rs_sample *gains,
                       size_t terms, size_t count)
{
    enum { UNROLL = 4 };
    size_t i = 0;
    for (; i + UNROLL * PAIRS <= count; i += UNROLL * PAIRS) {
        floats by_real[UNROLL], by_imaginary[UNROLL] = {{0}};
        for (size_t u = 0; u < UNROLL; u++)
            by_real[u] = load(out + i + u * PAIRS);
        for (size_t t = 0; t < terms; t++)
            for (size_t u = 0; u < UNROLL; u++) {
                const floats x = load(in[t] + i + u * PAIRS);
                by_real[u] += crealf(gains[t]) * x;
                by_imaginary[u] += cimagf(gains[t]) * x;
            }
        for (size_t u = 0; u < UNROLL; u++)
            store(out + i + u * PAIRS, by_real[u] + times_j(by_imaginary[u]));
    }
    for (; i < count; i += PAIRS) {
        const bool whole = i + PAIRS <= count;
        floats by_real = whole ? load(out + i) : load_some(out + i, count - i), by_imaginary = {0};
        for (size_t t = 0; t < terms; t++) {
            const floats x = whole ? load(in[t] + i) : load_some(in[t] + i, count - i);
            by_real += crealf(gains[t]) * x;
            by_imaginary += cimagf(gains[t]) * x;
        }
        if (whole)
            store(out + i, by_real + times_j(by_imaginary));
        else
            store_some(out + i, by_real + times_j(by_imaginary), count - i);
    }
}

/* By columns, so that a gain is taken apart once for all rows. */
static void add_products(rs_sample *out, const rs_sample *in, const rs_sample *gains, size_t width,
                         size_t rows)
{
    enum { UNROLL = 4 };
    size_t i = 0;
    for (; i + UNROLL * PAIRS <= width; i += UNROLL * PAIRS) {
        floats re[UNROLL], im[UNROLL];
        for (size_t u = 0; u < UNROLL; u++) {
            const floats gain = load(gains + i + u * PAIRS);
            re[u] = SHUFFLE(gain, gain, PAIR_REAL);
            im[u] = SHUFFLE(gain, gain, PAIR_IMAGINARY) * (floats){EACH_PAIR(PAIR_SIGNS)};
        }
        for (size_t at = i; at < rows * width; at += width)
            for (size_t u = 0; u < UNROLL; u++) {
                const floats x = load(in + at + u * PAIRS);
                store(out + at + u * PAIRS,
                      load(out + at + u * PAIRS) + re[u] * x + im[u] * SHUFFLE(x, x, PAIR_SWAPPED));
            }
    }
    for (size_t row = 0; i < width && row < rows; row++)
        for (size_t column = i; column < width; column++)
            out[row * width + column] += gains[column] * in[row * width + column];
}

static void add_cubic(rs_sample *out, const rs_sample *in, const rs_sample cubic[4], float x,
                      float step, size_t count)
{
    const floats c0 = repeat(cubic[0]), c1 = repeat(cubic[1]);
    const floats c2 = repeat(cubic[2]), c3 = repeat(cubic[3]);
    floats index = {EACH_PAIR(PAIR_NUMBER)};
    for (size_t i = 0; i < count; i += PAIRS, index += (float)PAIRS) {
        const floats at = index * step + x, gain = ((c3 * at + c2) * at + c1) * at + c0;
        if (i + PAIRS <= count) {
            store(out + i, load(out + i) + complex_product(gain, load(in + i)));
        } else {
            const floats term = complex_product(gain, load_some(in + i, count - i));
            store_some(out + i, load_some(out + i, count - i) + term, count - i);
        }
    }
}

/* The branches are laid out as split[sample / WIDTH][term]. */
static void filter_branches(rs_farrow_branches *branches, const float *in_re, const float *in_im,
                            const rs_farrow *filter, size_t count)
{
    enum { LAST = RS_FARROW_TAPS - 1 };
    split *out = (split *)branches->values;
    for (size_t i = 0; i < count; i += WIDTH) {
        split sums[RS_FARROW_TERMS] = {{{0}, {0}}};
#pragma GCC unroll 1 /* or the sums do not stay in registers */
        for (size_t k = 0; k < RS_FARROW_TAPS / 2; k++) {
            /* The filter is symmetric: even terms see sums of mirrored taps, odd ones differences.
             */
            const split a = {load(in_re + i - k), load(in_im + i - k)};
            const split b = {load(in_re + i - (LAST - k)), load(in_im + i - (LAST - k))};
            const split mirrored[2] = {{a.re + b.re, a.im + b.im}, {a.re - b.re, a.im - b.im}};
            for (size_t p = 0; p < RS_FARROW_TERMS; p++) {
                sums[p].re += filter->at[p][k] * mirrored[p % 2].re;
                sums[p].im += filter->at[p][k] * mirrored[p % 2].im;
            }
        }
        for (size_t p = 0; p < RS_FARROW_TERMS; p++, out++) {
            out->re = sums[p].re;
            out->im = sums[p].im;
        }
    }
}

/* Horner's rule over one vector of the branches. */
RS_INLINE split interpolate(const split *terms, floats x)
{
    split sum = terms[RS_FARROW_TERMS - 1];
    for (size_t p = RS_FARROW_TERMS - 1; p-- > 0;)
        sum = (split){sum.re * x + terms[p].re, sum.im * x + terms[p].im};
    return sum;
}

RS_INLINE split masked(split z, ints kept)
{
    return (split){(floats)((ints)z.re & kept), (floats)((ints)z.im & kept)};
}

RS_INLINE void add_product(float *out_re, float *out_im, split a, split b)
{
    store(out_re, load(out_re) + a.re * b.re - a.im * b.im);
    store(out_im, load(out_im) + a.re * b.im + a.im * b.re);
}

/* The loop follows the branches' vectors, so that its ten loads are aligned. It interpolates one
 * vector ahead, which hides the latency of Horner's rule. */
static void add_path(float *out_re, float *out_im, const rs_farrow_branches *branches,
                     const rs_delay_ramp *ramp)
{
    const size_t skipped = ramp->first % WIDTH, end = skipped + ramp->count;
    const split *terms = (const split *)branches->values + ramp->first / WIDTH * RS_FARROW_TERMS;
    const floats early = load(ramp->turns), late = load(ramp->turns + PAIRS);
    const split turn = split_repeat(ramp->turns[WIDTH]);
    split gain = split_product(
        split_repeat(ramp->gain * conjf(ramp->turns[skipped])),
        (split){SHUFFLE(early, late, PAIR_REALS), SHUFFLE(early, late, PAIR_IMAGINARIES)});
    const ints index = (ints){EACH_PAIR(PAIR_IN_ORDER)} - (int32_t)skipped;
    const float stride = WIDTH * ramp->fraction_step;
    floats x =
        __builtin_convertvector(index, floats) * ramp->fraction_step + (ramp->fraction - 0.5F);
    split sum = masked(interpolate(terms, x), index >= 0);
    out_re -= skipped;
    out_im -= skipped;
    size_t i = 0;
#pragma GCC unroll 2
    for (; i + WIDTH < end; i += WIDTH) {
        add_product(out_re + i, out_im + i, gain, sum);
        gain = split_product(gain, turn);
        sum = interpolate(terms += RS_FARROW_TERMS, x += stride);
    }
    add_product(out_re + i, out_im + i, gain,
                masked(sum, index + (int32_t)i < (int32_t)ramp->count));
}

static double copy_with_energy(rs_sample *out, const rs_sample *in, size_t count)
{
    enum { UNROLL = 4, RUN = 4096 }; /* a float sum of RUN samples keeps its precision */
    double energy = 0;
    size_t i = 0;
    while (i + UNROLL * PAIRS <= count) {
        floats sums[UNROLL] = {{0}};
        for (const size_t end = i + RUN; i < end && i + UNROLL * PAIRS <= count;)
            for (size_t u = 0; u < UNROLL; u++, i += PAIRS) {
                const floats x = load(in + i);
                store(out + i, x);
                sums[u] += x * x;
            }
        const floats sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        float total = 0;
#pragma omp simd reduction(+ : total)
        for (int k = 0; k < WIDTH; k++)
            total += sum[k];
        energy += total;
    }
    for (; i < count; i++) {
        out[i] = in[i];
        energy += rs_abs2f(in[i]);
    }
    return energy;
}

#if defined(RS_BUILD_AVX512)
#define KERNELS rs_kernels_avx512
#elif defined(RS_BUILD_AVX2)
#define KERNELS rs_kernels_avx2
#else
#define KERNELS rs_kernels_portable
#endif

const rs_kernels KERNELS = {
    .gaussians = gaussians,
    .random_bits = random_bits,
    .add_scaled = add_scaled,
    .add_products = add_products,
    .add_cubic = add_cubic,
    .filter_branches = filter_branches,
    .add_path = add_path,
    .copy_with_energy = copy_with_energy,
};
