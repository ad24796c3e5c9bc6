#include "mac/run/code_words.h"

#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/random.h"
#include "phy/coding/bits.h"
#include "phy/counter.h"

/* One terminal's frame. Bit i of the words, laid end to end, is the frame's bit places[i]; the
 * places after those of the last word have random bits. */
typedef struct direction {
    rs_stream stream;
    rs_counter counter;
    rs_arena arena; /* for frames of this many bits: */
    size_t frame_bits, words;
    uint32_t *places;
    uint8_t *data, *wrong; /* [lane][word][data bit] */
    uint8_t *sent, *heard; /* [bit][lane] */
    float *ratios;         /* likewise, in place of `heard` */
    uint8_t *word;         /* one word's bits, and their ratios */
    float *word_ratios;
} direction;

struct rs_code_words {
    const rs_mac_spec *mac;
    const rs_group_spec *spec;
    int64_t group;
    rs_phy_options options;
    rs_coder *coder;
    size_t k, n; /* a word's bits before and after coding */
    direction directions[2];
    void (*ended)(void *context, rs_frame *frame);
    void *context;
};

rs_status rs_code_words_fit(const rs_mac_spec *mac, const rs_group_spec *group, const rs_plan *plan,
                            rs_error *err)
{
    const size_t n = rs_coded_bits(&mac->coding, (size_t)mac->word_bits);
    for (int sender = RS_A; sender <= RS_B && plan->bits[sender] > 0; sender++)
        if (plan->bits[sender] < n)
            return RS_FAIL_AT(err, rs_value_field(mac->declared, "fec"),
                              "mac: a code word has %zu bits, %d of them data, but a frame of "
                              "group '%s' carries only %zu from '%s'; lengthen the frame or lower "
                              "word_bits",
                              n, mac->word_bits, group->name, plan->bits[sender],
                              group->info.names[sender]);
    return RS_OK;
}

rs_code_words *rs_code_words_create(const rs_mac_spec *mac, const rs_network *network, size_t group,
                                    const rs_phy_options *options)
{
    rs_code_words *words = calloc(1, sizeof *words);
    if (!words)
        return NULL;
    rs_coding code = mac->coding;
    code.interleave = false; /* the whole frame is shuffled instead */
    const size_t k = (size_t)mac->word_bits;
    *words = (rs_code_words){.mac = mac,
                             .spec = &network->groups[group],
                             .group = (int64_t)group,
                             .options = *options,
                             .coder = rs_coder_create(&code, k),
                             .k = k,
                             .n = rs_coded_bits(&code, k)};
    const rs_stream stream =
        rs_stream_make(options->seed, options->replication, words->spec->name, "code words");
    for (int sender = RS_A; sender <= RS_B; sender++)
        words->directions[sender].stream = rs_stream_branch(&stream, (uint64_t)sender);
    if (words->coder)
        return words;
    free(words);
    return NULL;
}

void rs_code_words_destroy(rs_code_words *words)
{
    if (!words)
        return;
    for (int sender = RS_A; sender <= RS_B; sender++)
        rs_arena_free(&words->directions[sender].arena);
    rs_coder_destroy(words->coder);
    free(words);
}

/* Shuffles the frame's symbols, which under Reed-Solomon are whole bytes. False when out of memory.
 */
static bool interleave(const rs_mac_spec *mac, direction *own)
{
    const size_t symbol = mac->fec == RS_FEC_RS ? 8 : 1;
    const size_t shuffled = mac->interleave ? own->frame_bits / symbol : 0;
    uint32_t *order = malloc((shuffled + 1) * sizeof *order);
    if (!order)
        return false;
    rs_shuffle(order, shuffled);
    for (size_t i = 0; i < own->frame_bits; i++)
        own->places[i] =
            (uint32_t)(i / symbol < shuffled ? order[i / symbol] * symbol + i % symbol : i);
    free(order);
    return true;
}

/* False when out of memory. */
static bool lay_out(const rs_code_words *words, direction *own, size_t frame_bits)
{
    const size_t lanes = words->options.lanes;
    rs_arena *arena = &own->arena;
    rs_arena_reset(arena);
    own->frame_bits = frame_bits;
    own->words = frame_bits / words->n;
    own->places = rs_arena_vectors(arena, frame_bits, sizeof *own->places);
    own->data = rs_arena_vectors(arena, own->words * words->k, lanes);
    own->wrong = rs_arena_vectors(arena, own->words * words->k, lanes);
    own->sent = rs_arena_vectors(arena, frame_bits, lanes);
    own->word = rs_arena_vectors(arena, words->n, 1);
    own->word_ratios = rs_arena_vectors(arena, words->n, sizeof(float));
    if (words->mac->decisions == RS_SOFT)
        own->ratios = rs_arena_vectors(arena, frame_bits * lanes, sizeof(float));
    else
        own->heard = rs_arena_vectors(arena, frame_bits, lanes);
    if (!own->places || !own->data || !own->wrong || !own->sent || !own->word ||
        !own->word_ratios || (!own->ratios && !own->heard))
        return false;
    return interleave(words->mac, own);
}

