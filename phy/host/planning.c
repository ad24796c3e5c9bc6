/* Surveys a group's links for a frame, asks the scheme for its plan, and checks the answer. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/host/host.h"

const rs_link_state *rs_frame_link(const rs_frame *frame, int from_member, int to_member)
{
    const int link = host_link_between(((const host_frame *)frame)->group, from_member, to_member);
    return link < 0 ? NULL : frame->links[link];
}

const rs_link_info *rs_plan_link(const rs_plan *plan, int from, int to)
{
    const rs_link_state *link = rs_frame_link(&host_frame_of_plan(plan)->frame, from, to);
    if (!link)
        host_note_missing_link(host_frame_of_plan(plan)->group, from, to);
    return link ? &link->info : NULL;
}

void rs_plan_fading_blocks(rs_plan *plan, int from, int to, int64_t origin, int64_t period,
                           int count)
{
    host_frame *frame = host_frame_of_plan(plan);
    const int link = host_link_between(frame->group, from, to);
    if (link >= 0)
        frame->links[link].blocks = (rs_fading_blocks){origin, RS_MAX(period, 0), RS_MAX(count, 1)};
}

/* Measured channels are cued for sending until `sent_until`, unless that is 0. */
static rs_status survey_links(host_frame *frame, double time_s, bool all, int64_t sent_until,
                              rs_error *err)
{
    host_group *group = frame->group;
    rs_phy *phy = group->phy;
    frame->horizon = group->horizon;
    for (size_t i = 0; i < group->spec->link_count; i++) {
        rs_profile *profile = &frame->links[i].profile;
        const rs_link_spec *spec = profile->state.spec;
        const bool random = spec->model->delay_kind == RS_DELAY_RANDOM;
        if (sent_until > 0 && spec->model->physical.measured)
            profile->cue =
                rs_cue_draw(&group->links[i].fader.stream,
                            phy->options.first_frame + group->started, time_s, sent_until);
        const rs_survey_request request = {
            time_s, frame->horizon,
            host_draw_delay(phy, spec, &group->links[i].delays, group->started),
            &group->links[i].shadowing};
        frame->links[i].blocks = (rs_fading_blocks){0};
        if (all || group->links[i].moves || (random && spec->model->physical.has_paths)) {
            RS_TRY(rs_profile_survey(profile, &phy->survey, &request, err));
            if (!group->spec->tracking)
                RS_TRY(rs_profile_finish(profile, &phy->survey, NULL, err));
        } else if (random) {
            profile->state.info.main_delay += request.drawn_delay - profile->state.info.delay;
            profile->state.info.main_arrival = (double)profile->state.info.main_delay;
            profile->state.info.delay = request.drawn_delay;
            profile->state.delay_s = rs_clock_seconds(&phy->network->clock, request.drawn_delay);
        }
    }
    return RS_OK;
}

static rs_status track_links(host_frame *frame, rs_error *err)
{
    host_track(frame);
    for (host_link *link = frame->links; link < frame->links + frame->group->spec->link_count;
         link++) {
        const host_instance *listener = &frame->instances[link->profile.state.spec->to_member];
        const rs_resampler both = rs_resampler_sum(link->sender->sending, 1, listener->listening);
        RS_TRY(rs_profile_finish(&link->profile, &frame->group->phy->survey, &both, err));
    }
    return RS_OK;
}

static const char *bits_fault(const rs_plan *plan, const rs_wiring *wiring)
{
    if (plan->bits[RS_A] == 0 || (plan->bits[RS_B] == 0) != wiring->one_way)
        return "A must send bits, and so must B unless the wiring is one_way";
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        if (plan->bits[terminal] > 0 &&
            (plan->blocks[terminal] == 0 || plan->bits[terminal] % plan->blocks[terminal] != 0))
            return "bits must be a whole number of blocks, and there must be at least one";
    if (plan->subcarriers < 0 || plan->first_subcarrier < 0 ||
        plan->subcarriers > RS_MAX_BLOCK_SAMPLES - plan->first_subcarrier ||
        (plan->subcarriers > 0 && plan->bits_per_symbol < 1))
        return "subcarriers need a bits_per_symbol, and cannot be negative";
    return NULL;
}

