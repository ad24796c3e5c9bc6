#include "plugins/common/flat.h"

#include <math.h>

/* Interference below this share of the noise costs less than 1 dB. */
#define NOISE_SHARE 0.25
/* Likewise of a symbol's margin, at an error rate of 1e-4. */
#define MARGIN_SHARE 0.02
/* And where it fades by itself, for an error floor of 1e-5. */
#define FADING_MARGIN_SHARE 4e-5
/* An error rate of 1e-6 needs this much margin over noise and interference. */
#define SAFE_MARGIN 11.3

/* The squared distance from a point to its nearest decision boundary. */
static double margin_of(rs_modulation modulation)
{
    const double order = 1 << rs_modulation_bits(modulation);
    return modulation <= RS_64PSK ? pow(sin(RS_PI / order), 2) : 1.5 / (order - 1);
}

bool flat_matters(const rs_group_info *group, const rs_plan *plan, flat_hop hop, double share,
                  bool fades_apart)
{
    const rs_link_info *link = rs_plan_link(plan, hop.from, hop.to);
    const double noise = group->noise[hop.to] / (group->power[hop.from] * link->mean_gain);
    const double margin = margin_of(hop.modulation);
    if (!(share > NOISE_SHARE * noise))
        return false;
    if (fades_apart)
        return share > FADING_MARGIN_SHARE * margin;
    const bool fades_into_noise = link->fading != RS_FADING_NONE && noise > 0;
    return share > MARGIN_SHARE * margin &&
           (fades_into_noise || margin < SAFE_MARGIN * (share + noise));
}

/* The share of the link's power that the strongest path cannot account for. At a distance d from
 * its arrival, a path leaves at most sinc^2(d) of its power. */
static double multipath_share(const rs_plan *plan, const rs_link_info *link)
{
    /* The powers are means over a little more than the frame. */
    const double travel = link->main_drift * (1.25 * (double)plan->duration + 32);
    const double middle = link->main_arrival + travel / 2 - (double)link->delay;
    const double sine = fmin(1, fabs(sin(RS_PI * link->main_arrival)) + RS_PI * fabs(travel));
    double power = 0;
    for (int tap = 0; tap < link->tap_count; tap++) {
        const double distance = fabs(link->lags[tap] - middle) - fabs(travel) / 2;
        if (distance >= 1)
            power += fmax(0, link->powers[tap] - link->mean_gain * pow(sine / RS_PI / distance, 2));
    }
    return power / link->mean_gain;
}

void flat_warn_of_multipath(const rs_group_info *group, rs_plan *plan, flat_hop hop)
{
    const rs_link_info *link = rs_plan_link(plan, hop.from, hop.to);
    if (link->tap_count == 1 || link->mean_gain == 0)
        return;
    const double share = multipath_share(plan, link);
    if (flat_matters(group, plan, hop, share, link->fading != RS_FADING_NONE))
        rs_plan_warn(plan,
                     "it has no equaliser, and echoes bring %.3g %% of the power from %s to %s, "
                     "within %d samples; multipath needs an OFDM scheme",
                     100 * share, group->names[hop.from], group->names[hop.to],
                     link->spread - link->lags[0] + 1);
}

void flat_warn(const rs_group_info *group, rs_plan *plan, flat_hop hop)
{
    flat_warn_of_multipath(group, plan, hop);
    const rs_link_info *link = rs_plan_link(plan, hop.from, hop.to);
    if (!link->interpolated || link->mean_gain == 0)
        return;
    const double share =
        1 - link->powers[link->main_tap] / link->mean_gain - multipath_share(plan, link);
    if (flat_matters(group, plan, hop, share, false))
        rs_plan_warn(plan,
                     "the path from %s to %s falls between samples, which spreads %.3g %% of the "
                     "power over other symbols; tracking = \"resample\" aligns as many links as "
                     "one resampler at each node can",
                     group->names[hop.from], group->names[hop.to], 100 * share);
}