static void encode(const rs_code_words *words, direction *own)
{
    const size_t lanes = words->options.lanes, k = words->k, n = words->n;
    uint8_t *sent = own->sent, *word = own->word;
    if (own->words * n < own->frame_bits)
        rs_stream_fill_bits(&own->stream, sent, own->frame_bits * lanes);
    rs_stream_fill_bits(&own->stream, own->data, lanes * own->words * k);
    for (size_t w = 0; w < own->words; w++) {
        const uint32_t *places = own->places + w * n;
        for (size_t lane = 0; lane < lanes; lane++) {
            rs_encode(words->coder, own->data + (lane * own->words + w) * k, k, word);
            for (size_t i = 0; i < n; i++)
                sent[places[i] * lanes + lane] = word[i];
        }
    }
}

static void decode_word(const rs_code_words *words, direction *own, size_t w, size_t lane)
{
    const size_t lanes = words->options.lanes, k = words->k, n = words->n;
    const uint32_t *places = own->places + w * n;
    const uint8_t *data = own->data + (lane * own->words + w) * k, *heard = own->heard;
    uint8_t *wrong = own->wrong + (lane * own->words + w) * k, *word = own->word;
    if (heard) {
        for (size_t i = 0; i < n; i++)
            word[i] = heard[places[i] * lanes + lane];
        rs_decode_hard(words->coder, word, k, wrong);
    } else {
        for (size_t i = 0; i < n; i++)
            own->word_ratios[i] = own->ratios[places[i] * lanes + lane];
        rs_decode(words->coder, own->word_ratios, k, wrong);
    }
    for (size_t i = 0; i < k; i++)
        wrong[i] ^= data[i];
}

static void count_errors(const rs_code_words *words, direction *own, size_t lanes)
{
    for (size_t w = 0; w < own->words; w++)
        for (size_t lane = 0; lane < lanes; lane++)
            decode_word(words, own, w, lane);
    const rs_plan decoded = {.bits = {own->words * words->k}, .blocks = {own->words}};
    for (size_t lane = 0; lane < lanes; lane++) {
        const rs_frame_errors frame = {own->wrong + lane * decoded.bits[RS_A], &decoded,
                                       .sender = RS_A, .lanes = 1, .counted = 1};
        rs_lane_errors errors;
        rs_counter_add(&own->counter, &frame, &errors);
    }
}

static void delivered(void *context, rs_frame *frame, const rs_decisions *decisions)
{
    (void)frame;
    rs_code_words *words = context;
    direction *own = &words->directions[decisions->sender];
    const size_t first = decisions->first_bit * words->options.lanes;
    const size_t count = decisions->count * words->options.lanes;
    if (own->heard)
        memcpy(own->heard + first, decisions->bits, count);
    else
        memcpy(own->ratios + first, decisions->ratios, count * sizeof(float));
}

static void frame_ended(void *context, rs_frame *frame)
{
    rs_code_words *words = context;
    const int64_t to_count = words->options.counted_frames - frame->number;
    for (int sender = RS_A; sender <= RS_B && frame->plan->bits[sender] > 0; sender++)
        if (to_count > 0)
            count_errors(words, &words->directions[sender],
                         RS_MIN((size_t)to_count, words->options.lanes));
    words->ended(words->context, frame);
}

rs_status rs_code_words_start(rs_code_words *words, rs_phy *phy, rs_frame *planned,
                              void (*ended)(void *context, rs_frame *frame), void *context,
                              rs_error *err)
{
    RS_TRY(rs_code_words_fit(words->mac, words->spec, planned->plan, err));
    const uint8_t *bits[2] = {NULL, NULL};
    for (int sender = RS_A; sender <= RS_B && planned->plan->bits[sender] > 0; sender++) {
        direction *own = &words->directions[sender];
        const size_t frame_bits = planned->plan->bits[sender];
        if (own->frame_bits != frame_bits && !lay_out(words, own, frame_bits))
            return RS_OUT_OF_MEMORY(err);
        encode(words, own);
        bits[sender] = own->sent;
    }
    words->ended = ended;
    words->context = context;
    rs_phy_start(
        phy, planned, bits,
        &(rs_frame_handlers){delivered, frame_ended, words, words->mac->decisions == RS_SOFT});
    return RS_OK;
}

void rs_code_words_record(const rs_code_words *words)
{
    for (int sender = RS_A; sender <= (words->spec->wiring.one_way ? RS_A : RS_B); sender++) {
        const rs_counter *counter = &words->directions[sender].counter;
        const rs_error_sums *bits = &counter->bits, *blocks = &counter->blocks;
        RS_RECORD(words->options.recorder, RS_TABLE_CODED_TOTAL,
                  {.i = words->spec->nodes[RS_PARTNER(sender)]}, {.i = counter->frames},
                  {.i = counter->error_frames}, {.i = bits->n}, {.i = bits->e}, {.r = bits->nn},
                  {.r = bits->ne}, {.r = bits->ee}, {.i = bits->worst}, {.i = blocks->n},
                  {.i = blocks->e}, {.r = blocks->nn}, {.r = blocks->ne}, {.r = blocks->ee},
                  {.i = blocks->worst}, {.i = words->group});
    }
}
