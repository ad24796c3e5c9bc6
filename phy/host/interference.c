/* What interferers bring into a window. An interferer has no frames, so its link is surveyed and
 * drawn for the listener's frame, or for the span that carrier sense measures, when a window of
 * that closes. */
#include <assert.h>
#include <math.h>

#include "core/array.h"
#include "phy/host/host.h"
#include "phy/medium/response.h"
#include "phy/medium/waveform.h"

/* The link from one interferer to one node. Its times count from `origin`. */
struct host_interference {
    rs_link_spec spec;
    rs_waveform *waveform;
    rs_profile profile;
    rs_channel channel;
    rs_fader fader;
    rs_fading_clock fading_clock;
    rs_stream places, delays;
    const host_group *group; /* with `covered`, what it was last prepared for */
    rs_span covered;
    int64_t origin;
    bool surveyed, recorded;
    rs_arena arena;
    host_interference *next;
};

static bool connect(rs_phy *phy, int from, int to, rs_waveform *waveform, rs_stream places)
{
    /* The link is surveyed for what was sent before time 0 too, and cycles must not be negative. */
    const double first_cycle = 1 << 24;
    host_interference *me = RS_NEW(&phy->arena, host_interference, 1);
    if (!me)
        return false;
    const bool linked = rs_cross_link(phy->network, from, to, &me->spec);
    assert(linked);
    (void)linked;
    const rs_node_spec *listener = &phy->network->nodes[to];
    const host_group *group = &phy->groups[listener->memberships[0].group];
    me->waveform = waveform;
    me->profile.state.spec = &me->spec;
    me->channel = (rs_channel){
        .profile = &me->profile, .from_antennas = 1, .to_antennas = (size_t)listener->antennas};
    me->fader.stream = host_fading_stream(group, &me->spec);
    me->fading_clock.cycles = phy->options.independent ? 0 : first_cycle;
    me->places = places;
    me->delays = host_delay_stream(group, &me->spec);
    host_interference **last = &phy->stations[to].interference;
    while (*last)
        last = &(*last)->next;
    *last = me;
    return true;
}

bool host_connect_interferers(rs_phy *phy)
{
    const rs_phy_options *options = &phy->options;
    const uint64_t replication = options->independent ? 0 : options->replication;
    for (int from = 0; (size_t)from < phy->network->node_count; from++) {
        const rs_node_spec *node = &phy->network->nodes[from];
        if (!node->interferer)
            continue;
        rs_waveform *waveform = phy->stations[from].waveform = RS_NEW(&phy->arena, rs_waveform, 1);
        if (!waveform)
            return false;
        rs_waveform_init(waveform, node->interferer, phy->network->clock.rate,
                         !options->independent,
                         rs_stream_make(options->seed, replication, node->name, "interference"));
        if (options->independent &&
            !(isnan(node->interferer->start) && isnan(node->interferer->stop)))
            rs_phy_warn_of_network(phy,
                                   "%s: without study { duration } there is no clock, so the start "
                                   "and stop of '%s' are ignored",
                                   node->declared->place, node->name);
        for (size_t i = 0; i < node->neighbour_count; i++)
            if (!connect(phy, from, node->neighbours[i], waveform,
                         rs_stream_make(options->seed, 0, node->name, "place")))
                return false;
    }
    return true;
}

void host_free_interference(host_station *node)
{
    for (host_interference *me = node->interference; me; me = me->next) {
        rs_profile_free(&me->profile);
        rs_fader_free(&me->fader);
        rs_arena_free(&me->arena);
    }
    if (node->waveform)
        rs_waveform_free(node->waveform);
}

static double world_time(const rs_phy *phy, int64_t sample)
{
    return phy->options.independent ? 0 : rs_clock_seconds(&phy->network->clock, RS_MAX(sample, 0));
}

/* `number` keys what is drawn anew for each frame. */
static rs_status survey(rs_phy *phy, host_interference *me, int64_t time, int64_t horizon,
                        int64_t number, const rs_resampler *resampler, rs_error *err)
{
    const rs_stream shadowing = host_shadowing_stream(phy, &me->spec);
    const rs_survey_request request = {.time_s = world_time(phy, time),
                                       .horizon = horizon,
                                       .drawn_delay =
                                           host_draw_delay(phy, &me->spec, &me->delays, number),
                                       .shadowing = &shadowing};
    RS_TRY(rs_profile_survey(&me->profile, &phy->survey, &request, err));
    return rs_profile_finish(&me->profile, &phy->survey, resampler, err);
}

rs_status rs_phy_interference(rs_phy *phy, int node, int interferer, int64_t time,
                              const rs_link_state **link, rs_error *err)
{
    assert(phy->network->nodes[interferer].interferer);
    host_interference *me = phy->stations[node].interference;
    while (me && me->spec.from != interferer)
        me = me->next;
    *link = me ? &me->profile.state : NULL;
    if (!me)
        return RS_OK;
    me->covered = (rs_span){0};
    return survey(phy, me, time, 1, 0, NULL, err);
}

/* What arrives during the covered span left earlier, and the link is surveyed for that time. Sets
 * *sends to the span that is needed, from the origin. */
