/* Exact bit ratios. BPSK and QPSK are linear in the symbol. Otherwise the likelihoods of the points
 * are summed over each value of each bit, for QAM on each axis apart. The inner loops run over
 * symbols, and are free of branches so that they vectorise. */
#include <relaysim/constellation.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>
#include <string.h>

enum { CHUNK = 64, MAX_WIDTH = 10, MAX_POINTS = 64 }; /* symbols at once; bits; points on an axis */
#define MAX_RATIO 1e4F
#define MAX_SNR 1e24F /* with MAX_SCORE, keeps every sum finite */
#define MAX_SCORE 1e30F
#define LN2 0.69314718F

/* NaN gives 0. */
RS_INLINE float limit(float x, float most)
{
    const float below = x > most ? most : x, within = below < -most ? -most : below;
    return isnan(x) ? 0 : within;
}

RS_INLINE float usable_snr(float snr)
{
    const float positive = snr > 0 ? snr : 0;
    return positive < MAX_SNR ? positive : MAX_SNR;
}

/* e^x for x <= 0, as 2^n e^r with a Taylor series in r. Good to 3e-7 of e^0. */
RS_INLINE float exp_negative(float x)
{
    /* x is held above -80 by its bit pattern, as GCC makes a branch of the comparison of floats. */
    const uint32_t lowest = 0xc2a00000;
    uint32_t pattern;
    memcpy(&pattern, &x, sizeof pattern);
    pattern = pattern < lowest ? pattern : lowest;
    memcpy(&x, &pattern, sizeof x);
    const int32_t n = (int32_t)(x * (1 / LN2) - 0.5F), bits = (n + 127) << 23;
    const float r = x - (float)n * LN2;
    float power;
    memcpy(&power, &bits, sizeof power);
    const float tail = 1.0F / 6 + r * (1.0F / 24 + r * (1.0F / 120 + r * (1.0F / 720)));
    return power * (1 + r * (1 + r * (0.5F + r * tail)));
}

/* ln x for a normal x > 0, as n ln 2 + 2 atanh((m - 1) / (m + 1)) with m near 1. Good to 1e-7. */
RS_INLINE float log_positive(float x)
{
    enum { ROOT_HALF = 0x3f3504f3 };
    int32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const int32_t n = (bits - ROOT_HALF) >> 23;
    bits -= n * (1 << 23);
    memcpy(&x, &bits, sizeof x);
    const float t = (x - 1) / (x + 1), tt = t * t;
    return (float)n * LN2 + t * (2 + tt * (2.0F / 3 + tt * (2.0F / 5 + tt * (2.0F / 7))));
}

/* From scores[label][stride] to ratios[bit][stride], for `count` <= CHUNK columns. Each sum is
 * taken relative to its own largest term, so that it cannot underflow. */
RS_VECTOR_LOOP(marginalise,
               (int width, const float *restrict scores, size_t stride, size_t count,
                float *restrict ratios),
               (width, scores, stride, count, ratios))
{
    for (int bit = width; bit-- > 0; ratios += stride) {
        float best[2][CHUNK], sum[2][CHUNK];
        for (size_t i = 0; i < count; i++) {
            best[0][i] = best[1][i] = -INFINITY;
            sum[0][i] = sum[1][i] = 0;
        }
        for (size_t label = 0; label < (size_t)1 << width; label++) {
            const float *row = scores + label * stride;
            float *most = best[label >> bit & 1];
            for (size_t i = 0; i < count; i++)
                most[i] = row[i] > most[i] ? row[i] : most[i];
        }
        for (size_t label = 0; label < (size_t)1 << width; label++) {
            const float *row = scores + label * stride, *most = best[label >> bit & 1];
            float *total = sum[label >> bit & 1];
            for (size_t i = 0; i < count; i++)
                total[i] += exp_negative(row[i] - most[i]);
        }
        for (size_t i = 0; i < count; i++)
            ratios[i] =
                limit(best[0][i] - best[1][i] + log_positive(sum[0][i] / sum[1][i]), MAX_RATIO);
    }
}

void rs_demap_scores(int width, const float *scores, size_t lanes, float *ratios)
{
    assert(width >= 1 && width < 32);
    for (size_t done = 0; done < lanes; done += CHUNK)
        marginalise(width, scores + done, lanes, lanes - done < CHUNK ? lanes - done : CHUNK,
                    ratios + done);
}

RS_INLINE void qpsk_run(const float *iq, const float *snr, size_t count, size_t symbol_stride,
                        size_t bit_stride, float *restrict ratios)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const float weight = 2 * usable_snr(snr[i]), re = iq[2 * i], im = iq[2 * i + 1];
        ratios[i * symbol_stride] = limit(weight * (re + im), MAX_RATIO);
        ratios[i * symbol_stride + bit_stride] = limit(weight * (re - im), MAX_RATIO);
    }
}

