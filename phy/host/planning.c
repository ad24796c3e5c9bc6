/* Surveys a group's links for a frame, asks the scheme for its plan, and checks the answer. */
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

static int64_t draw_delay(const host_group *group, size_t link)
{
    const rs_link_model *model = group->spec->links[link].model;
    const double rate = group->phy->network->clock.rate;
    const int64_t shortest = llrint(model->delay_s * rate);
    const uint64_t choices = (uint64_t)(llrint(model->longest_delay_s * rate) - shortest) + 1;
    rs_stream stream = rs_stream_branch(
        &group->links[link].delays, (uint64_t)(group->phy->options.first_frame + group->started));
    return shortest + (int64_t)(rs_stream_uniform(&stream) * (double)choices);
}

static rs_status survey_links(host_frame *frame, double time_s, bool all, rs_error *err)
{
    host_group *group = frame->group;
    rs_phy *phy = group->phy;
    for (size_t i = 0; i < group->spec->link_count; i++) {
        rs_profile *profile = &frame->links[i].profile;
        const rs_link_model *model = profile->state.spec->model;
        const bool random = model->delay_kind == RS_DELAY_RANDOM;
        const int64_t drawn = random ? draw_delay(group, i) : 0;
        frame->links[i].blocks = (rs_fading_blocks){0};
        if (all || group->links[i].moves || (random && model->physical.has_paths)) {
            const rs_survey_request request = {time_s, group->horizon, drawn,
                                               &group->links[i].shadowing};
            RS_TRY(rs_profile_survey(profile, &phy->survey, &request, err));
            RS_TRY(rs_profile_finish(profile, &phy->survey, NULL, err));
            if (profile->warning)
                host_warn_of_link(group, profile->state.spec, profile->warning);
        } else if (random) {
            profile->state.info.main_delay += drawn - profile->state.info.delay;
            profile->state.info.main_arrival = (double)profile->state.info.main_delay;
            profile->state.info.delay = drawn;
            profile->state.delay_s = rs_clock_seconds(&phy->network->clock, drawn);
        }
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
    if (group->plugin->plan(&group->spec->info, plan, err) != RS_OK) {
        const char *reason = err->message[0] ? err->message : "it gives no reason";
        return time_s > 0
                   ? RS_FAIL_AT(err, declared, "%s refuses at %g s: %s", name, time_s, reason)
                   : RS_FAIL_AT(err, declared, "%s refuses: %s", name, reason);
    }
    plan->schedule = schedule;
    if (plan->bits[RS_A] > RS_MAX_FRAME_BITS || plan->bits[RS_B] > RS_MAX_FRAME_BITS)
        return RS_FAIL_AT(err, declared, "a frame of %s would carry %zu bits; the limit is %d",
                          name, RS_MAX(plan->bits[RS_A], plan->bits[RS_B]), RS_MAX_FRAME_BITS);
    const char *fault = bits_fault(plan, &group->spec->wiring);
    fault = fault ? fault : complete_spans(frame);
    if (fault)
        return RS_FAIL_AT(err, declared, "plugin %s has a faulty plan: %s", name, fault);
    if (frame->extent > group->phy->network->clock.last_sample / 2)
        return RS_FAIL_AT(err, declared, "a frame of %s would last more than 53 days", name);
    return RS_OK;
}

/* Under continuous motion the delay spread depends on how long the frame is, and the frame on the
 * spread. The horizon is the length that the links were surveyed for; it is adjusted until it
 * covers the frame without much to spare. */
static rs_status plan_moving(host_frame *frame, double time_s, rs_error *err)
{
    enum { ATTEMPTS = 20 };
    host_group *group = frame->group;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        RS_TRY(survey_links(frame, time_s, true, err));
        group->trying = true;
        const rs_status status = ask_scheme(frame, time_s, err);
        group->trying = false;
        RS_TRY(status);
        const int64_t extent = frame->extent;
        if (extent <= group->horizon && (attempt > 0 || group->horizon <= extent + extent / 4 + 16))
            return ask_scheme(frame, time_s, err); /* again, for its warnings */
        group->horizon = extent + extent / 16 + 8;
    }
    return RS_FAIL_AT(err, group->spec->declared,
                      "%s cannot cover this motion: a frame long enough for the drift in delay "
                      "drifts further still; use fewer blocks or a doppler_residual",
                      group->plugin->name);
}

