/* The calls by which an instance sends, listens and states metrics. The rules of physics and of the
 * interface are enforced here, so that no plugin can break them. */
#include <math.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/host/host.h"

static void *take_memory(host_instance *instance, size_t count, size_t size)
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
    void *memory =
        rs_arena_vectors(instance->node.plan ? &frame->fleeting : &frame->lasting, bytes, 1);
    if (!memory)
        host_out_of_memory(frame->group->phy);
    return memory;
}

void *rs_alloc(rs_node *node, size_t count, size_t size)
{
    return take_memory((host_instance *)node, count, size);
}

rs_stream rs_node_stream(const rs_node *node, const char *purpose)
{
    const rs_phy_options *options = &((const host_instance *)node)->frame->group->phy->options;
    const rs_stream stream = rs_stream_make(options->seed, options->replication,
                                            node->group->names[node->index], purpose);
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

static void record_send(const host_instance *instance, rs_span span, double power)
{
    const rs_frame *frame = &instance->frame->frame;
    const host_group *group = instance->frame->group;
    const rs_clock *clock = &group->phy->network->clock;
    rs_recorder *recorder = group->phy->options.recorder;
    const double sent_s = rs_clock_seconds(clock, frame->start + span.start);
    const int sender = instance->site->index;
    RS_RECORD(recorder, RS_TABLE_SEND, {.i = frame->number}, {.i = sender},
              {.i = span.end - span.start}, {.r = sent_s},
              {.r = rs_clock_seconds(clock, frame->start + span.end)}, {.r = power},
              {.i = host_group_index(group)});
    for (size_t i = 0; i < group->spec->link_count; i++) {
        const rs_link_state *link = frame->links[i];
        if (link->spec->from != sender || isinf(link->loss_db))
            continue;
        const rs_ray *ray = instance->frame->links[i].profile.rays;
        const double drift = ray ? ray->rate / (1 - ray->rate) : 0;
        RS_RECORD(recorder, RS_TABLE_ARRIVAL, {.i = frame->number}, {.i = sender},
                  {.i = link->spec->to}, {.i = span.end - span.start}, {.r = sent_s},
                  {.r = link->delay_s + drift * rs_clock_seconds(clock, span.start)},
                  {.i = host_group_index(group)});
    }
}

void rs_send(rs_node *node, int64_t start, const rs_sample *samples, size_t count)
{
    host_instance *instance = (host_instance *)node;
    if (!host_may_call(instance, "rs_send") ||
        !may_span(instance, "sends", start, count, node->plan->sends[node->index]))
        return;
    rs_phy *phy = instance->frame->group->phy;
    rs_emission *emission = &instance->emission;
    if (emission->count > 0 && start < emission->bursts[emission->count - 1].span.end) {
        host_misuse(instance, "it sends from sample %lld, before its previous block ends at %lld",
                    (long long)start, (long long)emission->bursts[emission->count - 1].span.end);
        return;
    }
    const size_t total = count * (size_t)node->antennas * node->lanes;
    rs_sample *copy = take_memory(instance, total, sizeof *copy);
    if (!copy || !RS_RESERVE(emission->bursts, emission->capacity, emission->count + 1)) {
        host_out_of_memory(phy);
        return;
    }
    const double energy = phy->workspace.kernels->copy_with_energy(copy, samples, total);
    if (!isfinite(energy)) {
        host_misuse(instance,
                    "it sends a sample that is NaN, infinite or too large, in the block "
                    "from sample %lld",
                    (long long)start);
        return;
    }
    const rs_span span = {start, start + (int64_t)count};
    emission->bursts[emission->count++] = (rs_burst){span, copy};
    instance->site->sent += (int64_t)count;
    instance->energy += energy / (double)node->lanes;
    instance->site->energy += energy / (double)node->lanes;
    if (rs_recording(phy->options.recorder, RS_TRACE_BLOCKS))
        record_send(instance, span, energy / (double)(count * node->lanes));
}

static void note_window(host_instance *instance, rs_span span, const rs_sample *samples,
                        const rs_reception *reception)
{
    host_frame *frame = instance->frame;
    rs_phy *phy = frame->group->phy;
    host_node *site = instance->site;
    frame->frame.overlapped |= reception->heard_another;
    site->listened += span.end - span.start;
    if (reception->deaf_samples > 0) {
        site->deaf += (int64_t)reception->deaf_samples;
        rs_phy_warn(phy, (size_t)(frame->group - phy->groups),
                    "%s is half duplex, and was deaf for part of a window in which it sent",
                    phy->network->nodes[site->index].name);
    }
    if (rs_recording(phy->options.recorder, RS_TRACE_BLOCKS))
        RS_RECORD(phy->options.recorder, RS_TABLE_WINDOW, {.i = frame->frame.number},
                  {.i = site->index}, {.i = span.end - span.start},
                  {.r = rs_clock_seconds(&phy->network->clock, span.start)},
                  {.r = rs_clock_seconds(&phy->network->clock, span.end)},
                  {.i = (int64_t)reception->deaf_samples}, {.i = host_group_index(frame->group)});
    if (phy->options.observer.heard)
        phy->options.observer.heard(phy->options.observer.context, site->index, span.start, samples,
                                    (size_t)(span.end - span.start), instance->node.antennas,
                                    instance->node.lanes);
}

static void close_window(void *context)
{
    host_window *pending = context;
    host_instance *instance = pending->listener;
    host_frame *frame = instance->frame;
    rs_phy *phy = frame->group->phy;
    rs_radio *radio = &instance->site->radio;
    rs_window window = {pending->start, pending->count, pending->tag, NULL};
    pending->next_free = phy->free_windows;
    phy->free_windows = pending;

    frame->now = window.start + (int64_t)window.count;
    const rs_span span = {frame->frame.start + window.start, frame->frame.start + frame->now};
    rs_reception reception;
    window.samples =
        rs_scratch_take(&phy->window, window.count * radio->antennas * instance->node.lanes);
    if (!window.samples ||
        !rs_radio_render(radio, &phy->workspace, &frame->frame, span, window.samples, &reception)) {
        host_out_of_memory(phy);
        return;
    }
    note_window(instance, span, window.samples, &reception);
    frame->in_call = true;
    frame->group->plugin->heard(instance->self, &instance->node, &window);
    frame->in_call = false;
}

void rs_listen(rs_node *node, int64_t start, size_t count, int tag)
{
    host_instance *instance = (host_instance *)node;
    if (!host_may_call(instance, "rs_listen") ||
        !may_span(instance, "listens", start, count, node->plan->listens[node->index]))
        return;
    rs_phy *phy = instance->frame->group->phy;
    host_window *window = phy->free_windows;
    if (window)
        phy->free_windows = window->next_free;
    else
        window = RS_NEW(&phy->arena, host_window, 1);
    if (!window) {
        host_out_of_memory(phy);
        return;
    }
    *window = (host_window){.listener = instance, .start = start, .count = count, .tag = tag};
    const int64_t end = instance->frame->frame.start + start + (int64_t)count;
    if (!rs_events_schedule(phy->events, rs_clock_time(&phy->network->clock, end),
                            RS_PRIORITY_WINDOW, close_window, window))
        phy->failed = true;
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
    rs_sample *samples = take_memory(instance, count, node->lanes * sizeof *samples);
    if (!samples)
        return;
    for (size_t i = 0; i < count * node->lanes; i++)
        samples[i] = values[i];
    log_metric(node, "rs_metric_values", metric, node->index, false, samples, count);
}
