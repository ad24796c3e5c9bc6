#include "band.h"

#include <assert.h>
#include <string.h>

/* Hundredths of the sample rate, on either side, within which interpolation loses under 0.2 dB. */
enum { FLAT_PERCENT = 41 };

static int flat_guard(int size)
{
    return size / 2 - size * FLAT_PERCENT / 100;
}

rs_status band_check(int size, int guard, rs_error *err)
{
    if (guard != RS_UNSET && 2 * guard >= size)
        return RS_FAIL(err, RS_EINPUT,
                       "guard_subcarriers is %d at each edge, which leaves none of the %d "
                       "subcarriers; expected at most %d",
                       guard, size, (size - 1) / 2);
    return RS_OK;
}

ofdm_band band_choose(int size, int guard, bool interpolated)
{
    assert(size > 0 && (guard == RS_UNSET || 2 * guard < size));
    if (guard == RS_UNSET)
        guard = interpolated ? flat_guard(size) : 0;
    if (guard == 0)
        return (ofdm_band){.size = (size_t)size, .used = (size_t)size};
    /* Of two subcarriers, one is on both edges and the other stays. */
    return (ofdm_band){.size = (size_t)size,
                       .first = (size_t)(((size + 1) / 2 + guard) % size),
                       .used = (size_t)(size == 2 ? 1 : size - 2 * guard)};
}

bool band_is_interpolated(const rs_group_info *group, const rs_plan *plan)
{
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        for (int hop = 0; hop < 4; hop++) {
            const rs_link_info *link =
                hop % 2 ? rs_plan_link(plan, relay, hop / 2) : rs_plan_link(plan, hop / 2, relay);
            if (link->interpolated && link->mean_gain > 0)
                return true;
        }
    return false;
}

void band_warn_of_edges(const rs_group_info *group, rs_plan *plan, const ofdm_band *band)
{
    /* With half the guard, the outermost subcarrier loses up to 3 dB on each hop. */
    const int size = (int)band->size, guard = (int)(band->size - band->used + 1) / 2;
    if (2 * guard < flat_guard(size) && band_is_interpolated(group, plan))
        rs_plan_warn(plan,
                     "guard_subcarriers is %d, and fractional delays weaken the subcarriers at the "
                     "band's edges; take %d, or auto",
                     guard, flat_guard(size));
}

bool band_dft_open(band_dft *dft, rs_node *node, int size)
{
    *dft = (band_dft){.dft = rs_dft_create((size_t)size),
                      .bins = RS_ALLOC(node, rs_sample, (size_t)size)};
    return dft->dft && dft->bins;
}

void band_dft_close(band_dft *dft)
{
    rs_dft_destroy(dft->dft);
}

/* The used subcarriers that come before the bins wrap around. */
static size_t lower_count(const ofdm_band *band)
{
    assert(band->first < band->size && band->used <= band->size);
    return band->used < band->size - band->first ? band->used : band->size - band->first;
}

static void gather(const band_dft *dft, rs_sample *spectrum)
{
    const size_t lower = lower_count(&dft->band);
    memcpy(spectrum, dft->bins + dft->band.first, lower * sizeof *spectrum);
    memcpy(spectrum + lower, dft->bins, (dft->band.used - lower) * sizeof *spectrum);
}

static void scatter(const band_dft *dft, const rs_sample *spectrum)
{
    const size_t lower = lower_count(&dft->band);
    memset(dft->bins, 0, dft->band.size * sizeof *dft->bins);
    memcpy(dft->bins + dft->band.first, spectrum, lower * sizeof *spectrum);
    memcpy(dft->bins, spectrum + lower, (dft->band.used - lower) * sizeof *spectrum);
}

void band_forward(const band_dft *dft, const rs_sample *samples, size_t stride, rs_sample *spectra,
                  size_t blocks, float gain)
{
    if (!band_has_guards(&dft->band)) {
        rs_dft_forward(dft->dft, samples, stride, spectra, dft->band.size, blocks, gain);
        return;
    }
    for (size_t m = 0; m < blocks; m++) {
        rs_dft_forward(dft->dft, samples + m * stride, 0, dft->bins, 0, 1, gain);
        gather(dft, spectra + m * dft->band.used);
    }
}

void band_inverse(const band_dft *dft, const rs_sample *spectra, rs_sample *samples, size_t stride,
                  size_t blocks, float gain)
{
    if (!band_has_guards(&dft->band)) {
        rs_dft_inverse(dft->dft, spectra, dft->band.size, samples, stride, blocks, gain);
        return;
    }
    for (size_t m = 0; m < blocks; m++) {
        scatter(dft, spectra + m * dft->band.used);
        rs_dft_inverse(dft->dft, dft->bins, 0, samples + m * stride, 0, 1, gain);
    }
}

void band_response(const band_dft *dft, const rs_link_info *link, const rs_sample *taps,
                   int64_t delay, rs_sample *response)
{
    const bool guarded = band_has_guards(&dft->band);
    rs_frequency_response(dft->dft, taps, link->lags, link->tap_count, delay,
                          guarded ? dft->bins : response);
    if (guarded)
        gather(dft, response);
}
