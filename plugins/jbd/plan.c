/* The timeline of a frame, and the assumptions that the links may break. */
#include "family.h"

#include <inttypes.h>

enum {
    MAX_PHASE_SAMPLES = 1 << 24,
    BURST_SAMPLES = 2048, /* sends and windows of about this length stay in the cache */
    SKIPPED_PREFIX = 128, /* from here on, one more window costs less than hearing a prefix */
};

typedef struct link_ends {
    int from, to;
} link_ends;

/* The links of one phase that are not cut. */
typedef struct hop {
    link_ends links[2 * RS_MAX_RELAYS];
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
            const link_ends r = up ? (link_ends){t, relay} : (link_ends){relay, t};
            if (rs_plan_link(plan, r.from, r.to)->mean_gain > 0)
                h.links[h.count++] = r;
        }
    }
    return h;
}

/* The delays of the first and of the last path. */
static void find_paths(const rs_plan *plan, const hop *h, int64_t *earliest, int64_t *latest)
{
    *earliest = *latest = 0;
    for (int i = 0; i < h->count; i++) {
        const rs_link_info *link = rs_plan_link(plan, h->links[i].from, h->links[i].to);
        if (i == 0 || link->delay + link->lags[0] < *earliest)
            *earliest = link->delay + link->lags[0];
        if (link->delay + link->spread > *latest)
            *latest = link->delay + link->spread;
    }
}

static void size_bursts(const jbd_format *format, jbd_phase *phase)
{
    const size_t groups = BURST_SAMPLES / (format->group_blocks * phase->period);
    phase->burst_blocks = format->group_blocks * (groups > 0 ? groups : 1);
    phase->window_blocks = phase->prefix >= SKIPPED_PREFIX ? 1 : phase->burst_blocks;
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
    size_bursts(&format, phase);
    plan->duration = phase->end;
    for (int i = 0; i < h->count; i++) {
        const link_ends r = h->links[i];
        rs_plan_fading_blocks(plan, r.from, r.to, phase->start, period, (int)blocks);
        if (rs_plan_link(plan, r.from, r.to)->fading == RS_FADING_BLOCK)
            rs_plan_warn(
                plan, "it assumes links that hold still for a frame, and %s to %s has block fading",
                group->names[r.from], group->names[r.to]);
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

/* The groups with which an estimated echo leaves a BER of about 1e-4 or less without noise, as
 * [coded][modulation]. Each is the most that links with and without fading were measured to need;
 * the last two of the first row are extrapolated.
 */
static const int BLIND_GROUPS[2][RS_64PSK + 1] = {{40, 100, 600, 3200, 16000, 80000},
                                                  {40, 45, 125, 450, 1700, 6500}};
static const int FIT_GROUPS[2][RS_64PSK + 1] = {{14, 14, 10, 8, 8, 8}, {15, 11, 8, 8, 9, 10}};

static void warn_of_floor(const jbd_config *c, const jbd_format *format, rs_plan *plan)
{
    const int blind = BLIND_GROUPS[jbd_scheme.coded][c->modulation] * (int)format->group_blocks;
    const int fit = FIT_GROUPS[jbd_scheme.coded][c->modulation] * (int)format->group_blocks;
    if (jbd_subtracts_echo() && c->detector == JBD_BLIND && c->blocks < blind)
        rs_plan_warn(plan,
                     "detector = blind assumes a long frame, and %d blocks can leave errors even "
                     "without noise; take %d or more, or detector = \"fit\", which needs %d",
                     c->blocks, blind, fit);
    if (jbd_fits_echo(c) && c->blocks < fit)
        rs_plan_warn(
            plan,
            "the fit of the echo needs more points than %d blocks give, and leaves errors even "
            "without noise; take %d or more",
            c->blocks, fit);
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
    plan->dft_size = c->subcarriers;
    plan->first_subcarrier = (int)s->band.first;
    plan->subcarriers = (int)s->band.used;
    for (int exchange = 0; exchange < jbd_exchange_count(); exchange++)
        RS_TRY(plan_exchange(group, plan, exchange, err));
    warn_of_floor(c, &format, plan);
    jbd_warn_of_doppler(group, plan);
    band_warn_of_edges(group, plan, &s->band);
    return check_reciprocity(group, plan, err);
}
