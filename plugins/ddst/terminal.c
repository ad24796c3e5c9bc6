#include "plugins/ddst/ddst.h"

#include <math.h>
#include <string.h>

#include "plugins/common/samples.h"

rs_status terminal_open(terminal *me, rs_node *node, rs_error *err)
{
    me->book = codebook_of(node->group->config);
    const size_t size = codebook_table_size(&me->book);
    if (size == 0)
        return RS_OK;
    rs_sample *table = RS_ALLOC(node, rs_sample, size);
    if (!table)
        return RS_OUT_OF_MEMORY(err);
    codebook_tabulate(&me->book, table);
    return RS_OK;
}

bool terminal_start(terminal *me, rs_node *node, const uint8_t *bits)
{
    const config *c = node->group->config;
    const size_t count = me->book.size * node->lanes;
    me->bits = bits;
    me->state = RS_ALLOC(node, rs_sample, count);
    me->outgoing = RS_ALLOC(node, rs_sample, 2 * count);
    me->reference = RS_ALLOC(node, rs_sample, count);
    me->word = RS_ALLOC(node, rs_sample, count);
    me->matched = RS_ALLOC(node, rs_sample, count);
    me->decided = RS_ALLOC(node, uint8_t, me->book.bits * node->lanes);
    me->soft = soft_start(node, c->detector == FEEDBACK);
    if (!me->state || !me->outgoing || !me->reference || !me->word || !me->matched || !me->decided)
        return false;
    for (size_t i = 0; i < count; i++)
        me->state[i] = 1;
    return true;
}

/* The partner hears the rows of X(state), each entry through the gain of one relay. */
static void report_truth(terminal *me, rs_node *node)
{
    const size_t lanes = node->lanes;
    for (size_t i = 0; i < me->book.size; i++)
        for (int r = 0; r < node->group->relays; r++) {
            rs_code_permute(me->book.code, r, me->state, 1, me->outgoing, lanes);
            rs_metric_truth(node, 0, me->outgoing + i * lanes, 1);
        }
}

void terminal_send(terminal *me, rs_node *node, int block)
{
    const config *c = node->group->config;
    const timetable *table = node->plan->schedule;
    const codebook *book = &me->book;
    const size_t lanes = node->lanes, count = book->size * lanes;
    if (block > 0) {
        codebook_encode(book, me->bits + (size_t)(block - 1) * book->bits * lanes, lanes, me->word);
        rs_code_multiply(book->code, me->word, me->state, 1 / sqrtf((float)book->size), NULL,
                         me->state, lanes);
    }
    samples_scale(me->state, (float)sqrt(node->group->power[node->index]), me->outgoing, count);
    if ((size_t)table->slots[UPLINK].length > book->size)
        for (size_t i = 0; i < count; i++)
            me->outgoing[count + i] = conjf(me->outgoing[i]);
    rounds_send(node, (position){block, UPLINK}, me->outgoing);
    if (c->measure_sinr && node->index == RS_A)
        report_truth(me, node);
}

/* Bameri's (26): the word U that minimises |y - U reference|^2, by a matched filter. */
void terminal_detect(terminal *me, const rs_node *node, int block, const rs_sample *y)
{
    const config *c = node->group->config;
    const codebook *book = &me->book;
    const size_t lanes = node->lanes;
    if (block > 0) {
        rs_code_match(book->code, y, me->reference, 1, NULL, me->matched, lanes);
        codebook_decide(book, me->matched, lanes, me->decided);
    }
    if (block == 0 || c->detector == DIFFERENTIAL) {
        memcpy(me->reference, y, book->size * lanes * sizeof *y);
        return;
    }
    codebook_encode(book, me->decided, lanes, me->word);
    rs_code_multiply(book->code, me->word, me->reference,
                     (float)(c->forgetting / sqrt((double)book->size)), y, me->reference, lanes);
}

/* The reference of detector = feedback is a sum of blocks, which this makes their mean. */
static void deliver_ratios(terminal *me, const rs_node *node, int block, const rs_sample *y)
{
    const config *c = node->group->config;
    const codebook *book = &me->book;
    const double memory = c->detector == FEEDBACK ? c->forgetting : 0;
    const float gain = (float)((1 - memory) / (1 - pow(memory, block)));
    rs_code_match(book->code, y, me->reference, gain / sqrtf((float)book->size), NULL, me->matched,
                  node->lanes);
    codebook_offer(book, me->matched, node->lanes, me->soft);
    soft_observe(me->soft, y, me->reference, gain * gain, book->size);
    soft_end_block(me->soft);
}

void terminal_receive(terminal *me, rs_node *node, int block, const rs_sample *y)
{
    const config *c = node->group->config;
    if (block > 0 && me->soft)
        deliver_ratios(me, node, block, y);
    terminal_detect(me, node, block, y);
    if (block > 0 && !me->soft)
        rs_deliver(node, me->decided, me->book.bits);
    if (c->measure_sinr && node->index == RS_B)
        rs_metric_estimate(node, 0, y, me->book.size);
}
