/* The calls by which a terminal hands over what it has decided. */
#include <math.h>

#include "phy/host/host.h"

/* What a hard decision counts for among soft ones: the ratio of a bit that is wrong 1 time in 50.
 */
#define HARD_RATIO 3.9F

RS_VECTOR_LOOP(compare_bits,
               (const uint8_t *restrict decided, const uint8_t *restrict truth, size_t count,
                uint8_t *restrict wrong, uint8_t *all),
               (decided, truth, count, wrong, all))
{
    uint8_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        wrong[i] = decided[i] ^ truth[i];
        seen |= decided[i];
    }
    *all = seen;
}

RS_VECTOR_LOOP(slice_ratios,
               (const float *restrict ratios, size_t count, uint8_t *restrict bits,
                float *restrict limited, int *any_nan),
               (ratios, count, bits, limited, any_nan))
{
    int nan = 0;
    for (size_t i = 0; i < count; i++) {
        const float below = ratios[i] < RS_MAX_RATIO ? ratios[i] : RS_MAX_RATIO;
        limited[i] = below > -RS_MAX_RATIO ? below : -RS_MAX_RATIO;
        bits[i] = ratios[i] < 0;
        nan |= isnan(ratios[i]);
    }
    *any_nan = nan;
}

bool rs_soft_wanted(const rs_node *node)
{
    return ((const host_instance *)node)->frame->handlers.soft;
}

/* False after a misuse, and if there is nothing to deliver. */
static bool may_deliver(host_instance *instance, const char *call, size_t count)
{
    if (!host_may_call(instance, call))
        return false;
    if (instance->node.index > RS_B) {
        host_misuse(instance, "it delivers bits, which only a terminal can do");
        return false;
    }
    const int sender = RS_PARTNER(instance->node.index);
    const size_t first = instance->frame->payloads[sender].delivered;
    const size_t planned = instance->frame->plan.bits[sender];
    if (count > planned - first) {
        host_misuse(instance, "it delivers too many bits: %zu after %zu, of the plan's %zu", count,
                    first, planned);
        return false;
    }
    return count > 0;
}

static void *take_for_frame(host_frame *frame, size_t count, size_t size)
{
    void *memory = rs_arena_vectors(&frame->per_use, count, size);
    if (!memory)
        host_out_of_memory(frame->group->phy);
    return memory;
}

static void deliver(host_instance *instance, const uint8_t *bits, const float *ratios, size_t count)
{
    host_frame *frame = instance->frame;
    const size_t lanes = instance->node.lanes;
    const int sender = RS_PARTNER(instance->node.index);
    host_payload *payload = &frame->payloads[sender];
    const size_t first = payload->delivered;
    uint8_t all;
    compare_bits(bits, payload->truth + first * lanes, count * lanes,
                 payload->wrong + first * lanes, &all);
    if (all > 1) {
        host_misuse(instance, "it delivers a bit that is neither 0 nor 1");
        return;
    }
    payload->delivered += count;
    const rs_decisions decisions = {sender, first, count, bits,
                                    frame->handlers.soft ? ratios : NULL};
    if (frame->handlers.delivered)
        frame->handlers.delivered(frame->handlers.context, &frame->frame, &decisions);
}

void rs_deliver(rs_node *node, const uint8_t *bits, size_t count)
{
    host_instance *instance = (host_instance *)node;
    if (!may_deliver(instance, "rs_deliver", count))
        return;
    host_frame *frame = instance->frame;
    float *ratios = NULL;
    if (frame->handlers.soft) {
        HOST_WARN(frame->group,
                  "it delivers bits and not ratios, so soft decisions gain nothing; see "
                  "rs_deliver_soft");
        ratios = take_for_frame(frame, count * node->lanes, sizeof *ratios);
        if (!ratios)
            return;
        for (size_t i = 0; i < count * node->lanes; i++)
            ratios[i] = bits[i] ? -HARD_RATIO : HARD_RATIO;
    }
    deliver(instance, bits, ratios, count);
}

void rs_deliver_soft(rs_node *node, const float *ratios, size_t count)
{
    host_instance *instance = (host_instance *)node;
    if (!may_deliver(instance, "rs_deliver_soft", count))
        return;
    uint8_t *bits = take_for_frame(instance->frame, count * node->lanes, 1);
    float *limited = take_for_frame(instance->frame, count * node->lanes, sizeof *limited);
    if (!bits || !limited)
        return;
    int any_nan;
    slice_ratios(ratios, count * node->lanes, bits, limited, &any_nan);
    if (any_nan)
        host_misuse(instance, "it delivers a ratio that is NaN");
    else
        deliver(instance, bits, limited, count);
}
