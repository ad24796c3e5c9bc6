#include "schedule.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

static int64_t largest(const int64_t (*values)[ANC_RELAYS])
{
    return max64(max64(values[0][0], values[0][1]), max64(values[1][0], values[1][1]));
}

static int64_t longest_spread(const anc_geometry *g)
{
    return max64(largest(g->up_spread), largest(g->down_spread));
}

static anc_train back_to_back(int64_t start, int64_t length, int64_t count)
{
    return (anc_train){.start = start, .period = length, .length = length, .count = count};
}

static rs_span joined(rs_span a, rs_span b)
{
    return (rs_span){min64(a.start, b.start), max64(a.end, b.end)};
}

rs_span anc_slot_span(const anc_reception *reception, int slot)
{
    assert(slot >= 0 && slot < reception->slots);
    rs_span span = {INT64_MAX, INT64_MIN};
    for (int r = 0; r < ANC_RELAYS; r++) {
        const int block = slot - reception->first_slot[r];
        if (block >= 0 && block < reception->copies[r].count)
            span = joined(span, anc_train_item(&reception->copies[r], block));
    }
    return span;
}

rs_span anc_reception_span(const anc_reception *reception)
{
    return joined(anc_train_span(&reception->copies[0]), anc_train_span(&reception->copies[1]));
}

/* Pairs the two trains of copies, each of which overlaps at most one of the other train. */
static void assign_slots(anc_reception *at)
{
    const anc_train *first = &at->copies[0], *second = &at->copies[1];
    const int64_t offset = second->start - first->start, rest = anc_mod(offset, first->period);
    const bool meets_this = rest < first->length;
    const bool meets_next = !meets_this && first->period - rest < second->length;
    at->block_delay = anc_div(offset, first->period) + meets_next;
    at->apart = !(meets_this || meets_next) || llabs(at->block_delay) >= first->count;
    const int lag = (int)(at->apart ? first->count : at->block_delay);
    at->first_slot[0] = lag < 0 ? -lag : 0;
    at->first_slot[1] = lag < 0 ? 0 : lag;
    at->slots = (int)first->count + abs(lag);
}

/* A cut branch takes the other's timing, so that it adds no samples of noise and no refusal. */
static int timed_like(const anc_geometry *g, int terminal, int relay)
{
    return g->cut[terminal][relay] ? !g->cut[terminal][1] : relay;
}

/* A window that holds block m of one stream and block m - block_delay of another. */
typedef struct common_window {
    int64_t start; /* after the first stream's block starts to arrive */
    int64_t block_delay;
    bool clean; /* of the neighbouring blocks */
} common_window;

/* The second stream arrives `offset` later, and both are smeared over `spread` samples. */
static common_window pick_window(int64_t size, int64_t period, int64_t offset, int64_t spread)
{
    const int64_t whole = anc_div(offset, period), rest = anc_mod(offset, period);
    const int64_t prefix = period - size;
    if (rest < size + spread)
        return (common_window){prefix, whole, rest <= prefix - spread};
    return (common_window){spread, whole + 1, true};
}

static rs_status too_short(const anc_config *c, int64_t needed, const char *reason, rs_error *err)
{
    return RS_FAIL(err, RS_EINPUT,
                   "cp is %d samples, but %s; expected at least %" PRId64 ", or auto", c->cp,
                   reason, needed);
}

static void hold_longer(anc_relay_schedule *relay, int64_t samples)
{
    relay->sends.start += samples;
    relay->departure[RS_A] += samples;
    relay->departure[RS_B] += samples;
}

