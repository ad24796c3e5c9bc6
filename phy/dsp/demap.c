/* Exact bit ratios: the likelihoods of all points, summed over each value of each bit. */
#include <relaysim/constellation.h>

#include <math.h>

enum { MAX_WIDTH = 10 };
#define MAX_RATIO 1e4F

void rs_demap(rs_modulation modulation, const rs_sample *symbols, const float *snr, size_t count,
              size_t lanes, float *ratios)
{
    const size_t width = (size_t)rs_modulation_bits(modulation), order = (size_t)1 << width;
    rs_sample points[1 << MAX_WIDTH];
    uint8_t labels[MAX_WIDTH << MAX_WIDTH] = {0};
    for (size_t i = 0; i < order * width; i++)
        labels[i] = (i / width) >> (width - 1 - i % width) & 1;
    rs_modulate(modulation, labels, order, 1, points);
    for (size_t s = 0; s < count * lanes; s++)
        for (size_t b = 0; b < width; b++) {
            float sums[2] = {-HUGE_VALF, -HUGE_VALF};
            for (size_t i = 0; i < order; i++) {
                const rs_sample error = symbols[s] - points[i];
                const float term = -fminf(snr[s], 1e12F) * crealf(error * conjf(error));
                float *sum = &sums[labels[i * width + b]];
                *sum = fmaxf(*sum, term) + log1pf(expf(-fabsf(*sum - term)));
            }
            const float ratio = sums[0] - sums[1];
            ratios[(s / lanes * width + b) * lanes + s % lanes] =
                isnan(ratio) ? 0 : fmaxf(-MAX_RATIO, fminf(ratio, MAX_RATIO));
        }
}
