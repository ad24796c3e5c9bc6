#include "mac/traffic/source.h"

#include "core/array.h"

static rs_hop *make_packet(const rs_source *source)
{
    rs_mac_run *run = source->queue->run;
    rs_hop *hop = rs_ledger_make(run->ledger, source->queue->flow, source->next_bytes);
    rs_run_allocated(run, hop);
    return hop;
}

/* A saturated flow always has a packet waiting. */
static void refill(void *context)
{
    const rs_source *source = context;
    rs_hop *hop = rs_run_now(source->queue->run) < source->end ? make_packet(source) : NULL;
    if (hop)
        rs_queue_add(source->queue, hop);
}

static void arrive(void *context);

static void await_next(rs_source *source)
{
    const rs_mac_run *run = source->queue->run;
    const rs_flow_spec *spec = &run->traffic->flows[source->queue->flow];
    rs_listed_packet next;
    if (!rs_arrivals_next(&source->arrivals, rs_time_seconds(source->end) - spec->start, &next))
        return;
    source->next_bytes = next.bytes > 0 ? next.bytes : (size_t)spec->bytes;
    const rs_time at = rs_time_from_seconds(spec->start + next.time_s);
    if (at < source->end)
        rs_run_schedule(run, at, RS_PRIORITY_NORMAL, arrive, source);
}

static void arrive(void *context)
{
    rs_source *source = context;
    rs_hop *hop = make_packet(source);
    await_next(source);
    if (hop)
        rs_queue_push(source->queue, hop);
}

void rs_source_start(rs_source *source, rs_queue *queue)
{
    const rs_mac_run *run = queue->run;
    const rs_flow_spec *spec = &run->traffic->flows[queue->flow];
    *source = (rs_source){
        .queue = queue,
        .arrivals = {&spec->arrivals, rs_run_stream(run, spec->name, "arrivals")},
        .end = RS_MIN(run->options.duration, rs_time_after(0, spec->stop)),
    };
    if (spec->arrivals.kind == RS_ARRIVALS_SATURATED)
        queue->emptied = (rs_callback){refill, source};
    await_next(source);
}
