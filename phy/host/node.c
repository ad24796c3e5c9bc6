/* The calls by which an instance sends, listens and states metrics. The rules of physics and of the
 * interface are enforced here, so that no plugin can break them. */
#include <assert.h>
#include <math.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/host/host.h"

static void *take_memory(host_instance *instance, size_t count, size_t size, bool guarded)
{
    host_frame *frame = instance->frame;
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        bytes > RS_MAX_FRAME_BYTES - instance->bytes_taken) {
        host_misuse(instance, "the node needs more than %d MiB for one frame; use a shorter frame",
                    RS_MAX_FRAME_BYTES >> 20);
        return NULL;
    }
    instance->bytes_taken += bytes;
    const bool lasts = !instance->node.plan;
    void *memory = guarded ? host_guarded(lasts ? &frame->guarded_lasting : &frame->guarded_per_use,
                                          instance, HOST_ALLOC, bytes)
                           : rs_arena_vectors(lasts ? &frame->lasting : &frame->per_use, bytes, 1);
    if (!memory)
        host_out_of_memory(frame->group->phy);
    return memory;
}

void *rs_alloc(rs_node *node, size_t count, size_t size)
{
    host_instance *instance = (host_instance *)node;
    return take_memory(instance, count, size, instance->frame->group->phy->options.checked);
}

rs_stream rs_node_stream(const rs_node *node, const char *purpose)
{
    const rs_stream stream =
        host_member_stream(((const host_instance *)node)->frame->group, node->index, purpose);
    /* The host's own streams stay out of reach, whatever the purpose is called. */
    return rs_stream_branch(&stream, UINT64_MAX);
}

int64_t rs_frame_number(const rs_node *node)
{
    return ((const host_instance *)node)->frame->frame.number;
}

__attribute__((cold)) static void refuse_span(host_instance *instance, const char *verb,
                                              int64_t start, size_t count, rs_span planned)
{
    if (start < instance->frame->now)
        host_misuse(instance, "it %s from sample %lld, which is in the past", verb,
                    (long long)start);
    else if (count == 0)
        host_misuse(instance, "it %s for no samples", verb);
    else if (start >= planned.start && start < planned.end &&
             count <= (size_t)(planned.end - start))
        host_misuse(instance,
                    "it %s for %zu samples at once; the limit over all antennas and "
                    "lanes is %d",
                    verb, count, RS_MAX_BLOCK_SAMPLES);
    else
        host_misuse(instance,
                    "it %s for %zu samples from sample %lld, outside the [%lld, %lld) of its plan",
                    verb, count, (long long)start, (long long)planned.start,
                    (long long)planned.end);
}

static inline bool may_span(host_instance *instance, const char *verb, int64_t start, size_t count,
                            rs_span planned)
{
    const size_t width = (size_t)instance->node.antennas * instance->node.lanes;
    if (start >= instance->frame->now && start >= planned.start &&
        count - 1 < RS_MAX_BLOCK_SAMPLES && start <= planned.end - (int64_t)count &&
        count * width <= RS_MAX_BLOCK_SAMPLES)
        return true;
    refuse_span(instance, verb, start, count, planned);
    return false;
}

static void record_arrival(const host_instance *instance, rs_span span, int to, double delay_s,
                           double drift)
{
    const host_frame *frame = instance->frame;
    const rs_phy *phy = frame->group->phy;
    const rs_clock *clock = &phy->network->clock;
    RS_RECORD(phy->options.recorder, RS_TABLE_ARRIVAL, {.i = frame->frame.number},
              {.i = instance->station->index}, {.i = to}, {.i = span.end - span.start},
              {.r = rs_clock_seconds(clock, frame->frame.start + span.start)},
              {.r = delay_s + drift * rs_clock_seconds(clock, span.start)},
              {.i = host_group_index(frame->group)});
}

static void record_send(const host_instance *instance, rs_span span, double power)
{
    const host_frame *frame = instance->frame;
    const host_group *group = frame->group;
    const rs_clock *clock = &group->phy->network->clock;
    RS_RECORD(group->phy->options.recorder, RS_TABLE_SEND, {.i = frame->frame.number},
              {.i = instance->station->index}, {.i = span.end - span.start},
              {.r = rs_clock_seconds(clock, frame->frame.start + span.start)},
              {.r = rs_clock_seconds(clock, frame->frame.start + span.end)}, {.r = power},
              {.i = host_group_index(group)});
    for (const host_link *link = frame->links; link < frame->links + group->spec->link_count;
         link++) {
        const rs_profile *profile = &link->profile;
        if (link->sender == instance && !isinf(profile->state.loss_db))
            record_arrival(instance, span, profile->state.spec->to, profile->state.delay_s,
                           profile->ray_count ? profile->rays[0].sent.drift : 0);
    }
    const host_cross_link *cross = frame->cross_links;
    for (size_t i = 0; i < frame->cross_link_count; i++, cross = cross->next)
        if (cross->link.sender == instance)
            record_arrival(instance, span, cross->link.profile.state.spec->to, cross->delay_s,
                           cross->drift);
}

