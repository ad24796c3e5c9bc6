/* The links that a scheme uses, and who sends and listens when. */
#include "plugins/dlcstc/scheme.h"

#include <inttypes.h>

#include "plugins/common/flat.h"

enum {
    LONGEST_SPREAD = 64,   /* samples of each link's multipath that are collected */
    LONGEST_WINDOW = 2304, /* samples; the detector's time grows with the cube of this */
    LONGEST_RUN = 1 << 24, /* samples that a node sends in one frame */
};

rs_status dlc_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const dlc_scheme *scheme = &dlc_this_scheme;
    const dlc_config *c = group->config;
    if (group->relays != scheme->relays)
        return RS_FAIL(err, RS_EINPUT, "it takes %d relay%s, and the group has %d", scheme->relays,
                       scheme->relays == 1 ? "" : "s", group->relays);
    wiring->one_way = true;
    wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->links[RS_A][RS_B] = scheme->direct || c->direct_link;
    for (int k = 0; k < scheme->relays; k++) {
        const int relay = RS_RELAY(k);
        wiring->links[RS_A][relay] = wiring->links[relay][RS_B] = true;
        wiring->links[relay][relay] = wiring->full_duplex[relay] = !scheme->half_duplex;
        wiring->knows[relay] = scheme->half_duplex ? RS_KNOWS_DELAYS : RS_KNOWS_TAPS;
        if (scheme->crosstalk)
            wiring->links[relay][RS_RELAY(1 - k)] = true;
    }
    /* Without guard time, a relayed block runs into the next one on the direct link. Rounding
     * errors grow without bound in a recursive relay. */
    const bool overtaken = !c->align && scheme->relays > 0 && wiring->links[RS_A][RS_B];
    wiring->error_floor = c->blocks > 1 && (overtaken || c->loop_form == DLC_RECURSIVE);
    return RS_OK;
}

/* The run of taps, no longer than LONGEST_SPREAD, that holds the most power. */
dlc_delay_range dlc_delays_of(const rs_link_info *link)
{
    int first = link->lags[0], last = link->spread;
    double power = 0, most = -1;
    for (int from = 0, to = 0; link->spread > LONGEST_SPREAD && to < link->tap_count; to++) {
        power += link->powers[to];
        for (; link->lags[to] - link->lags[from] > LONGEST_SPREAD; from++)
            power -= link->powers[from];
        if (power > most) {
            most = power;
            first = link->lags[from];
            last = link->lags[to];
        }
    }
    return (dlc_delay_range){link->delay + first, link->delay + last};
}

/* What is gathered about the links while a frame is planned. */
typedef struct planner {
    const rs_group_info *group;
    const dlc_config *config;
    rs_plan *plan;
    dlc_schedule *schedule;
    dlc_delay_range direct, inward[DLC_MAX_RELAYS], onward[DLC_MAX_RELAYS];
    int64_t excess_spread; /* how far taps that are not collected may lie outside the window */
} planner;

static void warn_of_missed_taps(planner *p, int from, int to, dlc_delay_range delays)
{
    const rs_link_info *link = rs_plan_link(p->plan, from, to);
    double missed = 0;
    for (int tap = 0; tap < link->tap_count; tap++) {
        const int64_t delay = link->delay + link->lags[tap];
        missed += delay < delays.first || delay > delays.last ? link->powers[tap] : 0;
    }
    const flat_hop hop = {from, to, p->config->modulation};
    if (missed == 0 || !flat_matters(p->group, p->plan, hop, missed / link->mean_gain, false))
        return;
    rs_plan_warn(p->plan,
                 "the taps from %s to %s span %d samples; only the strongest stretch of %d is "
                 "collected, which misses %.3g %% of the power; %slong echoes need an OFDM scheme",
                 p->group->names[from], p->group->names[to], link->spread - link->lags[0],
                 LONGEST_SPREAD, 100 * missed / link->mean_gain,
                 link->main_drift != 0 ? "a drifting delay needs tracking = \"resample\", and "
                                       : "");
}

