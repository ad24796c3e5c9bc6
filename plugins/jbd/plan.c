/* The timeline of a frame, and the assumptions that the links may break. */
#include "family.h"

#include <inttypes.h>

enum {
    MAX_PHASE_SAMPLES = 1 << 24,
    PIECE_SAMPLES = 2048, /* sends and windows of about this length stay in the cache */
    SKIPPED_PREFIX = 128, /* from here on, one more window costs less than hearing a prefix */
};

/* Over a phase, in cycles. It turns the echo enough to leave about -30 dB of it. */
#define HARMFUL_DRIFT 0.01

typedef struct route {
    int from, to;
} route;

/* The links of one phase that are not cut. */
typedef struct hop {
    route routes[2 * RS_MAX_RELAYS];
    int count;
    const char *prefix_key;
    int prefix; /* as asked for */
} hop;

static hop hop_of(const rs_group_info *group, const rs_plan *plan, int exchange, bool up)
{
    const jbd_config *c = group->config;
    hop h = {.prefix_key = up ? "cp1" : "cp2", .prefix = up ? c->cp1 : c->cp2};
    for (int t = RS_A; t <= RS_B; t++) {
        if (jbd_exchange_of(up ? t : RS_PARTNER(t)) != exchange)
            continue;
        for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
            const route r = up ? (route){t, relay} : (route){relay, t};
            if (rs_plan_link(plan, r.from, r.to)->mean_gain > 0)
                h.routes[h.count++] = r;
        }
    }
    return h;
}

/* The delays of the first and of the last path. */
static void find_paths(const rs_plan *plan, const hop *h, int64_t *earliest, int64_t *latest)
{
    *earliest = *latest = 0;
    for (int i = 0; i < h->count; i++) {
        const rs_link_info *link = rs_plan_link(plan, h->routes[i].from, h->routes[i].to);
        if (i == 0 || link->delay + link->lags[0] < *earliest)
            *earliest = link->delay + link->lags[0];
        if (link->delay + link->spread > *latest)
            *latest = link->delay + link->spread;
    }
}

static void warn_of_change(const rs_group_info *group, rs_plan *plan, route r,
                           const jbd_phase *phase)
{
    const jbd_config *c = group->config;
    const rs_link_info *link = rs_plan_link(plan, r.from, r.to);
    /* With no echo to remove, a differential detector looks back by one block only. */
    const bool brief =
        jbd_scheme.takes_turns && c->detector == JBD_BLIND && c->relay_gain != JBD_SUBCARRIER;
    const double drift = link->doppler * (double)phase->period * (brief ? 2 : c->blocks);
    if (link->constant)
        return;
    if (link->fading == RS_FADING_BLOCK)
        rs_plan_warn(plan,
                     "it assumes links that hold still for a frame, and %s to %s has block fading",
                     group->names[r.from], group->names[r.to]);
    else if (drift > HARMFUL_DRIFT)
        rs_plan_warn(plan,
                     "it assumes links that hold still for %s, and in that time the Doppler "
                     "shift of %.3g Hz turns %s to %s by %.3g cycles",
                     brief ? "two blocks" : "all the blocks of a phase",
                     link->doppler * group->sample_rate, group->names[r.from], group->names[r.to],
                     drift);
}

static void choose_pieces(const jbd_format *format, jbd_phase *phase)
{
    const size_t groups = PIECE_SAMPLES / (format->group_blocks * phase->period);
    phase->piece_blocks = format->group_blocks * (groups > 0 ? groups : 1);
    phase->window_blocks = phase->prefix >= SKIPPED_PREFIX ? 1 : phase->piece_blocks;
}

static rs_status plan_phase(const rs_group_info *group, rs_plan *plan, const hop *h,
                            jbd_phase *phase, rs_error *err)
{
    const jbd_config *c = group->config;
    const jbd_format format = jbd_schedule_of(plan)->format;
    int64_t earliest, latest;
    find_paths(plan, h, &earliest, &latest);
    const int64_t offset = c->window == JBD_EARLIEST ? earliest : 0, needed = latest - offset;
    const int64_t prefix = h->prefix == RS_UNSET ? needed + 1 : h->prefix;
    const int64_t period = c->subcarriers + prefix, blocks = (int64_t)format.phase_blocks;
    if (period > MAX_PHASE_SAMPLES / blocks)
        return RS_FAIL(err, RS_EINPUT,
                       "%" PRId64 " blocks of %d subcarriers and a prefix of %" PRId64
                       " exceed the limit of %d samples in a phase",
                       blocks, c->subcarriers, prefix, MAX_PHASE_SAMPLES);
    if (prefix < needed)
        rs_plan_warn(plan,
                     "it assumes a prefix that covers every path, but %s is %" PRId64
                     " samples and the paths need %" PRId64 ", so blocks interfere",
                     h->prefix_key, prefix, needed);

    *phase = (jbd_phase){.start = plan->duration,
                         .end = plan->duration + blocks * period + latest,
                         .offset = offset,
                         .prefix = (size_t)prefix,
                         .period = (size_t)period,
                         .orthogonal = prefix >= needed};
    choose_pieces(&format, phase);
    plan->duration = phase->end;
    for (int i = 0; i < h->count; i++) {
        const route r = h->routes[i];
        rs_plan_fading_blocks(plan, r.from, r.to, phase->start, period, (int)blocks);
        warn_of_change(group, plan, r, phase);
    }
    return RS_OK;
}

/* Phases come in order, so a span only grows at its end. */
static void extend(rs_span *span, int64_t start, int64_t length)
{
    if (span->start == span->end)
        span->start = start;
    span->end = start + length;
}

