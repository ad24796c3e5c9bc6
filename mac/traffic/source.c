#include "mac/traffic/source.h"

#include "core/array.h"

static const rs_flow_spec *spec_of(const rs_source *source)
{
    return &source->run->traffic->flows[source->flow];
}

static rs_packet *head_of(const rs_source *source)
{
    rs_packet *const *head = rs_ring_oldest(&source->queue);
    return head ? *head : NULL;
}

static void enqueue(rs_source *source)
{
    rs_link_run *run = source->run;
    rs_packet *packet = rs_ledger_make(run->ledger, source->flow, source->next_bytes);
    if (!rs_run_allocated(run, packet))
        return;
    if (source->queue.count == (size_t)spec_of(source)->queue)
        rs_ledger_lose(run->ledger, packet, RS_FATE_QUEUE_FULL);
    else
        rs_run_allocated(run, rs_ring_push(&source->queue, &packet));
}

rs_packet *rs_source_take(rs_source *source)
{
    rs_packet *packet = head_of(source);
    rs_ring_pop(&source->queue);
    if (spec_of(source)->arrivals.kind == RS_ARRIVALS_SATURATED &&
        rs_run_now(source->run) < source->end)
        enqueue(source);
    return packet;
}

static void drop_expired(rs_source *source)
{
    while (head_of(source) && head_of(source)->deadline < rs_run_now(source->run))
        rs_ledger_lose(source->run->ledger, rs_source_take(source), RS_FATE_DEADLINE);
}

rs_source *rs_source_first_in_line(rs_source *sources)
{
    rs_source *first = NULL;
    for (rs_source *source = sources; source; source = source->next) {
        drop_expired(source);
        if (head_of(source) && (!first || head_of(source)->id < head_of(first)->id))
            first = source;
    }
    return first;
}

static void arrive(void *context);

static void await_next(rs_source *source)
{
    const rs_flow_spec *spec = spec_of(source);
    rs_listed_packet next;
    if (!rs_arrivals_next(&source->arrivals, rs_time_seconds(source->end) - spec->start, &next))
        return;
    source->next_bytes = next.bytes > 0 ? next.bytes : (size_t)spec->bytes;
    const rs_time at = rs_time_from_seconds(spec->start + next.time_s);
    if (at < source->end)
        rs_run_schedule(source->run, at, RS_PRIORITY_NORMAL, arrive, source);
}

static void arrive(void *context)
{
    rs_source *source = context;
    drop_expired(source);
    enqueue(source);
    await_next(source);
    source->queued.handler(source->queued.context);
}

void rs_source_start(rs_source *source, rs_link_run *run, size_t flow, rs_callback queued)
{
    const rs_flow_spec *spec = &run->traffic->flows[flow];
    *source = (rs_source){
        .run = run,
        .flow = flow,
        .queued = queued,
        .arrivals = {&spec->arrivals, rs_run_stream(run, spec->name, "arrivals")},
        .end = RS_MIN(run->options.duration, rs_time_after(0, spec->stop)),
        .queue = RS_RING_OF(rs_packet *),
    };
    await_next(source);
}

void rs_source_free(rs_source *source)
{
    rs_ring_free(&source->queue);
}
