/* The responses are found backwards in time. The answer to a relay's input is the sum of the
 * answers to the samples that it causes: at the destination, and at the other relay's input, which
 * is later and so already known. That holds for any taps, delays and fading. */
#include "plugins/dlcstc/model.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* A row of responses while it is being summed. */
typedef struct response {
    dlc_chunk *chunks;
    dlc_extent extent;
} response;

static dlc_timeline find_inputs(dlc_channels *channels, int k, int64_t shift)
{
    const dlc_schedule *s = dlc_schedule_of(channels->node);
    const dlc_turn *turn = &s->turns[k];
    dlc_timeline inputs = {0};
    if (!s->scheme->continuous) {
        dlc_timeline_add(&inputs, turn->hears);
        return inputs;
    }
    const dlc_delay_range onward = dlc_delays_of(dlc_channel_of(channels, RS_RELAY(k), RS_B)->link);
    const int64_t soonest = dlc_latency(turn) + onward.first;
    const int64_t slowest =
        dlc_latency(turn) + (int64_t)(turn->taps - 1) * turn->spacing + onward.last;
    for (int i = 0; i < s->window.count; i++) {
        const rs_span span = s->window.spans[i];
        dlc_timeline_add(&inputs, (rs_span){max64(span.start - slowest, turn->hears.start - shift),
                                            span.end - soonest});
    }
    return inputs;
}

static bool allocate(dlc_responses *responses, rs_node *node, size_t count, double variance)
{
    const size_t stride = dlc_chunks(dlc_schedule_of(node)->window.samples);
    *responses = (dlc_responses){.chunks = RS_ALLOC(node, dlc_chunk, count * stride),
                                 .extents = RS_ALLOC(node, dlc_extent, count),
                                 .count = count,
                                 .stride = stride,
                                 .variance = variance};
    return responses->chunks && responses->extents;
}

bool dlc_model_start(dlc_model *model, dlc_channels *channels)
{
    rs_node *node = channels->node;
    const dlc_config *c = dlc_config_of(node);
    const dlc_schedule *s = dlc_schedule_of(node);
    model->channels = channels;
    for (int k = 0; k < s->scheme->relays; k++) {
        /* The last block has the most inputs: all that came before it. */
        const size_t most = find_inputs(channels, k, (c->blocks - 1) * s->period).samples;
        if (!allocate(&model->relays[k], node, most, node->group->noise[RS_RELAY(k)]))
            return false;
    }
    return allocate(&model->symbols, node, (size_t)c->block_length, 1);
}

static void clear(const dlc_responses *responses)
{
    memset(responses->chunks, 0, responses->count * responses->stride * sizeof(dlc_chunk));
}

RS_INLINE response begin_response(const dlc_responses *responses, size_t n)
{
    return (response){responses->chunks + n * responses->stride, {SIZE_MAX, 0}};
}

RS_INLINE void widen(dlc_extent *extent, dlc_extent other)
{
    extent->first = other.first < extent->first ? other.first : extent->first;
    extent->end = other.end > extent->end ? other.end : extent->end;
}

/* Adds what the destination hears of `value`, sent at `time` from one antenna. */
RS_INLINE void add_arrival(response *r, const dlc_model *model, const dlc_timeline *window,
                           const dlc_channel *channel, int antenna, int64_t time, rs_complex value)
{
    const rs_link_info *link = channel->link;
    const rs_sample *gains =
        dlc_gains(channel, RS_SENT_AT, model->shift + time) + antenna * link->tap_count;
    size_t i;
    for (int tap = 0; tap < link->tap_count; tap++) {
        if (!dlc_timeline_find(window, time + link->delay + link->lags[tap], &i))
            continue;
        dlc_set(r->chunks, i, dlc_get(r->chunks, i) + value * gains[tap]);
        widen(&r->extent, (dlc_extent){i, i + 1});
    }
}

/* Adds the answer to what relay k hears of `value`, sent at `time`. */
RS_INLINE void add_relayed(response *r, const dlc_model *model, int k, const dlc_channel *channel,
                           int64_t time, rs_complex value)
{
    const dlc_responses *relay = &model->relays[k];
    const rs_link_info *link = channel->link;
    const rs_sample *gains = dlc_gains(channel, RS_SENT_AT, model->shift + time);
    size_t n;
    for (int tap = 0; tap < link->tap_count; tap++) {
        if (!dlc_timeline_find(&model->inputs[k], time + link->delay + link->lags[tap], &n))
            continue;
        const rs_complex gain = value * gains[tap];
        const dlc_chunk *known = relay->chunks + n * relay->stride;
        const dlc_extent extent = relay->extents[n];
        for (size_t chunk = extent.first / DLC_CHUNK; chunk < dlc_chunks(extent.end); chunk++)
            dlc_add_scaled(&r->chunks[chunk], gain, &known[chunk]);
        widen(&r->extent, extent);
    }
}