/* Fills in the spans if the scheme left them out, and finds the frame's extent. */
static const char *complete_spans(host_frame *frame)
{
    rs_plan *plan = &frame->plan;
    const int members = frame->group->spec->info.members;
    if (plan->duration < 1)
        return "duration must be at least one sample";
    bool stated = false;
    for (int m = 0; m < members; m++)
        stated |= !rs_span_is_empty(plan->sends[m]) || !rs_span_is_empty(plan->listens[m]);
    frame->extent = plan->duration;
    for (int m = 0; m < members; m++) {
        if (!stated)
            plan->sends[m] = plan->listens[m] = (rs_span){0, plan->duration};
        if (rs_span_is_empty(plan->sends[m]))
            plan->sends[m] = (rs_span){0};
        if (rs_span_is_empty(plan->listens[m]))
            plan->listens[m] = (rs_span){0};
        if (plan->sends[m].start < 0 || plan->listens[m].start < 0 ||
            plan->listens[m].end > plan->duration)
            return "no span may start before 0, and listens must end within the duration";
        frame->extent = RS_MAX(frame->extent, plan->sends[m].end);
    }
    return NULL;
}

static rs_status ask_scheme(host_frame *frame, double time_s, rs_error *err)
{
    const host_group *group = frame->group;
    const rs_value *declared = group->spec->declared;
    const char *name = group->plugin->name;
    rs_plan *plan = &frame->plan;
    void *schedule = memset(plan->schedule, 0, group->plugin->schedule_size);
    *plan = (rs_plan){.schedule = schedule};
    err->message[0] = '\0';
    const rs_status status = group->plugin->plan(&group->spec->info, plan, err);
    if (status != RS_OK) {
        const char *verb = status == RS_EPLUGIN ? "fails in plan" : "refuses";
        const char *reason = err->message[0] ? err->message : "it gives no reason";
        return time_s > 0
                   ? RS_FAIL_AT(err, declared, "%s %s at %g s: %s", name, verb, time_s, reason)
                   : RS_FAIL_AT(err, declared, "%s %s: %s", name, verb, reason);
    }
    plan->schedule = schedule;
    if (host_schedule_overrun(frame))
        return RS_FAIL_AT(err, declared,
                          "plugin %s wrote past the end of its schedule; schedule_size is %zu",
                          name, group->plugin->schedule_size);
    if (plan->bits[RS_A] > RS_MAX_FRAME_BITS || plan->bits[RS_B] > RS_MAX_FRAME_BITS)
        return RS_FAIL_AT(err, declared, "a frame of %s would carry %zu bits; the limit is %d",
                          name, RS_MAX(plan->bits[RS_A], plan->bits[RS_B]), RS_MAX_FRAME_BITS);
    const char *fault = bits_fault(plan, &group->spec->wiring);
    fault = fault ? fault : complete_spans(frame);
    if (fault)
        return RS_FAIL_AT(err, declared, "plugin %s has a faulty plan: %s", name, fault);
    if (frame->sounded)
        RS_TRY(host_plan_sounding(frame, err));
    if (frame->extent > group->phy->network->clock.last_sample / 2)
        return RS_FAIL_AT(err, declared, "a frame of %s would last more than 53 days", name);
    return RS_OK;
}

static bool plays_measured(const host_group *group)
{
    bool plays = false;
    for (size_t i = 0; i < group->spec->link_count; i++)
        plays |= group->spec->links[i].model->physical.measured != NULL;
    return plays;
}

/* Under continuous motion the delay spread depends on how long the frame is, and the frame on the
 * spread. The horizon is the length that the links were surveyed for; it is adjusted until it
 * covers the frame without much to spare. A measured channel's cue must likewise cover its sending.
 */
