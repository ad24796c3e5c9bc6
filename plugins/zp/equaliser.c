/* Estimates each block's taps at each antenna from its pilots, and combines the antennas.
 *
 * With the band's edges empty, the least squares of Li et al. is ill conditioned, and it spends
 * pilots on lags that hold no path. So the estimate is the linear MMSE one, for the noise that the
 * nulls show and the delay profile that the whole frame's pilots show. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "plugins/zp/modem.h"

enum { MAX_ITERATIONS = 40 };

#define LEAST_NOISE 1e-7F /* of the recording's power: single precision can show no less */

/* The pilots are z = B F h + noise: F is the unitary DFT of `lags` points, and B keeps the band. */
typedef struct estimator {
    const zp_modem *modem;
    const zp_format *format;
    rs_dft *dft;
    int lags;
    float noise;
    float fitted;   /* the pilots' worth of noise that an estimate takes up */
    float *penalty; /* [lag]: noise over the tap's mean power */
    float *inverse; /* [lag]: of the diagonal of the normal equations; 0 where there is no path */
    rs_sample *z, *bins, *taps, *residual, *direction, *product; /* [lags] */
    rs_sample *padded, *response; /* [subcarriers]: the taps at their true lags, and their DFT */
} estimator;

static int pilot_bin(const estimator *e, int j)
{
    return zp_bin(j - e->format->pilots / 2, e->lags);
}

static void read_pilots(const estimator *e, const rs_sample *spectrum)
{
    const zp_format *f = e->format;
    for (int j = 0; j < f->pilots; j++)
        e->z[pilot_bin(e, j)] = spectrum[zp_bin(j * f->pilot_spacing - f->edge, f->subcarriers)] *
                                conjf(e->modem->pilots[j]);
}

static float null_energy(const zp_modem *modem, const rs_sample *spectrum)
{
    float sum = 0;
    for (int i = 0; i < modem->format->nulls; i++)
        sum += rs_abs2f(spectrum[modem->nulls[i]]);
    return sum;
}

/* The mean periodogram of the pilots, under the taper (1 - x^2)^2, in which noise keeps its power.
 */
static void measure_profile(const estimator *e, const rs_sample *spectra, int runs, float *profile)
{
    const int pilots = e->format->pilots;
    const float gain = sqrtf(315.0F / 128 * (float)e->lags / (float)(pilots + 1) / (float)runs);
    for (ptrdiff_t run = 0; run < runs; run++) {
        read_pilots(e, spectra + run * e->format->subcarriers);
        for (int j = 0; j < pilots; j++) {
            const float x = (float)(2 * j + 1 - pilots) / (float)(pilots + 1);
            e->z[pilot_bin(e, j)] *= (1 - x * x) * (1 - x * x);
        }
        rs_dft_inverse(e->dft, e->z, 0, e->taps, 0, 1, gain);
        for (int l = 0; l < e->lags; l++)
            profile[l] += rs_abs2f(e->taps[l]);
    }
}

/* Keeps the lags at which the profile stands out from the noise. */
static void set_prior(estimator *e, const float *profile, int runs)
{
    const float band = (float)e->format->pilots / (float)e->lags;
    const float threshold = e->noise * (1 + 2 / sqrtf((float)runs));
    for (int l = 0; l < e->lags; l++) {
        const float power =
            (profile[zp_bin(l - 1, e->lags)] + 2 * profile[l] + profile[zp_bin(l + 1, e->lags)]) /
            4;
        if (power > threshold) {
            e->penalty[l] = e->noise / (power - e->noise);
            e->inverse[l] = 1 / (band + e->penalty[l]);
            const float shrunk = e->noise / power;
            e->fitted += band * (1 - shrunk * shrunk);
        }
    }
}

/* e->bins = B F taps */
static void predict_pilots(const estimator *e, const rs_sample *taps)
{
    const int pilots = e->format->pilots;
    rs_dft_forward(e->dft, taps, 0, e->bins, 0, 1, 1);
    memset(e->bins + pilots / 2 + 1, 0, (size_t)(e->lags - pilots) * sizeof *e->bins);
}

/* Solves (F' B F + penalty) taps = F' z by conjugate gradients, preconditioned by the diagonal. */
static void estimate_taps(const estimator *e)
{
    const int lags = e->lags;
    rs_sample *restrict taps = e->taps, *restrict residual = e->residual;
    rs_sample *restrict direction = e->direction, *restrict product = e->product;
    rs_dft_inverse(e->dft, e->z, 0, residual, 0, 1, 1);
    memset(taps, 0, (size_t)lags * sizeof *taps);
    float previous = HUGE_VALF;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
        float error = 0, curve = 0;
#pragma omp simd reduction(+ : error)
        for (int l = 0; l < lags; l++)
            error += e->inverse[l] * rs_abs2f(residual[l]);
        if (error < 0.1F * e->noise)
            break;
        for (int l = 0; l < lags; l++)
            direction[l] = e->inverse[l] * residual[l] + error / previous * direction[l];
        predict_pilots(e, direction);
        rs_dft_inverse(e->dft, e->bins, 0, product, 0, 1, 1);
#pragma omp simd reduction(+ : curve)
        for (int l = 0; l < lags; l++) {
            product[l] += e->penalty[l] * direction[l];
            curve += crealf(conjf(direction[l]) * product[l]);
        }
        if (!(curve > 0))
            break;
        for (int l = 0; l < lags; l++) {
            taps[l] += error / curve * direction[l];
            residual[l] -= error / curve * product[l];
        }
        previous = error;
    }
}