/* Each half-duplex relay sends a window on as soon as it has closed. */
static void place_windows(const anc_config *c, const anc_geometry *g, int64_t period,
                          anc_schedule *s)
{
    const int64_t n = c->subcarriers, spread = longest_spread(g);
    s->blocks = back_to_back(0, period, c->blocks);
    for (int r = 0; r < ANC_RELAYS; r++) {
        anc_relay_schedule *relay = &s->relay[r];
        const int64_t anchor = g->up_delay[RS_A][r];
        const common_window w = pick_window(n, period, g->up_delay[RS_B][r] - anchor, spread);
        relay->listens = (anc_train){.start = anchor + w.start + min64(0, w.block_delay) * period,
                                     .period = period,
                                     .length = n,
                                     .count = c->blocks + llabs(w.block_delay)};
        relay->sends = relay->listens;
        relay->departure[RS_A] = anchor + w.start;
        relay->departure[RS_B] = relay->departure[RS_A] + w.block_delay * period;
        hold_longer(relay, n);
    }
}

/* Holds each relay's bursts until they reach the other between its windows. False if one would then
 * run into its own next window, which a period of 4 N and the spread between them rules out. */
static bool stagger(const anc_geometry *g, anc_schedule *s)
{
    const int64_t period = s->blocks.period, n = s->relay[0].sends.length;
    for (int r = 0; r < ANC_RELAYS; r++) {
        const rs_span delays = g->overheard[r];
        if (delays.start == delays.end)
            continue;
        const int64_t slack = period - 2 * n - (delays.end - 1 - delays.start);
        const int64_t after_window = anc_mod(
            s->relay[r].sends.start + delays.start - (s->relay[1 - r].listens.start + n), period);
        const int64_t hold = after_window <= slack ? 0 : period - after_window;
        if (slack < 0 || hold > period - 2 * n)
            return false;
        hold_longer(&s->relay[r], hold);
    }
    return true;
}

/* waits[relay] is the number of blocks for which a relay holds its output. */
static rs_status half_duplex(const anc_config *c, const anc_geometry *g, const int waits[],
                             anc_schedule *s, rs_error *err)
{
    const int64_t n = c->subcarriers, needed = n + 2 * longest_spread(g);
    if (c->cp != RS_UNSET && c->cp < needed)
        return too_short(c, needed, "it must hold a block and twice the delay spread", err);
    int64_t period = n + (c->cp == RS_UNSET ? needed : c->cp);
    place_windows(c, g, period, s);
    while (c->stagger_relays && !stagger(g, s))
        place_windows(c, g, ++period, s);
    if (c->cp != RS_UNSET && period > n + c->cp)
        return too_short(c, period - n, "at these delays the relays would hear each other", err);
    for (int r = 0; r < ANC_RELAYS; r++)
        hold_longer(&s->relay[r], waits[r] * period);
    for (int x = RS_A; x <= RS_B; x++) {
        for (int r = 0; r < ANC_RELAYS; r++) {
            const int via = timed_like(g, x, r);
            s->at[x].copies[r] =
                (anc_train){.start = s->relay[via].departure[RS_PARTNER(x)] + g->down_delay[x][via],
                            .period = period,
                            .length = n + g->down_spread[x][via],
                            .count = c->blocks};
        }
        assign_slots(&s->at[x]);
    }
    return RS_OK;
}

/* A relay that repeats everything puts its two links in series. */
static int64_t two_hop_spread(const anc_geometry *g)
{
    int64_t spread = 0;
    for (int x = RS_A; x <= RS_B; x++)
        for (int r = 0; r < ANC_RELAYS; r++)
            spread = max64(spread, g->up_spread[RS_PARTNER(x)][r] + g->down_spread[x][r]);
    return spread;
}

