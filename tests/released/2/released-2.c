/* released-2: one-way decode-and-forward whose first hop is coded.
 *
 * A sends its bits with a CRC under the convolutional code. The relay decodes them from soft
 * values and sends them on uncoded, in QPSK. B delivers ratios, and ends the frame before the idle
 * tail that the plan allows. The relay counts its frames in the state that it keeps. */
#include <relaysim/coding.h>
#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

#include <math.h>
#include <string.h>

enum { RELAY = RS_RELAY(0), DATA_BITS = 200, CRC_BITS = 16, IDLE_TAIL = 5000 };
enum { RELAY_FAILED, EARLIER_FRAMES };

static const rs_coding code = {.fec = RS_FEC_CONV, .interleave = true, .rate = RS_RATE_1_2};

typedef struct instance {
    rs_coder *coder;
} instance;

static size_t symbols_from(int sender)
{
    return (sender == RS_A ? rs_coded_bits(&code, DATA_BITS + CRC_BITS) : DATA_BITS) / 2;
}

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    if (group->relays != 1)
        return RS_FAIL(err, RS_EINPUT, "it takes one relay, and the group has %d", group->relays);
    wiring->one_way = wiring->ends_early = true;
    wiring->links[RS_A][RELAY] = wiring->links[RELAY][RS_B] = true;
    wiring->knows[RELAY] = wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->state_size = sizeof(int);
    wiring->metrics[RELAY_FAILED] = (rs_metric){"relay_failed", RS_METRIC_PROBABILITY, 0};
    wiring->metrics[EARLIER_FRAMES] = (rs_metric){"earlier_frames", RS_METRIC_MEAN, 0};
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)group, (void)err;
    const int path[] = {RS_A, RELAY, RS_B};
    for (int hop = 0; hop < 2; hop++) {
        const int from = path[hop], to = path[hop + 1];
        const int64_t start = plan->duration, length = (int64_t)symbols_from(from);
        const int64_t arrival = start + rs_plan_link(plan, from, to)->main_delay;
        plan->duration = arrival + length;
        plan->sends[from] = (rs_span){start, start + length};
        plan->listens[to] = (rs_span){arrival, plan->duration};
    }
    plan->duration += IDLE_TAIL;
    plan->bits[RS_A] = DATA_BITS;
    plan->blocks[RS_A] = 1;
    return RS_OK;
}

static rs_status open_instance(void *self, rs_node *node, rs_error *err)
{
    (void)node;
    instance *me = self;
    me->coder = rs_coder_create(&code, DATA_BITS + CRC_BITS);
    return me->coder ? RS_OK : RS_FAIL(err, RS_ENOMEM, "out of memory");
}

static void close_instance(void *self)
{
    rs_coder_destroy(((instance *)self)->coder);
}

static void send_bits(rs_node *node, const uint8_t *bits)
{
    const size_t count = symbols_from(node->index);
    rs_sample *symbols = RS_ALLOC(node, rs_sample, count);
    if (!symbols)
        return;
    rs_modulate(RS_QPSK, bits, count, 1, symbols);
    for (size_t i = 0; i < count; i++)
        symbols[i] *= (float)sqrt(node->group->power[node->index]);
    rs_send(node, node->plan->sends[node->index].start, symbols, count);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    const rs_span window = node->plan->listens[node->index];
    if (node->index != RS_A) {
        rs_listen(node, window.start, rs_span_length(window), 0);
        return;
    }
    uint8_t data[DATA_BITS + CRC_BITS];
    uint8_t *coded = RS_ALLOC(node, uint8_t, 2 * symbols_from(RS_A));
    if (!coded)
        return;
    memcpy(data, bits, DATA_BITS);
    rs_crc_append(data, DATA_BITS, CRC_BITS);
    rs_encode(((instance *)self)->coder, data, sizeof data, coded);
    send_bits(node, coded);
}

static float *ratios_of(rs_node *node, int sender, const rs_window *window)
{
    float *snr = RS_ALLOC(node, float, window->count);
    float *ratios = RS_ALLOC(node, float, 2 * window->count);
    if (!snr || !ratios)
        return NULL;
    for (size_t i = 0; i < window->count; i++) {
        rs_sample gain;
        const int64_t sent = node->plan->sends[sender].start + (int64_t)i;
        rs_known_main_gain(node, sender, node->index, sent, &gain);
        gain *= (float)sqrt(node->group->power[sender]);
        window->samples[i] /= gain;
        snr[i] = rs_abs2f(gain) / (float)node->group->noise[node->index];
    }
    rs_demap(RS_QPSK, window->samples, snr, window->count, 1, ratios);
    return ratios;
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    const float *ratios = ratios_of(node, node->index == RELAY ? RS_A : RELAY, window);
    if (!ratios)
        return;
    if (node->index == RS_B) {
        rs_deliver_soft(node, ratios, DATA_BITS);
        rs_end_frame(node, node->plan->listens[RS_B].end);
        return;
    }
    uint8_t data[DATA_BITS + CRC_BITS];
    rs_decode(((instance *)self)->coder, ratios, sizeof data, data);
    send_bits(node, data);
    const float failed = !rs_crc_matches(data, DATA_BITS, CRC_BITS);
    const float earlier = (float)(*(int *)node->state)++;
    rs_metric_values(node, RELAY_FAILED, &failed, 1);
    rs_metric_values(node, EARLIER_FRAMES, &earlier, 1);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "released-2",
    .version = "0.1",
    .summary = "one-way decode-and-forward whose first hop is coded",
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .open = open_instance,
    .close = close_instance,
    .frame = frame,
    .heard = heard,
};
