#include "plugins/common/flat.h"
#include "plugins/common/times.h"
#include "plugins/cooperative/cooperative.h"

rs_status coop_wire(const rs_group_info *group, rs_wiring *wiring, rs_error *err)
{
    const coop_config *c = group->config;
    if (group->relays == 0 && !c->direct)
        return RS_FAIL(err, RS_EINPUT, "with direct = false it needs a relay");
    if (c->incremental && !c->direct)
        return RS_FAIL(err, RS_EINPUT, "incremental = true needs direct = true");
    wiring->ends_early = c->incremental;
    const bool blind = !coop_decodes(c) && c->gain == COOP_FIXED && c->combining == COOP_MRC;
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        wiring->links[RS_A][relay] = wiring->links[relay][RS_B] = true;
        wiring->knows[relay] = blind ? RS_KNOWS_DELAYS : RS_KNOWS_TAPS;
    }
    wiring->links[RS_A][RS_B] = c->direct;
    wiring->knows[RS_B] = RS_KNOWS_TAPS;
    wiring->one_way = wiring->lanes = true;
    wiring->metrics[COOP_OUTAGE] = (rs_metric){"outage", RS_METRIC_PROBABILITY, 0};
    wiring->metrics[COOP_CAPACITY] = (rs_metric){"capacity", RS_METRIC_MEAN, 0};
    return RS_OK;
}

/* Of the relays that have no slot yet, the one nearest to the destination. */
static int next_relay(const rs_group_info *group, const rs_plan *plan)
{
    int next = 0;
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        if (plan->sends[relay].end == 0 && (!next || rs_plan_link(plan, relay, RS_B)->delay <
                                                         rs_plan_link(plan, next, RS_B)->delay))
            next = relay;
    return next;
}

/* Relays may send from `ready` on, and the destination hears nothing more from `quiet` on. Slots
 * follow one another there, echoes included; the candidates for best relay share one. */
static void place_relays(const rs_group_info *group, rs_plan *plan, int64_t ready, int64_t quiet)
{
    const coop_config *c = group->config;
    const int64_t length = (int64_t)coop_slot_length(c);
    int64_t shared = 0;
    for (int relay; (relay = next_relay(group, plan));) {
        const rs_link_info *link = rs_plan_link(plan, relay, RS_B);
        const int64_t start = max64(ready, quiet - link->delay - link->lags[0]);
        plan->sends[relay] = (rs_span){start, start + length};
        shared = max64(shared, start + link->main_delay);
        if (c->combining == COOP_MRC)
            quiet = start + link->delay + link->spread + length;
    }
    for (int relay = RS_FIRST_RELAY; c->combining == COOP_BEST && relay < group->members; relay++) {
        const int64_t start = shared - rs_plan_link(plan, relay, RS_B)->main_delay;
        plan->sends[relay] = (rs_span){start, start + length};
    }
}

static void listen_to(rs_plan *plan, int from, int to)
{
    const int64_t delay = rs_plan_link(plan, from, to)->main_delay;
    const rs_span heard = {plan->sends[from].start + delay, plan->sends[from].end + delay};
    rs_span *listens = &plan->listens[to];
    listens->start =
        listens->end == 0 || heard.start < listens->start ? heard.start : listens->start;
    listens->end = max64(listens->end, heard.end);
    plan->duration = max64(plan->duration, heard.end);
}

/* The destination's answer is taken to travel as long as a signal does the other way. */
int64_t coop_answered_at(const rs_plan *plan, int member)
{
    return plan->sends[RS_A].end + rs_plan_link(plan, RS_A, RS_B)->main_delay +
           rs_plan_link(plan, member, RS_B)->main_delay;
}

rs_status coop_plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    (void)err;
    const coop_config *c = group->config;
    const int64_t length = (int64_t)coop_slot_length(c);
    plan->bits[RS_A] = (size_t)c->block_length * (size_t)rs_modulation_bits(c->modulation);
    plan->blocks[RS_A] = 1;
    plan->sends[RS_A] = (rs_span){0, length};

    /* Relays may overhear each other, so none sends until all have listened. The destination may
     * overhear the source even without `direct`, and no later than through a relay: but for echoes,
     * taken to last as long as those at the relays, and a sample lost in rounding the delays. */
    int64_t ready = 0, echoes = 0;
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        const rs_link_info *link = rs_plan_link(plan, RS_A, relay);
        listen_to(plan, RS_A, relay);
        ready = max64(ready, plan->listens[relay].end);
        if (c->incremental)
            ready = max64(ready, coop_answered_at(plan, relay));
        echoes = max64(echoes, link->delay + link->spread + length + (link->delay > 0));
    }
    if (c->direct) {
        const rs_link_info *link = rs_plan_link(plan, RS_A, RS_B);
        listen_to(plan, RS_A, RS_B);
        place_relays(group, plan, ready, link->delay + link->spread + length);
    } else {
        place_relays(group, plan, echoes, 0);
    }
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        listen_to(plan, relay, RS_B);
    if (c->incremental)
        plan->duration = max64(plan->duration, coop_answered_at(plan, RS_A));

    if (c->direct)
        flat_warn(group, plan, (flat_hop){RS_A, RS_B, c->modulation});
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++) {
        flat_warn(group, plan, (flat_hop){RS_A, relay, c->modulation});
        flat_warn(group, plan, (flat_hop){relay, RS_B, c->modulation});
    }
    return RS_OK;
}
