/* The idealisations of the physical layer that a group's results rest on. */
#include "core/array.h"
#include "phy/host/host.h"
#include "phy/world/measured.h"

typedef struct group_traits {
    bool moves, scaled_doppler, uses_gains, deaf_pair, no_loop, random_start;
} group_traits;

static group_traits traits_of(const host_group *group)
{
    const rs_group_spec *spec = group->spec;
    group_traits c = {0};
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_spec *link = &spec->links[i];
        const rs_measured_use *measured = link->model->physical.measured;
        const bool moves =
            link->from != link->to && (measured || rs_link_moves(group->phy->network, link));
        c.random_start |= measured && isnan(measured->start_s);
        c.moves |= moves;
        c.scaled_doppler |= moves && link->model->doppler_residual < 1;
    }
    for (int m = 0; m < spec->info.members; m++) {
        c.uses_gains |= spec->wiring.knows[m] == RS_KNOWS_TAPS;
        c.no_loop |= spec->wiring.full_duplex[m] && host_link_between(group, m, m) < 0;
        for (int to = 0; to < spec->info.members && rs_member_sends(spec, m); to++)
            c.deaf_pair |=
                to != m && rs_member_listens(spec, to) && host_link_between(group, m, to) < 0;
    }
    return c;
}

void host_record_assumptions(const host_group *group, rs_recorder *recorder)
{
    const rs_group_spec *spec = group->spec;
    const bool held = group->phy->network->motion == RS_MOTION_HELD;
    const group_traits c = traits_of(group);
    const struct {
        bool applies;
        const char *name, *description;
    } assumptions[] = {
        {held && c.moves, "held_motion",
         "Delays are whole samples and stand still during a frame, so motion shifts no frequency; "
         "medium { motion = \"continuous\" } lifts this."},
        {!held && c.scaled_doppler, "given_doppler",
         "doppler_residual scales down the motion of every path, and with it the spread between "
         "paths, which no modem can remove; tracking = \"resample\" in its place lifts this."},
        {!held && !c.scaled_doppler && c.moves && spec->tracking, "given_doppler",
         "The resamplers are set from the true motion of the strongest paths, not from an "
         "estimate; tracking_error gives them an error, and tracking = \"none\" leaves Doppler to "
         "the scheme."},
        {c.uses_gains && spec->pilots == 0, "given_channel",
         "Nodes are given the links' gains at no cost in time or energy; group { pilots = 256 } "
         "has them estimated instead."},
        {spec->pilots > 0, "shared_estimates",
         "What one member estimates from pilots is known to all, at once and at no cost, as are "
         "the links' lags and mean powers; a scheme that uses no gains lifts this."},
        {true, "given_timing",
         "Nodes share a clock and know when a frame starts, and its plan uses the true delays. No "
         "key lifts this wholly; scheme can name one whose receiver finds the frame in its "
         "window."},
        {c.random_start, "stationary_sounding",
         "Each link and frame plays its measured channel from an independent random time, as if "
         "one stationary sounding stood for them all; a time for start, and a file for each link, "
         "lift this."},
        {c.deaf_pair, "no_overhearing",
         spec->overhearing ? "Some members do not hear each other, as their link is cut; a link { "
                             "} with connected = true lifts this."
                           : "Members hear each other only on the links that the scheme wires; "
                             "group { overhearing = true } lifts this."},
        {spec->wiring.free_relay_power && spec->info.relays > 0, "free_relay_power",
         "The relays' gain is not set by their nominal power, so they may send more; total_ebn0_db "
         "counts what they do send. Another relay_gain, where the scheme has that key, lifts "
         "this."},
        {c.no_loop, "perfect_duplex",
         "A full-duplex node hears nothing of what it sends itself; link { NODE, NODE, loop_db = "
         "-60 } lifts this."},
    };
    for (size_t i = 0; i < RS_COUNT(assumptions); i++)
        if (assumptions[i].applies)
            RS_RECORD(recorder, RS_TABLE_ASSUMPTION, {.i = host_group_index(group)},
                      {.t = assumptions[i].name}, {.t = assumptions[i].description});
}
