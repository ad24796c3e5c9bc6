/* The subcarriers that an OFDM scheme uses, between the guards at the edges of the band.
 *
 * A scheme's spectra hold the used subcarriers only. With no guard they are in the order of the
 * DFT's bins, and otherwise they run upwards from the lowest frequency. */
#ifndef PLUGINS_COMMON_BAND_H
#define PLUGINS_COMMON_BAND_H

#include <relaysim/ofdm.h>
#include <relaysim/plugin.h>

// clang-format off
#define BAND_GUARD_PARAM(config)                                                                   \
    {RS_PARAM(config, guard_subcarriers, INT), .fallback = "auto", .choices = "auto", .min = 0,    \
     .max = RS_MAX_SUBCARRIERS,                                                                    \
     .help = "left empty at each band edge; auto is 0 unless delays are interpolated"}
// clang-format on

typedef struct ofdm_band {
    size_t size;        /* of the DFT */
    size_t first, used; /* subcarrier s is in the bin (first + s) mod size */
} ofdm_band;

static inline bool band_has_guards(const ofdm_band *band)
{
    return band->used < band->size;
}

/* The power on a used subcarrier, for unit power in a sample. */
static inline double band_boost(const ofdm_band *band)
{
    return (double)band->size / (double)band->used;
}

/* Refuses guards that leave no subcarrier. `guard` may be RS_UNSET, for auto, here and below. */
rs_status band_check(int size, int guard, rs_error *err);

ofdm_band band_choose(int size, int guard, bool interpolated);

/* Whether a link between a terminal and a relay has interpolated delays. */
bool band_is_interpolated(const rs_group_info *group, const rs_plan *plan);

/* Warns if interpolated delays weaken subcarriers that are in use. */
void band_warn_of_edges(const rs_group_info *group, rs_plan *plan, const ofdm_band *band);

/* Transforms between blocks of samples and spectra of the band, which may change between frames. */
typedef struct band_dft {
    ofdm_band band;
    rs_dft *dft;
    rs_sample *bins; /* room for one block */
} band_dft;

/* For a scheme's `open`; false when out of memory. */
bool band_dft_open(band_dft *dft, rs_node *node, int size);
void band_dft_close(band_dft *dft);

/* As in <relaysim/ofdm.h>, with spectra[block][used subcarrier]. */
void band_forward(const band_dft *dft, const rs_sample *samples, size_t stride, rs_sample *spectra,
                  size_t blocks, float gain);
void band_inverse(const band_dft *dft, const rs_sample *spectra, rs_sample *samples, size_t stride,
                  size_t blocks, float gain);

/* The response of a link with these taps on the used subcarriers; see rs_frequency_response. */
void band_response(const band_dft *dft, const rs_link_info *link, const rs_sample *taps,
                   int64_t delay, rs_sample *response);

#endif