static dlc_delay_range collect_taps(planner *p, int from, int to)
{
    const rs_link_info *link = rs_plan_link(p->plan, from, to);
    const dlc_delay_range delays = dlc_delays_of(link);
    const int64_t excess_spread = link->spread - link->lags[0] - (delays.last - delays.first);
    if (excess_spread > 0)
        warn_of_missed_taps(p, from, to, delays);
    p->excess_spread += excess_spread;
    return delays;
}

/* A relay whose path is shorter holds its output back, so that all arrive together. */
static void align_turns(planner *p)
{
    dlc_schedule *s = p->schedule;
    int64_t latest = s->direct ? p->direct.first : 0;
    for (int k = 0; k < s->scheme->relays; k++)
        latest = max64(latest, s->turns[k].sends.start + p->onward[k].first);
    for (int k = 0; k < s->scheme->relays; k++) {
        rs_span *sends = &s->turns[k].sends;
        const int64_t start = latest - p->onward[k].first;
        *sends = (rs_span){start, start + dlc_length(*sends)};
    }
}

static void find_window(planner *p)
{
    dlc_schedule *s = p->schedule;
    if (s->direct)
        dlc_timeline_add(&s->window, (rs_span){p->direct.first, p->direct.last + s->antennas - 1 +
                                                                    p->config->block_length});
    for (int k = 0; k < s->scheme->relays; k++) {
        const dlc_turn *turn = &s->turns[k];
        const int64_t start = max64(p->inward[k].first, turn->hears.start) + dlc_latency(turn);
        dlc_timeline_add(
            &s->window, (rs_span){start + p->onward[k].first, turn->sends.end + p->onward[k].last});
    }
}

/* The period at which one block's cross-talk stays out of the others. Without that the ring
 * between the relays is never flushed, and may howl. */
static int64_t ring_period(const planner *p)
{
    int64_t period = 0;
    for (int k = 0; k < DLC_MAX_RELAYS; k++) {
        const rs_link_info *link = rs_plan_link(p->plan, RS_RELAY(1 - k), RS_RELAY(k));
        const rs_span hears = p->schedule->turns[k].hears, sends = p->schedule->turns[1 - k].sends;
        if (link->mean_gain > 0)
            period = max64(period, max64(sends.end + link->delay + link->spread - hears.start,
                                         hears.end - sends.start - link->delay));
    }
    return period;
}

static int64_t find_period(const planner *p)
{
    const dlc_config *c = p->config;
    const dlc_schedule *s = p->schedule;
    const int64_t window = dlc_length(dlc_timeline_hull(&s->window)) + p->excess_spread;
    int64_t period = (int64_t)(c->block_length + c->padding) * (s->scheme->half_duplex ? 2 : 1);
    if (s->scheme->crosstalk)
        period = max64(period, ring_period(p));
    if (c->align) {
        period = max64(period, window);
        for (int k = 0; s->scheme->half_duplex && k < s->scheme->relays; k++)
            period = max64(period, s->turns[k].sends.end - s->turns[k].hears.start);
    } else if (c->blocks > 1 && window > period) {
        rs_plan_warn(p->plan,
                     "consecutive blocks overlap at %s by %" PRId64 " samples; more padding or "
                     "align = true keeps them apart",
                     p->group->names[RS_B], window - period);
    }
    return period;
}

static rs_status check_run(const planner *p, int member, int64_t samples, rs_error *err)
{
    if (samples > LONGEST_RUN)
        return RS_FAIL(err, RS_EINPUT,
                       "%s would send %" PRId64 " samples in a frame, and the limit is %d; use "
                       "fewer blocks or less padding",
                       p->group->names[member], samples, LONGEST_RUN);
    return RS_OK;
}