/* The relays work in pieces of one DFT size, which is then their latency too. */
static rs_status full_duplex(const anc_config *c, const anc_geometry *g, const int waits[],
                             anc_schedule *s, rs_error *err)
{
    const int64_t n = c->subcarriers, spread = two_hop_spread(g), needed = n + 2 * spread;
    const int64_t period = n + (c->cp == RS_UNSET ? needed : c->cp);
    s->blocks = back_to_back(0, period, c->blocks);
    int64_t last_heard = 0; /* by a relay, of all that can reach a slot */
    for (int r = 0; r < ANC_RELAYS; r++) {
        s->relay[r].sends.start = n + waits[r] * period;
        for (int x = RS_A; x <= RS_B; x++)
            s->relay[r].departure[x] = g->up_delay[x][r] + s->relay[r].sends.start;
    }
    for (int x = RS_A; x <= RS_B; x++) {
        int64_t arrival[ANC_RELAYS];
        for (int r = 0; r < ANC_RELAYS; r++) {
            const int via = timed_like(g, x, r);
            arrival[r] = s->relay[via].departure[RS_PARTNER(x)] + g->down_delay[x][via];
        }
        const common_window w = pick_window(n, period, arrival[1] - arrival[0], spread);
        if (!w.clean)
            return too_short(c, needed, "at these delays that leaves a terminal no clean window",
                             err);
        s->at[x].copies[0] = s->at[x].copies[1] = (anc_train){
            .start = arrival[0] + w.start, .period = period, .length = n, .count = c->blocks};
        s->at[x].copies[1].start += w.block_delay * period;
        assign_slots(&s->at[x]);
        last_heard = max64(last_heard, anc_reception_span(&s->at[x]).end - n -
                                           min64(g->down_delay[x][0], g->down_delay[x][1]));
    }
    for (int r = 0; r < ANC_RELAYS; r++) {
        anc_relay_schedule *relay = &s->relay[r];
        relay->listens = back_to_back(0, n, (last_heard + n - 1) / n);
        relay->sends = back_to_back(relay->sends.start, n, relay->listens.count);
    }
    return RS_OK;
}

/* Copies that share a slot with each other add like one branch, and give no diversity. */
static bool copies_coincide(const anc_reception *at)
{
    return !at->apart && at->block_delay == 0;
}

static rs_status delay_tolerant(const anc_config *c, const anc_geometry *g, anc_schedule *s,
                                rs_error *err)
{
    /* One block of waiting lets a block's direct signal end before its copies arrive. Two more let
     * the search along a chain settle a block before its direct signal has to be cancelled. */
    const int wait = c->cancel_direct && g->direct ? 3 : 0;
    int waits[ANC_RELAYS] = {wait, wait};
    RS_TRY((s->scheme == ANC_FD ? full_duplex : half_duplex)(c, g, waits, s, err));
    s->relay[1].rule = c->subcarrier_diversity ? ANC_SHIFT : ANC_REPEAT;
    if (!c->delay_diversity || !(copies_coincide(&s->at[RS_A]) || copies_coincide(&s->at[RS_B])))
        return RS_OK;
    /* Holding the second relay adds 1 to both block delays, and holding the first takes 1 away. */
    const bool behind = s->at[RS_A].block_delay == -1 || s->at[RS_B].block_delay == -1;
    waits[behind ? 0 : 1]++;
    return (s->scheme == ANC_FD ? full_duplex : half_duplex)(c, g, waits, s, err);
}

static rs_status match_rate(const anc_config *c, const anc_geometry *g, anc_schedule *s,
                            rs_error *err)
{
    enum { MAX_BITS = 10 };
    anc_config plain = *c;
    plain.cp = RS_UNSET;
    plain.stagger_relays = false;
    anc_schedule hd = {0};
    RS_TRY(half_duplex(&plain, g, (const int[ANC_RELAYS]){0}, &hd, err));
    /* The ratio of the rates, in whole numbers so that a half is rounded up exactly. */
    const int64_t ours = c->blocks * (s->blocks.period + s->relay[0].sends.period);
    const int64_t theirs = (c->blocks + llabs(hd.at[RS_B].block_delay)) * hd.blocks.period;
    const int64_t bits =
        max64(1, (2 * ours * rs_modulation_bits(c->modulation) + theirs) / (2 * theirs));
    if (bits > MAX_BITS)
        return RS_FAIL(err, RS_EINPUT,
                       "equal_rate needs %" PRId64 " bits a symbol at these delays, and 1024qam "
                       "has %d; choose a smaller modulation or equal_rate = false",
                       bits, MAX_BITS);
    s->modulation = (rs_modulation)(bits <= 3 ? RS_BPSK + bits - 1 : RS_16QAM + bits - 4);
    return RS_OK;
}

