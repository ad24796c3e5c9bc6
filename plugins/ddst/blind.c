/* ddst-blind: single-antenna relays; each terminal estimates its own echo from the whole frame. */
#include "plugins/ddst/ddst.h"

#include <relaysim/solve.h>

#include <math.h>
#include <string.h>

static const rs_param params[] = {
    COMMON_PARAMS,
    {RS_PARAM(config, window, INT), .fallback = "0", .min = 0, .max = MAX_BLOCKS,
     .help = "blocks in a sliding estimate of the echo; 0 for the whole frame"},
    {RS_PARAM(config, refine, INT), .fallback = "0", .min = 0, .max = 100,
     .help = "decision-directed passes that improve the estimate"},
    {0},
};

/* The arrays are vectors, [entry][lane], or runs of them. */
typedef struct instance {
    terminal terminal;
    size_t count;               /* of values in a vector */
    rs_sample *sent, *received; /* [block] */
    rs_sample *channel;         /* of the echo, or a correction to it */
    rs_sample *gram;            /* [column] of the normal equations */
    rs_sample *change, *work;
    float gain; /* a relay's, which uses no array but `work` */
} instance;

static rs_status wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const config *c = group->config;
    RS_TRY(ddst_wire(group, wiring, err));
    if (c->window > c->blocks)
        return RS_FAIL(err, RS_EINPUT, "window is %d, and a frame has only %d blocks", c->window,
                       c->blocks);
    if (c->window != 0 && c->refine != 0)
        return RS_FAIL(err, RS_EINPUT, "refine works on the whole frame, so it needs window = 0");
    wiring->error_floor = true;
    return RS_OK;
}

static rs_status plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const config *c = group->config;
    ddst_plan(group, false, c->window ? c->window : c->blocks, plan);
    return RS_OK;
}

static rs_status open_node(void *self, rs_node *node, rs_error *err)
{
    instance *me = self;
    return node->index < RS_FIRST_RELAY ? terminal_open(&me->terminal, node, err) : RS_OK;
}

static rs_sample *vector_at(const instance *me, rs_sample *run, int index)
{
    return run + (size_t)index * me->count;
}

static void send_block(instance *me, rs_node *node, int block)
{
    terminal_send(&me->terminal, node, block);
    memcpy(vector_at(me, me->sent, block), me->terminal.state, me->count * sizeof *me->sent);
}

static void frame(void *self, rs_node *node, const uint8_t *bits)
{
    instance *me = self;
    const config *c = node->group->config;
    const size_t size = (size_t)node->group->relays;
    rounds_start(node);
    me->count = size * node->lanes;
    me->work = RS_ALLOC(node, rs_sample, me->count);
    if (node->index >= RS_FIRST_RELAY) {
        me->gain = rounds_gain_to(node, UPLINK, node->group->power[node->index]);
        return;
    }
    me->sent = RS_ALLOC(node, rs_sample, (size_t)c->blocks * me->count);
    me->received = RS_ALLOC(node, rs_sample, (size_t)c->blocks * me->count);
    me->channel = RS_ALLOC(node, rs_sample, me->count);
    me->gram = RS_ALLOC(node, rs_sample, size * me->count);
    me->change = RS_ALLOC(node, rs_sample, me->count);
    if (me->sent && terminal_start(&me->terminal, node, bits))
        send_block(me, node, 0);
}

static void correlate(instance *me, const rs_node *node, int block, float weight)
{
    rs_code_adjoint(me->terminal.book.code, vector_at(me, me->sent, block),
                    vector_at(me, me->received, block), weight, me->channel, me->channel,
                    node->lanes);
}

static void subtract_echo(instance *me, const rs_node *node, int block)
{
    rs_sample *y = vector_at(me, me->received, block);
    rs_code_multiply(me->terminal.book.code, vector_at(me, me->sent, block), me->channel, -1, y, y,
                     node->lanes);
}

/* A block is cleaned with the mean over the `width` blocks before it, or over the first `width`.
 * Going backwards leaves those as they were heard until they have left the window. */
static void remove_echo(instance *me, const rs_node *node)
{
    const config *c = node->group->config;
    const int width = c->window ? c->window : c->blocks;
    const float weight = 1 / (float)(width * node->group->relays);
    int first = c->blocks > width ? c->blocks - 1 - width : 0;
    memset(me->channel, 0, me->count * sizeof *me->channel);
    for (int block = first; block < first + width; block++)
        correlate(me, node, block, weight);
    for (int block = c->blocks - 1; block >= 0; block--) {
        if (first > 0 && block < first + width) {
            correlate(me, node, --first, weight);
            correlate(me, node, block, -weight);
        }
        subtract_echo(me, node, block);
    }
}

