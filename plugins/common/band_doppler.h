/* How much Doppler an OFDM scheme can bear. A leak is the power that Doppler turns into
 * interference, over the mean power of the wanted signal. The limits are where the BER was measured
 * to rise by about half. */
#ifndef PLUGINS_COMMON_BAND_DOPPLER_H
#define PLUGINS_COMMON_BAND_DOPPLER_H

#include <relaysim/plan.h>

#include <math.h>

/* `noise` is over the same signal. An SNR above 35 dB counts as 35 dB. */
static inline double band_tolerable_leak(double noise)
{
    return 0.4 * fmax(noise, 3e-4);
}

/* Whether the link's Doppler is one shift, not a spread. Paths that arrive within a few samples
 * come from nearly one direction. The interpolator and the drift over `duration` widen them. */
static inline bool band_is_one_shift(const rs_link_info *link, int64_t duration)
{
    enum { NARROW_SPREAD = 20 };
    const bool fades = link->fading == RS_FADING_JAKES || link->fading == RS_FADING_BEM;
    return link->doppler == 0 ||
           (!fades && link->spread <= NARROW_SPREAD + fabs(link->main_drift) * (double)duration);
}

/* The leak between subcarriers. A Jakes spectrum has half the mean square of its largest shift. */
static inline double band_leak(const rs_link_info *link, int size)
{
    return pow(RS_PI * link->doppler * size, 2) / (link->fading == RS_FADING_JAKES ? 6 : 3);
}

/* The start of a list of remedies. */
static inline const char *band_tracking_advice(const rs_link_info *link)
{
    return link->main_drift != 0 ? "tracking = \"resample\" if it is not set, " : "";
}

#endif