/* Fills relays[k], as [input][window sample], taking the inputs of both relays latest first. */
RS_INLINE void trace_relays(dlc_model *model, const dlc_schedule *s)
{
    const bool ring = s->scheme->crosstalk && !s->scheme->cancels;
    const dlc_channel *onward[DLC_MAX_RELAYS] = {0}, *across[DLC_MAX_RELAYS] = {0};
    size_t left[DLC_MAX_RELAYS] = {0};
    for (int k = 0; k < s->scheme->relays; k++) {
        onward[k] = dlc_channel_of(model->channels, RS_RELAY(k), RS_B);
        across[k] = ring ? dlc_channel_of(model->channels, RS_RELAY(k), RS_RELAY(1 - k)) : NULL;
        left[k] = model->relays[k].count;
        clear(&model->relays[k]);
    }
    while (left[0] > 0 || left[1] > 0) {
        int64_t times[DLC_MAX_RELAYS];
        for (int k = 0; k < DLC_MAX_RELAYS; k++)
            times[k] = left[k] ? dlc_timeline_time(&model->inputs[k], left[k] - 1) : INT64_MIN;
        const int k = times[1] > times[0];
        const dlc_turn *turn = &s->turns[k];
        response r = begin_response(&model->relays[k], --left[k]);
        int64_t time = times[k] + dlc_latency(turn);
        for (int m = 0; m < turn->taps; m++, time += turn->spacing) {
            const rs_complex value = model->codes[k].taps[m];
            if (ring)
                add_relayed(&r, model, 1 - k, across[k], time, value);
            add_arrival(&r, model, &s->window, onward[k], 0, time, value);
        }
        model->relays[k].extents[left[k]] = r.extent;
    }
}

/* Fills `symbols`, as [symbol][window sample]: the columns of H. */
RS_INLINE void trace_symbols(dlc_model *model, const dlc_schedule *s)
{
    const double amplitude = sqrt(model->channels->node->group->power[RS_A] / s->antennas);
    const dlc_channel *direct = s->direct ? dlc_channel_of(model->channels, RS_A, RS_B) : NULL;
    const dlc_channel *inward[DLC_MAX_RELAYS];
    const int relays = s->scheme->relays;
    for (int k = 0; k < relays; k++)
        inward[k] = dlc_channel_of(model->channels, RS_A, RS_RELAY(k));
    clear(&model->symbols);
    for (size_t n = 0; n < model->symbols.count; n++) {
        response r = begin_response(&model->symbols, n);
        for (int k = 0; k < relays; k++)
            add_relayed(&r, model, k, inward[k], (int64_t)n, amplitude);
        for (int antenna = 0; direct && antenna < s->antennas; antenna++)
            add_arrival(&r, model, &s->window, direct, antenna, (int64_t)n + antenna, amplitude);
        model->symbols.extents[n] = r.extent;
    }
}

RS_VECTOR_LOOP(trace, (dlc_model *restrict model, const dlc_schedule *restrict s), (model, s))
{
    trace_relays(model, s);
    trace_symbols(model, s);
}

bool dlc_model_update(dlc_model *model, int block)
{
    const dlc_schedule *s = dlc_schedule_of(model->channels->node);
    const dlc_scheme *scheme = s->scheme;
    assert(block == 0 || model->shift == (block - 1) * s->period);
    bool changed = block == 0 || !s->constant;
    model->shift = block * s->period;
    if (scheme->relays > 0 && (block == 0 || (changed && !scheme->continuous)))
        scheme->design(model->channels, model->shift, 0, scheme->relays, model->codes);
    for (int k = 0; k < scheme->relays; k++) {
        model->inputs[k] = find_inputs(model->channels, k, model->shift);
        changed |= model->inputs[k].samples != model->relays[k].count;
        model->relays[k].count = model->inputs[k].samples;
    }
    if (changed)
        trace(model, s);
    return changed;
}