static void note_activity(rs_plan *plan, int sender, int listener, const jbd_phase *phase,
                          size_t blocks)
{
    const int64_t length = (int64_t)(blocks * phase->period);
    extend(&plan->sends[sender], phase->start, length);
    extend(&plan->listens[listener], phase->start + phase->offset, length);
}

static rs_status plan_exchange(const rs_group_info *group, rs_plan *plan, int index, rs_error *err)
{
    jbd_exchange *exchange = &((jbd_schedule *)plan->schedule)->exchanges[index];
    const hop up = hop_of(group, plan, index, true), down = hop_of(group, plan, index, false);
    RS_TRY(plan_phase(group, plan, &up, &exchange->up, err));
    RS_TRY(plan_phase(group, plan, &down, &exchange->down, err));
    const size_t blocks = jbd_schedule_of(plan)->format.phase_blocks;
    for (int t = RS_A; t <= RS_B; t++) {
        if (jbd_exchange_of(t) != index)
            continue;
        for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
            note_activity(plan, t, relay, &exchange->up, blocks);
            note_activity(plan, relay, RS_PARTNER(t), &exchange->down, blocks);
        }
    }
    return RS_OK;
}

/* The blind estimate (8) finds only the echo's magnitude, so the way back must undo the phase of
 * the way out. Nodes that move during the frame cannot quite do that, and get a warning. */
static rs_status check_real_echo(const rs_group_info *group, rs_plan *plan, int t, int relay,
                                 rs_error *err)
{
    const rs_link_info *up = rs_plan_link(plan, t, relay), *down = rs_plan_link(plan, relay, t);
    const jbd_exchange *timing = jbd_timing(plan, 0);
    const int64_t skew = (down->delay - timing->down.offset) - (up->delay - timing->up.offset);
    if (up->mean_gain == 0 || down->mean_gain == 0 || (up->reciprocal && skew == 0))
        return RS_OK;
    if (!up->reciprocal || up->constant)
        return RS_FAIL(err, RS_EINPUT,
                       "detector = blind needs reciprocal links, and the %s between %s and %s "
                       "differ by direction; detector = fit does not need that",
                       up->reciprocal ? "delays" : "taps", group->names[t], group->names[relay]);
    rs_plan_warn(plan,
                 "detector = blind needs reciprocal links, and the delays between %s and %s "
                 "differ by direction; detector = fit does not need that",
                 group->names[t], group->names[relay]);
    return RS_OK;
}

static rs_status check_reciprocity(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    const jbd_config *c = group->config;
    for (int t = RS_A; t <= RS_B; t++)
        for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
            const rs_link_info *up = rs_plan_link(plan, t, relay);
            if (jbd_mirrors() && c->detector == JBD_BLIND)
                RS_TRY(check_real_echo(group, plan, t, relay, err));
            if (jbd_scheme.selects && up->mean_gain > 0 && !up->reciprocal)
                rs_plan_warn(plan,
                             "it selects relays by their uplinks, which assumes reciprocal links, "
                             "and the taps between %s and %s differ by direction",
                             group->names[t], group->names[relay]);
        }
    return RS_OK;
}

/* The estimate's error falls as 1 / sqrt(groups), and the margin of a decision as 1 / order. BPSK
 * codewords lie as close together as QPSK symbols. At the limit, the floor is a BER near 1e-4. */
static void warn_of_floor(const jbd_config *c, const jbd_format *format, rs_plan *plan)
{
    const rs_modulation alike =
        jbd_scheme.coded && c->modulation == RS_BPSK ? RS_QPSK : c->modulation;
    const size_t order = (size_t)1 << rs_modulation_bits(alike);
    const size_t enough = 3 * order * order * format->group_blocks;
    if (jbd_subtracts_echo() && c->detector == JBD_BLIND && (size_t)c->blocks < enough)
        rs_plan_warn(plan,
                     "detector = blind assumes a long frame, and %d blocks leave errors even "
                     "without noise; take %zu or more%s",
                     c->blocks, enough, alike == RS_BPSK ? "" : ", or detector = fit");
}

static jbd_format format_of(const jbd_config *config, size_t subcarriers)
{
    const size_t size = jbd_scheme.coded ? (size_t)rs_code_size(config->code) : 1;
    const size_t blocks = (size_t)config->blocks;
    return (jbd_format){
        .code = config->code,
        .subcarriers = subcarriers,
        .group_blocks = size,
        .group_size = size * subcarriers,
        .group_bits = size * subcarriers * (size_t)rs_modulation_bits(config->modulation),
        .groups = blocks / size,
        .phase_blocks = blocks + (jbd_scheme.feedback ? size : 0),
    };
}

rs_status jbd_plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    const jbd_config *c = group->config;
    jbd_schedule *s = plan->schedule;
    s->band = band_choose(c->subcarriers, c->guard_subcarriers, band_is_interpolated(group, plan));
    const jbd_format format = s->format = format_of(c, s->band.used);
    for (int t = RS_A; t <= RS_B; t++) {
        plan->bits[t] = (format.groups - 1) * format.group_bits;
        plan->blocks[t] = (format.groups - 1) * format.group_blocks;
    }
    plan->bits_per_symbol = rs_modulation_bits(c->modulation);
    plan->first_subcarrier = (int)s->band.first;
    plan->subcarriers = (int)s->band.used;
    for (int exchange = 0; exchange < jbd_exchange_count(); exchange++)
        RS_TRY(plan_exchange(group, plan, exchange, err));
    warn_of_floor(c, &format, plan);
    band_warn_of_edges(group, plan, &s->band);
    return check_reciprocity(group, plan, err);
}
