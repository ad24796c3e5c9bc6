#include "mac/traffic/queue.h"

#include <assert.h>

static rs_hop *head_of(const rs_queue *queue)
{
    rs_hop *const *head = rs_ring_oldest(&queue->hops);
    return head ? *head : NULL;
}

static void wake_outlet(const rs_queue *queue)
{
    if (queue->edge == RS_NO_EDGE)
        return;
    const rs_callback *queued = &queue->run->outlets[queue->edge].queued;
    queued->handler(queued->context);
}

rs_hop *rs_queue_take(rs_queue *queue)
{
    rs_hop *hop = head_of(queue);
    assert(hop && *queue->load > 0);
    rs_ring_pop(&queue->hops);
    --*queue->load;
    if (queue->hops.count == 0 && queue->emptied.handler)
        queue->emptied.handler(queue->emptied.context);
    return hop;
}

void rs_queue_drop_expired(rs_queue *queue)
{
    while (head_of(queue) && head_of(queue)->header.deadline < rs_run_now(queue->run))
        rs_ledger_lose(queue->run->ledger, rs_queue_take(queue), RS_FATE_DEADLINE);
}

void rs_queue_add(rs_queue *queue, rs_hop *hop)
{
    if (*queue->load >= queue->limit)
        rs_ledger_lose(queue->run->ledger, hop, RS_FATE_QUEUE_FULL);
    else if (rs_run_allocated(queue->run, rs_ring_push(&queue->hops, &hop)))
        ++*queue->load;
}

void rs_queue_push(rs_queue *queue, rs_hop *hop)
{
    if (queue->reroute.handler)
        queue->reroute.handler(queue->reroute.context);
    rs_queue_drop_expired(queue);
    rs_queue_add(queue, hop);
    wake_outlet(queue);
}

void rs_queue_route(rs_queue *queue, int edge)
{
    rs_outlet *outlets = queue->run->outlets;
    if (edge == queue->edge)
        return;
    if (queue->edge != RS_NO_EDGE) {
        rs_queue **place = &outlets[queue->edge].queues;
        while (*place != queue)
            place = &(*place)->next_at_outlet;
        *place = queue->next_at_outlet;
    }
    queue->edge = edge;
    if (edge == RS_NO_EDGE)
        return;
    assert(rs_edge_sender(queue->run->traffic->network, edge) == queue->node);
    queue->next_at_outlet = outlets[edge].queues;
    outlets[edge].queues = queue;
    if (queue->hops.count > 0)
        wake_outlet(queue);
}

rs_queue *rs_outlet_first_in_line(const rs_outlet *outlet)
{
    rs_queue *first = NULL;
    for (rs_queue *queue = outlet->queues; queue; queue = queue->next_at_outlet) {
        rs_queue_drop_expired(queue);
        if (head_of(queue) && (!first || head_of(queue)->serial < head_of(first)->serial))
            first = queue;
    }
    return first;
}