/* The energy of the pilots that the taps do not explain. */
static float misfit(const estimator *e)
{
    predict_pilots(e, e->taps);
    float sum = 0;
    for (int l = 0; l < e->lags; l++)
        sum += rs_abs2f(e->z[l] - e->bins[l]);
    return sum;
}

/* Maximal-ratio combining of one block. Leaves the channel's power in `snr`, and returns the energy
 * that the taps do not explain. */
static float combine(const estimator *e, const rs_sample *spectrum, int antennas, int first_lag,
                     rs_sample *symbols, float *snr)
{
    const zp_format *f = e->format;
    const int size = f->subcarriers, *data = e->modem->data;
    const rs_sample *response = e->response;
    float unexplained = 0;
    for (int a = 0; a < antennas; a++, spectrum += size) {
        read_pilots(e, spectrum);
        estimate_taps(e);
        unexplained += misfit(e) + null_energy(e->modem, spectrum);
        for (int lag = first_lag; lag < first_lag + e->lags; lag++)
            e->padded[zp_bin(lag, size)] = e->taps[zp_bin(lag, e->lags)];
        rs_dft_forward(e->modem->dft, e->padded, 0, e->response, 0, 1,
                       sqrtf((float)f->pilot_spacing));
        for (int i = 0; i < f->data; i++) {
            symbols[i] += conjf(response[data[i]]) * spectrum[data[i]];
            snr[i] += rs_abs2f(response[data[i]]);
        }
    }
    for (int i = 0; i < f->data; i++)
        symbols[i] *= 1 / (snr[i] + 1e-20F);
    return unexplained;
}

/* Divides by the noise, with the error of the taps. The blocks pool their measurements unless these
 * differ by more than chance, as when a collision hits only some. */
static void divide_by_noise(const estimator *e, const float *unexplained, int antennas, float *snr)
{
    const zp_format *f = e->format;
    const float looks = (float)antennas * ((float)(f->nulls + f->pilots) - e->fitted);
    float mean = 0, most = 0;
    for (int b = 0; b < f->blocks; b++) {
        mean += unexplained[b] / (float)f->blocks;
        most = fmaxf(most, unexplained[b]);
    }
    const bool pooled = most < mean * (1 + 3 / sqrtf(looks));
    for (int b = 0; b < f->blocks; b++, snr += f->data) {
        const float noise = ((pooled ? mean : unexplained[b]) / looks + LEAST_NOISE) *
                            (1 + e->fitted / (float)f->pilots);
        for (int i = 0; i < f->data; i++)
            snr[i] /= noise;
    }
}

bool zp_equalise(zp_modem *modem, const rs_sample *spectra, int antennas, int first_lag,
                 rs_sample *symbols, float *snr)
{
    const zp_format *f = modem->format;
    const int lags = f->subcarriers / f->pilot_spacing, runs = f->blocks * antennas;
    assert(lags * f->pilot_spacing == f->subcarriers && f->pilots <= lags);
    estimator e = {.modem = modem,
                   .format = f,
                   .dft = rs_dft_create((size_t)lags),
                   .lags = lags,
                   .noise = LEAST_NOISE,
                   .penalty = ZP_CALLOC(modem, float, lags),
                   .inverse = ZP_CALLOC(modem, float, lags),
                   .z = ZP_CALLOC(modem, rs_sample, lags),
                   .bins = ZP_CALLOC(modem, rs_sample, lags),
                   .taps = ZP_CALLOC(modem, rs_sample, lags),
                   .residual = ZP_CALLOC(modem, rs_sample, lags),
                   .direction = ZP_CALLOC(modem, rs_sample, lags),
                   .product = ZP_CALLOC(modem, rs_sample, lags),
                   .padded = ZP_CALLOC(modem, rs_sample, f->subcarriers),
                   .response = ZP_CALLOC(modem, rs_sample, f->subcarriers)};
    float *profile = ZP_CALLOC(modem, float, lags),
          *unexplained = ZP_CALLOC(modem, float, f->blocks);
    modem->out_of_memory |= !e.dft;
    if (!modem->out_of_memory) {
        for (ptrdiff_t run = 0; run < runs; run++)
            e.noise +=
                null_energy(modem, spectra + run * f->subcarriers) / (float)runs / (float)f->nulls;
        measure_profile(&e, spectra, runs, profile);
        set_prior(&e, profile, runs);
        for (ptrdiff_t b = 0; b < f->blocks; b++)
            unexplained[b] = combine(&e, spectra + b * antennas * f->subcarriers, antennas,
                                     first_lag, symbols + b * f->data, snr + b * f->data);
        divide_by_noise(&e, unexplained, antennas, snr);
    }
    rs_dft_destroy(e.dft);
    return !modem->out_of_memory;
}
