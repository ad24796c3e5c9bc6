/* Links from a frame's senders to the nodes of other groups. When a frame starts, those nodes learn
 * only when it may arrive; its taps and gains are found if one of their windows meets it. */
#include <assert.h>
#include <math.h>

#include "core/array.h"
#include "phy/host/host.h"

static rs_status survey(const host_frame *frame, rs_profile *profile, int64_t drawn_delay,
                        const rs_resampler *resampler, rs_error *err)
{
    rs_phy *phy = frame->group->phy;
    const rs_stream shadowing = host_shadowing_stream(phy, profile->state.spec);
    const rs_survey_request request = {host_world_time(frame), frame->horizon, drawn_delay,
                                       &shadowing};
    RS_TRY(rs_profile_survey(profile, &phy->survey, &request, err));
    return rs_profile_finish(profile, &phy->survey, resampler, err);
}

static bool survey_changes(const rs_phy *phy, const rs_link_spec *spec)
{
    if (phy->network->motion == RS_MOTION_CONTINUOUS) /* its spread follows the frame's length */
        return rs_link_moves(phy->network, spec) || spec->model->physical.measured;
    return rs_link_moves(phy->network, spec) && !phy->options.independent;
}

/* Of a sender's neighbour number `index`. A random delay is taken at its longest. */
static rs_status find_neighbour_link(const host_instance *sender, size_t index,
                                     host_neighbour_link **result, rs_error *err)
{
    host_group *group = sender->frame->group;
    rs_phy *phy = group->phy;
    host_station *station = sender->station;
    const rs_node_spec *node = &phy->network->nodes[station->index];
    if (!station->neighbour_links)
        station->neighbour_links =
            RS_NEW(&phy->arena, host_neighbour_link *, node->neighbour_count);
    if (station->neighbour_links && !station->neighbour_links[index])
        station->neighbour_links[index] = RS_NEW(&phy->arena, host_neighbour_link, 1);
    if (!station->neighbour_links || !station->neighbour_links[index])
        return RS_OUT_OF_MEMORY(err);
    host_neighbour_link *neighbour = *result = station->neighbour_links[index];
    if (!neighbour->known) {
        const bool linked =
            rs_cross_link(phy->network, station->index, node->neighbours[index], &neighbour->spec);
        assert(linked);
        (void)linked;
    }
    const rs_link_spec *spec = &neighbour->spec;
    if (neighbour->known && !survey_changes(phy, spec))
        return RS_OK;
    phy->probe.state.spec = spec;
    RS_TRY(survey(sender->frame, &phy->probe,
                  llrint(spec->model->longest_delay_s * phy->network->clock.rate), NULL, err));
    if (phy->probe.warning && phy->probe.state.snr_db >= phy->network->interference_floor_db)
        host_warn_of_link(group, spec, phy->probe.warning);
    neighbour->known = true;
    neighbour->state = phy->probe.state;
    neighbour->state.info.lags = NULL;
    neighbour->state.info.powers = NULL;
    return RS_OK;
}

rs_status rs_phy_cross_link(rs_frame *frame, int member, size_t index, const rs_link_state **link,
                            rs_error *err)
{
    assert(member >= 0 && member < ((host_frame *)frame)->group->spec->info.members);
    host_neighbour_link *neighbour;
    RS_TRY(find_neighbour_link(&((host_frame *)frame)->instances[member], index, &neighbour, err));
    *link = &neighbour->state;
    return RS_OK;
}

static bool is_heard(const host_neighbour_link *neighbour, double threshold_db)
{
    return neighbour->state.info.mean_gain > 0 && neighbour->state.snr_db >= threshold_db;
}

static int64_t last_delay(const host_neighbour_link *neighbour)
{
    return neighbour->state.info.delay + neighbour->state.info.spread;
}

rs_status rs_phy_heard_for(rs_frame *planned, double threshold_db, int64_t *samples,
                           int64_t *quiet_at, rs_error *err)
{
    const host_frame *frame = (const host_frame *)planned;
    const rs_group_spec *group = frame->group->spec;
    const rs_network *network = frame->group->phy->network;
    *samples = planned->length;
    for (int m = 0; m < group->info.members; m++) {
        const rs_span sends = planned->plan->sends[m];
        for (size_t i = 0;
             !rs_span_is_empty(sends) && i < network->nodes[group->nodes[m]].neighbour_count; i++) {
            host_neighbour_link *neighbour;
            RS_TRY(find_neighbour_link(&frame->instances[m], i, &neighbour, err));
            if (!is_heard(neighbour, fmax(threshold_db, network->interference_floor_db)))
                continue;
            const int64_t until = sends.end + last_delay(neighbour);
            *samples = RS_MAX(*samples, until);
            if (quiet_at)
                quiet_at[neighbour->spec.to] =
                    RS_MAX(quiet_at[neighbour->spec.to], planned->start + until);
        }
    }
    return RS_OK;
}