RS_VECTOR_LOOP(demap_small,
               (int width, const float *iq, const float *snr, size_t count, size_t lanes,
                float *restrict ratios),
               (width, iq, snr, count, lanes, ratios))
{
    if (width == 1)
        for (size_t i = 0; i < count * lanes; i++)
            ratios[i] = limit(4 * usable_snr(snr[i]) * iq[2 * i], MAX_RATIO);
    else if (lanes == 1)
        qpsk_run(iq, snr, count, 2, 1, ratios);
    else
        for (size_t s = 0; s < count * lanes; s += lanes)
            qpsk_run(iq + 2 * s, snr + s, lanes, 1, lanes, ratios + 2 * s);
}

/* Points that carry some of a symbol's bits: a whole PSK, or one axis of a QAM. Point i has the
 * label i ^ (i >> 1). */
typedef struct point_set {
    int width;
    bool equal_energy;
    rs_sample points[MAX_POINTS];
} point_set;

/* scores[label][CHUNK] = snr (2 Re(conj(x) y) - |x|^2) */
RS_VECTOR_LOOP(score_points,
               (const point_set *set, const float *iq, const float *snr, size_t count,
                float *restrict scores),
               (set, iq, snr, count, scores))
{
    float re[CHUNK], im[CHUNK], weight[CHUNK];
    for (size_t i = 0; i < count; i++) {
        weight[i] = usable_snr(snr[i]);
        re[i] = limit(2 * weight[i] * iq[2 * i], MAX_SCORE);
        im[i] = limit(2 * weight[i] * iq[2 * i + 1], MAX_SCORE);
    }
    for (size_t p = 0; p < (size_t)1 << set->width; p++) {
        const float x_re = crealf(set->points[p]), x_im = cimagf(set->points[p]);
        const float energy = set->equal_energy ? 0 : x_re * x_re + x_im * x_im;
        for (size_t i = 0; i < count; i++)
            scores[(p ^ p >> 1) * CHUNK + i] = x_re * re[i] + x_im * im[i] - energy * weight[i];
    }
}

/* The sets come in the order of their bits. */
static void split(rs_modulation modulation, point_set sets[2])
{
    const int width = rs_modulation_bits(modulation);
    if (modulation <= RS_64PSK) {
        int32_t indices[MAX_POINTS];
        for (int32_t i = 0; i < MAX_POINTS; i++)
            indices[i] = i;
        sets[0] = (point_set){.width = width, .equal_energy = true};
        rs_psk_points(width, indices, (size_t)1 << width, sets[0].points);
        return;
    }
    rs_sample corner; /* label 0 has the lowest level on both axes */
    rs_modulate(modulation, (const uint8_t[MAX_WIDTH]){0}, 1, 1, &corner);
    for (int axis = 0; axis < 2; axis++) {
        sets[axis] = (point_set){.width = (width + 1 - axis) / 2};
        const rs_sample lowest = axis == 0 ? crealf(corner) : CMPLXF(0, cimagf(corner));
        const int top = (1 << sets[axis].width) - 1;
        for (int i = 0; i <= top; i++)
            sets[axis].points[i] = lowest * ((float)(top - 2 * i) / (float)top);
    }
}

void rs_demap(rs_modulation modulation, const rs_sample *symbols, const float *snr, size_t count,
              size_t lanes, float *ratios)
{
    const size_t width = (size_t)rs_modulation_bits(modulation), total = count * lanes;
    if (modulation <= RS_QPSK) {
        demap_small((int)width, (const float *)symbols, snr, count, lanes, ratios);
        return;
    }
    point_set sets[2];
    split(modulation, sets);
    size_t lane = 0;
    float scores[MAX_POINTS * CHUNK], found[MAX_WIDTH * CHUNK] = {0};
    for (size_t done = 0; done < total; done += CHUNK) {
        const size_t length = total - done < CHUNK ? total - done : CHUNK;
        for (size_t k = 0, bit = 0; bit < width; bit += (size_t)sets[k++].width) {
            score_points(&sets[k], (const float *)(symbols + done), snr + done, length, scores);
            marginalise(sets[k].width, scores, CHUNK, length, &found[bit * CHUNK]);
        }
        for (size_t i = 0; i < length; i++) {
            for (size_t b = 0; b < width; b++)
                ratios[b * lanes + lane] = found[b * CHUNK + i];
            if (++lane == lanes) {
                lane = 0;
                ratios += width * lanes;
            }
        }
    }
}