static rs_status plan_spans(planner *p, rs_error *err)
{
    dlc_schedule *s = p->schedule;
    rs_plan *plan = p->plan;
    const int blocks = p->config->blocks, length = p->config->block_length;
    const int64_t rest = (blocks - 1) * s->period;
    const rs_span window = dlc_timeline_hull(&s->window);
    plan->duration = window.end + rest;
    plan->listens[RS_B] = (rs_span){window.start, plan->duration};
    plan->sends[RS_A] = (rs_span){0, rest + length + s->antennas - 1};
    RS_TRY(check_run(p, RS_A, s->antennas > 1 ? plan->sends[RS_A].end * s->antennas : 0, err));
    for (int k = 0; k < s->scheme->relays; k++) {
        dlc_turn *turn = &s->turns[k];
        rs_span hears = turn->hears, sends = turn->sends;
        if (s->scheme->continuous) { /* until nothing more can reach the last window */
            sends.end = turn->sends.end = plan->duration - p->onward[k].first;
            hears.end = turn->hears.end = sends.end - dlc_latency(turn);
        } else {
            sends.end += rest;
            hears.end += rest;
        }
        plan->sends[RS_RELAY(k)] = sends;
        plan->listens[RS_RELAY(k)] = hears;
        RS_TRY(check_run(p, RS_RELAY(k),
                         dlc_length(turn->sends) * (s->scheme->continuous ? 1 : blocks), err));
    }
    return RS_OK;
}

static void plan_fading(planner *p)
{
    dlc_schedule *s = p->schedule;
    s->constant = true;
    for (int from = 0; from < p->group->members; from++) {
        for (int to = RS_B; from != RS_B && to < p->group->members; to++) {
            const rs_link_info *link = rs_plan_link(p->plan, from, to);
            if (!link || link->constant)
                continue;
            /* The detector's model has no link that is only overheard. */
            const bool across = from != RS_A && to != RS_B && from != to;
            if (across ? s->scheme->crosstalk : from != RS_A || to != RS_B || s->direct)
                s->constant = false;
            rs_plan_fading_blocks(p->plan, from, to, p->plan->sends[from].start, s->period,
                                  p->config->blocks);
        }
    }
}

static rs_status check_window(const dlc_schedule *s, rs_error *err)
{
    int64_t longest = (int64_t)s->window.samples;
    for (int k = 0; !s->scheme->continuous && k < s->scheme->relays; k++)
        longest = max64(longest, dlc_length(s->turns[k].hears));
    if (longest > LONGEST_WINDOW)
        return RS_FAIL(err, RS_EINPUT,
                       "a block spreads over %" PRId64 " samples, and the detector takes up to "
                       "%d; use a shorter block, code or padding",
                       longest, LONGEST_WINDOW);
    return RS_OK;
}

rs_status dlc_plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    const dlc_scheme *scheme = &dlc_this_scheme;
    const dlc_config *c = group->config;
    dlc_schedule *s = plan->schedule;
    planner p = {.group = group, .config = c, .plan = plan, .schedule = s};
    *s = (dlc_schedule){.scheme = scheme,
                        .antennas = c->antennas ? c->antennas : 1,
                        .direct = scheme->direct || c->direct_link};
    if (s->direct)
        p.direct = collect_taps(&p, RS_A, RS_B);
    for (int k = 0; k < scheme->relays; k++) {
        p.inward[k] = collect_taps(&p, RS_A, RS_RELAY(k));
        p.onward[k] = collect_taps(&p, RS_RELAY(k), RS_B);
        RS_TRY(scheme->place(c, rs_plan_link(plan, RS_A, RS_RELAY(k)), &s->turns[k], err));
    }
    if (c->align)
        align_turns(&p);
    find_window(&p);
    RS_TRY(check_window(s, err));
    s->period = find_period(&p);
    RS_TRY(plan_spans(&p, err));
    plan_fading(&p);
    plan->blocks[RS_A] = (size_t)c->blocks;
    plan->bits[RS_A] =
        (size_t)c->blocks * (size_t)(c->block_length * rs_modulation_bits(c->modulation));
    return RS_OK;
}
