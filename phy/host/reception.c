/* Windows: which emissions a radio is told of, and their sum when a window closes. */
#include <assert.h>
#include <string.h>

#include "core/array.h"
#include "phy/host/host.h"

int64_t host_earliest_listening(const rs_phy *phy, const host_station *node, int64_t now)
{
    const int64_t sensing = phy->history > 0 ? now - phy->history - 1 : now;
    if (node->open_windows == 0)
        return sensing;
    return RS_MIN(sensing, RS_MAX(node->listening_since, now - node->longest_window));
}

static bool tell_radio(host_instance *sender, rs_inbox *inbox, const host_station *node, void *link,
                       rs_span delays)
{
    host_frame *frame = sender->frame;
    const int64_t start = frame->frame.start;
    const rs_span sends = frame->frame.plan->sends[sender->node.index];
    if (rs_span_is_empty(sends))
        return true;
    const rs_incoming incoming = {
        {start + sends.start + delays.start, start + sends.end + delays.end},
        &sender->emission,
        link,
        0};
    frame->silent_at = RS_MAX(frame->silent_at, incoming.span.end);
    return rs_inbox_add(inbox, &incoming, host_earliest_listening(frame->group->phy, node, start));
}

bool host_connect(host_link *link, int node, rs_span delays)
{
    const host_frame *frame = link->sender->frame;
    rs_phy *phy = frame->group->phy;
    /* A listener's resampler for another frame moves the signal, by less than this at 20 m/s. */
    const int64_t slack = phy->network->tracks ? 3 + (frame->extent + delays.end) / 32 : 0;
    return tell_radio(link->sender, &phy->stations[node].radio.heard, &phy->stations[node], link,
                      (rs_span){delays.start - slack, delays.end + slack});
}

rs_status host_connect_members(host_frame *frame, rs_error *err)
{
    const rs_group_spec *spec = frame->group->spec;
    for (int m = 0; m < spec->info.members; m++) {
        host_instance *sender = &frame->instances[m];
        if (!tell_radio(sender, &sender->station->radio.own, sender->station, sender, (rs_span){0}))
            return RS_OUT_OF_MEMORY(err);
    }
    for (size_t i = 0; i < spec->link_count; i++) {
        const rs_link_info *info = &frame->frame.links[i]->info;
        if (!host_connect(&frame->links[i], spec->links[i].to,
                          (rs_span){info->delay, info->delay + info->spread}))
            return RS_OUT_OF_MEMORY(err);
    }
    return RS_OK;
}

typedef struct reception {
    rs_rendering window;
    host_station *station;
    host_instance *listener; /* NULL for carrier sense */
    size_t deaf_samples;
    bool deaf_by_own_frame, heard_another;
} reception;

/* The listener's resampler, less the one that the link's rays have been through. */
static const rs_resampler *retuning_for(const reception *r, const host_link *link,
                                        rs_resampler *room)
{
    const host_frame *frame = link->sender->frame;
    const int member = link->profile.state.spec->to_member;
    if (!frame->group->phy->network->tracks || link->profile.ray_count == 0)
        return NULL;
    *room = rs_resampler_sum(r->listener ? r->listener->listening : (rs_resampler){0}, -1,
                             member >= 0 ? frame->instances[member].listening : (rs_resampler){0});
    return room->drift != 0 || room->offset != 0 ? room : NULL;
}

static rs_status add_signal(reception *r, rs_incoming *incoming, rs_error *err)
{
    host_link *link = incoming->link;
    const rs_link_spec *spec = link->profile.state.spec;
    const host_frame *frame = link->sender->frame, *own = r->listener ? r->listener->frame : NULL;
    assert(frame);
    rs_resampler room;
    const rs_resampler *retuning = NULL;
    if (frame != own || spec->to_member < 0) {
        const bool same_group = own && own->group == frame->group;
        if (same_group ? spec->to_member < 0 : link->for_own_group_only)
            return RS_OK;
        if (!link->channel.gains)
            RS_TRY(host_complete_cross_link((host_cross_link *)link, err));
        retuning = retuning_for(r, link, &room);
    }
    size_t reached;
    if (!rs_render_signal(&r->window, incoming, &link->channel, retuning, &reached))
        return RS_OUT_OF_MEMORY(err);
    if (frame != own)
        r->heard_another |= reached > 0;
    else if (!spec->wired && reached > 0 && own->now > 0)
        host_warn_of_overhearing(link, (double)reached / (double)rs_span_length(r->window.span));
    return RS_OK;
}

/* A radio hears while it sends only if both the scheme that sends and the one that listens have
 * made it full duplex. */
static rs_status render(rs_phy *phy, reception *r, rs_error *err)
{
    rs_radio *radio = &r->station->radio;
    rs_render_noise(&r->window, radio);
    if (r->station->interference)
        RS_TRY(host_add_interference(phy, r->station, r->listener, &r->window, err));
    const rs_incoming_range heard = rs_inbox_near(&radio->heard, r->window.span);
    for (rs_incoming *incoming = heard.first; incoming != heard.end; incoming++)
        if (rs_spans_meet(incoming->span, r->window.span))
            RS_TRY(add_signal(r, incoming, err));
    const rs_incoming_range sent = rs_inbox_near(&radio->own, r->window.span);
    for (rs_incoming *own = sent.first; own != sent.end; own++) {
        const host_instance *sender = own->link;
        if (!rs_spans_meet(own->span, r->window.span) ||
            (sender->full_duplex && (!r->listener || r->listener->full_duplex)))
            continue;
        const size_t deaf = rs_render_deafness(&r->window, own);
        r->deaf_samples += deaf;
        r->deaf_by_own_frame |=
            deaf > 0 && r->listener && sender->frame->group == r->listener->frame->group;
    }
    return RS_OK;
}

