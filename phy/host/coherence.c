/* For how long the frames of a timed replication share what chance has dealt them. Intervals count
 * each such time as one draw. */
#include <math.h>

#include "phy/host/host.h"
#include "phy/world/space.h"
#include "phy/world/trajectory.h"

/* Of a polygon through its positions, so it is never too long. */
static rs_status add_travel(rs_phy *phy, int node, double *metres, rs_error *err)
{
    enum { LEGS = 64 };
    double at[2][3];
    for (int i = 0; i <= LEGS && phy->network->nodes[node].site.moves; i++) {
        RS_TRY(rs_phy_position(phy, node, phy->options.duration_s * i / LEGS, at[i % 2], err));
        *metres += i ? rs_distance(at[0], at[1]) : 0;
    }
    return RS_OK;
}

/* A random trajectory is one draw, unless it is a drift too slow to stray a tenth of the link. */
static bool course_matters(const rs_phy *phy, int node, double distance_m)
{
    const rs_site *site = &phy->network->nodes[node].site;
    return site->random &&
           (site->trajectory->kind != RS_TRAJECTORY_GAUSS_MARKOV ||
            rs_norm(site->trajectory->sigma) * phy->options.duration_s > distance_m / 10);
}

/* Jakes fading keeps a correlation of one half for about 0.2 cycles. Shadowing's correlation is
 * exponential, so its draws are two of its distances apart. */
static rs_status add_link(rs_phy *phy, const rs_link_state *link, double *seconds, rs_error *err)
{
    const rs_link_spec *spec = link->spec;
    const rs_channel_model *model = &spec->model->physical;
    if (course_matters(phy, spec->from, link->distance_m) ||
        course_matters(phy, spec->to, link->distance_m))
        *seconds = HUGE_VAL;
    if (link->info.fading == RS_FADING_JAKES)
        *seconds = fmax(*seconds, 0.2 / (link->fading_doppler * phy->network->clock.rate));
    if (model->shadowing_db == 0 || *seconds >= phy->options.duration_s)
        return RS_OK;
    double travel_m = 0;
    RS_TRY(add_travel(phy, spec->from, &travel_m, err));
    RS_TRY(add_travel(phy, spec->to, &travel_m, err));
    const double share = 2 * model->shadowing_distance / travel_m;
    *seconds = fmax(*seconds, share > 0 ? share * phy->options.duration_s : HUGE_VAL);
    return RS_OK;
}

rs_status host_add_coherence(rs_phy *phy, const rs_link_state *link, double *seconds, rs_error *err)
{
    if (phy->options.independent)
        return RS_OK;
    const rs_interferer *interferer = phy->network->nodes[link->spec->from].interferer;
    if (interferer && interferer->bursts == RS_BURSTS_RANDOM)
        *seconds = fmax(*seconds, interferer->burst_interval);
    RS_TRY(add_link(phy, link, seconds, err));
    *seconds = fmin(*seconds, phy->options.duration_s);
    return RS_OK;
}
