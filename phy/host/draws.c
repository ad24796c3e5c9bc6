/* Keys the random streams of members and links, and draws a link's delay and gains. */
#include <math.h>
#include <stdio.h>

#include "core/bounds.h"
#include "phy/host/host.h"
#include "phy/medium/response.h"

typedef struct host_fading_clock {
    int to;
    rs_fading_clock clock;
    struct host_fading_clock *next;
} host_fading_clock;

static bool is_shared(const rs_phy *phy, int node)
{
    return phy->network->nodes[node].membership_count > 1;
}

static rs_stream of_group(rs_stream stream, const host_group *group)
{
    const uint64_t key = rs_stream_bits(&stream);
    return rs_stream_make(key, 0, group->spec->name, "group");
}

rs_stream host_member_stream(const host_group *group, int member, const char *purpose)
{
    const rs_phy_options *options = &group->phy->options;
    const rs_stream stream = rs_stream_make(options->seed, options->replication,
                                            group->spec->info.names[member], purpose);
    return is_shared(group->phy, group->spec->nodes[member]) ? of_group(stream, group) : stream;
}

static rs_stream pair_stream(const rs_phy *phy, const rs_link_spec *link, bool both_ways,
                             uint64_t replication, const char *purpose)
{
    const bool swap = both_ways && !link->leads;
    char name[2 * RS_MAX_NAME_BYTES + 2];
    snprintf(name, sizeof name, "%s\n%s", phy->network->nodes[swap ? link->to : link->from].name,
             phy->network->nodes[swap ? link->from : link->to].name);
    return rs_stream_make(phy->options.seed, replication, name, purpose);
}

/* For what is drawn anew for each frame. Independent frames are numbered across replications, and
 * that number alone keys their links. */
static rs_stream stream_by_frame(const host_group *group, const rs_link_spec *link, bool both_ways,
                                 const char *purpose)
{
    const rs_phy *phy = group->phy;
    const rs_stream stream = pair_stream(
        phy, link, both_ways, phy->options.independent ? 0 : phy->options.replication, purpose);
    const bool shared = is_shared(phy, link->from) || (both_ways && is_shared(phy, link->to));
    return shared ? of_group(stream, group) : stream;
}

static bool fading_runs_on(const rs_phy *phy, const rs_link_spec *link)
{
    return link->model->fading == RS_FADING_JAKES && !phy->options.independent;
}

rs_stream host_shadowing_stream(const rs_phy *phy, const rs_link_spec *link)
{
    if (link->model->physical.shadowing_db == 0)
        return (rs_stream){0};
    return pair_stream(phy, link, true, phy->options.replication, "shadowing");
}

rs_stream host_fading_stream(const host_group *group, const rs_link_spec *link)
{
    const rs_phy *phy = group->phy;
    if (link->model->physical.measured)
        return stream_by_frame(group, link, link->reciprocal, "start");
    if (link->model->fading == RS_FADING_NONE)
        return (rs_stream){0};
    if (fading_runs_on(phy, link))
        return pair_stream(phy, link, link->reciprocal, phy->options.replication, "fading");
    return stream_by_frame(group, link, link->reciprocal, "fading");
}

rs_stream host_delay_stream(const host_group *group, const rs_link_spec *link)
{
    if (link->model->delay_kind != RS_DELAY_RANDOM)
        return (rs_stream){0};
    return stream_by_frame(group, link, link->shares_delay, "delay");
}

int64_t host_draw_delay(const rs_phy *phy, const rs_link_spec *link, const rs_stream *stream,
                        int64_t number)
{
    if (link->model->delay_kind != RS_DELAY_RANDOM)
        return 0;
    const double rate = phy->network->clock.rate;
    const int64_t shortest = llrint(link->model->delay_s * rate);
    const uint64_t choices = (uint64_t)(llrint(link->model->longest_delay_s * rate) - shortest) + 1;
    rs_stream draws = rs_stream_branch(stream, (uint64_t)(phy->options.first_frame + number));
    return shortest + (int64_t)(rs_stream_uniform(&draws) * (double)choices);
}

rs_status host_run_fading_on(host_link *link, double doppler, rs_error *err)
{
    const host_frame *frame = link->sender->frame;
    const rs_link_spec *spec = link->profile.state.spec;
    rs_phy *phy = frame->group->phy;
    link->fading_cycles = 0;
    if (!fading_runs_on(phy, spec))
        return RS_OK;
    const bool swap = spec->reciprocal && !spec->leads;
    const int to = swap ? spec->from : spec->to;
    host_fading_clock **place = &phy->stations[swap ? spec->to : spec->from].fading_clocks;
    while (*place && (*place)->to != to)
        place = &(*place)->next;
    if (!*place && !(*place = RS_NEW(&phy->arena, host_fading_clock, 1)))
        return RS_OUT_OF_MEMORY(err);
    (*place)->to = to;
    link->fading_cycles = rs_fading_clock_advance(&(*place)->clock, frame->frame.start, doppler);
    return RS_OK;
}

rs_status host_draw_channel(rs_phy *phy, rs_channel *channel, rs_fader *fader,
                            rs_fading_request request, rs_cue cue, rs_arena *arena, rs_error *err)
{
    rs_cue cues[RS_MAX_LANES];
    for (size_t lane = 0; channel->profile->excerpt.playback && lane < phy->options.lanes; lane++)
        cues[lane] =
            rs_cue_draw(&fader->stream, request.frame + (int64_t)lane, cue.time_s, cue.sent_until);
    request.cues = cues;
    const int coherence = channel->profile->state.spec->model->coherence;
    if (coherence != RS_UNSET) {
        const int64_t count = (request.extent + coherence - 1) / coherence;
        request.blocks = (rs_fading_blocks){0, coherence, count < INT_MAX ? (int)count : INT_MAX};
    }
    RS_TRY(rs_channel_draw(channel, fader, &request, &phy->workspace, arena, err));
    return rs_channel_compose(channel, &phy->workspace, arena) ? RS_OK : RS_OUT_OF_MEMORY(err);
}

rs_status host_draw_gains(host_link *link, rs_fader *fader, rs_error *err)
{
    host_frame *frame = link->sender->frame;
    rs_phy *phy = frame->group->phy;
    rs_fading_request request = {.frame = phy->options.first_frame + frame->frame.number,
                                 .runs_on = !phy->options.independent,
                                 .cycles = link->fading_cycles,
                                 .sends = frame->frame.plan->sends[link->sender->node.index],
                                 .extent = frame->extent,
                                 .blocks = link->blocks};
    request.blocks.origin += frame->frame.sounding;
    rs_cue cue = {0};
    if (link->profile.excerpt.playback)
        cue = (rs_cue){host_world_time(frame), .sent_until = rs_sent_until(frame->frame.plan)};
    RS_TRY(host_draw_channel(phy, &link->channel, fader, request, cue, &frame->per_use, err));
    if (rs_recording(phy->options.recorder, RS_TRACE_BLOCKS) &&
        !rs_channel_record(&link->channel, frame->frame.number, frame->frame.start, request.sends,
                           &phy->network->clock, &phy->workspace, phy->options.recorder))
        return RS_OUT_OF_MEMORY(err);
    return RS_OK;
}