static rs_status find_link(rs_phy *phy, host_interference *me, const host_instance *listener,
                           int64_t number, rs_span *sends, rs_error *err)
{
    const rs_link_info *info = &me->profile.state.info;
    const rs_resampler *resampler =
        listener && me->group->spec->tracking ? &listener->listening : NULL;
    const bool changes = rs_link_moves(phy->network, &me->spec) || phy->network->tracks ||
                         me->spec.model->physical.measured ||
                         me->spec.model->delay_kind == RS_DELAY_RANDOM;
    const int64_t length = me->covered.end - me->covered.start;
    if (!me->surveyed || changes)
        RS_TRY(survey(phy, me, me->covered.start, 1, number, NULL, err));
    me->surveyed = true;
    /* Motion and the resampler shift the arrivals by less than this, at 20 m/s. */
    const int64_t slack = changes ? 16 + (info->delay + info->spread + length) / 32 : 0;
    me->origin = me->covered.start - info->delay - info->spread - slack;
    *sends = (rs_span){0, length + info->spread - info->lags[0] + 2 * slack};
    return changes ? survey(phy, me, me->origin, sends->end, number, resampler, err) : RS_OK;
}

static bool is_heard(const rs_phy *phy, const host_interference *me)
{
    return me->profile.state.info.mean_gain > 0 &&
           me->profile.state.snr_db >= phy->network->interference_floor_db;
}

static rs_status prepare(rs_phy *phy, host_interference *me, const host_instance *listener,
                         rs_error *err)
{
    const bool independent = phy->options.independent;
    const int64_t number =
        independent && listener ? listener->frame->frame.number : me->covered.start;
    rs_span sends;
    RS_TRY(find_link(phy, me, listener, number, &sends, err));
    if (listener && (!me->recorded || (!independent && rs_link_moves(phy->network, &me->spec)))) {
        RS_TRY(rs_phy_record_position(phy, me->spec.from, host_world_time(listener->frame), err));
        host_record_link_state(listener->frame, me->spec.from, me->spec.to, &me->profile.state);
    }
    me->recorded |= listener != NULL;
    if (!is_heard(phy, me))
        return RS_OK;
    if (listener && me->profile.warning)
        host_warn_of_link(listener->frame->group, &me->spec, me->profile.warning);

    rs_fading_request request = {.frame = phy->options.first_frame + number,
                                 .runs_on = !independent,
                                 .sends = sends,
                                 .extent = sends.end};
    if (!independent)
        request.cycles = rs_fading_clock_advance(&me->fading_clock, me->origin,
                                                 me->profile.state.fading_doppler);
    rs_arena_reset(&me->arena);
    const rs_cue cue = {world_time(phy, me->origin), .sent_until = sends.end};
    RS_TRY(host_draw_channel(phy, &me->channel, &me->fader, request, cue, &me->arena, err));
    if (!listener || !rs_recording(phy->options.recorder, RS_TRACE_BLOCKS))
        return RS_OK;
    return rs_channel_record(&me->channel, listener->frame->frame.number, me->origin, sends,
                             &phy->network->clock, &phy->workspace, phy->options.recorder)
               ? RS_OK
               : RS_OUT_OF_MEMORY(err);
}

/* The interferer's own time at the link's origin. An independent frame finds it at a random one. */
static int64_t own_time(const rs_phy *phy, const host_interference *me,
                        const host_instance *listener, size_t lane)
{
    if (!phy->options.independent || !listener)
        return me->origin;
    const rs_frame *frame = &listener->frame->frame;
    rs_stream draws =
        rs_stream_branch(&me->places, (uint64_t)(phy->options.first_frame + frame->number) + lane);
    return (int64_t)(rs_stream_bits(&draws) >> 28) + me->origin - frame->start;
}

static bool render(rs_phy *phy, host_interference *me, const host_instance *listener,
                   const rs_rendering *window)
{
    const rs_link_info *info = &me->profile.state.info;
    const int64_t arrives = me->origin + info->delay;
    const rs_span sent = {window->span.start - arrives - info->spread,
                          window->span.end - arrives - info->lags[0]};
    const size_t lanes = phy->options.lanes, count = rs_span_length(sent) * lanes;
    rs_sample *samples = rs_scratch_zeroed(&phy->interference, count);
    if (!samples)
        return false;
    bool sends = false;
    for (size_t lane = 0; lane < lanes; lane++) {
        const int64_t time = own_time(phy, me, listener, lane);
        if (!rs_waveform_add(me->waveform, (rs_span){time + sent.start, time + sent.end},
                             samples + lane, lanes, &sends))
            return false;
    }
    const float amplitude = (float)sqrt(phy->network->nodes[me->spec.from].power);
    for (size_t i = 0; sends && i < count; i++)
        samples[i] *= amplitude;
    rs_burst burst = {sent, samples};
    const rs_emission emission = {me->origin, &burst, sends, 1};
    size_t reached;
    return rs_render_signal(window, &(rs_incoming){.source = &emission}, &me->channel, NULL,
                            &reached);
}

rs_status host_add_interference(rs_phy *phy, host_station *station, const host_instance *listener,
                                const rs_rendering *window, rs_error *err)
{
    const host_group *group = listener ? listener->frame->group : NULL;
    rs_span covered = window->span;
    if (listener) {
        const rs_frame *frame = &listener->frame->frame;
        const rs_span listens = frame->plan->listens[listener->node.index];
        covered = (rs_span){frame->start + listens.start, frame->start + listens.end};
    }
    for (host_interference *me = station->interference; me; me = me->next) {
        if (me->group != group || me->covered.start != covered.start ||
            me->covered.end != covered.end) {
            me->group = group;
            me->covered = covered;
            RS_TRY(prepare(phy, me, listener, err));
        }
        if (is_heard(phy, me) && !render(phy, me, listener, window))
            return RS_OUT_OF_MEMORY(err);
    }
    return RS_OK;
}
