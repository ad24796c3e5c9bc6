/* The pilots with which a frame may begin. They cross the medium as any signal does, and the
 * scheme's own frame starts when the last has been heard. */
#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/host/host.h"

/* A span in which a member hears pilots, or sends its own. */
typedef struct booking {
    int member;
    rs_span span;
} booking;

typedef struct pilot_schedule {
    booking *booked;
    size_t count, capacity;
} pilot_schedule;

static bool is_sounded(const host_group *group, const host_link *link)
{
    const rs_link_state *state = &link->profile.state;
    return state->info.mean_gain > 0 && rs_member_listens(group->spec, state->spec->to_member);
}

/* What a sender's pilots take up if they start at 0. Returns how many spans; 1 if nobody hears. */
static size_t list_spans(const host_frame *frame, host_instance *sender, booking *spans)
{
    const host_group *group = frame->group;
    const int me = sender->node.index;
    const int64_t length = group->spec->pilots;
    size_t count = 1;
    int spread = 0;
    for (int to = 0; to < group->spec->info.members; to++) {
        const int link = host_link_between(group, me, to);
        if (link < 0 || !is_sounded(group, &frame->links[link]))
            continue;
        const rs_link_info *info = &frame->frame.links[link]->info;
        spans[count++] = (booking){to, {info->delay, info->delay + length + info->spread}};
        spread = RS_MAX(spread, info->spread);
    }
    spans[0] = (booking){me, {0, length}};
    sender->pilot_period = length + spread;
    for (size_t i = 0; i < count; i++)
        spans[i].span.end += (sender->node.antennas - 1) * sender->pilot_period;
    return count;
}

/* The first start, from `start` on, at which none of the spans meets one that is booked. */
static int64_t first_fit(const pilot_schedule *table, const booking *spans, size_t count,
                         int64_t start)
{
    for (int64_t before = -1; before != start;) {
        before = start;
        for (const booking *taken = table->booked; taken < table->booked + table->count; taken++)
            for (const booking *own = spans; own < spans + count; own++)
                if (own->member == taken->member &&
                    rs_spans_meet(taken->span,
                                  (rs_span){start + own->span.start, start + own->span.end}))
                    start = taken->span.end - own->span.start;
    }
    return start;
}

static void widen(rs_span *span, rs_span part)
{
    *span = rs_span_is_empty(*span)
                ? part
                : (rs_span){RS_MIN(span->start, part.start), RS_MAX(span->end, part.end)};
}

static bool place_pilots(host_frame *frame, pilot_schedule *table)
{
    for (int round = 0; round < frame->pilot_rounds; round++)
        for (int m = 0; m < frame->group->spec->info.members; m++) {
            host_instance *sender = &frame->instances[m];
            booking spans[RS_MAX_MEMBERS + 1];
            const size_t count = list_spans(frame, sender, spans);
            sender->pilot_starts[round] = -1;
            if (count == 1)
                continue;
            if (!RS_RESERVE(table->booked, table->capacity, table->count + count))
                return false;
            const int64_t start =
                first_fit(table, spans, count, round ? sender->pilot_starts[0] : 0);
            sender->pilot_starts[round] = start;
            for (size_t i = 0; i < count; i++) {
                const rs_span span = {start + spans[i].span.start, start + spans[i].span.end};
                table->booked[table->count++] = (booking){spans[i].member, span};
                widen(i == 0 ? &frame->sounded->sends[m]
                             : &frame->sounded->listens[spans[i].member],
                      span);
                frame->frame.sounding = RS_MAX(frame->frame.sounding, span.end);
            }
        }
    return true;
}

static void add_scheme_span(rs_span *whole, rs_span own, int64_t sounding)
{
    if (!rs_span_is_empty(own))
        widen(whole, (rs_span){sounding + own.start, sounding + own.end});
}

