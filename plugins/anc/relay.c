#include "relay.h"

#include <relaysim/ofdm.h>

#include <assert.h>
#include <string.h>

#include "plugins/common/samples.h"

/* Makes repeater->burst, the relay's burst number `index`, from its source window. */
static void make_burst(const anc_repeater *repeater, const anc_relay_schedule *relay, int64_t index,
                       const rs_sample *window, float gain)
{
    const size_t size = (size_t)relay->listens.length, prefix = (size_t)relay->sends.length - size;
    rs_sample *body = repeater->burst + prefix;
    if (relay->rule == ANC_REPEAT)
        samples_scale(window, gain, body, size);
    else if (relay->rule == ANC_ALAMOUTI)
        samples_mirror(window, index % 2 ? gain : -gain, body, size);
    else
        samples_multiply(window,
                         repeater->phasors +
                             anc_train_item(&relay->listens, index).start % (int64_t)size,
                         gain, NULL, body, size);
    if (prefix)
        rs_fill_prefixes(repeater->burst, size, prefix, 1);
}

bool anc_repeater_open(anc_repeater *repeater, rs_node *node)
{
    const anc_config *c = node->group->config;
    if (!c->subcarrier_diversity)
        return true;
    repeater->phasors = RS_ALLOC(node, rs_sample, 2 * (size_t)c->subcarriers);
    for (int i = 0; repeater->phasors && i < 2 * c->subcarriers; i++)
        repeater->phasors[i] = (rs_sample)cexp(CMPLX(0, 2 * RS_PI * i / c->subcarriers));
    return repeater->phasors != NULL;
}

bool anc_repeater_frame(anc_repeater *repeater, rs_node *node)
{
    const anc_schedule *s = node->plan->schedule;
    repeater->window = RS_ALLOC(node, rs_sample, (size_t)s->relay[0].listens.length);
    repeater->burst = RS_ALLOC(node, rs_sample, (size_t)s->relay[0].sends.length);
    return repeater->window && repeater->burst;
}

static const anc_relay_schedule *own_schedule(const rs_node *node)
{
    const anc_schedule *s = node->plan->schedule;
    return &s->relay[node->index - RS_FIRST_RELAY];
}

static void listen_to(rs_node *node, int64_t index)
{
    const anc_train *listens = &own_schedule(node)->listens;
    if (index < listens->count)
        rs_listen(node, anc_train_item(listens, index).start, (size_t)listens->length, 0);
}

static void forward(const anc_repeater *repeater, rs_node *node, int64_t index,
                    const rs_sample *window)
{
    const anc_relay_schedule *relay = own_schedule(node);
    make_burst(repeater, relay, index, window, relay->gain);
    rs_send(node, anc_train_item(&relay->sends, index).start, repeater->burst,
            (size_t)relay->sends.length);
}

void anc_relay_frame(anc_repeater *repeater, rs_node *node)
{
    if (anc_repeater_frame(repeater, node))
        listen_to(node, 0);
}

void anc_relay_heard(anc_repeater *repeater, rs_node *node, const rs_window *window)
{
    const anc_relay_schedule *relay = own_schedule(node);
    const int64_t index = (window->start - relay->listens.start) / relay->listens.period;
    assert(index < relay->listens.count && window->count == (size_t)relay->listens.length);
    if (relay->rule != ANC_ALAMOUTI) {
        forward(repeater, node, index, window->samples);
    } else if (index % 2 == 0) {
        memcpy(repeater->window, window->samples, window->count * sizeof(rs_sample));
    } else {
        forward(repeater, node, index - 1, window->samples);
        forward(repeater, node, index, repeater->window);
    }
    listen_to(node, index + 1);
}

void anc_subtract_relayed(anc_repeater *repeater, rs_node *node, int sender,
                          const rs_sample *waveform, rs_span span, rs_sample *samples)
{
    const anc_schedule *s = node->plan->schedule;
    for (int r = 0; r < ANC_RELAYS; r++) {
        const anc_relay_schedule *relay = &s->relay[r];
        const anc_train *sends = &relay->sends;
        const rs_link_info *down = rs_known_link(node, RS_RELAY(r), node->index);
        if (!down)
            return;
        const int64_t starts = sends->start + down->delay;
        const int64_t ends = starts + sends->length + down->spread;
        const int64_t first = max64(anc_div(span.start - ends, sends->period) + 1, 0);
        for (int64_t i = first; i < sends->count && starts + i * sends->period < span.end; i++) {
            memset(repeater->window, 0, (size_t)relay->listens.length * sizeof(rs_sample));
            rs_known_pass(node, sender, RS_RELAY(r), waveform, anc_train_span(&s->blocks),
                          repeater->window,
                          anc_train_item(&relay->listens, anc_source_window(relay, i)));
            make_burst(repeater, relay, i, repeater->window, -relay->gain);
            rs_known_pass(node, RS_RELAY(r), node->index, repeater->burst, anc_train_item(sends, i),
                          samples, span);
        }
    }
}