static void settle_blocks(host_frame *frame, host_link *link)
{
    const int coherence = link->profile.state.spec->model->coherence;
    if (coherence != RS_UNSET)
        link->blocks = (rs_fading_blocks){
            0, coherence, (int)RS_MIN((frame->extent + coherence - 1) / coherence, INT_MAX)};
}

static void measure(host_frame *frame)
{
    const rs_group_spec *spec = frame->group->spec;
    const rs_node_spec *nodes = frame->group->phy->network->nodes;
    rs_frame *outer = &frame->frame;
    outer->length = outer->audible_for = frame->extent;
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_info *info = &outer->links[i]->info;
        const rs_node_spec *from = &nodes[spec->links[i].from], *to = &nodes[spec->links[i].to];
        const rs_span sends = frame->plan.sends[from->member];
        const int64_t silent = rs_span_is_empty(sends) ? 0 : sends.end + info->delay + info->spread;
        outer->audible_for = RS_MAX(outer->audible_for, silent);
        if (from->group == to->group)
            outer->length = RS_MAX(outer->length, silent);
        settle_blocks(frame, &frame->links[i]);
    }
}

/* Bellman-Ford over the wired links; a group is small. */
static double travel_time(const host_frame *frame, int terminal)
{
    const rs_group_spec *spec = frame->group->spec;
    const rs_node_spec *nodes = frame->group->phy->network->nodes;
    double reached[RS_MAX_MEMBERS] = {0};
    for (int m = 0; m < spec->info.members; m++)
        reached[m] = m == terminal ? 0 : HUGE_VAL;
    for (bool improved = true; improved;) {
        improved = false;
        for (size_t i = 0; i < spec->link_count; i++) {
            const rs_node_spec *from = &nodes[spec->links[i].from], *to = &nodes[spec->links[i].to];
            if (from->group != to->group || !spec->wiring.links[from->member][to->member])
                continue;
            const double via = reached[from->member] + frame->frame.links[i]->delay_s;
            improved |= via < reached[to->member];
            reached[to->member] = RS_MIN(reached[to->member], via);
        }
    }
    const double travel_s = reached[RS_PARTNER(terminal)];
    return isinf(travel_s) ? 0 : travel_s;
}

/* Motion that was asked for, and that the run will never show. */
static void warn_if_frozen(host_group *group)
{
    rs_phy *phy = group->phy;
    const rs_phy_options *options = &phy->options;
    const size_t index = (size_t)(group - phy->groups);
    for (int m = 0; m < group->spec->info.members && !options->independent; m++) {
        const rs_node_spec *node = &phy->network->nodes[group->spec->nodes[m]];
        if (node->site.moves && options->duration_s > 0 &&
            node->site.still_until_s >= options->duration_s)
            rs_phy_warn(phy, index,
                        "%s never moves: its track begins at %g s, after the run has ended; the "
                        "track's option start sets its time 0",
                        node->name, node->site.still_until_s);
    }
    if (!options->independent || phy->network->motion == RS_MOTION_CONTINUOUS)
        return;
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const rs_link_spec *link = &group->spec->links[i];
        if (rs_link_moves(phy->network, link) && !isnan(link->model->doppler_hz))
            rs_phy_warn(phy, index,
                        "links move, but without study { duration } every frame sees them as they "
                        "are at time 0");
    }
}

rs_status rs_phy_plan(rs_phy *phy, size_t index, int64_t start, rs_frame **result, rs_error *err)
{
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
        RS_TRY(survey_links(frame, time_s, first, err));
        RS_TRY(ask_scheme(frame, time_s, err));
    }
    measure(frame);
    if (first)
        warn_if_frozen(group);
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        if (first || !phy->options.independent)
            frame->frame.travel_s[terminal] = travel_time(frame, terminal);
    frame->surveyed = true;
    return RS_OK;
}