/* The block just decided, less the one before it advanced by the decision, holds none of the
 * partner's signal: only X(change) times the error in the echo's channel. */
static void add_equations(instance *me, const rs_node *node, int block)
{
    terminal *t = &me->terminal;
    const rs_code code = t->book.code;
    const size_t lanes = node->lanes;
    const float minus_unitary = -1 / sqrtf((float)t->book.size);
    codebook_encode(&t->book, t->decided, lanes, t->word);
    rs_code_multiply(code, t->word, vector_at(me, me->sent, block - 1), minus_unitary,
                     vector_at(me, me->sent, block), me->change, lanes);
    rs_code_multiply(code, t->word, vector_at(me, me->received, block - 1), minus_unitary,
                     vector_at(me, me->received, block), me->work, lanes);
    rs_code_adjoint(code, me->change, me->work, 1, me->channel, me->channel, lanes);
    for (int r = 0; r < node->group->relays; r++) {
        rs_sample *column = vector_at(me, me->gram, r);
        rs_code_permute(code, r, me->change, 1, me->work, lanes);
        rs_code_adjoint(code, me->change, me->work, 1, column, column, lanes);
    }
}

/* channel = (I + gram)^-1 channel, where I guards against a singular sum. */
static void solve_equations(instance *me, size_t lanes)
{
    const size_t size = me->terminal.book.size;
    for (size_t l = 0; l < lanes; l++) {
        rs_complex matrix[RS_MAX_CODE_SIZE * RS_MAX_CODE_SIZE], vector[RS_MAX_CODE_SIZE];
        for (size_t row = 0; row < size; row++) {
            vector[row] = me->channel[row * lanes + l];
            for (size_t column = 0; column <= row; column++)
                matrix[row * size + column] = me->gram[(column * size + row) * lanes + l];
            matrix[row * size + row] += 1;
        }
        rs_solve_hermitian(matrix, vector, size);
        for (size_t row = 0; row < size; row++)
            me->channel[row * lanes + l] = (rs_sample)vector[row];
    }
}

static void refine(instance *me, const rs_node *node)
{
    const config *c = node->group->config;
    memset(me->channel, 0, me->count * sizeof *me->channel);
    memset(me->gram, 0, me->terminal.book.size * me->count * sizeof *me->gram);
    for (int block = 0; block < c->blocks; block++) {
        terminal_detect(&me->terminal, node, block, vector_at(me, me->received, block));
        if (block > 0)
            add_equations(me, node, block);
    }
    solve_equations(me, node->lanes);
    for (int block = 0; block < c->blocks; block++)
        subtract_echo(me, node, block);
}

static void receive_frame(instance *me, rs_node *node)
{
    const config *c = node->group->config;
    remove_echo(me, node);
    for (int pass = 0; pass < c->refine; pass++)
        refine(me, node);
    for (int block = 0; block < c->blocks; block++)
        terminal_receive(&me->terminal, node, block, vector_at(me, me->received, block));
}

static void heard(void *self, rs_node *node, const rs_window *window)
{
    instance *me = self;
    const config *c = node->group->config;
    const int block = rounds_heard(node, window).round;
    if (node->index >= RS_FIRST_RELAY) {
        rs_code_permute(c->code, node->index - RS_FIRST_RELAY, window->samples, me->gain, me->work,
                        node->lanes);
        rounds_send(node, (position){block, DOWNLINK}, me->work);
        return;
    }
    memcpy(vector_at(me, me->received, block), window->samples, me->count * sizeof *me->received);
    if (block + 1 < c->blocks)
        send_block(me, node, block + 1);
    else
        receive_frame(me, node);
}

const rs_plugin relaysim_plugin = {
    RS_PLUGIN_HEADER,
    .name = "ddst-blind",
    .version = "1.0",
    .summary = "two-way differential space-time coding; terminals estimate their echo blindly",
    .citation = "Q. Huo, L. Song, Y. Li and B. Jiao, \"A distributed differential space-time "
                "coding scheme with analog network coding in two-way relay networks\", IEEE "
                "Transactions on Signal Processing, 2012, as restated by Bameri et al., 2018",
    .params = params,
    .config_size = sizeof(config),
    .schedule_size = sizeof(timetable),
    .instance_size = sizeof(instance),
    .wire = wire,
    .plan = plan,
    .open = open_node,
    .frame = frame,
    .heard = heard,
    .theory = blind_theory,
};