void host_record_link_state(const host_frame *frame, int from, int to, const rs_link_state *state)
{
    RS_RECORD(frame->group->phy->options.recorder, RS_TABLE_LINK_STATE, {.i = from}, {.i = to},
              {.r = host_world_time(frame)}, {.r = state->distance_m}, {.r = state->delay_s},
              {.r = state->loss_db}, {.r = state->spread_s}, {.r = state->doppler_hz},
              {.r = state->snr_db}, {.r = state->untracked_doppler_hz});
}

/* `place` is where the frame's list of cross links goes on. */
static rs_status add_cross_link(host_instance *sender, host_neighbour_link *neighbour,
                                host_cross_link **place, rs_error *err)
{
    host_frame *frame = sender->frame;
    rs_phy *phy = frame->group->phy;
    if (!*place && !(*place = RS_NEW(&frame->lasting, host_cross_link, 1)))
        return RS_OUT_OF_MEMORY(err);
    host_cross_link *cross = *place;
    frame->cross_link_count++;
    const rs_link_spec *spec = &neighbour->spec;
    cross->link.sender = sender;
    cross->link.profile.state.spec = spec;
    cross->link.channel = (rs_channel){.profile = &cross->link.profile,
                                       .from_antennas = (size_t)sender->node.antennas,
                                       .to_antennas = phy->stations[spec->to].radio.antennas};
    RS_TRY(host_run_fading_on(&cross->link, neighbour->state.fading_doppler, err));

    rs_link_state state = neighbour->state;
    rs_span delays = {state.info.delay, last_delay(neighbour)};
    const bool random = spec->model->delay_kind == RS_DELAY_RANDOM;
    if (random) {
        const rs_stream stream = host_delay_stream(frame->group, spec);
        cross->drawn_delay = host_draw_delay(phy, spec, &stream, frame->frame.number);
        state.delay_s = rs_clock_seconds(&phy->network->clock, cross->drawn_delay);
        delays.start = cross->drawn_delay - 1;
    }
    cross->delay_s = state.delay_s;
    cross->drift = state.info.main_drift;
    if (!neighbour->recorded ||
        (!phy->options.independent && (random || survey_changes(phy, spec))))
        host_record_link_state(frame, spec->from, spec->to, &state);
    neighbour->recorded = true;
    return host_connect(&cross->link, spec->to, delays) ? RS_OK : RS_OUT_OF_MEMORY(err);
}

/* The group's own link serves a member's other groups too, if it reaches all its antennas. */
static bool has_own_link(const host_instance *sender, int node)
{
    const host_frame *frame = sender->frame;
    const int link =
        host_link_between(frame->group, sender->node.index, rs_member_of(frame->group->spec, node));
    return link >= 0 && !frame->links[link].for_own_group_only;
}

rs_status host_connect_neighbours(host_frame *frame, rs_error *err)
{
    const rs_phy *phy = frame->group->phy;
    host_cross_link **place = &frame->cross_links;
    frame->cross_link_count = 0;
    for (int m = 0; m < frame->group->spec->info.members; m++) {
        host_instance *sender = &frame->instances[m];
        const rs_node_spec *node = &phy->network->nodes[sender->station->index];
        const size_t count = phy->history > 0 ? node->neighbour_count : node->listener_count;
        for (size_t i = 0; i < count && !rs_span_is_empty(frame->frame.plan->sends[m]); i++) {
            if (has_own_link(sender, node->neighbours[i]))
                continue;
            host_neighbour_link *neighbour;
            RS_TRY(find_neighbour_link(sender, i, &neighbour, err));
            if (!is_heard(neighbour, phy->network->interference_floor_db))
                continue;
            RS_TRY(add_cross_link(sender, neighbour, place, err));
            place = &(*place)->next;
        }
    }
    return RS_OK;
}

rs_status host_complete_cross_link(host_cross_link *cross, rs_error *err)
{
    const host_instance *sender = cross->link.sender;
    const host_group *group = sender->frame->group;
    rs_fader *fader = &group->phy->cross_fader;
    RS_TRY(survey(sender->frame, &cross->link.profile, cross->drawn_delay,
                  group->spec->tracking ? &sender->sending : NULL, err));
    fader->stream = host_fading_stream(group, cross->link.profile.state.spec);
    fader->draw_count = 0;
    return host_draw_gains(&cross->link, fader, err);
}