void host_charge_block(host_instance *instance, int64_t now, rs_span span, double energy)
{
    rs_phy *phy = instance->frame->group->phy;
    const int64_t origin = instance->emission.start;
    if (!rs_airtime_send(&instance->station->airtime, now,
                         (rs_span){origin + span.start, origin + span.end}, energy,
                         instance->full_duplex))
        host_out_of_memory(phy);
    else if (rs_recording(phy->options.recorder, RS_TRACE_BLOCKS))
        record_send(instance, span, energy / (double)rs_span_length(span));
}

void host_emit(host_instance *instance, rs_span span, const rs_sample *samples, double energy)
{
    assert(!rs_span_is_empty(span));
    const host_frame *frame = instance->frame;
    rs_emission *emission = &instance->emission;
    if (!RS_RESERVE(emission->bursts, emission->capacity, emission->count + 1)) {
        host_out_of_memory(frame->group->phy);
        return;
    }
    emission->bursts[emission->count++] = (rs_burst){span, samples};
    instance->energy += energy;
    if (frame->group->phy->books_late)
        host_book(&(host_booking){instance, span, .energy = energy});
    else
        host_charge_block(instance, host_now(frame), span, energy);
}

/* A relay cannot help forwarding another frame's power. */
static void note_power(host_instance *instance, double energy, size_t count)
{
    host_member *member = &instance->frame->group->members[instance->node.index];
    if (instance->frame->frame.overlapped)
        return;
    member->energy += energy;
    member->samples += (double)count;
    member->frames += instance->has_sent ? 0 : (double)instance->node.lanes;
    instance->has_sent = true;
}

void rs_send(rs_node *node, int64_t start, const rs_sample *samples, size_t count)
{
    host_instance *instance = (host_instance *)node;
    if (!host_may_call(instance, "rs_send") || instance->frame->ending.called ||
        !may_span(instance, "sends", start, count, node->plan->sends[node->index]))
        return;
    const rs_emission *emission = &instance->emission;
    const int64_t sounding = instance->frame->frame.sounding;
    const int64_t free_from =
        emission->count ? emission->bursts[emission->count - 1].span.end - sounding : 0;
    if (start < free_from) {
        host_misuse(instance, "it sends from sample %lld, before its previous block ends at %lld",
                    (long long)start, (long long)free_from);
        return;
    }
    const size_t total = count * (size_t)node->antennas * node->lanes;
    if (instance->frame->guarded_per_use &&
        !host_may_read(instance, "rs_send", samples, total * sizeof *samples))
        return;
    rs_sample *copy = take_memory(instance, total, sizeof *copy, false);
    if (!copy)
        return;
    const double energy =
        instance->frame->group->phy->workspace.kernels->copy_with_energy(copy, samples, total);
    if (!isfinite(energy)) {
        host_misuse(instance,
                    "it sends a sample that is NaN, infinite or too large, in the block "
                    "from sample %lld",
                    (long long)start);
        return;
    }
    note_power(instance, energy / (double)node->lanes, count);
    host_emit(instance, (rs_span){sounding + start, sounding + start + (int64_t)count}, copy,
              energy / (double)node->lanes);
}

void rs_listen(rs_node *node, int64_t start, size_t count, int tag)
{
    host_instance *instance = (host_instance *)node;
    if (!host_may_call(instance, "rs_listen") || instance->frame->ending.called ||
        !may_span(instance, "listens", start, count, node->plan->listens[node->index]))
        return;
    instance->frame->group->members[node->index].listened = true;
    start += instance->frame->frame.sounding;
    host_open_window(instance, (rs_span){start, start + (int64_t)count}, tag, NULL);
}

static void log_metric(rs_node *node, const char *call, int metric, int source, bool compares,
                       const rs_sample *values, size_t count)
{
    host_instance *instance = (host_instance *)node;
    if (!host_may_call(instance, call))
        return;
    const host_group *group = instance->frame->group;
    if (metric < 0 || metric >= RS_MAX_METRICS || !group->spec->wiring.metrics[metric].name)
        host_misuse(instance, "%s: the wiring declares no metric %d", call, metric);
    else if (rs_metric_has_truth(&group->spec->wiring.metrics[metric]) != compares)
        host_misuse(instance, "%s does not fit the kind of metric %s", call,
                    group->spec->wiring.metrics[metric].name);
    else if (count > RS_MAX_BLOCK_SAMPLES ||
             !rs_metric_log_append(&instance->frame->metrics, metric, source, values,
                                   count * node->lanes))
        host_out_of_memory(group->phy);
}

void rs_metric_truth(rs_node *node, int metric, const rs_sample *values, size_t count)
{
    log_metric(node, "rs_metric_truth", metric, RS_METRIC_TRUTH, true, values, count);
}

void rs_metric_estimate(rs_node *node, int metric, const rs_sample *values, size_t count)
{
    log_metric(node, "rs_metric_estimate", metric, node->index, true, values, count);
}

void rs_metric_values(rs_node *node, int metric, const float *values, size_t count)
{
    host_instance *instance = (host_instance *)node;
    rs_sample *samples = take_memory(instance, count, node->lanes * sizeof *samples, false);
    if (!samples)
        return;
    for (size_t i = 0; i < count * node->lanes; i++)
        samples[i] = values[i];
    log_metric(node, "rs_metric_values", metric, node->index, false, samples, count);
}
