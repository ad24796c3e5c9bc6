#include "plugins/common/rounds.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "plugins/common/flat.h"
#include "plugins/common/times.h"

/* A link that carries something in a slot. */
typedef struct path {
    int from, to;
    const rs_link_info *link;
    int64_t delay; /* of its strongest tap */
} path;

typedef struct path_list {
    path paths[2 * MAX_RELAYS];
    int count;
} path_list;

/* Departures from the ideal, with the worst misalignment. */
typedef struct flaws {
    int64_t misalignment;
    int sender, listener;
    bool any_other; /* multipath, a fractional delay, or a change within the frame */
} flaws;

static bool holds(unsigned set, int member)
{
    return set >> member & 1;
}

void rounds_wire(const rs_group_info *group, rs_wiring *wiring)
{
    for (int relay = RS_FIRST_RELAY; relay < group->members; relay++)
        for (int terminal = RS_A; terminal <= RS_B; terminal++)
            wiring->links[terminal][relay] = wiring->links[relay][terminal] = true;
    for (int member = 0; member < group->members; member++)
        wiring->knows[member] = RS_KNOWS_DELAYS;
    wiring->reciprocal = true;
    wiring->lanes = true;
}

/* Strongest first. */
static path_list find_paths(const rs_group_info *group, const rs_plan *plan, const slot *s)
{
    path_list list = {.count = 0};
    for (int from = 0; from < group->members; from++)
        for (int to = 0; to < group->members; to++) {
            if (!holds(s->senders, from) || !holds(s->listeners, to))
                continue;
            const rs_link_info *link = rs_plan_link(plan, from, to);
            if (link->mean_gain == 0)
                continue;
            int place = list.count++;
            for (; place > 0 && list.paths[place - 1].link->mean_gain < link->mean_gain; place--)
                list.paths[place] = list.paths[place - 1];
            list.paths[place] = (path){from, to, link, link->main_delay};
        }
    return list;
}

/* Kruskal's algorithm: each path that joins two clusters of members is aligned, by making the
 * earlier cluster wait. `start` begins as zeros. */
static void align(const path_list *list, int64_t *start)
{
    int cluster[MAX_MEMBERS];
    for (int member = 0; member < MAX_MEMBERS; member++)
        cluster[member] = member;
    for (const path *p = list->paths; p < list->paths + list->count; p++) {
        if (cluster[p->from] == cluster[p->to])
            continue;
        const int64_t late = start[p->from] + p->delay - start[p->to];
        const int waiting = cluster[late > 0 ? p->to : p->from];
        const int other = cluster[late > 0 ? p->from : p->to];
        for (int member = 0; member < MAX_MEMBERS; member++)
            if (cluster[member] == waiting) {
                start[member] += llabs(late);
                cluster[member] = other;
            }
    }
}

static void note_flaws(const path *p, const int64_t *start, flaws *worst)
{
    const int64_t misalignment = llabs(start[p->from] + p->delay - start[p->to]);
    if (misalignment > worst->misalignment) {
        worst->misalignment = misalignment;
        worst->sender = p->from;
        worst->listener = p->to;
    }
    worst->any_other |= p->link->tap_count > 1 || !p->link->constant;
}

/* Appends a slot to the round. Its guard allows for the largest skew, whoever sends in it. */
static void add_slot(const rs_group_info *group, const round_layout *layout, int index,
                     rs_plan *plan, flaws *worst)
{
    timetable *table = plan->schedule;
    const slot *s = &layout->slots[index];
    const path_list list = find_paths(group, plan, s);
    int64_t start[MAX_MEMBERS] = {0}, last_arrival = 0, largest_skew = 0;
    align(&list, start);
    for (const path *p = list.paths; p < list.paths + list.count; p++)
        last_arrival = max64(last_arrival, start[p->from] + p->link->delay + p->link->spread);
    for (size_t r = 0; r < layout->relay_skew.count; r++) {
        largest_skew = max64(largest_skew, layout->relay_skew.values[r]);
        if (holds(s->senders, RS_RELAY((int)r)))
            start[RS_RELAY(r)] += layout->relay_skew.values[r];
    }
    for (int member = 0; member < group->members; member++) {
        table->start[index][member] = table->period + start[member];
        table->heard_power[index][member] = group->noise[member];
    }
    for (const path *p = list.paths; p < list.paths + list.count; p++) {
        table->heard_power[index][p->to] += group->power[p->from] * p->link->mean_gain;
        note_flaws(p, start, worst);
    }
    table->slots[index] = *s;
    table->period += s->length + last_arrival + largest_skew;
}

/* From the member's first slot in round 0 to its last in the last round. */
static rs_span span_of(const timetable *table, int member, bool sending)
{
    rs_span span = {0, 0};
    for (int i = 0; i < MAX_SLOTS; i++) {
        const slot *s = &table->slots[i];
        if (!holds(sending ? s->senders : s->listeners, member))
            continue;
        if (span.end == 0)
            span.start = table->start[i][member];
        span.end = (table->rounds - 1) * table->period + table->start[i][member] + s->length;
    }
    return span;
}