static void note_window(const reception *r)
{
    host_frame *frame = r->listener->frame;
    rs_phy *phy = frame->group->phy;
    const rs_span span = r->window.span;
    frame->frame.overlapped |= r->heard_another;
    if (r->deaf_by_own_frame)
        HOST_WARN(frame->group,
                  "%s is half duplex, and was deaf for part of a window in which it sent",
                  phy->network->nodes[r->station->index].name);
    if (rs_recording(phy->options.recorder, RS_TRACE_BLOCKS))
        RS_RECORD(phy->options.recorder, RS_TABLE_WINDOW, {.i = frame->frame.number},
                  {.i = r->station->index}, {.i = span.end - span.start},
                  {.r = rs_clock_seconds(&phy->network->clock, span.start)},
                  {.r = rs_clock_seconds(&phy->network->clock, span.end)},
                  {.i = (int64_t)r->deaf_samples}, {.i = host_group_index(frame->group)});
    if (phy->options.observer.heard)
        phy->options.observer.heard(phy->options.observer.context, r->station->index, span.start,
                                    r->window.samples, rs_span_length(span),
                                    r->listener->node.antennas, r->listener->node.lanes);
}

void host_release_window(host_window *window)
{
    rs_phy *phy = window->listener->frame->group->phy;
    window->next_free = phy->free_windows;
    phy->free_windows = window;
    window->listener->station->open_windows--;
}

static void close_window(void *context)
{
    host_window *pending = context;
    const host_window closed = *pending;
    host_instance *instance = closed.listener;
    host_frame *frame = instance->frame;
    rs_phy *phy = frame->group->phy;
    host_release_window(pending);
    frame->now = closed.span.end - frame->frame.sounding;

    const size_t count = rs_span_length(closed.span), antennas = (size_t)instance->node.antennas;
    const size_t total = count * antennas * instance->node.lanes;
    rs_sample *samples = closed.kept ? rs_arena_vectors(&frame->per_use, total, sizeof *samples)
                         : phy->options.checked ? host_guarded(&frame->guarded_per_use, instance,
                                                               HOST_WINDOW, total * sizeof *samples)
                                                : rs_scratch_take(&phy->window, total);
    const rs_span span = rs_span_shift(closed.span, frame->frame.start);
    reception r = {{span, antennas, samples, &phy->workspace},
                   .station = instance->station,
                   .listener = instance};
    rs_error err;
    if ((samples ? render(phy, &r, &err) : RS_OUT_OF_MEMORY(&err)) != RS_OK) {
        host_fail(phy, &err);
        return;
    }
    note_window(&r);
    if (closed.kept) {
        *closed.kept = samples;
        return;
    }
    const rs_window window = {closed.span.start - frame->frame.sounding, count, closed.tag,
                              samples};
    frame->in_call = true;
    frame->group->plugin->heard(instance->self, &instance->node, &window);
    frame->in_call = false;
    if (phy->options.checked)
        host_retire_window(frame->guarded_per_use);
}

bool host_charge_window(const host_instance *listener, int64_t now, rs_span absolute)
{
    /* Only another group can make a half-duplex listener's radio send in full duplex. */
    const rs_node_spec *node =
        &listener->frame->group->phy->network->nodes[listener->station->index];
    return rs_airtime_listen(&listener->station->airtime, now, absolute,
                             !listener->full_duplex && node->membership_count > 1);
}

void host_open_window(host_instance *listener, rs_span span, int tag, const rs_sample **kept)
{
    const host_frame *frame = listener->frame;
    rs_phy *phy = frame->group->phy;
    host_station *station = listener->station;
    const rs_span absolute = rs_span_shift(span, frame->frame.start);
    host_window *pending = phy->free_windows;
    if (pending)
        phy->free_windows = pending->next_free;
    else
        pending = RS_NEW(&phy->arena, host_window, 1);
    const bool provisional = phy->books_late;
    if (!pending || (!provisional && !host_charge_window(listener, host_now(frame), absolute))) {
        host_out_of_memory(phy);
        return;
    }
    *pending = (host_window){listener, span, tag, kept, NULL};
    if (station->open_windows++ == 0 || absolute.start < station->listening_since)
        station->listening_since = absolute.start;
    station->longest_window = RS_MAX(station->longest_window, absolute.end - absolute.start);
    const rs_event_id closes =
        rs_events_schedule(phy->events, rs_clock_time(&phy->network->clock, absolute.end),
                           RS_PRIORITY_WINDOW, close_window, pending);
    if (!closes)
        phy->failed = true;
    else if (provisional)
        host_book(&(host_booking){listener, span, .window = pending, .closes = closes});
}

void rs_phy_keep_history(rs_phy *phy, size_t count)
{
    phy->history = RS_MAX(phy->history, (int64_t)count);
}

double rs_phy_sense(rs_phy *phy, int node, size_t count)
{
    assert((int64_t)count <= phy->history && phy->options.lanes == 1);
    const int64_t now =
        rs_clock_next_sample(&phy->network->clock, rs_events_now(phy->events) + 1) - 1;
    const rs_span span = {RS_MAX(0, now - (int64_t)count), now};
    const size_t length = rs_span_length(span);
    if (length == 0)
        return 0;
    /* Not the window's scratch: a plugin may be using that further up the stack. */
    rs_sample *samples = rs_scratch_take(&phy->sensed, length);
    reception r = {{span, 1, samples, &phy->workspace}, .station = &phy->stations[node]};
    rs_error err;
    if ((samples ? render(phy, &r, &err) : RS_OUT_OF_MEMORY(&err)) != RS_OK) {
        host_fail(phy, &err);
        return 0;
    }
    return phy->workspace.kernels->copy_with_energy(samples, samples, length) / (double)length;
}
