/* Mean SNR and delay of links and hops, for those who choose routes and turns. */
#include <math.h>

#include "phy/host/host.h"
#include "phy/world/space.h"

rs_status rs_phy_link_quality(rs_phy *phy, const rs_link_spec *link, double time_s,
                              rs_link_quality *quality, rs_error *err)
{
    const rs_stream shadowing = host_shadowing_stream(phy, link);
    const rs_survey_request request = {
        .time_s = time_s,
        .drawn_delay = llrint((link->model->delay_s + link->model->longest_delay_s) / 2 *
                              phy->network->clock.rate),
        .shadowing = &shadowing};
    return rs_survey_quality(&phy->survey, link, &request, quality, err);
}

/* Bellman-Ford over the wired links; a group is small. A terminal relays nothing. */
void host_best_paths(const rs_group_spec *group, const rs_link_quality *links, int origin,
                     rs_link_quality reached[RS_MAX_MEMBERS])
{
    for (int m = 0; m < group->info.members; m++)
        reached[m] = (rs_link_quality){.snr_db = -HUGE_VAL, .delay_s = HUGE_VAL};
    reached[origin] = (rs_link_quality){.snr_db = HUGE_VAL};
    for (bool improved = true; improved;) {
        improved = false;
        for (size_t i = 0; i < group->link_count; i++) {
            const int sender = group->links[i].from_member;
            if (!group->links[i].wired || (sender != origin && sender <= RS_B))
                continue;
            const rs_link_quality from = reached[sender];
            rs_link_quality *to = &reached[group->links[i].to_member];
            const double snr_db = fmin(from.snr_db, links[i].snr_db);
            const double delay_s = from.delay_s + links[i].delay_s;
            improved |= snr_db > to->snr_db || delay_s < to->delay_s;
            to->snr_db = fmax(to->snr_db, snr_db);
            to->delay_s = fmin(to->delay_s, delay_s);
        }
    }
}

rs_status rs_phy_hop_quality(rs_phy *phy, size_t group, int terminal, double time_s,
                             rs_link_quality *quality, rs_error *err)
{
    const rs_group_spec *spec = &phy->network->groups[group];
    rs_link_quality links[RS_MAX_MEMBERS * RS_MAX_MEMBERS], reached[RS_MAX_MEMBERS];
    for (size_t i = 0; i < spec->link_count; i++)
        if (spec->links[i].wired)
            RS_TRY(rs_phy_link_quality(phy, &spec->links[i], time_s, &links[i], err));
    host_best_paths(spec, links, terminal, reached);
    *quality = reached[RS_PARTNER(terminal)];
    return host_terminal_distance(phy, spec, time_s, &quality->distance_m, err);
}

rs_status host_terminal_distance(rs_phy *phy, const rs_group_spec *group, double time_s,
                                 double *distance_m, rs_error *err)
{
    double a[3], b[3];
    RS_TRY(rs_phy_position(phy, group->nodes[RS_A], time_s, a, err));
    RS_TRY(rs_phy_position(phy, group->nodes[RS_B], time_s, b, err));
    *distance_m = rs_distance(a, b);
    return RS_OK;
}
