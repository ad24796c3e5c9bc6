/* Warnings of a group whose set-up does not do what it seems to. */
#include <assert.h>
#include <math.h>

#include "phy/host/host.h"

/* Motion that was asked for, and that the run will never show. */
static void warn_if_frozen(host_group *group)
{
    const rs_network *network = group->phy->network;
    const rs_phy_options *options = &group->phy->options;
    for (int m = 0; m < group->spec->info.members && !options->independent; m++) {
        const rs_node_spec *node = &network->nodes[group->spec->nodes[m]];
        if (node->site.moves && options->duration_s > 0 &&
            node->site.still_until_s >= options->duration_s)
            HOST_WARN(group,
                      "%s never moves: its track begins at %g s, after the run has ended; the "
                      "track's option start sets its time 0",
                      node->name, node->site.still_until_s);
    }
    if (!options->independent || network->motion == RS_MOTION_CONTINUOUS)
        return;
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const rs_link_spec *link = &group->spec->links[i];
        if (rs_link_moves(network, link) && !isnan(link->model->doppler_hz))
            HOST_WARN(group,
                      "links move, but without study { duration } every frame sees them as they "
                      "are at time 0");
    }
}

/* A link that moves may yet come into range, so only a cut counts against it. */
static void warn_if_unjoined(const host_frame *frame)
{
    host_group *group = frame->group;
    const rs_group_spec *spec = group->spec;
    const double floor_db = group->phy->network->interference_floor_db;
    rs_link_quality links[RS_MAX_MEMBERS * RS_MAX_MEMBERS], reached[RS_MAX_MEMBERS][RS_MAX_MEMBERS];
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_state *state = frame->frame.links[i];
        links[i] = (rs_link_quality){.snr_db = state->info.mean_gain == 0 ? -HUGE_VAL
                                               : group->links[i].moves    ? HUGE_VAL
                                                                          : state->snr_db};
    }
    assert(spec->info.members > RS_B);
    for (int m = 0; m < spec->info.members; m++)
        host_best_paths(spec, links, m, reached[m]);
    const int senders = spec->wiring.one_way ? 1 : 2;
    for (int from = RS_A; from < senders; from++)
        if (reached[from][RS_PARTNER(from)].snr_db < floor_db) {
            HOST_WARN(group,
                      "nothing joins %s to %s: each way that the scheme wires has a link that is "
                      "cut or below %g dB. A group is one hop; for a chain, use a group for each",
                      spec->info.names[from], spec->info.names[RS_PARTNER(from)], floor_db);
            return;
        }
    for (int m = RS_FIRST_RELAY; m < spec->info.members; m++) {
        bool relays = false;
        for (int from = RS_A; from < senders; from++)
            relays |=
                fmin(reached[from][m].snr_db, reached[m][RS_PARTNER(from)].snr_db) >= floor_db;
        if (!relays)
            host_warn_once(
                group, &spec->nodes[m],
                "relay %s carries nothing between the terminals: a link that it needs is "
                "cut or below %g dB",
                spec->info.names[m], floor_db);
    }
}

/* Radians rms at the frame's end, from the noise on the offset that two rounds of pilots show. */
static double extrapolation_error(const host_frame *frame, const host_link *link)
{
    const rs_link_state *state = &link->profile.state;
    const int64_t *starts = link->sender->pilot_starts;
    const double apart = (double)(starts[1] - starts[0]);
    const double prior = pow(2 * RS_PI * state->info.doppler * apart, 2);
    const double precision = frame->group->spec->pilots * pow(10, state->snr_db / 10);
    return (double)(frame->extent - starts[0]) / apart / sqrt(1 / prior + precision);
}

/* Pilots give one set of taps and one frequency offset for each link. */
static void warn_if_pilots_fall_short(const host_frame *frame, const host_link *link)
{
    host_group *group = frame->group;
    const rs_link_state *state = &link->profile.state;
    const int64_t *starts = link->sender->pilot_starts;
    if (!state->spec->wired || state->info.constant || state->info.mean_gain == 0)
        return;
    const bool by_block = state->info.fading == RS_FADING_BLOCK &&
                          (link->blocks.period > 0 || state->spec->model->coherence != RS_UNSET);
    if (by_block || link->profile.state.fading_doppler * (double)frame->extent > 0.1)
        HOST_WARN(group, "the fading changes within a frame, so the gains that its pilots show go "
                         "stale; use a shorter frame, or pilots = 0 to be given them");
    else if (state->info.doppler * (double)(starts[1] - starts[0]) > 0.4)
        HOST_WARN(group, "a link turns too fast for its two rounds of pilots to measure; use %s",
                  group->spec->tracking ? "fewer pilots" : "tracking = \"resample\"");
    else if (state->info.doppler_spread * (double)frame->extent > 0.03)
        HOST_WARN(group, "a link's paths turn apart within a frame, so the gains that its pilots "
                         "show go stale; use a scheme that needs no gains, or pilots = 0");
    else if (extrapolation_error(frame, link) > 0.3)
        HOST_WARN(group,
                  "the pilots measure a link's Doppler shift too roughly for its phase to "
                  "hold until the frame ends; use more pilots%s",
                  group->spec->tracking ? "" : ", or tracking = \"resample\"");
}

void host_warn_of_plan(host_frame *frame, bool first)
{
    if (first) {
        warn_if_frozen(frame->group);
        warn_if_unjoined(frame);
    }
    for (size_t i = 0; frame->sounded && i < frame->group->spec->link_count; i++)
        warn_if_pilots_fall_short(frame, &frame->links[i]);
}

/* It matters if it raises the window's noise by 1 dB, and is within 30 dB of what is wanted. */
void host_warn_of_overhearing(const host_link *link, double share_of_window)
{
    enum { MOST_WARNINGS = 6 };
    const host_frame *frame = link->sender->frame;
    host_group *group = frame->group;
    const rs_group_info *info = &group->spec->info;
    const rs_link_spec *spec = link->profile.state.spec;
    const int from = spec->from_member, to = spec->to_member;
    const double power =
        info->power[from] * link->profile.state.info.mean_gain * fmin(share_of_window, 1);
    if (group->spec->wiring.cancels[from][to] || power < 0.26 * info->noise[to] ||
        group->warnings.count >= MOST_WARNINGS)
        return;
    for (int m = 0; m < info->members; m++)
        if (group->spec->wiring.links[m][to] && m != to &&
            power < 1e-3 * info->power[m] * rs_frame_link(&frame->frame, m, to)->info.mean_gain)
            return;
    const int back = host_link_between(group, to, from);
    host_warn_once(group, back >= 0 && from > to ? &group->spec->links[back] : spec,
                   "the scheme assumes no link between %s and %s, but what one sends falls in the "
                   "other's windows and is strong enough to matter; 'relaysim check' lists such "
                   "links%s",
                   info->names[from < to ? from : to], info->names[from < to ? to : from],
                   group->spec->overhearing ? ", and overhearing = false leaves them out" : "");
}