static rs_status plan_moving(host_frame *frame, double time_s, rs_error *err)
{
    enum { ATTEMPTS = 20 };
    host_group *group = frame->group;
    const bool plays = plays_measured(group);
    int64_t sent_until =
        RS_MAX(rs_sent_until(frame->frame.plan), 1); /* by the plan that it last had */
    group->varies |= plays;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        RS_TRY(survey_links(frame, time_s, true, sent_until, err));
        if (group->spec->tracking)
            RS_TRY(track_links(frame, err));
        group->trying = true;
        const rs_status status = ask_scheme(frame, time_s, err);
        group->trying = false;
        RS_TRY(status);
        const int64_t extent = frame->extent;
        const bool covered = !plays || rs_sent_until(frame->frame.plan) <= sent_until;
        sent_until = RS_MAX(sent_until, rs_sent_until(frame->frame.plan));
        if (covered && extent <= group->horizon &&
            (attempt > 0 || group->horizon <= extent + extent / 4 + 16)) {
            for (size_t i = 0; i < group->spec->link_count; i++) {
                rs_link_info *info = &frame->frame.links[i]->info;
                info->main_arrival += info->main_drift * (double)frame->frame.sounding;
            }
            return ask_scheme(frame, time_s, err); /* again, for its warnings */
        }
        group->horizon = extent + extent / 16 + 8;
    }
    return RS_FAIL_AT(err, group->spec->declared,
                      "%s cannot cover this motion: a frame long enough for the drift in delay "
                      "drifts further still; use fewer blocks, or tracking = \"resample\"",
                      group->plugin->name);
}

int64_t host_last_arrival(const host_frame *frame)
{
    int64_t last = 0;
    for (size_t i = 0; i < frame->group->spec->link_count; i++) {
        const rs_link_state *link = frame->frame.links[i];
        const rs_span sends = frame->frame.plan->sends[link->spec->from_member];
        if (!rs_span_is_empty(sends))
            last = RS_MAX(last, sends.end + link->info.delay + link->info.spread);
    }
    return last;
}

static rs_status check_measured(const host_frame *frame, const host_link *link, rs_error *err)
{
    const rs_link_spec *spec = link->profile.state.spec;
    if (frame->group->phy->options.independent && !spec->model->physical.measured->start_stated)
        HOST_WARN(frame->group, "without study { duration } every frame plays the beginning of its "
                                "measured channel; start = \"random\" uses the whole file");
    return rs_channel_check_file(&link->channel, frame->frame.plan->sends[spec->from_member], err);
}

static void find_travel_times(host_frame *frame)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_link_quality links[RS_MAX_MEMBERS * RS_MAX_MEMBERS], reached[RS_MAX_MEMBERS];
    for (size_t i = 0; i < spec->link_count; i++)
        links[i] = (rs_link_quality){.delay_s = frame->frame.links[i]->delay_s};
    for (int terminal = RS_A; terminal <= RS_B; terminal++) {
        host_best_paths(spec, links, terminal, reached);
        const double travel_s = reached[RS_PARTNER(terminal)].delay_s;
        frame->frame.travel_s[terminal] = isinf(travel_s) ? 0 : travel_s;
    }
}

int64_t rs_phy_radios_free_at(const rs_frame *frame)
{
    const host_frame *whole = (const host_frame *)frame;
    int64_t start = frame->start;
    for (int m = 0; m < whole->group->spec->info.members; m++) {
        const rs_span sends = frame->plan->sends[m];
        if (!rs_span_is_empty(sends))
            start = RS_MAX(start, whole->instances[m].station->sends_until - sends.start);
    }
    return start;
}

rs_status rs_phy_plan(rs_phy *phy, size_t index, int64_t start, rs_frame **result, rs_error *err)
{
    assert(index < phy->network->group_count && start >= 0);
    host_group *group = &phy->groups[index];
    host_frame *frame;
    RS_TRY(host_take_frame(group, &frame, err));
    *result = &frame->frame;
    frame->frame.start = start;
    frame->frame.overlapped = false;
    if (frame->surveyed && !group->varies)
        return RS_OK;

    const double time_s = host_world_time(frame);
    const bool first = !frame->surveyed;
    frame->surveyed = false;
    if (phy->network->motion == RS_MOTION_CONTINUOUS) {
        RS_TRY(plan_moving(frame, time_s, err));
    } else {
        RS_TRY(survey_links(frame, time_s, first, 0, err));
        RS_TRY(ask_scheme(frame, time_s, err));
    }
    const int64_t last_arrival = host_last_arrival(frame);
    frame->frame.length = RS_MAX(frame->extent, last_arrival);
    for (const host_link *link = frame->links; link < frame->links + group->spec->link_count;
         link++) {
        if (link->profile.warning)
            host_warn_of_link(group, link->profile.state.spec, link->profile.warning);
        if (link->profile.excerpt.playback)
            RS_TRY(check_measured(frame, link, err));
    }
    host_warn_of_plan(frame, first);
    if (first || !phy->options.independent)
        find_travel_times(frame);
    frame->surveyed = true;
    return RS_OK;
}
