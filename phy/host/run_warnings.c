/* Warnings of what the members of a group did over a whole replication. */
#include <math.h>

#include "core/array.h"
#include "phy/host/host.h"

/* How many independent draws a member's mean power rests on, at the least. */
static double independent_draws(const host_group *group, const host_member *member)
{
    double draws = member->samples;
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const host_link *link = &group->pool.newest->links[i];
        const rs_fading fading = link->profile.state.info.fading;
        if (fading != RS_FADING_NONE)
            draws = fmin(draws, member->frames);
        if (fading == RS_FADING_JAKES && !group->phy->options.independent)
            draws = fmin(draws, 1 + link->fading_cycles);
    }
    return draws;
}

/* A relay of fixed gain follows its fades, so an excess must be beyond chance too. By Chernoff's
 * bound, the mean of n exponential powers exceeds x with a chance below exp(-n (x - 1 - ln x)). */
static void warn_of_power(host_group *group, int m)
{
    const double evidence = 20; /* a chance of 2e-9 */
    double tolerated = 1.5;     /* 1.8 dB, so that a factor of 2 is caught */
    if (m >= RS_FIRST_RELAY && group->spec->wiring.free_relay_power)
        tolerated = group->phy->network->environment.link_budget ? 10 : HUGE_VAL;
    const host_member *member = &group->members[m];
    const double excess = member->energy / member->samples / group->spec->info.power[m];
    if (excess > tolerated &&
        independent_draws(group, member) * (excess - 1 - log(excess)) > evidence)
        HOST_WARN(group,
                  "%s sends about %.0f dB above its nominal power on average, so the results are "
                  "not those of the stated levels",
                  group->spec->info.names[m], 10 * log10(excess));
}

static void warn_of_links(host_group *group, int m)
{
    const rs_group_spec *spec = group->spec;
    bool reaches = false, is_reached = false;
    for (size_t i = 0; i < spec->link_count; i++) {
        reaches |= spec->links[i].from_member == m;
        is_reached |= spec->links[i].to_member == m;
    }
    if (group->members[m].samples > 0 && !reaches)
        HOST_WARN(group, "%s sends, but no link from it is wired", spec->info.names[m]);
    if (group->members[m].listened && !is_reached)
        HOST_WARN(group, "%s listens, but no link to it is wired", spec->info.names[m]);
}

void host_warn_of_run(host_group *group)
{
    for (int m = 0; m < group->spec->info.members; m++) {
        warn_of_links(group, m);
        if (group->members[m].samples > 0)
            warn_of_power(group, m);
    }
}