/* A gain that turns by a small angle while the detector remembers it is wrong by that share of its
 * amplitude. Two hops double the angle; under fading, its square has half that mean. */
static void warn_of_change(const rs_group_info *group, rs_plan *plan, flat_hop hop, double memory)
{
    const rs_link_info *link = rs_plan_link(plan, hop.from, hop.to);
    const int64_t period = ((const timetable *)plan->schedule)->period;
    const double shift =
        fmin(link->doppler, fabs(link->main_drift) * group->carrier / group->sample_rate);
    const double spread = link->doppler - shift, angle = 4 * RS_PI * memory * (double)period;
    const bool fades = link->fading == RS_FADING_JAKES || link->fading == RS_FADING_BEM;
    if (flat_matters(group, plan, hop, fmin(1, pow(angle * shift, 2)), false))
        rs_plan_warn(plan,
                     "motion turns the link from %s to %s by %.2g Doppler cycles in each round of "
                     "%" PRId64 " samples, and the scheme takes it to be constant; tracking = "
                     "\"resample\" removes as much as one resampler at each node can",
                     group->names[hop.from], group->names[hop.to], shift * (double)period, period);
    if (flat_matters(group, plan, hop, fmin(1, pow(angle * spread, 2) / 2), fades))
        rs_plan_warn(plan,
                     "the link from %s to %s fades by %.2g Doppler cycles in each round of "
                     "%" PRId64 " samples, and the scheme takes it to be constant; no tracking "
                     "removes a Doppler spread",
                     group->names[hop.from], group->names[hop.to], spread * (double)period, period);
    if (link->fading == RS_FADING_BLOCK)
        rs_plan_warn(plan, "links change within a frame if their coherence is shorter; the scheme "
                           "takes them to be constant");
}

static void warn(const rs_group_info *group, const round_layout *layout, const flaws *worst,
                 rs_plan *plan)
{
    if (worst->misalignment > 0)
        rs_plan_warn(plan,
                     "signals are misaligned by %" PRId64 " sample%s (from %s at %s), which timing "
                     "advance does not remove; the scheme needs them aligned",
                     worst->misalignment, worst->misalignment == 1 ? "" : "s",
                     group->names[worst->sender], group->names[worst->listener]);
    for (int i = 0; worst->any_other && i < MAX_SLOTS; i++) {
        const path_list list = find_paths(group, plan, &layout->slots[i]);
        for (const path *p = list.paths; p < list.paths + list.count; p++) {
            const flat_hop hop = {p->from, p->to, layout->modulation};
            flat_warn(group, plan, hop);
            warn_of_change(group, plan, hop, layout->memory);
        }
    }
}

void rounds_plan(const rs_group_info *group, const round_layout *layout, int rounds, rs_plan *plan)
{
    assert(group->members <= MAX_MEMBERS && rounds > 0);
    timetable *table = plan->schedule;
    flaws worst = {0};
    *table = (timetable){.rounds = rounds};
    for (int i = 0; i < MAX_SLOTS && layout->slots[i].length > 0; i++)
        add_slot(group, layout, i, plan, &worst);
    table->ideal = worst.misalignment == 0 && !worst.any_other;
    plan->duration = rounds * table->period;
    for (int member = 0; member < group->members; member++) {
        plan->sends[member] = span_of(table, member, true);
        plan->listens[member] = span_of(table, member, false);
    }
    warn(group, layout, &worst, plan);
}

bool is_rayleigh(const rs_link_info *link)
{
    return link->fading != RS_FADING_NONE && link->k_factor == 0 && link->mean_gain > 0;
}

static int64_t start_of(const rs_node *node, position at)
{
    const timetable *table = node->plan->schedule;
    return at.round * table->period + table->start[at.slot][node->index];
}

static void listen_at(rs_node *node, position at)
{
    const timetable *table = node->plan->schedule;
    rs_listen(node, start_of(node, at), (size_t)table->slots[at.slot].length,
              at.round * MAX_SLOTS + at.slot);
}

void rounds_start(rs_node *node)
{
    const timetable *table = node->plan->schedule;
    for (int i = 0; i < MAX_SLOTS; i++)
        if (holds(table->slots[i].listeners, node->index))
            listen_at(node, (position){0, i});
}

position rounds_heard(rs_node *node, const rs_window *window)
{
    const timetable *table = node->plan->schedule;
    const position at = {window->tag / MAX_SLOTS, window->tag % MAX_SLOTS};
    if (at.round + 1 < table->rounds)
        listen_at(node, (position){at.round + 1, at.slot});
    return at;
}

void rounds_send(rs_node *node, position at, const rs_sample *samples)
{
    const timetable *table = node->plan->schedule;
    assert(at.round < table->rounds && holds(table->slots[at.slot].senders, node->index));
    rs_send(node, start_of(node, at), samples, (size_t)table->slots[at.slot].length);
}

float rounds_gain_to(const rs_node *node, int slot_index, double power)
{
    const timetable *table = node->plan->schedule;
    assert(holds(table->slots[slot_index].listeners, node->index));
    const double heard = table->heard_power[slot_index][node->index];
    return heard > 0 ? (float)sqrt(power / heard) : 0;
}