static rs_status choose_prefixes(const anc_config *c, const anc_geometry *g, int64_t *up,
                                 int64_t *down, rs_error *err)
{
    *up = largest(g->up_spread) + max64(llabs(g->up_delay[RS_A][0] - g->up_delay[RS_B][0]),
                                        llabs(g->up_delay[RS_A][1] - g->up_delay[RS_B][1]));
    *down = largest(g->down_spread) + max64(llabs(g->down_delay[RS_A][0] - g->down_delay[RS_A][1]),
                                            llabs(g->down_delay[RS_B][0] - g->down_delay[RS_B][1]));
    const int64_t needed = max64(*up, *down);
    if (c->cp != RS_UNSET && c->cp < needed)
        return too_short(c, needed, "it must cover the delay spread and the skew between arrivals",
                         err);
    if (c->cp != RS_UNSET || c->baseline_cp == ANC_CP_COMMON)
        *up = *down = c->cp == RS_UNSET ? needed : c->cp;
    return RS_OK;
}

static rs_status two_phase(const anc_config *c, const anc_geometry *g, anc_schedule *s,
                           rs_error *err)
{
    const int64_t n = c->subcarriers;
    int64_t up_prefix, down_prefix;
    RS_TRY(choose_prefixes(c, g, &up_prefix, &down_prefix, err));
    s->blocks = back_to_back(0, n + up_prefix, c->blocks);
    const int64_t broadcast =
        anc_train_span(&s->blocks).end + largest(g->up_spread) + largest(g->up_delay);
    const anc_train bursts = back_to_back(broadcast, n + down_prefix, c->blocks);
    for (int r = 0; r < ANC_RELAYS; r++) {
        const int64_t earliest = min64(g->up_delay[RS_A][r], g->up_delay[RS_B][r]);
        s->relay[r] = (anc_relay_schedule){
            .listens = {.start = earliest + up_prefix,
                        .period = s->blocks.period,
                        .length = n,
                        .count = c->blocks},
            .sends = bursts,
            .departure = {broadcast, broadcast},
            .rule = s->scheme == ANC_STBC && r == 1 ? ANC_ALAMOUTI : ANC_REPEAT,
        };
    }
    for (int x = RS_A; x <= RS_B; x++) {
        const int64_t earliest = broadcast + min64(g->down_delay[x][0], g->down_delay[x][1]);
        s->at[x].copies[0] = s->at[x].copies[1] = (anc_train){.start = earliest + down_prefix,
                                                              .period = bursts.period,
                                                              .length = n,
                                                              .count = c->blocks};
        assign_slots(&s->at[x]);
    }
    return c->equal_rate ? match_rate(c, g, s, err) : RS_OK;
}

rs_status anc_schedule_make(anc_scheme scheme, const anc_config *config,
                            const anc_geometry *geometry, anc_schedule *schedule, rs_error *err)
{
    *schedule = (anc_schedule){.scheme = scheme, .modulation = config->modulation};
    schedule->band =
        band_choose(config->subcarriers, config->guard_subcarriers, geometry->interpolated);
    if (config->subcarrier_diversity && schedule->band.used < 2)
        return RS_FAIL(err, RS_EINPUT,
                       "subcarrier_diversity leaves one subcarrier empty, so it needs at least 2 "
                       "besides the guards");
    return anc_is_delay_tolerant(scheme) ? delay_tolerant(config, geometry, schedule, err)
                                         : two_phase(config, geometry, schedule, err);
}

double anc_rate(const anc_config *config, const anc_schedule *schedule, int terminal)
{
    const double symbols = (double)schedule->band.used - config->subcarrier_diversity;
    if (!anc_is_delay_tolerant(schedule->scheme))
        return symbols / (double)(schedule->blocks.period + schedule->relay[0].sends.period);
    const int64_t periods = config->blocks + llabs(schedule->at[terminal].block_delay);
    return symbols * config->blocks / (double)(periods * schedule->blocks.period);
}