rs_status host_plan_sounding(host_frame *frame, rs_error *err)
{
    const rs_group_spec *spec = frame->group->spec;
    rs_plan *whole = frame->sounded;
    *whole = frame->plan;
    for (int m = 0; m < spec->info.members; m++)
        whole->sends[m] = whole->listens[m] = (rs_span){0};
    frame->pilot_rounds = 1;
    for (size_t i = 0; i < spec->link_count; i++)
        if (spec->links[i].wired && !frame->frame.links[i]->info.constant)
            frame->pilot_rounds = 2;
    frame->frame.sounding = 0;
    pilot_schedule table = {0};
    const bool placed = place_pilots(frame, &table);
    free(table.booked);
    if (!placed)
        return RS_OUT_OF_MEMORY(err);
    for (int m = 0; m < spec->info.members; m++) {
        add_scheme_span(&whole->sends[m], frame->plan.sends[m], frame->frame.sounding);
        add_scheme_span(&whole->listens[m], frame->plan.listens[m], frame->frame.sounding);
    }
    whole->duration += frame->frame.sounding;
    frame->extent += frame->frame.sounding;
    return RS_OK;
}

/* Each antenna in turn, at the node's whole power. */
static rs_status send_pilots(host_instance *sender, int round, rs_error *err)
{
    host_frame *frame = sender->frame;
    const rs_pilot *pilot = &frame->group->pilot;
    const size_t antennas = (size_t)sender->node.antennas;
    const double power = sender->node.group->power[sender->node.index];
    for (size_t a = 0; a < antennas; a++) {
        rs_sample *samples = RS_NEW(&frame->per_use, rs_sample, antennas * pilot->length);
        if (!samples)
            return RS_OUT_OF_MEMORY(err);
        for (size_t i = 0; i < pilot->length; i++)
            samples[a * pilot->length + i] = (float)sqrt(power) * pilot->samples[i];
        const int64_t start = sender->pilot_starts[round] + (int64_t)a * sender->pilot_period;
        host_emit(sender, (rs_span){start, start + (int64_t)pilot->length}, samples,
                  power * (double)pilot->length);
    }
    return RS_OK;
}

static rs_status listen_for_pilots(host_frame *frame, host_link *link, rs_error *err)
{
    const host_instance *sender = link->sender;
    const rs_link_state *state = &link->profile.state;
    const int antennas = sender->node.antennas, count = frame->pilot_rounds * antennas;
    link->pilot_windows = RS_NEW(&frame->per_use, const rs_sample *, (size_t)count);
    if (!link->pilot_windows)
        return RS_OUT_OF_MEMORY(err);
    for (int i = 0; i < count; i++) {
        const int64_t start = sender->pilot_starts[i / antennas] +
                              i % antennas * sender->pilot_period + state->info.delay;
        host_open_window(&frame->instances[state->spec->to_member],
                         (rs_span){start, start + frame->group->spec->pilots + state->info.spread},
                         0, &link->pilot_windows[i]);
    }
    return RS_OK;
}

rs_status host_start_sounding(host_frame *frame, rs_error *err)
{
    host_group *group = frame->group;
    if (!group->pilot.length &&
        !rs_pilot_make(&group->pilot, (size_t)group->spec->pilots, &group->phy->arena))
        return RS_OUT_OF_MEMORY(err);
    for (int m = 0; m < group->spec->info.members; m++)
        for (int round = 0; round < frame->pilot_rounds; round++)
            if (frame->instances[m].pilot_starts[round] >= 0)
                RS_TRY(send_pilots(&frame->instances[m], round, err));
    for (host_link *link = frame->links; link < frame->links + group->spec->link_count; link++) {
        link->pilot_windows = NULL;
        link->estimate = NULL;
        if (is_sounded(group, link))
            RS_TRY(listen_for_pilots(frame, link, err));
    }
    return RS_OK;
}

const rs_channel *host_estimate(host_link *link)
{
    const host_instance *sender = link->sender;
    host_frame *frame = sender->frame;
    const rs_network *network = frame->group->phy->network;
    const rs_link_state *state = &link->profile.state;
    if (link->estimate)
        return link->estimate;
    const bool moves = state->info.main_drift != 0 && !isnan(network->environment.carrier);
    const rs_sounding sounding = {
        .pilot = &frame->group->pilot,
        .link = &state->info,
        .from_antennas = link->channel.from_antennas,
        .to_antennas = link->channel.to_antennas,
        .power = network->nodes[state->spec->from].power,
        .noise = network->nodes[state->spec->to].noise,
        .carrier = moves ? network->environment.carrier / network->clock.rate : 0,
        .rounds = frame->pilot_rounds,
        .starts = {sender->pilot_starts[0], sender->pilot_starts[1]},
        .period = sender->pilot_period,
        .windows = link->pilot_windows,
    };
    return link->estimate = rs_estimate_channel(&sounding, &frame->per_use);
}
